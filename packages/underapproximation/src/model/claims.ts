import {
  and,
  atomsOf,
  type Clause,
  clausesOf,
  type Combination,
  evaluateCombination,
  type Meter,
  not,
  range,
} from "@myriad/core";
import type { Transition } from "@myriad/counter-systems/channels/model";
import type { Formula } from "@myriad/logics/mso";
import type { Pdl } from "@myriad/logics/pdl";
import type { Behaviour } from "./behaviour.js";
import type { Graph } from "./graphs.js";
import { guessesIn, labeller, obstacleIn } from "./labelling.js";
import { type Machine, observed, observerOf } from "./machine.js";
import { runWith, satisfiesMso, satisfiesPdl, viewOf } from "./meaning.js";
import { machineOf } from "./semantics.js";
import type { Architecture, Bound, System, Target } from "./system.js";

/** A set of behaviours. All in one claim number the processes and structures as its architecture does. */
export type Atom =
  | { readonly kind: "system"; readonly system: System }
  /** Those in which every write is read and every event has a label. */
  | { readonly kind: "architecture" }
  | { readonly kind: "behaviour"; readonly events: Behaviour }
  | { readonly kind: "pdl"; readonly formula: Pdl }
  | { readonly kind: "mso"; readonly formula: Formula };

export interface NeverClaim {
  readonly kind: "never";
  readonly system: System;
  readonly condition: Target;
  readonly within?: Bound;
}

export interface EmptyClaim {
  readonly kind: "empty";
  readonly language: Combination<Atom>;
  readonly architecture: Architecture;
  readonly labels: readonly string[];
  readonly within?: Bound;
}

/** That no graph of a family satisfies a sentence. */
export interface GraphClaim {
  readonly kind: "noGraph";
  readonly formula: Formula;
  readonly labels: readonly string[];
  readonly among: "cographs" | { readonly width: number } | { readonly graph: Graph };
}

/** Asks how many configurations runs reach, or how many control states with the tops of their stacks. */
export interface CountClaim {
  readonly kind: "visibleStates" | "configurations";
  readonly system: System;
  readonly within?: Bound;
}

/** Asks for the least bound that a behaviour is within, or for the number of its orders. */
export interface MeasureClaim {
  readonly kind: "measure";
  readonly name: Bound["name"] | "linearisations";
  readonly events: Behaviour;
  readonly architecture: Architecture;
}

export type Claim = NeverClaim | EmptyClaim | GraphClaim | CountClaim | MeasureClaim;

/** Beyond this many guesses at each event, a formula is cheaper on pieces than along a run. */
const MOST_GUESSES = 12;

function bareSystem({ processes, structures, serial }: Architecture): Omit<System, "transitions"> {
  return {
    processes: processes.map((name) => ({ name, locations: ["0"], initial: [0], final: [0] })),
    structures,
    // A shared variable puts all events on one line.
    variables: serial ? [{ name: "turn", type: "integer", low: 0, high: 0, initial: 0 }] : [],
  };
}

/** The system that has every behaviour of an architecture. */
export function universalSystem(architecture: Architecture, labels: readonly string[]): System {
  const transitions = architecture.processes.flatMap((_, process) => {
    const uses = architecture.structures.flatMap(
      ({ writer = process, reader = process }, channel) => [
        ...(writer === process ? [{ sends: [{ channel, name: "item", values: [] }] }] : []),
        ...(reader === process ? [{ receives: [{ channel }] }] : []),
      ],
    );
    return labels.flatMap((event) =>
      [{}, ...uses].map((use): Transition => ({ process, from: 0, to: 0, event, ...use })),
    );
  });
  return { ...bareSystem(architecture), transitions };
}

/** The system whose only behaviour has the given graph. */
export function singletonSystem(events: Behaviour, architecture: Architecture): System {
  const { serial } = architecture;
  const bare = bareSystem(architecture);
  const lengths = bare.processes.map(() => 0);
  const isTurn = (right: number) =>
    ({ kind: "variables", test: { operator: "==", left: { variable: 0 }, right } }) as const;
  const transitions = events.map(
    ({ process, label, structure, writes, partner }, at): Transition => {
      const edge = { channel: structure!, name: `${writes ? at : partner}` };
      return {
        process,
        from: lengths[process],
        to: ++lengths[process],
        event: label,
        ...(partner !== undefined &&
          (writes ? { sends: [{ ...edge, values: [] }] } : { receives: [edge] })),
        ...(serial && { guard: isTurn(at), updates: [{ variable: 0, value: at + 1 }] }),
      };
    },
  );
  return {
    ...bare,
    processes: bare.processes.map((process, at) => ({
      ...process,
      locations: range(lengths[at] + 1).map(String),
      final: [lengths[at]],
    })),
    variables: bare.variables.map((variable) => ({ ...variable, high: events.length })),
    transitions,
  };
}

