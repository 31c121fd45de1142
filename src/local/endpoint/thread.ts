// The body of the thread that serves one file.
import { parentPort, workerData } from "node:worker_threads";
import type { Store } from "oxigraph";
import { loadRdfFile } from "../files/rdf-file.ts";
import { oxigraph } from "../oxigraph.ts";
import type { FileJob, FileReport } from "./file-endpoint.ts";
import { serveStore } from "./server.ts";

const { path, preferredPort } = workerData as FileJob;
let { store, warnings } = loadRdfFile(path);
let loadedIn = oxigraph.current;

/** A trap takes the store with it, so the query after one reads the file again. */
function query(...given: Parameters<Store["query"]>): ReturnType<Store["query"]> {
  if (!oxigraph.isCurrent(loadedIn)) [store, loadedIn] = [loadRdfFile(path).store, oxigraph.current];
  return oxigraph.guard(() => store.query(...given));
}

const { url } = await serveStore({ store: () => ({ query }), preferredPort });
const [row] = store.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") as Map<string, { value: string }>[];
const triples = Number(row?.get("n")?.value);
if (triples === 0) warnings.push(`${path} holds no triples.`);
parentPort?.postMessage({ url, triples, warnings } satisfies FileReport);
