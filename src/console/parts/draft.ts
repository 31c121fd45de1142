import { useState } from "preact/hooks";
import { formOf, type Parameters } from "../gateway/client.ts";
import { useSession } from "../shell/session.tsx";

export interface Drafting<Draft> {
  readonly draft: Draft;
  /** What the URL asks for. It is empty until the first run. */
  readonly request: Parameters;
  /** Changes with every run, even of the same request. */
  readonly run: string;
  readonly edited: boolean;
  edit(change: Partial<Draft>): void;
  submit(change?: Partial<Draft>): void;
}

/** By the view's link. What was typed outlasts a change of profile or token, which draws the view anew. */
const typed = new Map<string, { key: string; draft: unknown }>();

/** A form whose last run stands in the URL. A value that is in `defaults` is left out, so that links are short. */
export function useDraft<Draft extends Record<string, string>>(
  view: string,
  defaults: Draft,
  first: Partial<Draft>,
): Drafting<Draft> {
  const { parameters, go, link } = useSession();
  const names = Object.keys(defaults);
  const requestOf = (values: Readonly<Record<string, string | undefined>>): Record<string, string> =>
    Object.fromEntries(
      names.flatMap((name) => (values[name]?.trim() && values[name] !== defaults[name] ? [[name, values[name]]] : [])),
    );
  const request = requestOf(parameters);
  const key = String(formOf(request));
  const [runs, setRuns] = useState(0);
  const [, redraw] = useState<unknown>();
  const kept = typed.get(link(view));
  const draft = kept?.key === key ? (kept.draft as Draft) : { ...defaults, ...(key ? request : first) };
  typed.set(link(view), { key, draft });

  function edit(change: Partial<Draft> = {}): Draft {
    const next = { ...(typed.get(link(view))?.draft as Draft), ...change };
    typed.set(link(view), { key, draft: next });
    redraw(next);
    return next;
  }

  const isPlaced = (values: Draft): boolean => String(formOf(requestOf(values))) === key;
  return {
    draft,
    request,
    run: key && `${runs} ${key}`,
    edited: !isPlaced(draft),
    edit,
    submit(change) {
      const next = edit(change);
      if (isPlaced(next)) setRuns(runs + 1);
      else go(requestOf(next));
    },
  };
}
