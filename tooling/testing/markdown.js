import { readFileSync } from "node:fs";

/** The fenced blocks of a Markdown file, in order. */
export function codeBlocks(file) {
  const blocks = readFileSync(file, "utf8").matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return [...blocks].map(([, language, code]) => ({ language, code }));
}

/** A README's example: its first `js` block, and the `text` block after it with what it prints. */
export function exampleOf(file) {
  const blocks = codeBlocks(file);
  const at = blocks.findIndex(({ language }) => language === "js");
  const output = blocks.slice(at).find(({ language }) => language === "text");
  if (at < 0 || output === undefined) throw new Error(`${file} has no example with its output`);
  return { code: blocks[at].code, output: output.code };
}
