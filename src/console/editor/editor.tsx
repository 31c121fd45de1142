import type Yasqe from "@zazuko/yasqe";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Remark } from "./remarks.ts";
import { createEditor, type EditorSettings } from "./yasqe.ts";

interface EditorProps extends Pick<EditorSettings, "label" | "language"> {
  readonly text: string;
  readonly remarks: readonly Remark[];
  readonly names?: readonly string[];
  onText(text: string): void;
  onSubmit(): void;
}

export function Editor(props: EditorProps): VNode {
  const { label, language, text, remarks } = props;
  const frame = useRef<HTMLDivElement>(null);
  const editor = useRef<Yasqe>(null);
  const current = useRef(props);
  current.current = props;

  useLayoutEffect(() => {
    const created = createEditor(frame.current as HTMLElement, {
      label,
      language,
      names: () => current.current.names ?? [],
      submit: () => current.current.onSubmit(),
    });
    created.setValue(text);
    created.clearHistory();
    created.on("change", () => {
      if (!holds(created, current.current.text)) current.current.onText(created.getValue());
    });
    // It measures characters and lines, which it cannot do while hidden or before its font has come.
    const observer = new ResizeObserver(() => created.refresh());
    observer.observe(frame.current as HTMLElement);
    document.fonts.ready.then(() => created.refresh());
    editor.current = created;
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, []);

  useLayoutEffect(() => {
    if (editor.current && !holds(editor.current, text)) editor.current.setValue(text);
  }, [text]);

  useLayoutEffect(() => {
    const removers = remarks.map((remark) => show(editor.current as Yasqe, remark));
    return () => {
      for (const remove of removers) remove();
    };
  }, [JSON.stringify(remarks)]);

  return <div ref={frame} class="editor" />;
}

const holds = (editor: Yasqe, text: string): boolean => editor.getValue() === text.replace(/\r\n?/g, "\n");

/** Underlines the place, puts the message under its line, and returns what takes both away. */
function show(editor: Yasqe, { kind, message, ...position }: Remark): () => void {
  const line = Math.min(position.line - 1, editor.lastLine());
  const characters = [...editor.getLine(line)];
  // The gateway counts characters, and the editor UTF-16 units.
  const from = { line, ch: characters.slice(0, position.column - 1).join("").length };
  const word = /^(?:[\w:?$-]+|"[^"]*"|.)/u.exec(characters.slice(position.column - 1).join(""))?.[0] ?? "";
  const note = Object.assign(document.createElement("div"), { className: `remark ${kind}`, textContent: message });
  const widget = editor.addLineWidget(line, note);
  const underline = editor.markText(from, { line, ch: from.ch + word.length }, { className: `underlined ${kind}` });
  const handle = editor.addLineClass(line, "wrap", `remarked-${kind}`);
  if (kind === "error") {
    editor.setCursor(from);
    editor.scrollIntoView(from, 80);
  }
  return () => {
    widget.clear();
    underline.clear();
    editor.removeLineClass(handle, "wrap", `remarked-${kind}`);
  };
}
