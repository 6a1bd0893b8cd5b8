import { common } from "../../tooling/config/tsup.js";

// The workspace's packages are bundled in: fewer files start faster, and an install straight from
// git has no workspace. Third-party code stays external, so the root manifest lists it too.
export default {
  ...common,
  entry: ["src/main.ts", "src/worker.ts"],
  noExternal: [/^@myriad\//],
  removeNodeProtocol: false,
};
