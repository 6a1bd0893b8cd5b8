// Bundles the checker from its source, so that a fault can be planted in it on the way.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "../scripts/setup.js";

function planting({ file, right, wrong }) {
  const target = path.join(root, "packages", file);
  const text = readFileSync(target, "utf8");
  if (!text.includes(right)) throw new Error(`${file} no longer has: ${right}`);
  const load = (asked) =>
    asked.path === target ? { contents: text.replace(right, wrong), loader: "ts" } : undefined;
  return { name: "fault", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

export async function loadProduct(fault) {
  // Under node_modules, the solvers can be resolved from it.
  const folder = mkdtempSync(path.join(root, "node_modules", ".campaign-"));
  const outfile = path.join(folder, "product.mjs");
  const contents = ["core", "checker"].map((name) => `export * from "./${name}/src/index.ts";`);
  try {
    await build({
      stdin: { contents: contents.join("\n"), resolveDir: path.join(root, "packages") },
      bundle: true,
      format: "esm",
      platform: "node",
      conditions: ["@myriad/source"],
      external: ["highs", "z3-solver"],
      plugins: fault ? [planting(fault)] : [],
      outfile,
    });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
