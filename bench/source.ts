// An Oxigraph endpoint in a process of its own, so that its work does not hold up the client's.
import { once } from "node:events";
import { startEndpoint } from "../test/support/endpoint.ts";

const [{ parts, latency, port }] = await once(process, "message");
const endpoint = await startEndpoint("", { format: "nt", latency, port, separateGraphs: true, lenient: true });
for (const part of parts) endpoint.load(part);
process.send?.(endpoint.url);
process.on("message", () => process.send?.(endpoint.requests.splice(0).length));
process.on("disconnect", () => process.exit());
