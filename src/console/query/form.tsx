import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { iri } from "../../logic/term.ts";
import type { QueryParameters } from "../../worker/protocol.ts";
import { Editor } from "../editor/editor.tsx";
import type { Remark } from "../editor/remarks.ts";
import { Choice } from "../parts/controls.tsx";
import { Icon } from "../parts/icon.tsx";
import { useSession } from "../shell/session.ts";

export type Draft = Record<"query" | "constraints" | "semantics" | "strategy", string>;

const SEMANTICS: Record<QueryParameters["semantics"], string> = {
  valid: "Valid facts",
  iar: "IAR: facts in no conflict",
  icr: "ICR: what all repairs imply",
  ar: "AR: true in every repair",
  brave: "Brave: true in some repair",
};

const STRATEGIES: Record<QueryParameters["strategy"], string> = {
  auto: "Automatic",
  rewrite: "Rewrite",
  inline: "Inline",
  auxiliary: "Auxiliary",
};

interface FormProps {
  readonly draft: Draft;
  remarksOn(text: "query" | "constraints"): Remark[];
  onEdit(change: Partial<Draft>): void;
  onRun(change?: Partial<Draft>): void;
}

export function QueryForm({ draft, remarksOn, onEdit, onRun }: FormProps): VNode {
  const { classes, properties, prefixes } = useSession().outline;
  const [adding, setAdding] = useState(false);
  const editor = (text: "query" | "constraints") => ({
    text: draft[text],
    remarks: remarksOn(text),
    onText: (typed: string) => onEdit({ [text]: typed }),
    onSubmit: () => onRun(),
  });
  const extra = adding || draft.constraints !== "";
  return (
    <section class="card query-form" aria-label="Query">
      <Editor
        label="Query"
        language="sparql"
        names={[...properties, ...classes].map((name) => writeDlgpTerm(iri(name), prefixes))}
        {...editor("query")}
      />
      {extra && (
        <div class="extra">
          <small>Constraints for this query only, in DLGP</small>
          <Editor label="Added constraints" language="rules" {...editor("constraints")} />
        </div>
      )}
      <div class="toolbar">
        <Choice
          label="Semantics"
          options={SEMANTICS}
          value={draft.semantics}
          onChoose={(semantics) => onRun({ semantics })}
        />
        <Choice
          label="Strategy"
          options={STRATEGIES}
          value={draft.strategy}
          onChoose={(strategy) => onRun({ strategy })}
        />
        <button
          type="button"
          class="quiet"
          onClick={() => {
            setAdding(!extra);
            onEdit({ constraints: "" });
          }}
        >
          {extra ? "Remove constraints" : "Add constraints"}
        </button>
        <button type="button" class="primary last" aria-keyshortcuts="Control+Enter" onClick={() => onRun()}>
          <Icon name="play" />
          Run
        </button>
      </div>
    </section>
  );
}
