import { type Combination, evaluateCombination, getOrCreate, type Meter } from "@myriad/core";
import type { Behaviour } from "../../model/behaviour.js";
import { type Architecture, lineCount, lineOf } from "../../model/system.js";

export type CutAtom =
  /** One more event gives a cut with `operand`. If given, it has that label, and has or lacks an edge. */
  | {
      readonly kind: "add";
      readonly label?: string;
      readonly matched?: boolean;
      readonly operand: CutFormula;
    }
  /** Some cut that contains this one has `right`, and every cut on the way to it has `left`. */
  | { readonly kind: "until"; readonly left: CutFormula; readonly right: CutFormula };

/** LTL on the cuts of a chart (Bollig and Leucker, 2001). `F φ` is `true U φ`. */
export type CutFormula = Combination<CutAtom>;

/** How many events of each line it has. */
interface Cut {
  readonly counts: readonly number[];
  readonly truths: Map<CutAtom, boolean>;
  larger?: readonly (readonly [event: number, Cut])[];
}

const MOST_CUTS_LISTED = 50_000;

/** Whether a chart may have more cuts than are worth listing. */
export function hasManyCuts(events: Behaviour, architecture: Architecture): boolean {
  const choices = Array<number>(lineCount(architecture)).fill(1);
  for (const { process } of events) choices[lineOf(architecture, process)]++;
  return choices.reduce((product, count) => product * count) > MOST_CUTS_LISTED;
}

/** The truth of a formula on a finite chart, by its definition. Exponential in the number of lines. */
export function satisfiesOnCuts(
  whole: CutFormula,
  events: Behaviour,
  architecture: Architecture,
  meter: Meter,
): boolean {
  const lines = Array.from({ length: lineCount(architecture) }, (): number[] => []);
  const lineAt = (event: number): number => lineOf(architecture, events[event].process);
  const places = events.map((_, event) => lines[lineAt(event)].push(event) - 1);
  const cuts = new Map<string, Cut>();
  const cutOf = (counts: readonly number[]): Cut =>
    getOrCreate(cuts, counts.join(), () => ({ counts, truths: new Map() }));
  const has = ({ counts }: Cut, event: number): boolean => places[event] < counts[lineAt(event)];
  const larger = (cut: Cut): NonNullable<Cut["larger"]> => {
    meter.tick(lines.length);
    return (cut.larger ??= cut.counts.flatMap((count, line) => {
      const event = lines[line][count];
      if (event === undefined) return [];
      const { writes, partner } = events[event];
      if (!writes && partner !== undefined && !has(cut, partner)) return [];
      return [[event, cutOf(cut.counts.with(line, count + 1))] as const];
    }));
  };
  const eventually = (atom: CutAtom & { kind: "until" }, from: Cut): boolean => {
    const seen = new Set([from]);
    for (const path = [from]; path.length > 0;) {
      const cut = path.at(-1)!;
      if (cut.truths.get(atom) ?? holds(atom.right, cut)) {
        for (const earlier of path) earlier.truths.set(atom, true);
        return true;
      }
      const next = larger(cut).find(([, one]) => !seen.has(one) && one.truths.get(atom) !== false);
      if (next === undefined) path.pop()!.truths.set(atom, false);
      else {
        path.push(next[1]);
        seen.add(next[1]);
      }
    }
    return false;
  };
  const until = ({ left, right }: CutAtom & { kind: "until" }, from: Cut): boolean => {
    // Size by size, a cut is clear if all the cuts just below it are, and have the left side.
    const below = (cut: Cut): number =>
      cut.counts.filter((count, line) => {
        if (count === from.counts[line]) return false;
        const { writes, partner } = events[lines[line][count - 1]];
        return !writes || partner === undefined || !has(cut, partner);
      }).length;
    const cleared = new Map<Cut, number>();
    const clear = [from];
    for (const cut of clear) {
      if (holds(right, cut)) return true;
      for (const [, next] of holds(left, cut) ? larger(cut) : []) {
        cleared.set(next, (cleared.get(next) ?? 0) + 1);
        if (cleared.get(next) === below(next)) clear.push(next);
      }
    }
    return false;
  };
  const holds = (formula: CutFormula, cut: Cut): boolean =>
    evaluateCombination(formula, (atom) =>
      getOrCreate(cut.truths, atom, () => {
        if (atom.kind === "until") {
          const isFree = atom.left.kind === "and" && atom.left.operands.length === 0;
          return isFree ? eventually(atom, cut) : until(atom, cut);
        }
        return larger(cut).some(([event, next]) => {
          const { label, partner } = events[event];
          const isMatched = partner !== undefined;
          return (
            (atom.label ?? label) === label &&
            (atom.matched ?? isMatched) === isMatched &&
            holds(atom.operand, next)
          );
        });
      }),
    );
  return holds(whole, cutOf(lines.map(() => 0)));
}
