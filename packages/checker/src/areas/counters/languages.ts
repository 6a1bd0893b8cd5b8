import { atomsOf, getOrCreate, InputError, Interner, Meter, range, type Span } from "@myriad/core";
import {
  type Acceptor,
  finiteAcceptor,
  intersection,
  permutations,
  union,
} from "@myriad/counter-systems/model";
import { event, formatEvent, type Word } from "@myriad/data-words";
import {
  type Configuration,
  fire,
  initialConfigurations,
  type RegisterAutomaton,
} from "@myriad/register-automata/model";
import type { Builtin } from "../../area.js";
import type { Behaviours, EventDeclaration, Model } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { asOneModel, isRegisterBehaviours, type RegisterModel } from "../registers/models.js";
import { counterModel, isCounterModel } from "./model.js";

/** Counter automata never look at values, so each event stands for itself with zeros. */
function letterOf(name: string, arity: number): string {
  return formatEvent(event(name, ...range(arity).map(() => 0)));
}

export const lettersOf = (alphabet: readonly EventDeclaration[]): string[] =>
  alphabet.map(({ name, parameters }) => letterOf(name, parameters.length));

export function wordAcceptor(letters: readonly string[]): Acceptor {
  const edges = letters.map((letter, from) => ({ from, to: from + 1, letter }));
  return finiteAcceptor(letters.length + 1, edges, [letters.length]);
}

export const lettersIn = (word: Word): string[] =>
  word.map(({ name, values }) => letterOf(name, values.length));

interface Finite {
  readonly size: number;
  readonly edges: readonly {
    readonly from: number;
    readonly to: number;
    readonly letter?: string;
  }[];
  readonly final: readonly number[];
}

function usesData({ registers, starts, transitions }: RegisterAutomaton): boolean {
  return (
    registers.length > 0 ||
    transitions.some(({ freshParameters }) => freshParameters?.length) ||
    [...starts, ...transitions].some(({ guard }) =>
      atomsOf(guard).some(({ kind }) => kind !== "variables"),
    )
  );
}

/** Whether a model is an automaton that uses data, as far as that shows without a construction. */
export function isWrittenWithData(model: Model): boolean {
  const own = model as RegisterModel;
  return (
    own.kind === "registers" &&
    own.constructions.length === 0 &&
    usesData(own.automaton(new Meter()))
  );
}

/** An automaton without data, with its variables unfolded. State 0 leads silently to its starts. */
function unfold(name: string, automaton: RegisterAutomaton, meter: Meter, span?: Span): Finite {
  const { transitions, events } = automaton;
  if (usesData(automaton))
    throw new InputError(
      `\`${name}\` uses data values, and counter automata are combined only with finite automata`,
      span,
    );
  const leaving = automaton.locations.map((): (typeof transitions)[number][] => []);
  for (const transition of transitions) leaving[transition.from].push(transition);
  const states = new Map<string, [number, Configuration]>();
  const numberOf = (state: Configuration): number =>
    getOrCreate(states, `${state.location} ${state.variables}`, (): [number, Configuration] => [
      states.size + 1,
      state,
    ])[0];
  const edges: Finite["edges"][number][] = initialConfigurations(automaton).map((start) => ({
    from: 0,
    to: numberOf(start),
  }));
  for (const [from, state] of states.values()) {
    for (const transition of leaving[state.location]) {
      meter.tick();
      const next = fire(automaton, state, transition, { values: [], guesses: [] }, () => true);
      const letter =
        transition.event === null ? undefined : lettersOf([events[transition.event]])[0];
      if (next !== undefined) edges.push({ from, to: numberOf(next), letter });
    }
  }
  const final = [...states.values()].flatMap(([number, { location }]) =>
    automaton.final.includes(location) ? [number] : [],
  );
  return { size: states.size + 1, edges, final };
}

/** The subset construction, with the sets that have no final state as final. */
function complemented(
  { size, edges, final }: Finite,
  alphabet: readonly string[],
  meter: Meter,
): Finite {
  const leaving = range(size).map((): Finite["edges"][number][] => []);
  for (const edge of edges) leaving[edge.from].push(edge);
  const after = (states: Iterable<number>, letter?: string): number[] =>
    [...states].flatMap((state) =>
      leaving[state].filter((edge) => edge.letter === letter).map(({ to }) => to),
    );
  const closed = (states: readonly number[]): string => {
    const all = new Set(states);
    for (const state of all) for (const next of after([state])) all.add(next);
    meter.tick(1 + all.size);
    return JSON.stringify([...all].sort((a, b) => a - b));
  };
  const sets = new Interner([closed([0])]);
  const [moves, rejecting]: [Finite["edges"][number][], number[]] = [[], []];
  for (const [from, key] of sets.keys.entries()) {
    const states = JSON.parse(key) as number[];
    if (!states.some((state) => final.includes(state))) rejecting.push(from);
    for (const letter of alphabet)
      moves.push({ from, to: sets.intern(closed(after(states, letter))), letter });
  }
  return { size: sets.keys.length, edges: moves, final: rejecting };
}

/** Whether behaviours are counter automata and finite automata, with at least one of the former. */
export function hasCounterLanguage(behaviours: Behaviours): boolean {
  const models = atomsOf(behaviours);
  return (
    models.some(isCounterModel) &&
    models.every((model) => (isCounterModel(model) ? model.acceptor : model.kind === "registers"))
  );
}

/** One acceptor for a combination, or `undefined` if that takes the complement of a counter automaton. */
export function acceptorOf(
  behaviours: Behaviours,
  site: { readonly alphabet: readonly EventDeclaration[]; readonly span?: Span },
  meter: Meter,
  isWanted = true,
): Acceptor | undefined {
  if (isCounterModel(behaviours)) return isWanted ? behaviours.acceptor : undefined;
  const alphabet = lettersOf(site.alphabet);
  if ("operand" in behaviours) return acceptorOf(behaviours.operand, site, meter, !isWanted);
  if (!("operands" in behaviours)) {
    const own = unfold(
      behaviours.name,
      (behaviours as RegisterModel).automaton(meter),
      meter,
      site.span,
    );
    const { size, edges, final } = isWanted ? own : complemented(own, alphabet, meter);
    return finiteAcceptor(size, edges, final);
  }
  const parts = behaviours.operands.flatMap(
    (operand) => acceptorOf(operand, site, meter, isWanted) ?? [],
  );
  if (parts.length < behaviours.operands.length) return undefined;
  if ((behaviours.kind === "or") === isWanted) return union(parts);
  const everything = finiteAcceptor(
    1,
    alphabet.map((letter) => ({ from: 0, to: 0, letter })),
    [0],
  );
  return parts.length === 0
    ? everything
    : parts.reduce((left, right) => intersection(left, right, meter));
}

export const permutationsOf: Builtin = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  if (!isRegisterBehaviours(operand))
    throw new InputError("this needs an automaton without memory", call.span);
  const site = { ...call, alphabet: context.events };
  const meter = new Meter({ seconds: 10 });
  const acceptor = permutations(acceptorOf(asOneModel(operand, site), site, meter)!);
  const behaviours = {
    ...counterModel(call.name, { net: acceptor.net, acceptor }),
    events: context.events,
    construction: "permutations",
  };
  return { kind: "behaviours", behaviours };
};
