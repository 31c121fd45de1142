import { defineConfig } from "vitest/config";

const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: "test/support/build.ts",
    // Most of the time is spent waiting for workerd or a source.
    maxWorkers: 2,
    projects: [
      { test: { name: "quick", include: ["test/**/*.test.ts"], exclude: ["test/real/**"], ...timeouts } },
      { test: { name: "real", include: ["test/real/**/*.test.ts"], ...timeouts } },
    ],
  },
});
