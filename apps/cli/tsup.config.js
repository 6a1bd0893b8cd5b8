import { cpSync, writeFileSync } from "node:fs";
import { common } from "../../tooling/config/tsup.js";

// One CommonJS file starts much faster than a graph of modules, and an install straight from git has
// no workspace to import from. Third-party code stays external, so the root manifest lists it too.
export default {
  ...common,
  entry: ["src/main.ts", "src/worker.ts"],
  format: "cjs",
  splitting: false,
  shims: true,
  outExtension: () => ({ js: ".js" }),
  noExternal: [/^@myriad\//],
  removeNodeProtocol: false,
  onSuccess: async () => {
    writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
    cpSync("../playground/dist", "dist/playground", { recursive: true });
  },
};
