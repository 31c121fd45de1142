/** One endpoint of a profile, with its settings. */
export interface Source {
  readonly url: string;
  /** Sent with every request to the source's own origin. They hold credentials: never return or log them. */
  readonly headers: Readonly<Record<string, string>>;
  /** Seconds to wait for the source's next bytes. */
  readonly timeout: number;
  /** The most rows that the source returns at once. Without it, a cap is detected. */
  readonly pageSize?: number | undefined;
  /** Requests in flight at once, per query. */
  readonly concurrency: number;
  /** `simple` sources get triple patterns and VALUES only; `full` ones get anything; `auto` finds out. */
  readonly queries: "auto" | "full" | "simple";
  /** The IRIs of the vendor's services that this source runs itself, such as Wikidata's labels. */
  readonly services: readonly string[];
}

/** Names a source in messages and plans. The query string is left out because it may hold an API key. */
export function nameOf({ url }: Pick<Source, "url">): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}
