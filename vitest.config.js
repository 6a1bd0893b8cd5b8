import { defineConfig } from "vitest/config";

export default defineConfig({
  ssr: { resolve: { conditions: ["@myriad/source", "node"] } },
  test: {
    include: ["{packages,apps,tooling}/*/test/**/*.test.ts"],
    setupFiles: ["tooling/config/seed.js"],
    maxWorkers: "100%",
    // Only a guard against hangs: no test measures time.
    testTimeout: 300_000,
  },
});
