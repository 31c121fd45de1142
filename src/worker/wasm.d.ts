/** wrangler hands over a `.wasm` import already compiled. */
declare module "*.wasm" {
  const module: WebAssembly.Module;
  export default module;
}
