import type { ComponentChildren, VNode } from "preact";
import { counted } from "../../formats/words.ts";
import type { Failure } from "../gateway/failure.ts";
import type { Loading } from "../gateway/loading.ts";
import { Disclosure } from "./controls.tsx";
import { Icon, type IconName } from "./icon.tsx";

/** Shows what was loaded, or else that it is under way or why it failed. */
export function Loaded<T>({ from, children }: { from: Loading<T>; children(value: T): ComponentChildren }): VNode {
  if (from.value !== undefined) return <>{children(from.value)}</>;
  if (from.failure) return <Failed failure={from.failure} retry={from.retry} />;
  return (
    <div class="loading" role="status">
      <span class="spinner" />
      Loading…
      <button type="button" class="small" onClick={from.stop}>
        Stop
      </button>
    </div>
  );
}

export function Failed({ failure, retry }: { failure: Failure | undefined; retry?(): void }): VNode | null {
  if (!failure) return null;
  const { status = 500 } = failure.problem;
  return (
    <div class="notice error" role="alert">
      <Icon name="alert" />
      <div class="grow">
        <b>{failure.title}</b>
        <p>{failure.message}</p>
      </div>
      {retry && status >= 429 && (
        <button type="button" class="small" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export const Warnings = ({ of }: { of: readonly string[] }): VNode | null =>
  of.length === 0 ? null : (
    <div class="notice warning" role="status">
      <Icon name="alert" />
      <ul class="grow">
        {of.map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </div>
  );

export const Empty = (props: { icon?: IconName; title: string; children?: ComponentChildren }): VNode => (
  <div class="empty" role="status">
    <span class={`emblem ${props.icon ?? ""}`}>
      <Icon name={props.icon ?? "search"} />
    </span>
    <b>{props.title}</b>
    <p>{props.children}</p>
  </div>
);

/** The same come with every report on the profile, so they start folded. */
export const ProfileWarnings = ({ of }: { of: readonly string[] }): VNode | null =>
  of.length === 0 ? null : (
    <Disclosure summary={`${counted(of.length, "warning")} about this profile`}>
      <Warnings of={of} />
    </Disclosure>
  );
