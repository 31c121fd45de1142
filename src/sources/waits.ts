import { LRUCache } from "lru-cache";
import { lookUp } from "../logic/lists.ts";
import { PUBLIC_PARAMETER } from "./public-parameters.ts";
import { nameOf, type Source } from "./source.ts";

/** As long as Wikidata bans for. One request a day finds out whether a longer wait still holds. */
const MAX_WAIT_MS = 86_400_000;

/** A source has asked to be left alone. */
export interface Wait {
  /** In milliseconds since 1970. */
  readonly until: number;
  /** What it answered, in words that follow its name. */
  readonly cause: string;
}

/** Carries waits between processes. It never fails. `client` holds credentials, so only its hash may be stored. */
export interface SharedWaits {
  get(client: string): Promise<Wait | undefined>;
  put(client: string, wait: Wait): void;
}

/** Of this process or isolate, whoever's request it was that met them. */
const waits = new LRUCache<string, Wait>({ max: 1000 });

/** Whom a source throttles. Profiles share a wait unless their credentials differ, as each key has its own quota. */
const clientOf = (source: Source): string => lookUp(clients, source, () => describeClient(source));

const clients = new WeakMap<Source, string>();

function describeClient(source: Source): string {
  const parameters = new URL(source.url).search.slice(1).split("&");
  const headers = [...new Headers(source.headers)];
  return JSON.stringify([nameOf(source), parameters.filter((each) => !PUBLIC_PARAMETER.test(each)), headers]);
}

/** The wait that is in force, if there is one. */
export async function currentWait(source: Source, shared?: SharedWaits): Promise<Wait | undefined> {
  const client = clientOf(source);
  const elsewhere = await shared?.get(client);
  if (elsewhere) extend(client, elsewhere);
  const wait = waits.get(client);
  return wait && wait.until > Date.now() ? wait : undefined;
}

export function rememberWait(source: Source, { until, cause }: Wait, shared?: SharedWaits): void {
  const [client, wait] = [clientOf(source), { until: Math.min(until, Date.now() + MAX_WAIT_MS), cause }];
  if (extend(client, wait)) shared?.put(client, wait);
}

/** A shorter wait never replaces a longer one. */
function extend(client: string, wait: Wait): boolean {
  const isLonger = wait.until > (waits.get(client)?.until ?? 0);
  if (isLonger) waits.set(client, wait);
  return isLonger;
}
