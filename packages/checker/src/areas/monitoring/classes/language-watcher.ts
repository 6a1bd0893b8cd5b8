import { InputError, range, Rational } from "@myriad/core";
import {
  accepts,
  automataIn,
  isOrdered,
  type Language,
  type Letter,
  mayPump,
  requireWellFormed,
  summarize,
} from "@myriad/data-automata/model";
import { type DataValue, dataValue } from "@myriad/data-words";
import { detach, textOf } from "@myriad/data-words/logs";
import { cannotShard, type Surroundings, type Violation, type Watcher } from "@myriad/monitor";
import { type Fault, type Follower, NO_FAULTS } from "./follower.js";
import { RunFollower, withMemory } from "./runs.js";
import { ValueFollower } from "./values.js";

interface WatchedLanguage {
  readonly name: string;
  readonly language: Language;
}

/** Keeps the log, for what can only be judged as a whole. */
class Recorder implements Follower {
  private word: { name: string; values: DataValue[] }[] = [];
  private readonly literals: ReadonlyMap<string, DataValue>;
  private readonly isNumeric: boolean;

  constructor(private readonly property: WatchedLanguage) {
    const literals = automataIn(property.language).flatMap(
      (automaton) => summarize(automaton).literals,
    );
    this.literals = new Map(literals.map((literal) => [textOf(literal), literal]));
    this.isNumeric = isOrdered(property.language);
  }

  step({ name }: Letter, texts: readonly string[]): readonly Fault[] {
    const valueOf = (text: string): DataValue =>
      this.isNumeric ? dataValue(Rational.parse(text)!) : (this.literals.get(text) ?? detach(text));
    this.word.push({ name, values: texts.map(valueOf) });
    return NO_FAULTS;
  }

  finish(): readonly Fault[] {
    const { name, language } = this.property;
    const truth = accepts(language, this.word);
    if (truth !== undefined) return truth ? NO_FAULTS : [{}];
    throw new InputError(
      `\`${name}\` has runs that go on without reading, and no search settles the log`,
    );
  }

  save(): unknown {
    return this.word;
  }

  restore(state: unknown): void {
    this.word = [...(state as typeof this.word)];
  }
}

function followerOf(
  { name, language }: WatchedLanguage,
  letters: readonly Letter[],
  surroundings: Surroundings,
): Follower {
  if (language.kind === "perValue")
    return new ValueFollower(language.language, letters, surroundings);
  if (surroundings.shard) throw cannotShard(name, "only a `perValue` keeps its values apart");
  const automaton =
    language.kind === "automaton"
      ? language.automaton
      : language.kind === "pipe" && language.language.kind === "perValue"
        ? withMemory(language, language.language, letters)
        : undefined;
  if (automaton === undefined || automaton.mode || mayPump(automaton))
    return new Recorder({ name, language });
  const { tests, picks, guesses } = summarize(automaton);
  const looksAhead = tests.has("jump") || (tests.has("less") && (picks || guesses));
  return looksAhead ? new Recorder({ name, language }) : new RunFollower(automaton, name);
}

/** Follows each conjunct of a language on its own. It passes over events that are not declared. */
export class LanguageWatcher implements Watcher {
  readonly numeric: (readonly [number, number])[];
  private readonly letters: readonly Letter[];
  private readonly followers: readonly Follower[];

  constructor(
    private readonly property: WatchedLanguage,
    private readonly surroundings: Surroundings,
  ) {
    const { name, language } = property;
    requireWellFormed(language);
    const { events } = surroundings.specification;
    this.letters = events.map((event) => ({ name: event.name, arity: event.parameters.length }));
    this.numeric = isOrdered(language)
      ? this.letters.flatMap(({ arity }, type) => range(arity).map((at) => [type, at] as const))
      : [];
    const conjuncts: readonly Language[] = language.kind === "and" ? language.operands : [language];
    this.followers = conjuncts.map((one) =>
      followerOf({ name, language: one }, this.letters, surroundings),
    );
  }

  step(type: number, values: readonly string[]): void {
    if (type < 0) return;
    for (const follower of this.followers)
      for (const fault of follower.step(this.letters[type], values))
        this.surroundings.report(this.violation(fault));
  }

  finish(): Violation[] {
    if (this.surroundings.history.count === 0) return [];
    return this.followers
      .flatMap((follower) => follower.finish())
      .map((fault) => ({ ...this.violation(fault), settledBy: "end" }));
  }

  save(): unknown {
    return this.followers.map((follower) => follower.save());
  }

  restore(state: unknown): void {
    this.followers.forEach((follower, at) => follower.restore((state as unknown[])[at]));
  }

  /** The value is bound to the name that the events give their first one. */
  private violation({ value, at = this.surroundings.history.current }: Fault): Violation {
    const { history, specification } = this.surroundings;
    const parameter = specification.events.find(({ parameters }) => parameters.length > 0)
      ?.parameters[0];
    const patterns = specification.events.map(({ name }) => ({
      name,
      values: value === undefined ? [] : [value],
    }));
    const bindings = value === undefined ? {} : { [parameter || "value"]: value };
    return {
      property: this.property.name,
      ...at,
      bindings,
      related: history.find(patterns, at.event),
    };
  }
}
