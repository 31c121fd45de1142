// The body of the thread that serves some files.
import { parentPort, workerData } from "node:worker_threads";
import { WELL_KNOWN_PREFIXES } from "../../formats/namespaces.ts";
import { sortSources } from "../files/inputs.ts";
import { openStore } from "../store/store.ts";
import { answersFrom } from "./answers.ts";
import type { FileJob, FileMessage } from "./file-endpoint.ts";
import { serveEndpoint } from "./server.ts";

const { sources, preferredPort, prefixes, ...options } = workerData as FileJob;
const send = (message: FileMessage): void => parentPort?.postMessage(message);

const { inputs } = await sortSources(sources);
const store = await openStore(inputs, { ...options, progress: (...progress) => send({ progress }) });
const known = prefixes ? { ...Object.fromEntries(WELL_KNOWN_PREFIXES), ...store.prefixes, ...prefixes } : {};
const { url } = await serveEndpoint(answersFrom(store.files, known), preferredPort);
const all = { triple: ["?p", "?s", "?o"], graph: undefined } as const;
send({ url, triples: store.files.reduce((sum, file) => sum + file.estimate(all), 0), warnings: store.warnings });
