import { defineConfig } from "vitest/config";

// The flag is for tests that call Oxigraph themselves; see src/local/wasm-calls.ts.
const shared = { execArgv: ["--no-turbo-inline-js-wasm-calls"], testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: "test/support/build.ts",
    // Most of the time is spent waiting for workerd or a source.
    maxWorkers: 2,
    projects: [
      { test: { name: "quick", include: ["test/**/*.test.ts"], exclude: ["test/real/**"], ...shared } },
      { test: { name: "real", include: ["test/real/**/*.test.ts"], ...shared } },
    ],
  },
});
