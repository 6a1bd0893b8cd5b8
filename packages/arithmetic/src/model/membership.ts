import { BudgetExhausted, getOrCreate, InputError, type Meter, range } from "@myriad/core";
import { type DataEvent, type Lasso, propositionsOf, type Word } from "@myriad/data-words";
import { type Formula, subformulas } from "@myriad/logics";
import {
  accepts,
  type Alphabet,
  type Behaviour,
  behavioursOf,
  formulaAccepts,
  isInLanguage,
  type Machine,
  type WordClaim,
} from "@myriad/temporal/model";
import { acceptorOf, after, type Letter } from "./acceptors.js";
import { declaredIn, ignoresValues } from "./cases.js";
import { countingWith, holdsOn } from "./evaluate.js";
import type { Schedule } from "./evidence.js";
import { explore, recurrent } from "./graphs.js";
import { Terms } from "./terms.js";

const LONGEST_SPELLED = 10_000_000n;

/** @throws InputError for a formula that has no meaning on infinite words. */
export function refuseRatiosOfThePast(formula: Formula): void {
  const culprit = subformulas(formula).find(
    ({ kind }) => kind === "ratioBefore" || kind === "mostFrequent",
  );
  if (culprit) throw new InputError(`\`${culprit.kind}\` speaks of finite words only`);
}

export function scheduleOf(word: Word | Lasso): Schedule {
  const prefix = "loop" in word ? word.prefix : word;
  const parts = prefix.length === 0 ? [] : [{ word: prefix, times: "1" }];
  return "loop" in word ? { parts, loop: word.loop } : { parts };
}

export function lengthOf({ parts }: Schedule): bigint {
  return parts.reduce((sum, { word, times }) => sum + BigInt(word.length) * BigInt(times), 0n);
}

/** @throws BudgetExhausted beyond ten million positions. */
export function spellOut(schedule: Schedule): Word | Lasso {
  if (lengthOf(schedule) > LONGEST_SPELLED)
    throw new BudgetExhausted("memory", "the word is too long to be spelled out");
  const prefix = schedule.parts.flatMap(({ word, times }) =>
    range(Number(times)).flatMap(() => word),
  );
  return schedule.loop ? { prefix, loop: schedule.loop } : prefix;
}

function lettersOf(word: Word, alphabet: Alphabet): Letter[] {
  const known = new Map<DataEvent, Letter>();
  return word.map((event) =>
    getOrCreate(known, event, () =>
      "props" in alphabet
        ? { names: propositionsOf(event.name) ?? [] }
        : { names: [event.name], arity: event.values.length },
    ),
  );
}

function machineAccepts(
  machine: Machine,
  { parts, loop }: Schedule,
  alphabet: Alphabet,
  meter: Meter,
): boolean {
  const acceptor = acceptorOf(machine, meter);
  let states = acceptor.initial;
  for (const { word, times } of parts) {
    const letters = lettersOf(word, alphabet);
    const seen = new Map<string, bigint>();
    for (let left = BigInt(times); left > 0n; left--) {
      meter.tick(letters.length);
      const period = (seen.get(`${states}`) ?? left) - left;
      if (period > 0n) left = ((left - 1n) % period) + 1n;
      seen.set(`${states}`, left);
      states = letters.reduce((now, letter) => after(acceptor, now, letter), states);
    }
  }
  if (loop === undefined) return states.some(acceptor.isFinal);
  const letters = lettersOf(loop, alphabet);
  const { graph } = explore(
    states.map((state) => [state, 0]),
    ([state, at]) =>
      acceptor
        .read(state, letters[at])
        .map(({ to, isGood }) => ({ to: [to, (at + 1) % loop.length], misses: isGood ? 0n : 1n })),
    meter,
  );
  return recurrent(graph, meter).includes(true);
}

function reads(
  behaviour: Behaviour,
  schedule: Schedule,
  alphabet: Alphabet,
  meter: Meter,
): boolean {
  const isBlind = ignoresValues(behaviour, alphabet);
  if (behaviour.kind !== "formula") {
    if (isBlind) return machineAccepts(behaviour as Machine, schedule, alphabet, meter);
    return accepts(behaviour, spellOut(schedule), alphabet, meter);
  }
  const { formula } = behaviour;
  const { parts, loop } = schedule;
  const declared = declaredIn(alphabet);
  if (loop) refuseRatiosOfThePast(formula);
  if (!isBlind) {
    const counting = countingWith(declared, meter);
    return formulaAccepts(formula, spellOut(schedule), "props" in alphabet, meter, counting);
  }
  const namesOf = (word: Word): Letter["names"][] =>
    lettersOf(word, alphabet).map(({ names }) => names);
  const course = [
    ...parts.map(({ word, times }) => ({ names: namesOf(word), turns: BigInt(times) })),
    ...(loop ? [{ names: namesOf(loop), turns: undefined }] : []),
  ];
  return holdsOn(new Terms(formula, declared, meter), course, meter);
}

/** Whether each of `behavioursOf(claim.language)` has a word, and whether the language has it. */
export function judge(
  claim: WordClaim,
  schedule: Schedule,
  meter: Meter,
): { readings: boolean[]; isIn: boolean } {
  const { parts, loop } = schedule;
  const isSound = parts.every(({ word, times }) => word.length > 0 && /^[1-9]\d*$/.test(times));
  if (!isSound || loop?.length === 0) throw new RangeError("a part of the word is empty");
  const readings = behavioursOf(claim.language).map((one) =>
    reads(one, schedule, claim.alphabet, meter),
  );
  // One turn of each part shows whether the word is over the alphabet.
  const prefix = parts.flatMap(({ word }) => word);
  return { readings, isIn: isInLanguage(claim, loop ? { prefix, loop } : prefix, readings) };
}
