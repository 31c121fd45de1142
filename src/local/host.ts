import { ownHost } from "../query/own-host.ts";
import type { Host } from "../query/run.ts";
import type { Source } from "../sources/source.ts";
import { userAgent } from "../sources/user-agent.ts";
import { createStore } from "./oxigraph.ts";

/** This process, as the engine sees it. */
export const nodeHost = (sources: readonly Pick<Source, "url">[], files: Host["files"] = []): Host => ({
  ...ownHost(sources, { fetch, createStore, userAgent: userAgent("SPARQL data checker", process.env.WINNOW_CONTACT) }),
  files,
});
