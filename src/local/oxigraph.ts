import { createRequire } from "node:module";
import type * as Oxigraph from "oxigraph";
import { storesOf } from "../query/federation/oxigraph.ts";
import { WasmInstance } from "../query/federation/wasm-instance.ts";
import { stopInliningWasmCalls } from "./wasm-calls.ts";

let isLoaded = false;

/** Many runs never need it, and it takes a tenth of a second to load. */
const oxigraph = new WasmInstance((): typeof Oxigraph => {
  stopInliningWasmCalls();
  const require = createRequire(import.meta.url);
  // The module makes its instance as it loads.
  if (isLoaded) delete require.cache[require.resolve("oxigraph")];
  isLoaded = true;
  return require("oxigraph");
});

/** `#oxigraph` in Node. */
export const createStore = storesOf(oxigraph);
