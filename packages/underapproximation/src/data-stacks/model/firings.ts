import {
  and,
  clausesOf,
  type Combination,
  evaluateInteger,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  range,
  TRUE,
} from "@myriad/core";
import { type DataValue, formatValue } from "@myriad/data-words";
import {
  isGuess,
  isTerm,
  type Step,
  summarize,
  type Term,
  type Transition,
} from "@myriad/register-automata/model";
import {
  type Cell,
  type Claim,
  constraintsIn,
  goalOf,
  literalsOf,
  type StackCondition,
  termsIn,
} from "./automaton.js";

/**
 * Within one event: `EMPTY`, the number of a literal, or from there on the number of a source. The first
 * sources are the generated values that the event is handed, which may be equal. The others are new.
 */
export type Value = number;
export const EMPTY = -1;

/** That two sources which an event is handed are equal, or that they are not. */
export type Test = readonly [Value, Value, boolean];

/** What a guard can see. */
export interface Scene {
  readonly location: number;
  readonly variables: readonly number[];
  readonly registers: readonly Value[];
  /** `null` for an empty stack, and for one that no condition looks at. */
  readonly tops: readonly (Cell<Value> | null)[];
  /** The literals that only the claim names, and that have occurred. */
  readonly spent: readonly Value[];
}

export interface Firing {
  /** The values of the event, and then one for each `any` and `fresh`. */
  readonly choices: readonly Value[];
  readonly tests: readonly Test[];
  valueOf(term: Term): Value;
}

interface Same {
  readonly kind: "same";
  readonly sides: readonly [Value, Value];
}

/** Fires steps on sources in the place of data values. */
export class Firings {
  readonly literals: readonly DataValue[];
  /** Whether a step has chosen a value freely, which could then also be one that lies deep in a stack. */
  isGuessing = false;
  private readonly numbers: ReadonlyMap<string, Value>;
  private readonly owned: number;
  private readonly looksAtValues: boolean;

  constructor(
    claim: Claim,
    private readonly meter: Meter,
  ) {
    const { skeleton, actions } = claim.automaton;
    this.literals = literalsOf(claim);
    this.numbers = new Map(this.literals.map((value, at) => [formatValue(value), at]));
    this.owned = summarize(skeleton).literals.length;
    const guards = [...skeleton.starts, ...skeleton.transitions].map(({ guard }) => guard);
    const conditions = [goalOf(claim), ...guards, ...actions.flatMap(({ test }) => test ?? [])];
    this.looksAtValues =
      constraintsIn(claim).length > 0 || conditions.some((one) => termsIn(one).length > 0);
  }

  literal(value: DataValue | null): Value {
    return value === null ? EMPTY : this.numbers.get(formatValue(value))!;
  }

  isForeign(value: Value): boolean {
    return value >= this.owned && value < this.literals.length;
  }

