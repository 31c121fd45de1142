import { ownHost } from "../query/own-host.ts";
import type { Host } from "../query/run.ts";
import type { Source } from "../sources/source.ts";
import { userAgent } from "../sources/user-agent.ts";
import { createStore } from "./oxigraph.ts";

/** Beside a store on disk, a request holds no more than this, so that its memory does not follow the files' size. */
const BESIDE_STORE = { batch: 55_555, partition: 1_500_000 };

/** This process, as the engine sees it. */
export function nodeHost(sources: readonly Pick<Source, "url">[], files: Host["files"] = []): Host {
  const agent = userAgent("SPARQL data checker", process.env.WINNOW_CONTACT);
  const host = ownHost(sources, { fetch, createStore, userAgent: agent });
  return { ...host, files, limits: { ...host.limits, ...(files.some((file) => file.solve) && BESIDE_STORE) } };
}
