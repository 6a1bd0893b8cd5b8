import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { licences } from "../../tooling/config/licences.js";

const EXAMPLES = "../../examples";

function exampleFiles() {
  return readdirSync(EXAMPLES, { recursive: true })
    .filter((name) => statSync(path.join(EXAMPLES, name)).isFile() && !/\.(md|gz)$/.test(name))
    .sort()
    .map((name) => ({
      name: name.replaceAll(path.sep, "/"),
      text: readFileSync(path.join(EXAMPLES, name), "utf8"),
    }));
}

const browserModules = {
  name: "browser-modules",
  setup(build) {
    build.onResolve({ filter: /^z3-solver$/ }, () => ({ path: path.resolve("src/worker/z3.ts") }));
  },
};

// The worker is a classic script, since Z3 can only be loaded with importScripts.
const script = (name, external) => ({
  entry: { [name]: `src/${name}/main.ts` },
  format: "iife",
  platform: "browser",
  target: "es2022",
  minify: true,
  outExtension: () => ({ js: ".js" }),
  removeNodeProtocol: false,
  define: {
    // As JSON text, so that no line of the script starts with an example's `import`.
    EXAMPLE_FILES: JSON.stringify(JSON.stringify(exampleFiles())),
    global: "globalThis",
    "import.meta.url": "self.location.href",
  },
  esbuildPlugins: [browserModules, licences(`${name}-licences.txt`)],
  esbuildOptions(options) {
    options.external = external;
  },
});

// Only the worker lays graphs out, and only under Node does HiGHS ask for Node's modules.
export default [
  { ...script("page", ["@viz-js/viz", "node:*"]), publicDir: "src/static" },
  script("worker", ["node:*"]),
];
