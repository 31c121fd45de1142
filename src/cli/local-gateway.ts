import { randomBytes } from "node:crypto";
import { mkdirSync } from "node:fs";
import { InvalidArgumentError, Option } from "commander";
import { numeral } from "../formats/words.ts";
import { startWorker } from "../local/gateway/runtime.ts";
import { listen } from "../local/loopback.ts";
import { type Profile, parseProfile, type TextNames } from "../query/profile/profile.ts";
import { parseAllowList } from "../sources/allow-list.ts";
import { nameOf } from "../sources/source.ts";
import { type Connection, DEFAULT_PORT } from "./client.ts";
import { openSources, type ServingOptions } from "./local-sources.ts";
import { fail, table, warn } from "./output.ts";
import { putProfile } from "./profile.ts";
import { underFileNames } from "./profile-options.ts";

interface LocalGateway extends ServingOptions {
  readonly port: number;
  readonly rateLimit?: number | undefined;
  readonly allowSource?: readonly string[] | undefined;
  /** Endpoint URLs and paths of RDF files. */
  readonly sources: readonly string[];
  /** Stored as public profiles over all the sources. */
  readonly profiles: Readonly<Record<string, Omit<Profile, "sources">>>;
  /** Where the profiles' texts come from, for warnings. Without it, they are not shown. */
  readonly names?: TextNames;
  /** Stores more, after the profiles and before the port opens. */
  readonly prepare?: (connection: Connection) => Promise<unknown>;
}

export const portOption = (): Option =>
  new Option("--port <n>", "the port on 127.0.0.1; 0 takes a free one").default(DEFAULT_PORT).argParser((text) => {
    if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("Give a number up to 65535.");
    return Number(text);
  });

/** Starts a gateway that runs until the process is told to stop, says where it is, and returns its URL. */
export async function startLocalGateway(options: LocalGateway): Promise<string> {
  const { port, state, allowSource = [] } = options;
  exitOnSignals();
  // What can fail at once does so before the files are loaded.
  parseAllowList(allowSource.join(" "));
  await (await listen(port, () => undefined)).stop();
  if (state !== undefined) mkdirSync(state, { recursive: true, mode: 0o700 });

  const { urls, files } = await openSources(options.sources, options);
  const sources = urls.map((url) => ({ url }));
  const profiles = Object.entries(options.profiles).map(
    ([name, settings]) => [name, parseProfile({ ...settings, sources, public: true })] as const,
  );
  const givenToken = process.env.WINNOW_ADMIN_TOKEN?.trim();
  const token = givenToken || randomBytes(24).toString("hex");
  const allowed = [...allowSource, ...sources.map(nameOf)];

  const { url } = await startWorker({
    port,
    state,
    rateLimit: options.rateLimit,
    vars: { ...workerVariables(), WINNOW_ADMIN_TOKEN: token, ALLOWED_SOURCES: allowed.join(" ") },
    // Ctrl-C reaches workerd too, and may end it a moment before this process hears of it.
    onExit: () => setTimeout(() => fail("The Worker's runtime, workerd, has stopped."), 500),
    async prepare(gateway) {
      for (const [name, profile] of profiles) {
        const { warnings } = await putProfile({ gateway, token }, name, profile);
        if (options.names) warn(underFileNames(warnings, options.names));
      }
      await options.prepare?.({ gateway, token });
    },
  });

  if (allowed.length === 0) warn(["No source is allowed, so no profile can be stored. Use --allow-source."]);
  const lines = [
    ...profiles.map(([name]) => [`Profile ${name}:`, `${url}${name === "default" ? "" : `/profiles/${name}`}/sparql`]),
    ...files.map((file) => ["Source:", `${file.url} (${file.name}, ${numeral(file.triples)} triples)`]),
    ["Console:", `${url}/`],
    ["Admin token:", givenToken ? "as in WINNOW_ADMIN_TOKEN" : token],
    ["State:", state ?? "lost on exit"],
  ];
  console.log(`Winnow is ready at ${url}\n${table(lines.map((line) => ["", ...line]))}`);
  return url;
}

/** Being told to stop is no failure. On exit, miniflare ends workerd; KV has every acknowledged write on disk. */
function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(0));
}

/** WINNOW_TOKEN is a client's secret, which the Worker has no use for. */
function workerVariables(): Record<string, string> {
  const names = Object.keys(process.env).filter((name) => name.startsWith("WINNOW_") && name !== "WINNOW_TOKEN");
  return Object.fromEntries(names.map((name) => [name, process.env[name] ?? ""]));
}
