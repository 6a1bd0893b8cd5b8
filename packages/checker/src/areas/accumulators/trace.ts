import {
  type AccumulatorAutomaton,
  type Claim,
  type Evidence,
  formatOutput,
  type Location,
  outputOf,
  outputsOn,
  replay,
  type Run,
  wordAlong,
} from "@myriad/arithmetic/accumulators/model";
import { Meter, Ration } from "@myriad/core";
import { formatWord, type Word } from "@myriad/data-words";
import type { Trace } from "../../problem.js";

const MOST_LISTED = 8;
const WORK_FOR_A_LIST = 50_000;

export function describeLocation({ name, values = [] }: Location): string {
  return values.length === 0
    ? name
    : `${name} (${values.map(([own, value]) => `${own} = ${value}`).join(", ")})`;
}

function listed(outputs: Iterable<string>): string {
  const some = [];
  for (const output of outputs)
    if (some.push(some.length < MOST_LISTED ? output : "…") > MOST_LISTED) break;
  return some.length === 0 ? "no output" : some.length === 1 ? some[0] : `{${some.join(", ")}}`;
}

/** The word of a run. Without events, it is the run's locations that tell something. */
function spell(automaton: AccumulatorAutomaton, { legs }: Run): string {
  const isSilent = automaton.transitions.every(({ event }) => event === null);
  const wordOf = (steps: Run["legs"][number]["steps"]): Word =>
    isSilent
      ? steps.map(({ index }) => ({
          name: automaton.locations[automaton.transitions[index].to].name,
          values: [],
        }))
      : wordAlong(automaton, steps);
  const parts: (Word | string)[] = [[]];
  for (const { steps, times } of legs) {
    const word = wordOf(steps);
    if (times === "1") parts.push([...(parts.pop() as Word), ...word]);
    else if (word.length > 0) parts.push(`[${formatWord(word)}]^${times}`, []);
  }
  return (
    parts
      .flatMap((part) =>
        typeof part === "string" ? part : part.length > 0 ? formatWord(part) : [],
      )
      .join(" ") || "()"
  );
}

function runTrace(automaton: AccumulatorAutomaton, name: string, run: Run): Trace {
  const end = replay(automaton, run, new Meter())!;
  const output = outputOf(automaton, end);
  const facts = [
    ...automaton.variables
      .slice(0, MOST_LISTED)
      .map((one, at) => `${one.name} = ${end.valuation[at] ?? "empty"}`),
    ...(output ? [`output ${formatOutput(output)}`] : []),
  ];
  const state = `is at ${describeLocation(automaton.locations[end.location])}${facts.length > 0 ? ", with " : ""}${facts.join(", ")}`;
  return automaton.transitions.some(({ event }) => event !== null)
    ? { summary: `After this word ${name} ${state}.`, word: spell(automaton, run) }
    : { summary: `After the steps to ${spell(automaton, run)}, ${name} ${state}.` };
}

export function traceOf(
  claim: Claim,
  names: readonly string[],
  evidence: Evidence | undefined,
  product: () => AccumulatorAutomaton,
): Trace | undefined {
  const [name, rival] = names;
  if (evidence?.kind === "outputs")
    return claim.kind === "maps" && claim.outputs
      ? { summary: `${name} gives ${listed(evidence.outputs)}.` }
      : undefined;
  if (evidence?.kind === "run") {
    if (claim.kind === "never") return runTrace(claim.automaton, name, evidence.run);
    const word = formatWord(
      wordAlong(
        product(),
        evidence.run.legs.flatMap(({ steps }) => steps),
      ),
    );
    return { summary: `After this word ${name} can be in two configurations.`, word };
  }
  if (evidence?.kind !== "words") return undefined;
  const [word, reordered] = evidence.words;
  const gives = (automaton: AccumulatorAutomaton, own: Word): string =>
    new Ration(new Meter(), WORK_FOR_A_LIST + 100 * own.length).run((meter) =>
      listed(outputsOn(automaton, own, meter)),
    ) ?? "outputs that take too long to list";
  if (claim.kind === "commutative") {
    const rows = [word, reordered].map((own) => [formatWord(own), gives(claim.automaton, own)]);
    return {
      summary: `${name} gives different results on two orders of one input.`,
      word: formatWord(word),
      table: { columns: ["input", "result"], rows },
    };
  }
  const others = "other" in claim ? `, and ${rival} gives ${gives(claim.other, word)}` : "";
  return {
    summary: `On this word ${name} gives ${gives(claim.automaton, word)}${others}.`,
    word: formatWord(word),
  };
}
