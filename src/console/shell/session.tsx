import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Outline } from "../../worker/routes/outline.ts";
import type { Access, Parameters } from "../gateway/client.ts";
import type { Place } from "./place.ts";

/** What a view knows of the open profile, and of its own place. */
export interface Session {
  readonly access: Access;
  readonly outline: Outline;
  readonly parameters: Place["parameters"];
  /** The link to a view of this profile. */
  link(view: string, parameters?: Parameters): string;
  /** Goes to this view with other parameters. */
  go(parameters: Parameters): void;
  chooseProfile(): void;
  /** Tells the other views that what they show is out of date. */
  profileChanged(): void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => useContext(SessionContext) as Session;

/** For a document that brings prefixes of its own. */
export function WithPrefixes(props: { prefixes: Outline["prefixes"]; children: ComponentChildren }): VNode {
  const session = useSession();
  const outline = { ...session.outline, prefixes: { ...session.outline.prefixes, ...props.prefixes } };
  return <SessionContext value={{ ...session, outline }}>{props.children}</SessionContext>;
}
