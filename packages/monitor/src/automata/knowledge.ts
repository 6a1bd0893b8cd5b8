import { compareNumerals } from "@myriad/data-words/logs";

/** A value of the log, or the number of a guessed value that no event has revealed yet. */
export type Value = string | number;

/** `left != right`, `left < right` or `left <= right`, where at least one side is a guess. */
export type Fact = readonly [left: Value, relation: "!=" | "<" | "<=", right: Value];

/** What one run has assumed about its guesses. */
export interface Knowledge {
  readonly facts: readonly Fact[];
  /** For a fresh guess, the event before which its value was never read. */
  readonly births: Readonly<Record<number, number>>;
}

const isGuess = (value: Value): value is number => typeof value === "number";

/** Whether a fact is true, if that does not depend on a guess. */
function truthOf([left, relation, right]: Fact): boolean | undefined {
  if (left === right) return relation === "<=";
  if (isGuess(left) || isGuess(right)) return undefined;
  if (relation === "!=") return true;
  const sign = compareNumerals(left, right);
  return sign < 0 || (sign === 0 && relation === "<=");
}

/**
 * The facts that do not mention a guess, and hold exactly if some value of it meets them all. Numbers
 * are dense and each has endlessly many spellings, so a `!=` can always be met.
 */
export function eliminate(facts: readonly Fact[], guess: number): Fact[] {
  const below = facts.filter(([, relation, right]) => relation !== "!=" && right === guess);
  const above = facts.filter(([left, relation]) => relation !== "!=" && left === guess);
  return [
    ...facts.filter((fact) => !fact.includes(guess)),
    ...below.flatMap(([low, first]) =>
      above.map(([, second, high]): Fact => [low, first === "<" ? first : second, high]),
    ),
  ];
}

/** Whether the first of two facts makes the second needless. */
function supersedes([low, strong, high]: Fact, [left, weak, right]: Fact): boolean {
  if (strong === "!=" || weak === "!=") {
    return (
      strong === weak && ((low === left && high === right) || (low === right && high === left))
    );
  }
  const [outer, inner] = low === left ? [high, right] : high === right ? [left, low] : [];
  if (outer === undefined) return false;
  return truthOf([outer, strong === "<=" && weak === "<" ? "<" : "<=", inner!]) === true;
}

/** The same facts without the needless ones, or `undefined` if they contradict each other. */
export function simplify(facts: readonly Fact[]): Fact[] | undefined {
  let kept: Fact[] = [];
  for (const fact of facts) {
    const truth = truthOf(fact);
    if (truth === false) return undefined;
    if (truth || kept.some((other) => supersedes(other, fact))) continue;
    kept = [...kept.filter((other) => !supersedes(fact, other)), fact];
  }
  const guess = kept.find(([, relation]) => relation !== "!=")?.find(isGuess);
  return guess === undefined || simplify(eliminate(kept, guess)) ? kept : undefined;
}
