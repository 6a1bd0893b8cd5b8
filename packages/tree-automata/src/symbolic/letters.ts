import { and, FALSE, getOrCreate, Interner, mapAtoms, not, or, range, TRUE } from "@myriad/core";
import { type DataEvent, type DataValue, letter } from "@myriad/data-words";
import { type Diagrams, NO, YES } from "@myriad/solvers/diagrams";
import type { Alphabet } from "../model/language.js";
import { column, type Guard, type GuardAtom, type Slot } from "../model/symbolic.js";
import type { Test } from "../theories/theory.js";
import { diagramOf, FIRST_TEST, type Partition } from "./partition.js";

/** Diagram variables from here on tell a letter's event, propositions or tapes. Lower ones are tracks. */
const FIRST_LABEL = 1 << 20;

type Presence = GuardAtom<never> & { kind: "label" | "has" };

/**
 * The letters of an alphabet as the variables of decision diagrams. Events are numbered in binary,
 * and each has its own variables for values, so that their tests do not multiply.
 */
export class Letters<P> {
  readonly guards: Diagrams;
  private readonly known = new Map<Guard<P>, number>();
  /** For each event, the guard that selects it. */
  private readonly codes: number[] = [];

  /** @param flags What each label variable says, if the alphabet has no events, as JSON. */
  constructor(
    readonly alphabet: Alphabet,
    readonly partition: Partition<P>,
    private readonly flags = new Interner<string>(),
  ) {
    const guards = (this.guards = partition.guards);
    const divide = (count: number, depth: number, region: number): void => {
      if (count <= 1) return void this.codes.push(region);
      const bit = guards.variable(FIRST_LABEL + depth);
      divide(Math.ceil(count / 2), depth + 1, guards.without(region, bit));
      divide(Math.floor(count / 2), depth + 1, guards.and(region, bit));
    };
    if (alphabet.kind === "events") divide(alphabet.events.length, 0, YES);
  }

  /** The same letters with a fresh partition. */
  fresh(): Letters<P> {
    return new Letters(this.alphabet, this.partition.fresh(), this.flags);
  }

  flagOf(atom: Presence): number {
    return (
      FIRST_LABEL + this.flags.intern(JSON.stringify(atom.kind === "has" ? [atom.slot] : atom.name))
    );
  }

  encode(guard: Guard<P>): number {
    const { alphabet, guards } = this;
    return getOrCreate(this.known, guard, () => {
      if (alphabet.kind !== "events")
        return diagramOf(guard, guards, (atom) => this.encodeAtom(atom));
      guards.meter.tick(alphabet.events.length);
      return alphabet.events.reduce((others, { name, arity }, event) => {
        const isThere = (slot: Slot): boolean => typeof slot === "number" && slot < arity;
        const own = mapAtoms<GuardAtom<P>, Test<P>>(guard, (atom) => {
          if (atom.kind !== "test")
            return (atom.kind === "has" ? isThere(atom.slot) : atom.name === name) ? TRUE : FALSE;
          const variables = atom.slots.map((slot) => `${event}.${slot}`);
          return atom.slots.every(isThere)
            ? { kind: "test", predicate: atom.predicate, variables }
            : FALSE;
        });
        const tests = diagramOf(own, guards, (test) => this.partition.guardOf(test));
        return tests === NO ? others : guards.choose(this.codes[event], tests, others);
      }, NO);
    });
  }

