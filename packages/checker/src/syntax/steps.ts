import type { Direction } from "@myriad/data-words";
import type { Parser } from "./parser.js";

const STEP = /^(?:<(down|right|up|left)(\*?)>|\[(down|right|up|left)(\*?)\])$/;

/** The step on trees that an operator such as `<down>` or `[right*]` stands for. */
export function stepOf(
  operator: string | undefined,
): { direction: Direction; isBox: boolean; repeats: boolean } | undefined {
  const match = STEP.exec(operator ?? "");
  if (match === null) return undefined;
  const direction = (match[1] ?? match[3]) as Direction;
  return { direction, isBox: match[0][0] === "[", repeats: match[0].includes("*") };
}

/** The texts of the tokens of a step, if one comes next. */
export function stepAhead(parser: Parser, ahead = 0): string[] | undefined {
  if (!parser.at("<", ahead) && !parser.at("[", ahead)) return undefined;
  const offsets = parser.at("*", ahead + 2) ? [0, 1, 2, 3] : [0, 1, 2];
  const texts = offsets.map((offset) => parser.peek(ahead + offset).text);
  return stepOf(texts.join("")) && texts;
}
