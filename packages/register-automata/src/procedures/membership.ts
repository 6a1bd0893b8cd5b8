import { and, InputError, Interner, type Meter, range, TRUE } from "@myriad/core";
import { isWord, type Word } from "@myriad/data-words";
import { mergeAlphabets } from "../constructions/embed.js";
import { type EventType, type RegisterAutomaton, summarize } from "../model/automaton.js";
import { automataOf, type MembershipClaim } from "../model/claims.js";
import { equal, literal, parameter } from "../model/guards.js";
import { type Reading, readWord } from "../model/reading.js";
import { isTrueReading, readingsRefute } from "../model/witness.js";
import { search } from "../symbolic/search.js";
import { commonDomain } from "../symbolic/space.js";
import type { Decided } from "./answer.js";

function automatonOfWord(word: Word): RegisterAutomaton {
  const signatures = new Interner<string>();
  const events: EventType[] = [];
  const transitions = word.map(({ name, values }, from) => {
    const event = signatures.intern(`${name}/${values.length}`);
    events[event] ??= { name, parameters: values.map(() => "") };
    const guard = and(values.map((value, at) => equal(parameter(at), literal(value))));
    return { from, to: from + 1, event, guard, updates: [] };
  });
  return {
    events,
    locations: range(word.length + 1).map(String),
    registers: [],
    variables: [],
    starts: [{ to: 0, guard: TRUE, updates: [] }],
    transitions,
    final: [word.length],
    constants: [],
  };
}

/** Keeps each guess symbolic until a guard compares it, instead of trying every value. */
function readSymbolically(automaton: RegisterAutomaton, word: Word, meter: Meter): Reading {
  const line = automatonOfWord(word);
  const result = search(
    {
      clauses: [{ positive: [automaton, line], negative: [] }],
      alphabet: mergeAlphabets(automaton.events, line.events),
    },
    meter,
    ({ runs }) => isTrueReading(automaton, word, { accepts: true, run: runs[0] }, meter),
  );
  return result.kind === "found"
    ? { accepts: true, run: result.trace.runs[0] }
    : { accepts: false };
}

export function decideMembership(claim: MembershipClaim, meter: Meter): Decided {
  const { word } = claim;
  const values = word.flatMap((event) => event.values);
  if (!isWord(word)) {
    throw new InputError("the word holds something that is no data value: build it with `event`");
  }
  const readings = automataOf(claim).map((automaton) => {
    commonDomain([automaton], values);
    const read = summarize(automaton).guesses ? readSymbolically : readWord;
    const reading = read(automaton, word, meter);
    if (!reading.accepts || isTrueReading(automaton, word, reading, meter)) return reading;
    throw new Error("an accepting run did not replay");
  });
  const verdict = readingsRefute(claim, readings) ? "fails" : "holds";
  return { verdict, evidence: { kind: "word", word, readings } };
}
