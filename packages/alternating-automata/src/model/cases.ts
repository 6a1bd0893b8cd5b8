import {
  and,
  clausesOf,
  getOrCreate,
  InputError,
  type Meter,
  not,
  range,
  TRUE,
} from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import type { Pdl } from "@myriad/logics/pdl";
import { summarize } from "@myriad/register-automata/model";
import { type Alphabet, positionsOf } from "@myriad/temporal/model";
import { type AlternatingAutomaton, over, thread } from "./automaton.js";
import type { Behaviour, EmptinessClaim } from "./claims.js";
import { fromRegisterAutomaton } from "./from-registers.js";
import type { GainyAutomaton } from "./gainy.js";
import { eventsOf } from "./letters.js";
import { oneRegisterAutomaton } from "./one-register-ltl.js";
import { requireWordFormula } from "./pdl-meaning.js";

export interface Part {
  readonly automaton: AlternatingAutomaton;
  readonly isPositive: boolean;
  /** It never branches universally, and is best kept in the finite control. */
  readonly isMachine?: boolean;
}

/** One disjunct of a claim's language. All its automata number their events as `eventsOf` does. */
export interface Case {
  readonly alphabet: Alphabet;
  readonly isFinite: boolean;
  readonly parts: readonly Part[];
  readonly gainy: readonly GainyAutomaton[];
  readonly pdl?: Pdl;
  /** Why it may have more words than the disjunct. */
  readonly relaxation?: string;
  /** @defaultValue false */
  readonly countsEmptyWord?: boolean;
}

/** The disjuncts of a claim's language. They speak of the words that are not empty. */
export function casesOf({ language, alphabet, words }: EmptinessClaim, meter: Meter): Case[] {
  const events = eventsOf(alphabet);
  const translated = new Map<Behaviour, AlternatingAutomaton>();
  return clausesOf<Behaviour>(language, meter).map(({ positive, negative }) => {
    const parts: Part[] = [];
    const gainy: GainyAutomaton[] = [];
    const [formulas, pdl]: [Formula[], Pdl[]] = [[], []];
    let relaxation: string | undefined;
    for (const one of [...positive, ...negative]) {
      const isPositive = positive.includes(one);
      if (one.kind === "formula")
        formulas.push(isPositive ? one.formula : { kind: "not", operand: one.formula });
      else if (one.kind === "pdl") pdl.push(isPositive ? one.formula : not(one.formula));
      else if (one.kind === "gainy") {
        if (isPositive) gainy.push(over(events, one.automaton));
        else relaxation = "a gainy counter automaton has to reject";
      } else {
        const isFresh = one.kind === "automaton" && summarize(one.automaton).usesHistory;
        if (isFresh) relaxation = "an automaton has `fresh` values";
        if (isFresh && !isPositive) continue;
        const automaton = getOrCreate(translated, one, () =>
          over(
            events,
            one.kind === "alternating"
              ? one.automaton
              : fromRegisterAutomaton(one.automaton, meter),
          ),
        );
        parts.push({ automaton, isPositive, isMachine: isPositive && one.kind === "automaton" });
      }
    }
    if (formulas.length > 0) {
      const result = oneRegisterAutomaton({ kind: "and", operands: formulas }, alphabet, meter);
      parts.push({ automaton: result.automaton, isPositive: true });
      relaxation = result.relaxation ?? relaxation;
    }
    pdl.forEach(requireWordFormula);
    if (pdl.length > 0 && words === "infinite")
      throw new InputError("a `pdl` formula speaks of finite words only");
    const isFinite = words === "finite";
    return {
      alphabet,
      isFinite,
      parts,
      gainy,
      pdl: pdl.length > 0 ? and(pdl) : undefined,
      relaxation,
    };
  });
}

/** A case that has a word exactly if the automaton accepts the given one. */
export function readingCase(automaton: GainyAutomaton, word: Word | Lasso): Case {
  const { events, loop } = positionsOf(word);
  const types = events.map(({ name, values }) => ({ name, parameters: values.map(() => "v") }));
  const after = (at: number): number => (at + 1 === events.length ? (loop ?? at + 1) : at + 1);
  const spelled: AlternatingAutomaton = {
    events: types,
    locations: range(events.length + 1).map(String),
    registers: [],
    initial: thread(0),
    transitions: events.map((_, at) => ({
      from: at,
      event: at,
      guard: TRUE,
      updates: [],
      target: thread(after(at)),
    })),
    final: loop === undefined ? [events.length] : range(events.length),
  };
  return {
    alphabet: { events: automaton.events },
    isFinite: loop === undefined,
    parts: [{ automaton: over(automaton.events, spelled), isPositive: true, isMachine: true }],
    gainy: [automaton],
    countsEmptyWord: true,
  };
}
