import fc from "fast-check";
import { expect } from "vitest";
import { LABELS, measureOf, shapeOf } from "../../../tooling/oracles/concurrency/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyConcurrentClaim } from "../../certify/src/index.js";
import { decide, termAutomaton } from "../src/index.js";

export const and = (...operands) => ({ kind: "and", operands });
export const not = (operand) => ({ kind: "not", operand });
export const runsIn = (system) => ({ kind: "system", system });

export function emptiness(language, architecture, within?) {
  return { kind: "empty", language, architecture, labels: LABELS, within };
}

/** Decides a claim, and has the independent checker accept whatever evidence there is. */
export async function certified(claim, work = Infinity) {
  const answer = await decide(claim, workLimit(work));
  if (answer.evidence !== undefined) {
    const stored = JSON.parse(JSON.stringify(answer));
    expect(certifyConcurrentClaim(claim, stored, {}, termAutomaton)).toMatchObject({
      accepted: true,
    });
  }
  return answer;
}

/** Runs a law that returns its verdicts, and makes sure that the sample had both. */
export async function withBothVerdicts(arbitrary, law) {
  const verdicts = [];
  await fc.assert(fc.asyncProperty(arbitrary, async (one) => void verdicts.push(await law(one))));
  expect(verdicts.flat()).toEqual(expect.arrayContaining(["holds", "fails"]));
}

/** The claim must fail at the least bound that one of the runs is within, and hold just below it. */
export async function expectThreshold(
  claimWithin,
  name,
  runs,
  system,
  { most = 9, work = Infinity } = {},
) {
  const least = Math.min(...runs.map(({ events }) => measureOf(name, events, shapeOf(system))));
  const verdicts = [];
  for (const size of new Set([least - 1, least].map((one) => Math.min(one, most)))) {
    if (size < 0) continue;
    const { verdict } = await certified(claimWithin({ name, size }), work);
    if (verdict !== "unknown" || work === Infinity)
      expect(verdict, `within ${name} ${size}`).toBe(size < least ? "holds" : "fails");
    verdicts.push(verdict);
  }
  return verdicts;
}

/** One process with stacks: a capital pushes, and its small letter pops. */
export function nestedWord(text, kind = "stack") {
  const names = [...new Set(text.toLowerCase())].sort();
  const held = names.map(() => []);
  const events = [];
  [...text].forEach((letter, at) => {
    const structure = names.indexOf(letter.toLowerCase());
    const writes = !names.includes(letter);
    const partner = writes ? undefined : held[structure][kind === "stack" ? "pop" : "shift"]();
    events.push({ process: 0, label: "a", structure, writes, partner });
    if (writes) held[structure].push(at);
    else events[partner].partner = at;
  });
  const structures = names.map((name) => ({ name, kind, writer: 0, reader: 0 }));
  return { events, architecture: { processes: ["p"], structures, serial: true } };
}
