import { setUp } from "./setup.js";

setUp();
// npm moves to the repository's root, but the user's paths are relative to where they stood.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../../apps/cli/dist/main.js");
