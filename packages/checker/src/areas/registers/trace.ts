import { formatEvent, formatWord } from "@myriad/data-words";
import { describeTransition } from "@myriad/register-automata/formats";
import {
  automataOf,
  type Claim,
  type Evidence,
  nondeterministicForm,
  type RegisterAutomaton,
  type Witness,
  wordOf,
} from "@myriad/register-automata/model";
import type { Trace } from "../../problem.js";
import { type Participant, tabulate } from "./table.js";

function listing(names: readonly string[], verb: string): string[] {
  return names.length === 0
    ? []
    : [`${names.join(" and ")} ${verb}${names.length === 1 ? "s" : ""}`];
}

/** Who accepts a word and who rejects it. */
export function verdictsOn(names: readonly string[], accepts: readonly boolean[]): Trace {
  const [acceptedBy, rejectedBy] = [true, false].map((wanted) =>
    names.filter((_, at) => accepts[at] === wanted),
  );
  const verdicts = [...listing(acceptedBy, "accept"), ...listing(rejectedBy, "reject")];
  return { summary: `${verdicts.join(" and ") || "Take"} this word.`, acceptedBy, rejectedBy };
}

function wordTrace(
  { word, readings }: Witness & { kind: "word" },
  participants: readonly Participant[],
): Trace {
  const verdicts = verdictsOn(
    participants.map(({ name }) => name),
    readings.map(({ accepts }) => accepts),
  );
  const runs = participants.map((participant, at) => ({ ...participant, run: readings[at].run }));
  return { ...verdicts, word: formatWord(word), table: tabulate(word, runs) };
}

function afterRun(
  witness: Extract<Witness, { run: unknown }>,
  { name, automaton }: Participant,
): string {
  const quoted = (index: number): string => `\`${describeTransition(automaton, index)}\``;
  switch (witness.kind) {
    case "run":
      return `${name} meets the condition after this word.`;
    case "refusal":
      return `After this word ${name} cannot read ${formatEvent(witness.event)}.`;
    case "blocked":
      return `After this word ${name} cannot fire ${quoted(witness.transition)}.`;
    case "overlap": {
      const [one, other] = witness.firings.map((firing) => {
        const event = formatWord(wordOf(automaton, { start: firing, steps: [firing] }));
        return `${event} by ${quoted(firing.index)}`;
      });
      return `After this word ${name} can take both ${one} and ${other}.`;
    }
  }
}

/** Explains a witness. Certificates have nothing to show. */
export function traceOf(
  claim: Claim,
  evidence: Evidence | undefined,
  names: ReadonlyMap<RegisterAutomaton, string>,
): Trace | undefined {
  const participants = automataOf(claim).map((automaton) => ({
    name: names.get(automaton)!,
    automaton,
  }));
  if (evidence?.kind === "word") return wordTrace(evidence, participants);
  const [only] = participants;
  if (evidence?.kind === "form") {
    return {
      summary: `${only.name} is not deterministic: ${nondeterministicForm(only.automaton)}.`,
    };
  }
  if (evidence === undefined || !("run" in evidence)) return undefined;
  const word = wordOf(only.automaton, evidence.run);
  const table = tabulate(word, [{ ...only, run: evidence.run }]);
  return { summary: afterRun(evidence, only), word: formatWord(word), table };
}
