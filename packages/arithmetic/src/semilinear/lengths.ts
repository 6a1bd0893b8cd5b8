import { and, type Budget, lcm, Meter, not, type Outcome, range, TRUE } from "@myriad/core";
import { evaluatePresburger, type Presburger } from "@myriad/solvers/smt";
import { attempt } from "./decide.js";
import { cellsFor } from "./emptiness.js";
import { Encoding } from "./encoding.js";
import { basisOf } from "./hilbert.js";
import { machinesOf } from "./languages.js";
import { TooLarge } from "./machine.js";
import { readWord } from "./membership.js";
import type { Language, Universe } from "./model/claims.js";
import { atLeast, type Condition, equal, keyOf, type Linear, remainder } from "./model/terms.js";
import { Query, type Solution, valueIn } from "./query.js";

const NEARBY = 16n;
const LARGEST_LISTED = 1_000_000n;

/** The numbers in `isolated`, and those in `starts` plus any multiple of the period. */
export interface Lengths {
  readonly isolated: readonly number[];
  readonly starts: readonly number[];
  /** The least that will do. */
  readonly period: number;
}

/** With the step 0 it is one number. */
type Progression = readonly [start: bigint, step: bigint];

function isIn(length: Linear, [start, step]: Progression): Condition {
  if (step === 0n) return equal(length, start);
  return and([atLeast(length, start), equal(remainder(length, step), start % step)]);
}

/** The directions in which a solution can move for ever, while the atoms that make it one stay true. */
function directions(formula: Presburger, solution: Solution, isTrue = true): Presburger {
  if (formula.kind === "not") return directions(formula.operand, solution, !isTrue);
  if (formula.kind === "nonNegative")
    return {
      kind: "nonNegative",
      term: { sum: formula.term.sum.map(([name, factor]) => [name, isTrue ? factor : -factor]) },
    };
  if (!("operands" in formula)) throw new Error("a query has only inequalities");
  if ((formula.kind === "and") === isTrue)
    return and(formula.operands.map((part) => directions(part, solution, isTrue)));
  return directions(
    formula.operands.find((part) => evaluatePresburger(part, solution) === isTrue) ?? TRUE,
    solution,
    isTrue,
  );
}

/** A solution in which a term is least, given that it cannot be below `low`. */
async function least(
  query: Query,
  term: Linear,
  low: bigint,
  meter: Meter,
  ...further: Condition[]
): Promise<Solution | undefined> {
  let best = await query.solve(meter, atLeast(term, low), ...further);
  while (best !== undefined && low < valueIn(best, term)) {
    // The solver's first answer is often the least, or far above it.
    const high = valueIn(best, term) - 1n;
    const middle = high < low + NEARBY ? high : (low + high) / 2n;
    const better = await query.solve(meter, atLeast(term, low), atLeast(middle, term), ...further);
    if (better === undefined) low = middle + 1n;
    else best = better;
  }
  return best;
}

function normalised(progressions: readonly Progression[], meter: Meter): Lengths {
  const common = progressions.reduce((all, [, step]) => (step === 0n ? all : lcm(all, step)), 1n);
  const last = progressions.reduce((most, [start]) => (start > most ? start : most), 0n);
  if (last + common > LARGEST_LISTED)
    throw new TooLarge(`the lengths do not repeat before ${LARGEST_LISTED}`);
  const [cycle, threshold] = [Number(common), Number(last) + 1];
  const has = new Uint8Array(threshold + 2 * cycle);
  for (const [start, step] of progressions) {
    meter.tick(has.length >> 6);
    for (let at = Number(start); at < has.length; at += Number(step) || Infinity) has[at] = 1;
  }
  let period = 1;
  while (
    cycle % period !== 0 ||
    range(cycle).some((at) => has[threshold + at] !== has[threshold + at + period])
  )
    period++;
  const lasts = Uint8Array.from(has);
  for (let at = threshold - 1; at >= 0; at--) lasts[at] &= lasts[at + period];
  const members = range(threshold + period).filter((at) => has[at]);
  return {
    isolated: members.filter((at) => !lasts[at]),
    starts: members.filter((at) => lasts[at] && !lasts[at - period]),
    period,
  };
}

/**
 * The lengths of a language's words, where emptiness is decided and there is no memory. It takes a
 * length that is still missing, and the least step by which its solution can be pumped. The query is
 * a finite union of cubes, each with one such step, so this ends.
 */
export async function lengthsOf(
  language: Language,
  universe: Universe,
  options: { readonly budget?: Budget | Meter } = {},
): Promise<Outcome<Lengths>> {
  const [meter, method] = [Meter.of(options.budget), "semilinear-lengths"];
  return attempt<Lengths>(method, async () => {
    const { machines, relaxed } = machinesOf(language, universe, meter);
    if (relaxed.length > 0) return { verdict: "unknown", method, reason: relaxed.join("; ") };
    const found: Progression[] = (await readWord(language, [], universe, meter)).accepts
      ? [[0n, 0n]]
      : [];
    for (const machine of machines) {
      const { cells, named } = cellsFor(machine, universe, meter);
      if (machine.every.length > 1 || cells.some(({ shared }) => shared.length > 0))
        return {
          verdict: "unknown",
          method,
          reason:
            "with a `memory`, or a comparison that can multiply, the lengths need not be periodic",
        };
      const exact = cells.map((cell) => ({
        ...cell,
        basis: basisOf(cell.rows, cell.unknowns, meter),
      }));
      const { query, length } = new Encoding(machine, exact, named, universe, meter);
      const { formula } = query;
      const steps = new Map<string, bigint>();
      for (let start = 0n; ;) {
        const solution = await least(
          query,
          length,
          start + 1n,
          meter,
          ...found.map((known) => not(isIn(length, known))),
        );
        if (solution === undefined) break;
        const cone = directions(formula, solution);
        if (!steps.has(keyOf(cone))) {
          const pumping = new Query(universe.domain);
          pumping.assert(cone);
          const step = await least(pumping, length, 1n, meter);
          steps.set(keyOf(cone), step ? valueIn(step, length) : 0n);
        }
        start = valueIn(solution, length);
        found.push([start, steps.get(keyOf(cone))!]);
      }
    }
    return { verdict: "holds", method, evidence: normalised(found, meter) };
  });
}
