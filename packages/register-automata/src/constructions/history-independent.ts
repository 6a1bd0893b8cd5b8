import { and, type Budget, getOrCreate, Interner, Meter, range, uniqueNamer } from "@myriad/core";
import {
  type Guard,
  isGuess,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  type Transition,
} from "../model/automaton.js";
import { differ, equal, less, literal, next, parameter, register } from "../model/guards.js";
import { isOutputLocation } from "../model/witness.js";
import { preImage } from "../symbolic/backward.js";
import { type Cube, DIFFERENT, EQUAL } from "../symbolic/constraints.js";
import { Outline, type OutlineNode } from "../symbolic/outline.js";
import { type Link, Space } from "../symbolic/space.js";

/** A location of the result: a control of the original, and what its registers must satisfy. */
interface Place {
  readonly node: OutlineNode;
  readonly cube: Cube;
  readonly steps: { readonly step: Step; readonly target: Place }[];
}

/** The facts that the latest pre-image assumed, as a guard of `step`. */
function assumedGuard(space: Space, { source, edge }: Link, step: Step): Guard {
  const term = (value: number): Term => {
    if (value < space.constants.length) return literal(space.constants[value]);
    if (edge.parameters.includes(value)) return parameter(edge.parameters.indexOf(value));
    const guess = edge.moves[0]!.guesses.indexOf(value);
    if (guess >= 0) return next(step.updates.filter(isGuess)[guess].register);
    return register(source.threads[0].live[source.cube.slots.indexOf(value)]);
  };
  const { assumed } = space.known;
  return and(
    range(assumed.length / 3).map((at) => {
      const [left, relation, right] = assumed.slice(3 * at, 3 * at + 3);
      const build = relation === EQUAL ? equal : relation === DIFFERENT ? differ : less;
      return build(term(left), term(right));
    }),
  );
}

/** Works back from the final locations. Returns the place before the start, and the final ones. */
function splitLocations(automaton: RegisterAutomaton, meter: Meter): [Place, Set<Place>] {
  const clauses = [{ positive: [automaton], negative: [] }];
  const space = new Space({ clauses, alphabet: automaton.events }, meter);
  const outline = new Outline(space, () => false);
  for (const pass of [outline.saturate(), outline.connect()]) while (!pass.next().done);
  const nodes = new Interner<OutlineNode>();
  const places = new Map<string, Place>();
  meter.status = () => `${places.size} locations`;
  const placeOf = (node: OutlineNode, cube: Cube): Place =>
    getOrCreate(places, `${nodes.intern(node)} ${cube.slots} ${cube.cells.join("")}`, () => ({
      node,
      cube,
      steps: [],
    }));
  const whole = (node: OutlineNode): Place => placeOf(node, node.state.cube);
  const origin = whole(outline.origins[0]);
  const final = new Set(outline.nodes.filter((node) => space.isGoal(node.state)).map(whole));
  for (const target of places.values()) {
    for (const { source, edge } of target.node.into) {
      const link = { source: source.state, edge };
      const cube = preImage(space, link, target.cube);
      if (cube === undefined) continue;
      const originals = source === origin.node ? automaton.starts : automaton.transitions;
      const original = originals[edge.moves[0]!.move.index];
      const step = { ...original, guard: assumedGuard(space, link, original), variableUpdates: [] };
      placeOf(source, cube).steps.push({ step, target });
    }
  }
  return [origin, final];
}

/**
 * An automaton with the same words in which every path of the diagram can be run (Dierl and Howar,
 * "Reach on Register Automata via History Independence", 2022). Each guard is moved back to the step
 * that chose the values. The result may be nondeterministic and exponentially larger.
 */
export function historyIndependent(
  automaton: RegisterAutomaton,
  budget?: Budget | Meter,
): RegisterAutomaton {
  const [origin, final] = splitLocations(automaton, Meter.of(budget));
  const reached = new Interner<Place>();
  const stepsFrom = (place: Place): Step[] =>
    place.steps.map(({ step, target }) => ({ ...step, to: reached.intern(target) }));
  const starts = stepsFrom(origin);
  const transitions: Transition[] = [];
  for (const [from, place] of reached.keys.entries()) {
    for (const step of stepsFrom(place)) transitions.push({ ...(step as Transition), from });
  }
  const originals = reached.keys.map(({ node }) => node.state.threads[0].location);
  const all = range(originals.length);
  return {
    ...automaton,
    locations: originals.map((location) => automaton.locations[location]).map(uniqueNamer()),
    variables: [],
    starts,
    transitions,
    final: all.filter((at) => final.has(reached.keys[at])),
    constants: summarize(automaton).literals,
    dialogue: automaton.dialogue && {
      inputs: automaton.dialogue.inputs,
      outputLocations: all.filter((at) => isOutputLocation(automaton, originals[at])),
    },
  };
}
