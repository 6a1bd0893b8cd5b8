import {
  and,
  atomsOf,
  type Budget,
  type Combination,
  constantTruth,
  FALSE,
  getOrCreate,
  InputError,
  mapAtoms,
  Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { hasLabel } from "@myriad/logics/mso";
import {
  type Comparison,
  type EventType,
  literal,
  parameter,
  type Term,
} from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import {
  type AlternatingAutomaton,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "../../model/automaton.js";
import { eventsOf } from "../../model/letters.js";
import { type Gate, inputsOf, type Source, type StepGate, type Wire } from "../model/circuit.js";
import type { Extent } from "../model/claims.js";
import { hasRank, sourcesOf, type Survey } from "../model/survey.js";
import { surveyOf, type TreeLanguage } from "./circuits.js";

type Body = Combination<Thread | Comparison>;

/** A wire, whether it is final, and the registers that still have to take the parent's value. */
type Place = readonly [wire: Wire, isFinal: boolean, frozen: readonly number[]];

/** Splits a body by its comparisons, into guards that exclude each other and their targets. */
function cases(body: Body, meter: Meter): [Transition["guard"], Target][] {
  const atoms = atomsOf(body);
  const test = atoms.find((atom) => atom.kind !== "thread");
  meter.tick(1 + atoms.length);
  if (test === undefined) return constantTruth(body) === false ? [] : [[TRUE, body as Target]];
  return [true, false].flatMap((is) =>
    cases(
      mapAtoms<Thread | Comparison, Thread | Comparison>(body, (atom) =>
        atom !== test ? atom : is ? TRUE : FALSE,
      ),
      meter,
    ).map(([guard, target]): [Transition["guard"], Target] => [
      and<Comparison>([is ? test : not(test), guard]),
      target,
    ]),
  );
}

function refuseAssignments({ gates }: Survey): void {
  const isFreeze = (gate: Gate): boolean =>
    gate.kind !== "assign" || gate.updates.every(([, value]) => value?.kind === "data");
  const readsFirst = (gate: Gate): boolean =>
    sourcesOf(gate).every(({ kind, index }) => kind !== "data" || index === 0);
  if (gates.some((gate) => gate.kind === "guess" || !isFreeze(gate) || !readsFirst(gate)))
    throw new InputError(
      "on trees, `toAlternating` needs registers that only take the one value of a node",
    );
}

class Builder {
  readonly places = new Map<string, readonly [number, Place]>();
  /** Then all registers share one, and `store` sets it. Otherwise a further one carries the value. */
  readonly hasOneRegister: boolean;
  private readonly comparisons = new Map<string, Comparison>();

  constructor(private readonly survey: Survey) {
    const { circuit, gates } = survey;
    this.hasOneRegister = gates.every(
      (gate) =>
        gate.kind !== "step" ||
        circuit.conjuncts(gate.to).every((to) => survey.live(to).length <= 1),
    );
  }

  location(...place: Place): number {
    return getOrCreate(this.places, place.join(), () => [this.places.size, place] as const)[0];
  }

  body(wire: Wire, event: EventType, frozen: readonly number[]): Body {
    const { circuit } = this.survey;
    const gate = circuit.gate(wire);
    circuit.meter.tick();
    const signed = (part: Body, is: boolean): Body => (is ? part : not(part));
    if ("parts" in gate)
      return (gate.kind === "and" ? and : or)(
        gate.parts.map((one) => this.body(one, event, frozen)),
      );
    if (gate.kind === "label")
      return hasLabel({ name: event.name, values: [] }, gate.name) === gate.is ? TRUE : FALSE;
    if ("left" in gate) {
      const [left, right] = [gate.left, gate.right].map((side) => this.term(side, event, frozen));
      if (!left || !right) return signed(FALSE, gate.is);
      const atom = { kind: gate.kind, left, right };
      return signed(
        getOrCreate(this.comparisons, JSON.stringify(atom), () => atom),
        gate.is,
      );
    }
    if (gate.kind === "step") return this.threads(gate, frozen);
    const more = gate.kind === "assign" ? gate.updates.map(([register]) => register) : [];
    return this.body(inputsOf(gate)[0], event, [...frozen, ...more]);
  }

  private term(
    { kind, index }: Source,
    event: EventType,
    frozen: readonly number[],
  ): Term | undefined {
    if (kind === "literal") return literal(this.survey.circuit.literals[index]);
    if (kind === "register" && !frozen.includes(index))
      return { kind, index: this.hasOneRegister ? 0 : index };
    return event.parameters.length > 0 ? parameter(0) : undefined;
  }

  private threads({ direction, isBox, rank, to }: StepGate, frozen: readonly number[]): Body {
    const parts = this.survey.circuit.conjuncts(to);
    return and(
      (parts.length === 0 ? [to] : parts).map((wire) => {
        const stored = this.survey.live(wire).filter((register) => frozen.includes(register));
        const isFinal = rank % 2 === 0 || this.survey.cycleOf(wire) === undefined;
        const location = this.location(wire, isFinal, this.hasOneRegister ? [] : stored);
        const stores = this.hasOneRegister && stored.length > 0;
        return { ...thread(location, stores), step: { direction, isBox } };
      }),
    );
  }
}

/**
 * An alternating automaton with the trees of formulas and automata. It is safety if they are, and has
 * one register if no thread of theirs needs two.
 *
 * @throws InputError for `AF` and the like on infinite trees, which no Büchi condition expresses.
 */
export function toTreeAutomaton(
  language: TreeLanguage,
  alphabet: Alphabet,
  trees: Extent,
  budget?: Budget | Meter,
): AlternatingAutomaton {
  const meter = Meter.of(budget);
  const { survey, root } = surveyOf(language, meter);
  refuseAssignments(survey);
  for (const cycle of new Set(survey.wires.map((wire) => survey.cycleOf(wire)))) {
    const matters = trees === "infinite" || (cycle?.goesBack && cycle.goesOn);
    if (matters && hasRank(cycle, 0) && Math.max(...cycle!.ranks) % 2 === 1)
      throw new InputError(
        "`toAlternating` cannot express `AF` on infinite trees, nor the negation of a Büchi condition",
      );
  }
  const events = eventsOf(alphabet);
  const builder = new Builder(survey);
  const carrier = survey.circuit.registers;
  const initial = thread(builder.location(root, true, []));
  const transitions: Transition[] = [];
  for (const [from, [wire, isFinal, frozen]] of builder.places.values()) {
    if (frozen.length > 0) {
      const value = { kind: "register", index: carrier } as const;
      const updates = frozen.map((register) => ({ register, value }));
      const target = thread(builder.location(wire, isFinal, []));
      transitions.push({ from, event: null, guard: TRUE, updates, target });
      continue;
    }
    for (const [event, type] of events.entries()) {
      const value = type.parameters.length > 0 ? parameter(0) : ({ kind: "empty" } as const);
      const updates = builder.hasOneRegister ? [] : [{ register: carrier, value }];
      for (const [guard, target] of cases(builder.body(wire, type, []), meter))
        transitions.push({ from, event, guard, updates, target });
    }
  }
  const places = [...builder.places.values()];
  return {
    events,
    locations: places.map(([at]) => `q${at}`),
    registers: builder.hasOneRegister ? ["r"] : range(carrier + 1).map((at) => `r${at}`),
    initial,
    transitions,
    final: places.flatMap(([at, [, isFinal]]) => (isFinal ? at : [])),
  };
}
