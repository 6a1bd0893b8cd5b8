import { formatValue, formatWord, lasso, type Word } from "@myriad/data-words";
import { wordOf } from "@myriad/register-automata/model";
import {
  type Behaviour,
  behavioursOf,
  type CtlClaim,
  type Labelling,
  positionsOf,
  type WordClaim,
  type WordClaimEvidence,
} from "@myriad/temporal/model";
import type { Trace } from "../../problem.js";
import { tabulate } from "../registers/table.js";
import { verdictsOn } from "../registers/trace.js";

/** Says which values of a round come back in the next, and which are new each time. */
export function describeRounds(rounds: readonly Word[]): string {
  const [second, third] = [rounds.at(-2)!, rounds.at(-1)!].map((round) =>
    round.flatMap(({ values }) => values.map(formatValue)),
  );
  const earlier = new Set(
    rounds.slice(0, -1).flatMap((round) => round.flatMap(({ values }) => values.map(formatValue))),
  );
  const constant = new Set(third.filter((value, at) => second[at] === value));
  const novel = new Set(third.filter((value) => !earlier.has(value)));
  const parts = [
    ...(constant.size > 0 ? [`repeats ${[...constant].join(", ")}`] : []),
    ...(novel.size > 0
      ? [`has new values where the last one shown has ${[...novel].join(", ")}`]
      : []),
  ];
  return parts.length === 0 ? "" : ` Each round ${parts.join(", and ")}.`;
}

export const formatRounds = (prefix: Word, rounds: readonly Word[]): string =>
  [
    ...(prefix.length > 0 ? [formatWord(prefix)] : []),
    ...rounds.map((round) => `[${formatWord(round)}]`),
    "…",
  ].join(" ");

export function wordTrace(
  claim: WordClaim,
  names: ReadonlyMap<Behaviour, string>,
  evidence?: WordClaimEvidence,
): Trace | undefined {
  if (evidence?.kind === "rounds") {
    const { prefix, rounds } = evidence.opening;
    return {
      summary: `Take this word, whose rounds go on for ever: ${formatRounds(prefix, rounds)}${describeRounds(rounds)}`,
    };
  }
  if (evidence?.kind !== "word") return undefined;
  const { word, readings, runs = [] } = evidence;
  const behaviours = behavioursOf(claim.language);
  const { events, loop } = positionsOf(word);
  const participants = behaviours.flatMap((one, at) =>
    one.kind === "automaton" && runs[at]
      ? [{ name: names.get(one)!, automaton: one.automaton, run: runs[at] }]
      : [],
  );
  const { summary, ...sides } = verdictsOn(
    behaviours.map((one) => names.get(one)!),
    readings,
  );
  const repeats =
    loop !== undefined && participants.length > 0
      ? ` The steps from ${loop + 1} on repeat for ever.`
      : "";
  return {
    summary: summary + repeats,
    ...sides,
    word: formatWord("loop" in word ? lasso(word.prefix, word.loop) : word),
    table: participants.length > 0 ? tabulate(events, participants) : undefined,
  };
}

export function ctlTrace(
  { automaton }: CtlClaim,
  name: string,
  { explanation }: Labelling,
): Trace | undefined {
  if (explanation === undefined) return undefined;
  const { run, reasons } = explanation;
  const place = (step: number): string =>
    step === 0
      ? "at the start"
      : step === run.steps.length
        ? "at the end"
        : `after ${step} step(s)`;
  const clauses = reasons.map(({ text, truth, step }) => `\`${text}\` is ${truth} ${place(step)}`);
  const repeats =
    run.loop === undefined
      ? ""
      : ` The last ${run.steps.length - run.loop} step(s) can be repeated for ever, with other values if need be.`;
  const word = wordOf(automaton, run);
  return {
    summary:
      clauses.length === 0
        ? `The formula is false in this initial configuration of ${name}.`
        : `On this run of ${name}, ${clauses.join(", and ")}.${repeats}`,
    word: formatWord(word),
    table: tabulate(word, [{ name, automaton, run }]),
  };
}
