import Yasqe, { type PartialConfig } from "@zazuko/yasqe";
import type { defineMode } from "codemirror";

export interface EditorSettings {
  readonly label: string;
  /** `rules` colours DLGP, Turtle and JSON alike. */
  readonly language: "sparql" | "rules";
  /** What Ctrl-Space completes, beside variables. */
  names(): readonly string[];
  /** Called on Ctrl-Enter. */
  submit(): void;
}

const TOKENS: readonly (readonly [RegExp, string | null])[] = [
  [/^[%#].*/, "comment"],
  [/^"(?:[^"\\]|\\.)*"(?=\s*:(?!\w))/, "string-2"],
  [/^"(?:[^"\\]|\\.)*"?/, "string"],
  [/^<[^<>\s]*>/, "variable-3"],
  [/^\[[\w-]+\]/, "meta"],
  [/^(?:@\w+|:-|[!|=]|(?:a|true|false|PREFIX|BASE)\b(?![:-]))/, "keyword"],
  [/^[\w-]*:(?:[\w.-]*\w)?/, "string-2"],
  [/^[A-Z]\w*/, "atom"],
  [/^\d[\d.]*/, "number"],
  [/^(?:\w+|.)/s, null],
];

// Yasqe is a CodeMirror, with that library inside it. So it edits the profile's texts too, at no further weight.
(Yasqe as unknown as { defineMode: typeof defineMode }).defineMode("rules", () => ({
  startState: () => ({}),
  token: (stream) => TOKENS.find(([pattern]) => stream.match(pattern))?.[1] ?? null,
}));

// Its own completers of classes and properties would send what is typed to another host.
Yasqe.defaults.autocompleters = [];
const namesOf = new WeakMap<Yasqe, EditorSettings["names"]>();
Yasqe.registerAutocompleter(
  {
    name: "names",
    bulk: false,
    autoShow: true,
    isValidCompletionPosition: (editor) => /^[\w-]*:/.test(editor.getCompleteToken().string),
    get: (editor, { string } = editor.getCompleteToken()) =>
      (namesOf.get(editor)?.() ?? []).filter((name) => name.startsWith(string) && name !== string),
  },
  false,
);

export function createEditor(parent: HTMLElement, { label, language, names, submit }: EditorSettings): Yasqe {
  const config = {
    value: "",
    mode: language === "sparql" ? "sparql11" : "rules",
    screenReaderLabel: label,
    autocompleters: language === "sparql" ? ["variables", "names"] : [],
    // The console sends the query, keeps it in the URL, and shows the gateway's verdict on it.
    showQueryButton: false,
    queryingDisabled: "The console sends queries.",
    createShareableLink: null,
    consumeShareLink: null,
    persistenceId: null,
    syntaxErrorCheck: false,
    resizeable: false,
    editorHeight: "",
    foldGutter: false,
    highlightSelectionMatches: false,
    indentUnit: 2,
    // Tab moves on, as everywhere else on the page.
    extraKeys: {
      Tab: false,
      "Shift-Tab": false,
      "Ctrl-Enter": submit,
      "Cmd-Enter": submit,
      "Ctrl-S": submit,
      "Cmd-S": submit,
    },
  };
  const editor = new Yasqe(parent, config as unknown as PartialConfig);
  // It would read the whole text again at every keystroke.
  editor.checkSyntax = () => undefined;
  namesOf.set(editor, names);
  return editor;
}
