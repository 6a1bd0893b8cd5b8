import { atomsOf } from "@myriad/core";
import { detach } from "@myriad/data-words/logs";
import {
  beforeStart,
  isTerm,
  signatureOf,
  summarize,
  type Term,
} from "@myriad/register-automata/model";
import { cannotShard } from "../shard.js";
import type { Sighting, Violation } from "../violation.js";
import type { Surroundings, WatchedAutomaton, Watcher } from "../watcher.js";
import { type Run, Stepper } from "./runs.js";

interface State {
  readonly runs: readonly Run[];
  readonly firstRead: readonly (readonly [string, number])[];
  readonly done: boolean;
}

/** The positions whose values can reach an order comparison, as pairs with the automaton's event. */
function comparedParameters({ automaton }: WatchedAutomaton): [number, number][] {
  const [compared, links] = [new Set<string>(), [] as string[][]];
  for (const step of [...automaton.starts, ...automaton.transitions]) {
    const placesOf = (...terms: Term[]): string[] =>
      terms.flatMap((term) => {
        if (term.kind === "literal") return [];
        return term.kind === "parameter" && "event" in step
          ? `${step.event} ${term.index}`
          : `${term.index}`;
      });
    for (const atom of atomsOf(step.guard)) {
      if (atom.kind === "less") placesOf(atom.left, atom.right).forEach((one) => compared.add(one));
      else if (atom.kind === "equal") links.push(placesOf(atom.left, atom.right));
    }
    for (const { register, value } of step.updates) {
      if (isTerm(value)) links.push([`${register}`, ...placesOf(value)]);
    }
  }
  for (const place of compared) {
    for (const link of links)
      if (link.includes(place)) link.forEach((other) => compared.add(other));
  }
  const pairs = [...compared].map((place) => place.split(" ").map(Number));
  return pairs.filter((pair): pair is [number, number] => pair.length === 2);
}

/** Follows all runs of a register automaton. It passes over events that are not declared. */
export class AutomatonWatcher implements Watcher {
  readonly numeric: (readonly [number, number])[];
  private readonly stepper: Stepper;
  private readonly summary;
  /** For each event of the automaton, its index among those of the specification. */
  private readonly types: readonly number[];
  private runs: readonly Run[];
  private done = false;

  constructor(
    private readonly property: WatchedAutomaton,
    private readonly surroundings: Surroundings,
  ) {
    const { automaton, name } = property;
    if (surroundings.shard) throw cannotShard(name, "an automaton's state depends on every event");
    const signatures = surroundings.specification.events.map(signatureOf);
    this.types = automaton.events.map((event) => signatures.indexOf(signatureOf(event)));
    this.numeric = comparedParameters(property).map(([event, at]) => [this.types[event], at]);
    this.summary = summarize(automaton);
    this.stepper = new Stepper(automaton);
    const registers = automaton.registers.map(() => null);
    const origin = { ...beforeStart(automaton), registers, facts: [], births: {} };
    this.runs = this.closure(
      automaton.starts.flatMap((start) => this.stepper.successors(origin, start, [], 1)),
      1,
    );
  }

  step(type: number, values: readonly string[]): void {
    if (this.done || (type < 0 && this.runs.length > 0)) return;
    const { history, report } = this.surroundings;
    const event = history.count;
    const moved = this.runs.flatMap((run) => this.moves(run, type, values, event));
    for (const value of this.summary.usesHistory ? values : []) {
      if (!this.stepper.firstRead.has(value)) this.stepper.firstRead.set(detach(value), event);
    }
    if (moved.length === 0) report(this.violation(history.current));
    this.done = moved.length === 0;
    this.runs = this.closure(moved, event + 1);
  }

  finish(): Violation[] {
    const { history } = this.surroundings;
    if (this.done || history.count === 0) return [];
    if (this.runs.some(({ location }) => this.summary.isFinal[location])) return [];
    return [{ ...this.violation(history.current), settledBy: "end" }];
  }

  save(): State {
    return { runs: this.runs, firstRead: [...this.stepper.firstRead], done: this.done };
  }

  restore(state: unknown): void {
    ({ runs: this.runs, done: this.done } = state as State);
    for (const [value, event] of (state as State).firstRead)
      this.stepper.firstRead.set(value, event);
  }

  /** @param type `null` for the silent steps. */
  private moves(run: Run, type: number | null, values: readonly string[], event: number): Run[] {
    return this.summary.outgoing[run.location].flatMap((index) => {
      const transition = this.property.automaton.transitions[index];
      const fits = type === (transition.event === null ? null : this.types[transition.event]);
      return fits ? this.stepper.successors(run, transition, values, event) : [];
    });
  }

  private closure(runs: readonly Run[], event: number): readonly Run[] {
    if (runs.length === 1 && this.moves(runs[0], null, [], event).length === 0) return runs;
    const found = new Map(runs.map((run) => [JSON.stringify(run), run]));
    for (const run of found.values()) {
      for (const next of this.moves(run, null, [], event)) found.set(JSON.stringify(next), next);
    }
    return [...found.values()];
  }

  /** The bindings are the registers of a run that got this far. */
  private violation(at: Sighting): Violation {
    const { automaton, name } = this.property;
    const held = (this.runs[0]?.registers ?? []).flatMap((value, register) =>
      typeof value === "string" ? [[automaton.registers[register], value]] : [],
    );
    const patterns = automaton.events.map((event) => ({ name: event.name, values: [] }));
    const related = this.surroundings.history.find(patterns, at.event);
    return { property: name, ...at, bindings: Object.fromEntries(held), related };
  }
}
