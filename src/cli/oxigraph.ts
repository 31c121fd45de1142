import { createRequire } from "node:module";
import type { Host } from "../validate/run.ts";

/** `#oxigraph` in Node. Many runs never need it, and it takes a tenth of a second to load. */
export const createStore: Host["createStore"] = () => new (createRequire(import.meta.url)("oxigraph").Store)();