/** A claim that mentions a formula leaves out the empty behaviour. */
function hasFormula({ language }: EmptyClaim): boolean {
  return atomsOf(language).some((atom) => "formula" in atom);
}

/** The conjunctions whose union is a claim's language. Evidence numbers them in this order. */
export function casesOf({ language }: EmptyClaim, meter: Meter): Clause<Atom>[] {
  return clausesOf(language, meter);
}

export function isMember(claim: EmptyClaim, atom: Atom, events: Behaviour, meter: Meter): boolean {
  const { architecture, labels } = claim;
  switch (atom.kind) {
    case "architecture":
      return events.every(({ label }) => labels.includes(label!));
    case "pdl":
      return satisfiesPdl(atom.formula, events, architecture, meter);
    case "mso":
      return satisfiesMso(atom.formula, viewOf(events, architecture), meter);
    default: {
      const system =
        atom.kind === "system" ? atom.system : singletonSystem(atom.events, architecture);
      return runWith(machineOf(system, meter), events, meter) !== undefined;
    }
  }
}

/** Whether a behaviour is in the language. Only a system or a given behaviour brings unlabelled events. */
export function isInLanguage(claim: EmptyClaim, events: Behaviour, meter: Meter): boolean {
  if (events.length === 0 && hasFormula(claim)) return false;
  const members = new Set(
    atomsOf(claim.language).filter((atom) => isMember(claim, atom, events, meter)),
  );
  return (
    evaluateCombination(claim.language, (atom) => members.has(atom)) &&
    (isMember(claim, { kind: "architecture" }, events, meter) ||
      casesOf(claim, meter).some(
        ({ positive, negative }) =>
          positive.some((atom) => atom.kind === "system" || atom.kind === "behaviour") &&
          positive.every((atom) => members.has(atom)) &&
          !negative.some((atom) => members.has(atom)),
      ))
  );
}

/**
 * The one behaviour that a case can have, if evaluating the claim on it settles the case. Under a
 * bound on buffers it does not, since a system's transitions limit the orders of the events.
 */
export function givenIn({ within }: EmptyClaim, { positive }: Clause<Atom>): Behaviour | undefined {
  if (within?.name === "buffers" && positive.some(({ kind }) => kind === "system"))
    return undefined;
  return positive
    .find((atom) => atom.kind === "behaviour")
    ?.events.map((event) =>
      event.partner === undefined ? { process: event.process, label: event.label } : event,
    );
}

/** A case as a machine, and what the machine leaves to be checked on its behaviours. */
export interface Split {
  readonly machine: Machine;
  readonly rest: Clause<Atom>;
}

/** The systems of a case, or else its architecture. */
export function systemsIn(
  claim: EmptyClaim,
  { positive, negative }: Clause<Atom>,
  meter: Meter,
): Split {
  const systems = positive.flatMap((atom) => (atom.kind === "system" ? [atom.system] : []));
  if (systems.length === 0 || positive.some(({ kind }) => kind === "architecture"))
    systems.push(universalSystem(claim.architecture, claim.labels));
  const machine = systems
    .map((system) => machineOf(system, meter))
    .reduce((first, other) => observed(first, observerOf(other)));
  const others = positive.filter(({ kind }) => kind !== "system" && kind !== "architecture");
  return { machine, rest: { positive: others, negative } };
}

function formulasIn({ positive, negative }: Clause<Atom>): Pdl[] {
  return [
    ...positive.flatMap((atom) => (atom.kind === "pdl" ? [atom.formula] : [])),
    ...negative.flatMap((atom) => (atom.kind === "pdl" ? [not(atom.formula)] : [])),
  ];
}

/**
 * Whether a case has only systems, and formulas that a run can follow. Without a bound, bags have no
 * other procedure, so there any number of guesses will do.
 */
export function followsRuns(claim: EmptyClaim, one: Clause<Atom>): boolean {
  const isForced =
    !claim.within && claim.architecture.structures.some(({ kind }) => kind === "bag");
  return (
    one.positive.every(({ kind }) => kind !== "mso" && kind !== "behaviour") &&
    one.negative.every(({ kind }) => kind === "pdl") &&
    formulasIn(one).every(
      (formula) => !obstacleIn(formula) && (isForced || guessesIn(formula) <= MOST_GUESSES),
    )
  );
}

/** A machine with exactly the behaviours of a case, if it `followsRuns`. */
export function machineFor(
  claim: EmptyClaim,
  one: Clause<Atom>,
  meter: Meter,
): Machine | undefined {
  if (!followsRuns(claim, one)) return undefined;
  const formulas = formulasIn(one);
  if (formulas.length === 0 && hasFormula(claim)) formulas.push(and([]));
  return formulas.reduce(
    (product, formula) => observed(product, labeller(formula, claim.architecture, meter)),
    systemsIn(claim, one, meter).machine,
  );
}
