import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { root } from "../scripts/setup.js";
import { codeBlocks } from "../testing/markdown.js";

const OWN = ["tooling/fuzz/seeds", "examples", "docs", "packages/checker/test"];
const LARGEST = 30_000;
const NO_INPUT = /\.(md|[cm]?[jt]s|sh|png|gz)$|LICENSE|(cases|expected)\.tsv$/;

/** The examples of a page, as if they were the files of a folder. */
function blocksOf(page) {
  return codeBlocks(page).flatMap(({ language, code, savedAs }, at) =>
    savedAs || language === "myr" ? [[savedAs ?? `block-${at + 1}.myr`, code]] : [],
  );
}

function* foldersIn(folder) {
  const files = [];
  for (const name of readdirSync(folder).sort()) {
    const file = path.join(folder, name);
    const status = statSync(file);
    if (status.isDirectory()) yield* foldersIn(file);
    else if (name.endsWith(".md")) yield { name: file, files: blocksOf(file) };
    else if (status.size <= LARGEST) files.push([name, readFileSync(file, "utf8")]);
  }
  yield { name: folder, files };
}

/** The small inputs below some folders, each with the files beside it. */
export function seedsIn(folders = OWN.map((folder) => path.join(root, folder))) {
  return folders
    .flatMap((folder) => [...foldersIn(folder)])
    .flatMap(({ name: folder, files }) => {
      const beside = new Map(files.filter(([name]) => !NO_INPUT.test(name)));
      const id = (name) => path.relative(root, path.join(folder, name));
      return [...beside].map(([name, text]) => ({ id: id(name), name, text, beside }));
    });
}
