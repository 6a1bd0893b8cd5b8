import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "tsup";
import { common } from "../../tooling/config/tsup.js";

const script = {
  ...common,
  format: "cjs",
  splitting: false,
  outExtension: () => ({ js: ".js" }),
  removeNodeProtocol: false,
};

/** Commands whose code is compiled in advance. Each makes every start a little slower. */
const REHEARSALS = [
  "check login.myr --certify",
  "check locker-firmware.xml",
  "check mutex.myr --json",
  "check adder.mona",
];

/** The form that `load` expects: one function, in ASCII. */
function asFunction(code) {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const body = code
    .replace(/[\u0080-\uffff]/g, escape)
    .replace(/\bimport\((?=\s*")/g, "importModule(");
  return `(function (module, require, __filename, importModule) {${body}\n})`;
}

// One script starts much faster than a graph of modules, and an install straight from git has no
// workspace to import from. Third-party code stays external, so the root manifest lists it too.
export default {
  ...script,
  entry: ["src/launch/bundle.ts"],
  shims: true,
  noExternal: [/^@myriad\//],
  minifyWhitespace: true,
  esbuildOptions: (options) => void (options.lineLimit = 200),
  onSuccess: async () => {
    const entry = ["main", "worker", "load"].map((name) => `src/launch/${name}.ts`);
    await build({ ...script, entry, clean: false, config: false });
    writeFileSync("dist/bundle.js", asFunction(readFileSync("dist/bundle.js", "utf8")));
    writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
    cpSync("../playground/dist", "dist/playground", { recursive: true });
    for (const command of REHEARSALS) {
      const words = ["../apps/cli/scripts/bytecode.js", ...command.split(" ")];
      const { status, stderr } = spawnSync(process.execPath, words, { cwd: "../../examples" });
      if (status !== 0 && status !== 1) throw new Error(`myriad ${command} failed: ${stderr}`);
    }
  },
};
