import {
  and,
  type Budget,
  constantTruth,
  InputError,
  Interner,
  mapAtoms,
  Meter,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import type { Pdl } from "@myriad/logics/pdl";
import { compare, parameter, register } from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import {
  type AlternatingAutomaton,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "../model/automaton.js";
import { requireWordFormula } from "../model/pdl-meaning.js";
import {
  type Obligation,
  type Relation,
  type Scene,
  type Successor,
  ThreadSystem,
} from "../model/system.js";

/**
 * A one-register automaton that is empty exactly if the formula has no model. Its events also say what
 * the formula's walks to the left find, and an event that needs no such mark keeps its name.
 *
 * @throws InputError if the formula is outside the decidable fragment.
 */
export function fromPdl(
  formula: Pdl,
  alphabet: Alphabet,
  budget?: Budget | Meter,
): AlternatingAutomaton {
  const meter = Meter.of(budget);
  requireWordFormula(formula);
  const system = new ThreadSystem(
    { alphabet, isFinite: true, parts: [], gainy: [], pdl: formula },
    meter,
  );
  const controls = new Interner(system.start.controls);
  const scenes = new Interner<Scene>();
  for (const control of controls.keys)
    for (const { scene, to } of system.moves(control)) {
      scenes.intern(scene);
      controls.intern(to);
    }
  if (system.relaxation !== undefined)
    throw new InputError(`the formula is outside the decidable fragment: ${system.relaxation}`);
  const threads = new Interner<string>();
  const holdsValue = new Set<string>();
  const targetOf = (obligation: Obligation): Target =>
    mapAtoms<Successor, Thread>(obligation, ({ thread: name, value }) => {
      if (value !== "free") holdsValue.add(name);
      return thread(controls.keys.length + threads.intern(name), value === "store");
    });
  const initial = and([
    or(system.start.controls.map((_, at) => thread(at))),
    targetOf(system.start.obligation),
  ]);
  const transitions: Transition[] = [];
  const add = (from: number, scene: Scene, guard: Transition["guard"], target: Target): void => {
    meter.tick();
    if (constantTruth(target) !== false)
      transitions.push({ from, event: scenes.intern(scene), guard, updates: [], target });
  };
  controls.keys.forEach((control, from) => {
    for (const { scene, to, duties } of system.moves(control))
      add(from, scene, TRUE, and([thread(controls.intern(to)), targetOf(duties)]));
  });
  const tests: readonly (readonly [Relation, "==" | "!=" | "<" | ">"])[] = system.scale.isOrdered
    ? [
        ["below", "<"],
        ["equal", "=="],
        ["above", ">"],
      ]
    : [
        ["below", "!="],
        ["equal", "=="],
      ];
  for (const [at, name] of threads.keys.entries()) {
    const from = controls.keys.length + at;
    for (const scene of scenes.keys) {
      const isCompared = holdsValue.has(name) && scene.datum !== null;
      if (!isCompared) add(from, scene, TRUE, targetOf(system.step(name, scene)));
      for (const [relation, comparator] of isCompared ? tests : []) {
        const guard = compare(register(0), comparator, parameter(0)) as Transition["guard"];
        add(from, scene, guard, targetOf(system.step(name, scene, relation)));
      }
    }
  }
  const unique = uniqueNamer(system.events.map(({ name }) => name));
  const uses = system.events.map(
    (_, event) => scenes.keys.filter(({ letter }) => letter!.event === event).length,
  );
  const events = scenes.keys.map(({ letter }) => {
    const { name, parameters } = system.events[letter!.event];
    return { name: uses[letter!.event] === 1 ? name : unique(name), parameters };
  });
  const locations = [
    ...controls.keys.map((_, at) => `past${at}`),
    ...threads.keys.map((_, at) => `walk${at}`),
  ];
  const final = range(locations.length).filter((at) =>
    at < controls.keys.length
      ? system.mayEnd(controls.keys[at], [])
      : !system.owes(threads.keys[at - controls.keys.length]),
  );
  return { events, locations, registers: ["r"], initial, transitions, final };
}
