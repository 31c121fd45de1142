import { setFlagsFromString } from "node:v8";

/**
 * Node 20 aborts with "unreachable code" if it has to deoptimise a function during an inlined call to WebAssembly that
 * returns a reference, as Oxigraph's do.
 */
export function stopInliningWasmCalls(): void {
  setFlagsFromString("--no-turbo-inline-js-wasm-calls");
}
