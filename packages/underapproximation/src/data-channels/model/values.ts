import {
  evaluateCombination,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  range,
  TRUE,
} from "@myriad/core";
import {
  type Condition,
  type Control,
  meets,
  Semantics,
} from "@myriad/counter-systems/channels/model";
import { type DataValue, sameValue } from "@myriad/data-words";
import { isGuess, isTerm, type Term } from "@myriad/register-automata/model";
import { type Claim, literalsOf, stepOf } from "./system.js";

/** A data value is a number: first come the literals of the claim, and then all other values. */
export type Value = number;
export const EMPTY = -1;

export interface Outcome {
  /** The values of the event, and then one for each `any` and `fresh`. */
  readonly choices: readonly Value[];
  readonly registers: readonly Value[];
  readonly given: readonly (readonly Value[])[];
}

/** The plain meaning of a claim's steps, apart from the channels. */
export class Values {
  readonly control: Semantics;
  readonly literals: readonly DataValue[];
  /** How many of the literals belong to the system, and so are never fresh. */
  private readonly owned: number;
  private readonly numbers = new Map<Term, Value>();
  private drawn: Value;

  constructor(
    readonly claim: Claim,
    readonly meter: Meter,
  ) {
    const [own, all] = literalsOf(claim);
    this.control = new Semantics(claim.system.plain, { phases: claim.within?.phases }, meter);
    this.literals = all;
    this.owned = own.length;
    this.drawn = all.length;
  }

  get blank(): Value[] {
    return this.claim.system.registers.map(() => EMPTY);
  }

  isName(value: Value): boolean {
    return value >= this.literals.length;
  }

  /** A value that has not been drawn before, and is above all the given ones. */
  draw(above: readonly Value[] = []): Value {
    for (const value of above) this.drawn = Math.max(this.drawn, value + 1);
    return this.drawn++;
  }

  /** A renaming to the smallest values, in order of first use, that leaves literals and `fixed` ones. */
  renamer(fixed: readonly Value[] = []): (value: Value) => Value {
    const names = new Map<Value, Value>();
    const first = Math.max(this.literals.length - 1, ...fixed) + 1;
    return (value) =>
      this.isName(value) && !fixed.includes(value)
        ? getOrCreate(names, value, () => first + names.size)
        : value;
  }

  /** The claim's condition, as far as it is not about registers. */
  conditionWith(registers: readonly Value[]): Condition {
    return mapAtoms(this.claim.condition, (atom): Condition => {
      if (!("left" in atom)) return atom;
      const [left, right] = [atom.left, atom.right].map((term) => this.read(term, registers));
      return left === right && left !== EMPTY ? TRUE : FALSE;
    });
  }

  isTarget({ control, registers }: { control: Control; registers: readonly Value[] }): boolean {
    return meets(this.conditionWith(registers), control);
  }

  /** @param received The values of each message. It does not check that fresh values are. */
  apply(
    transition: number,
    before: readonly Value[],
    received: readonly (readonly Value[])[],
    choices: readonly Value[],
  ): Outcome | undefined {
    this.meter.tick();
    const { taken, arity, test, updates, given } = stepOf(this.claim.system, transition);
    if (taken.some((count, at) => count > 0 && count !== received[at].length)) return undefined;
    const parameters = [...received.filter((_, at) => taken[at] > 0).flat(), ...choices];
    const registers = [...before];
    const read = (term: Term): Value => this.read(term, before, parameters, registers);
    let guessed = arity;
    for (const { register, value } of updates)
      registers[register] = isTerm(value)
        ? read(value)
        : value.kind === "empty"
          ? EMPTY
          : choices[guessed++];
    const passes = evaluateCombination(
      test,
      ({ left, right }) => read(left) === read(right) && read(left) !== EMPTY,
    );
    return passes
      ? { choices, registers, given: given.map((terms) => terms.map(read)) }
      : undefined;
  }

  /** For each choice of a step, whether it must be fresh. */
  freshness(transition: number): boolean[] {
    const { arity, updates } = stepOf(this.claim.system, transition);
    return [
      ...range(arity).map(() => false),
      ...updates.filter(isGuess).map(({ value }) => value.kind === "fresh"),
    ];
  }

  /** Whether a literal is one that only the condition has, and so may turn up as a fresh value. */
  isForeign(value: Value): boolean {
    return value >= this.owned && !this.isName(value);
  }

  /**
   * The outcomes of a step, up to the renaming of values that are neither held nor `known`.
   *
   * @param unused Values that a fresh one may be, if no register holds them.
   */
  outcomes(
    transition: number,
    before: readonly Value[],
    received: readonly (readonly Value[])[],
    known: readonly Value[],
    unused: readonly Value[] = range(this.literals.length).filter((one) => this.isForeign(one)),
  ): Outcome[] {
    const freshness = this.freshness(transition);
    const held = [...before, ...received.flat()];
    const old = freshness.length > 0 ? [...range(this.literals.length), ...held, ...known] : [];
    let tuples: Value[][] = [[]];
    for (const isFresh of freshness) {
      const drawn = this.draw(old);
      tuples = tuples.flatMap((chosen) => {
        this.meter.tick(old.length);
        const options = isFresh
          ? [...unused, ...chosen].filter(
              (one) =>
                !held.includes(one) &&
                (unused.includes(one) || !old.includes(one)) &&
                !chosen.some((other, at) => other === one && freshness[at]),
            )
          : [...old, ...chosen].filter((one) => one !== EMPTY);
        return [...new Set([drawn, ...options])].map((one) => [...chosen, one]);
      });
    }
    return tuples.flatMap((choices) => this.apply(transition, before, received, choices) ?? []);
  }

  private read(term: Term, before: readonly Value[], parameters = before, after = before): Value {
    if (term.kind === "literal")
      return getOrCreate(this.numbers, term, () =>
        this.literals.findIndex((one) => sameValue(one, term.value)),
      );
    return (term.kind === "register" ? before : term.kind === "next" ? after : parameters)[
      term.index
    ];
  }
}