  /** A guard that the diagram stands for. */
  decode(diagram: number): Guard<P> {
    const { alphabet, guards } = this;
    const atomOf = (variable: number): Guard<P> => {
      if (variable < FIRST_TEST) {
        const flag = JSON.parse(this.flags.keys[variable - FIRST_LABEL]) as string | [Slot];
        return typeof flag === "string"
          ? { kind: "label", name: flag }
          : { kind: "has", slot: flag[0] };
      }
      const { predicate, variables } = this.partition.tests[variable - FIRST_TEST];
      const slots = variables.map((name) =>
        alphabet.kind === "tapes" ? name : Number(name.split(".").at(-1)),
      );
      return { kind: "test", predicate, slots };
    };
    const spell = (node: number): Guard<P> => {
      guards.meter.tick();
      if (node < 0) return node === YES ? TRUE : FALSE;
      const [atom, low, high] = [atomOf(guards.top(node)), guards.low(node), guards.high(node)];
      const implies = (from: number, to: number): boolean => guards.without(from, to) === NO;
      return or<GuardAtom<P>>([
        and<GuardAtom<P>>([implies(low, high) ? TRUE : not(atom), spell(low)]),
        and<GuardAtom<P>>([implies(high, low) ? TRUE : atom, spell(high)]),
      ]);
    };
    // A diagram may ask about the imagined value of a tape that has ended, where a guard cannot.
    const byPresence = (node: number, present: readonly string[]): Guard<P> => {
      const { partition } = this;
      const slot = guards
        .support([node])
        .flatMap((variable) => partition.tests[variable - FIRST_TEST]?.variables ?? [])
        .find((tape) => !present.includes(tape));
      if (slot === undefined) return spell(node);
      const has = { kind: "has", slot } as const;
      const [ended, running] = [NO, YES].map((truth) =>
        guards.substitute(node, this.flagOf(has), truth),
      );
      const rest = ended < 0 ? ended : partition.fresh().projector(slot, -1)(ended);
      return or<GuardAtom<P>>([
        and<GuardAtom<P>>([not(has), byPresence(rest, present)]),
        and<GuardAtom<P>>([has, byPresence(running, [...present, slot])]),
      ]);
    };
    if (alphabet.kind !== "events")
      return alphabet.kind === "tapes" ? byPresence(diagram, []) : spell(diagram);
    return or(
      alphabet.events.map(({ name, arity }, event) => {
        let node = guards.and(diagram, this.codes[event]);
        while (guards.top(node) < FIRST_TEST)
          node = guards.low(node) === NO ? guards.high(node) : guards.low(node);
        const hasNamesake = alphabet.events.some(
          (other) => other.name === name && other.arity !== arity,
        );
        return and<GuardAtom<P>>([
          { kind: "label", name },
          hasNamesake ? hasArity(arity) : TRUE,
          spell(node),
        ]);
      }),
    );
  }

  /** A letter in a guard, if the theory finds one. */
  letterIn(guard: number): DataEvent | undefined {
    const { alphabet, guards, partition } = this;
    const chosen = partition.choose(guard);
    if (chosen === undefined) return undefined;
    const { ones, values } = chosen;
    const valueOf = (name: string): DataValue => {
      const solution = values.has(name) ? values : partition.theory.solve([name], [], guards.meter);
      return (solution as ReadonlyMap<string, DataValue>).get(name)!;
    };
    if (alphabet.kind === "events") {
      const selects = (node: number): boolean =>
        node < 0
          ? node === YES
          : selects(ones.includes(guards.top(node)) ? guards.high(node) : guards.low(node));
      const event = this.codes.findIndex(selects);
      const { name, arity } = alphabet.events[event];
      return { name, values: range(arity).map((slot) => valueOf(`${event}.${slot}`)) };
    }
    const flags = ones.map(
      (variable) => JSON.parse(this.flags.keys[variable - FIRST_LABEL]) as string | [Slot],
    );
    const slots = flags.flatMap((flag) => (typeof flag === "string" ? [] : `${flag[0]}`));
    if (alphabet.kind === "tapes")
      return column(new Map(slots.map((tape) => [tape, valueOf(tape)])));
    return letter(
      flags.filter((flag) => typeof flag === "string"),
      slots.map(valueOf)[0],
    );
  }

  private encodeAtom(atom: GuardAtom<P>): number {
    const { alphabet, guards } = this;
    if (atom.kind === "test") {
      const present = this.encode(and(atom.slots.map((slot) => ({ kind: "has", slot }) as const)));
      const test = {
        kind: "test",
        predicate: atom.predicate,
        variables: atom.slots.map(String),
      } as const;
      return present === NO ? NO : guards.and(present, this.partition.guardOf(test));
    }
    const exists =
      alphabet.kind === "props"
        ? atom.kind === "has"
          ? atom.slot === 0
          : alphabet.props.includes(atom.name)
        : atom.kind === "has" && typeof atom.slot === "string";
    return exists ? guards.variable(this.flagOf(atom)) : NO;
  }
}

function hasArity(arity: number): Guard<never> {
  return and([
    arity === 0 ? TRUE : { kind: "has", slot: arity - 1 },
    not({ kind: "has", slot: arity }),
  ]);
}
