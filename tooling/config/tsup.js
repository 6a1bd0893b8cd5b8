import { readFileSync } from "node:fs";

export const common = { format: "esm", target: "node20", splitting: true, clean: true };

/** Builds one entry for each subpath that the package in the working directory exports. */
export function library() {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const sources = Object.values(exports).map((targets) => targets["@myriad/source"]);
  return { ...common, entry: sources, removeNodeProtocol: false };
}
