// Random choices that are written down, so that a case can be replayed and made smaller.
import { createHash } from "node:crypto";

/** Follows `script` as far as it goes, and then `roll`. A smaller choice means a simpler case. */
function diceOf(script, roll) {
  const choices = [];
  const below = (count) => {
    choices.push((script[choices.length] ?? roll()) % count);
    return choices.at(-1);
  };
  // What fast-check asks of its own `Random`.
  const random = {
    nextInt: (min = -(2 ** 31), max = 2 ** 31 - 1) => min + below(max - min + 1),
    nextBoolean: () => below(2) === 1,
    clone: () => random,
  };
  return {
    choices,
    below,
    one: (...items) => items[below(items.length)],
    from: (arbitrary) => arbitrary.generate(random, undefined).value,
  };
}

export function seededDice(seed) {
  let [block, count] = [Buffer.alloc(0), 0];
  return diceOf([], () => {
    if (block.length === 0) block = createHash("sha512").update(`${seed} ${count++}`).digest();
    const value = block.readUInt32LE();
    block = block.subarray(4);
    return value;
  });
}

/** Past its script it counts up, since a filter might refuse a run of zeros for ever. */
export function scriptedDice(script) {
  let count = 0;
  return diceOf(script, () => count++ >> 3);
}

/** Scripts with a stretch left out or a choice lowered, the boldest first. */
export function* simplerThan(script) {
  for (const length of [16, 8, 4, 2, 1])
    for (let at = script.length - length; at >= 0; at -= Math.ceil(length / 2))
      yield script.toSpliced(at, length);
  for (const [at, choice] of script.entries())
    for (const lower of new Set([0, choice >> 1, choice - 1]))
      if (lower >= 0 && lower < choice) yield script.with(at, lower);
}
