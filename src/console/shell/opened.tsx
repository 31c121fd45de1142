import type { VNode } from "preact";
import { useErrorBoundary, useRef } from "preact/hooks";
import type { Outline } from "../../worker/routes/outline.ts";
import { asFailure } from "../gateway/failure.ts";
import { type Loading, useLoading } from "../gateway/loading.ts";
import { Empty, Failed, Loaded } from "../parts/states.tsx";
import { useSession } from "./session.tsx";
import type { View } from "./views.ts";

/** A view, or why the profile cannot be shown in it. */
export function Opened({ view, shown, outline }: { view: View; shown: boolean; outline: Loading<Outline> }): VNode {
  const { access, link, chooseProfile } = useSession();
  const code = useLoading(view.load, []);
  const [error, reset] = useErrorBoundary();
  const shownWith = useRef<Outline | undefined>(undefined);
  if (shown) shownWith.current = outline.value;

  if (error) return <Failed failure={asFailure(error)} retry={reset} />;
  const content = <Loaded from={code}>{(Content) => <Content />}</Loaded>;
  const status = outline.failure?.problem.status;
  if (view.standalone) return content;
  if (status === 404)
    return (
      <Empty icon="folder" title={`There is no profile “${access.profile}”`}>
        A profile names SPARQL endpoints and the constraints that their facts must meet.
        <span class="actions">
          <a class="button primary" href={link("profile")}>
            Create it
          </a>
          <button type="button" onClick={chooseProfile}>
            Open another
          </button>
        </span>
      </Empty>
    );
  if (status === 401 || status === 403)
    return (
      <Empty icon="lock" title={`“${access.profile}” is private`}>
        {access.token || access.key
          ? outline.failure?.message
          : "It opens with its owner's token or its read-only key."}
        <span class="actions">
          <button type="button" class="primary" onClick={chooseProfile}>
            Enter a token or key
          </button>
        </span>
      </Empty>
    );
  // After a change to the profile, a hidden view asks the sources again only when it is next shown.
  return <Loaded from={outline}>{(value) => value === shownWith.current && content}</Loaded>;
}
