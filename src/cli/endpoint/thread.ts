// The body of the thread that serves one file.
import { parentPort, workerData } from "node:worker_threads";
import { loadRdfFile } from "../files/rdf-file.ts";
import type { FileJob, FileReport } from "./file-endpoint.ts";
import { serveStore } from "./server.ts";

const { path, preferredPort } = workerData as FileJob;
const { store, warnings } = loadRdfFile(path);
const { url } = await serveStore({ store: () => store, preferredPort });
const [row] = store.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") as Map<string, { value: string }>[];
const triples = Number(row?.get("n")?.value);
if (triples === 0) warnings.push(`${path} holds no triples.`);
parentPort?.postMessage({ url, triples, warnings } satisfies FileReport);
