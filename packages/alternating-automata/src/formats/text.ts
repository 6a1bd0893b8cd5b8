import { formatName } from "@myriad/data-words";

const KEYWORDS = new Set(
  `any every fresh empty true false for in on if do within initial initially final registers var inputs
  outputting literals store move`.split(/\s+/),
);

export const quote = (name: string): string => formatName(name, KEYWORDS);

export const block = (head: string, lines: readonly string[]): string =>
  [`${head} {`, ...lines.map((line) => `  ${line}`), "}\n"].join("\n");

export const stepText = ({ direction, isBox }: { direction: string; isBox: boolean }): string =>
  isBox ? `[${direction}]` : `<${direction}>`;