  /**
   * @param known The parameters that are fixed: the values of a cell, and perhaps those of the event.
   * @param count How many parameters there are, and how many of them belong to the cell.
   * @param firstNew The first source that the event is not handed.
   */
  *of(
    step: Pick<Step, "guard" | "updates"> & Pick<Transition, "freshParameters">,
    test: StackCondition,
    scene: Scene,
    known: readonly Value[],
    [count, ofCell]: readonly [number, number],
    firstNew: Value,
  ): Generator<Firing> {
    const guesses = step.updates.filter(isGuess);
    const guard = and([step.guard, test]);
    const isMinted = (at: number): boolean => guesses[at - count]?.value.kind === "fresh";
    const isFresh = (at: number): boolean =>
      isMinted(at) || step.freshParameters?.includes(at) === true;
    const isUnused = (value: Value): boolean =>
      value >= firstNew || (this.isForeign(value) && !scene.spent.includes(value));
    /** A term as a value, or as the choice that it depends on. */
    const resolve = (term: Term): Value | { choice: number } => {
      if (term.kind === "literal") return this.literal(term.value);
      if (term.kind === "parameter") return { choice: term.index };
      const update =
        term.kind === "next" && step.updates.find(({ register }) => register === term.index);
      if (!update) return scene.registers[term.index];
      if (isTerm(update.value)) return resolve(update.value);
      return update.value.kind === "empty" ? EMPTY : { choice: count + guesses.indexOf(update) };
    };
    const equations = (guard.kind === "and" ? guard.operands : [guard]).flatMap((part) => {
      const sides = part.kind === "equal" ? [resolve(part.left), resolve(part.right)] : undefined;
      return sides ? [sides, sides.toReversed()] : [];
    });
    const open: (Value | undefined)[][] = [range(count + guesses.length).map((at) => known[at])];
    for (let chosen; (chosen = open.pop());) {
      this.meter.tick(2);
      const all = chosen;
      const read = (side: ReturnType<typeof resolve>): Value | undefined =>
        typeof side === "number" ? side : all[side.choice];
      const missing = range(all.length).filter((at) => all[at] === undefined);
      if (missing.length === 0) {
        const values = all as Value[];
        const minted = values.filter((_, at) => isMinted(at));
        if (
          values.some(
            (value, at) => at >= ofCell && (value === EMPTY || (isFresh(at) && !isUnused(value))),
          )
        )
          continue;
        if (new Set(minted).size < minted.length) continue;
        const valueOf = (term: Term): Value => read(resolve(term))!;
        for (const tests of this.testsFor(guard, scene, valueOf, firstNew))
          yield { choices: values.slice(ofCell), tests, valueOf };
        continue;
      }
      const pin = equations.find(
        ([one, other]) => read(one) === undefined && read(other) !== undefined,
      );
      const at = pin
        ? (pin[0] as { choice: number }).choice
        : (missing.find(isFresh) ?? missing[0]);
      const drawn = Math.max(firstNew - 1, ...all.map((value) => value ?? EMPTY)) + 1;
      const isFree = !pin && !isFresh(at) && this.looksAtValues;
      this.isGuessing ||= isFree && scene.location >= 0;
      const others =
        this.looksAtValues || this.literals.length > this.owned
          ? range(drawn).filter((value) => isFree || isUnused(value))
          : [];
      for (const value of pin ? [read(pin[1])!] : [...others, drawn])
        open.push(all.with(at, value));
    }
  }

  /** The ways in which a condition can hold, each as what it asks of the sources. */
  private testsFor(
    condition: StackCondition,
    scene: Scene,
    valueOf: (term: Term) => Value,
    firstNew: Value,
  ): Test[][] {
    const atoms = new Map<string, Same>();
    const same = (one: Value, other: Value): Combination<Same> => {
      const sides = [Math.min(one, other), Math.max(one, other)] as const;
      if (one === other) return one === EMPTY ? FALSE : TRUE;
      if (sides[0] < this.literals.length || sides[1] >= firstNew) return FALSE;
      return getOrCreate(atoms, sides.join(), () => ({ kind: "same", sides }));
    };
    const rest = mapAtoms(condition, (atom): Combination<Same> => {
      const truth = (holds: boolean): Combination<Same> => (holds ? TRUE : FALSE);
      if (atom.kind === "at") return truth(atom.location === scene.location);
      if (atom.kind === "variables")
        return truth(evaluateInteger(atom.test, scene.variables) !== 0n);
      if (atom.kind !== "empty" && atom.kind !== "peek")
        return same(valueOf(atom.left), valueOf(atom.right));
      const top = scene.tops[atom.stack ?? 0];
      if (atom.kind === "empty") return truth(top === null);
      if (top?.[0] !== atom.symbol) return FALSE;
      return and(atom.terms.map((term, at) => (term ? same(valueOf(term), top[1][at]) : TRUE)));
    });
    return clausesOf(rest, this.meter).map(({ positive, negative }) => [
      ...positive.map(({ sides }): Test => [...sides, true]),
      ...negative.map(({ sides }): Test => [...sides, false]),
    ]);
  }
}
