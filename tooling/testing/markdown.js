import { readFileSync } from "node:fs";

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** The fenced blocks of a Markdown file, in order. One that follows "as `NAME.EXT`:" is `savedAs` that. */
export function codeBlocks(file) {
  const text = readFileSync(file, "utf8");
  return [...text.matchAll(FENCED)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    savedAs: /\bas\s`([\w.-]+\.\w+)`:\n\n$/.exec(text.slice(0, index))?.[1],
  }));
}

const proseOf = (file) => readFileSync(file, "utf8").replace(FENCED, "");

/** The targets of a file's links and images, apart from those with a scheme. */
export function localLinks(file) {
  const links = proseOf(file)
    .replace(/`[^`\n]*`/g, "")
    .matchAll(/\]\((?!\w+:)([^)\s]+)\)/g);
  return [...links].map(([, target]) => target);
}

/** What may follow the # of a link to the file. */
export function anchorsOf(file) {
  return [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** A README's example: its first `js` block, and the `text` block after it with what it prints. */
export function exampleOf(file) {
  const blocks = codeBlocks(file);
  const at = blocks.findIndex(({ language }) => language === "js");
  const output = blocks.slice(at).find(({ language }) => language === "text");
  if (at < 0 || output === undefined) throw new Error(`${file} has no example with its output`);
  return { code: blocks[at].code, output: output.code };
}
