import { formatName, propositionsOf } from "./letters.js";
import { formatValue } from "./values.js";
import type { DataEvent, Lasso, Word } from "./words.js";

const LONGEST_GROUP = 16;
const FEWEST_REPEATS = 3;

const WORD_KEYWORDS = new Set(["loop"]);

export function formatEvent({ name, values }: DataEvent): string {
  const list = values.length === 0 ? "" : `(${values.map(formatValue).join(", ")})`;
  return (propositionsOf(name) ? name : formatName(name, WORD_KEYWORDS)) + list;
}

function compress(texts: readonly string[]): string[] {
  const parts: string[] = [];
  for (let start = 0; start < texts.length;) {
    let best = { size: 1, repeats: 1 };
    for (let size = 1; size <= LONGEST_GROUP; size++) {
      let end = start + size;
      while (end < texts.length && texts[end] === texts[end - size]) end++;
      const repeats = Math.floor((end - start) / size);
      if (repeats >= FEWEST_REPEATS && size * repeats > best.size * best.repeats) {
        best = { size, repeats };
      }
    }
    const group = texts.slice(start, start + best.size).join(" ");
    const unit = best.size === 1 ? group : `[${group}]`;
    parts.push(best.repeats === 1 ? unit : `${unit}^${best.repeats}`);
    start += best.size * best.repeats;
  }
  return parts;
}

/** The word in `.myr` syntax, with repeats compressed: `open(1) tick^1000 close(1)`. */
export function formatWord(word: Word | Lasso): string {
  const parts = (events: Word): string[] => compress(events.map(formatEvent));
  if ("loop" in word) return [...parts(word.prefix), "loop", ...parts(word.loop)].join(" ");
  return word.length === 0 ? "()" : parts(word).join(" ");
}
