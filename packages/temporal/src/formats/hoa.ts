import { type Budget, InputError, Interner, Meter, range } from "@myriad/core";
import type { Formula } from "@myriad/logics";
import { Circuit } from "../model/circuit.js";
import { involvesValues } from "../model/formulas.js";
import { Tableau } from "../model/tableau.js";

export interface HoaOptions {
  readonly name?: string;
  readonly budget?: Budget | Meter;
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
const hasBit = (bits: bigint, index: number): boolean => ((bits >> BigInt(index)) & 1n) === 1n;

/**
 * A generalised Büchi automaton for a propositional formula, in the Hanoi Omega-Automata format.
 *
 * @throws InputError if the formula involves values, and BudgetExhausted.
 */
export function writeHoa(formula: Formula, { name = "M", budget }: HoaOptions = {}): string {
  if (involvesValues(formula)) throw new InputError("HOA cannot express data values");
  const meter = Meter.of(budget);
  const circuit = new Circuit(formula, false, meter);
  const tableau = new Tableau(circuit, meter, { allLetters: true });
  const { conditions } = tableau;
  const states = new Interner([tableau.initial]);
  const body: string[] = [];
  meter.status = () => `${states.keys.length} states`;
  for (const [index, state] of states.keys.entries()) {
    body.push(`State: ${index}`);
    for (const { to, misses, yes, no } of tableau.steps(state)) {
      const literals = circuit.atoms.flatMap((_, at) =>
        hasBit(yes, at) ? [`${at}`] : hasBit(no, at) ? [`!${at}`] : [],
      );
      const marks = range(conditions).filter((at) => !hasBit(misses, at));
      body.push(
        `[${literals.join("&") || "t"}] ${states.intern(to)}${marks.length > 0 ? ` {${marks.join(" ")}}` : ""}`,
      );
    }
  }
  const names = circuit.atoms.map((atom) => quote((atom as Formula & { kind: "event" }).name));
  return [
    "HOA: v1",
    `name: ${quote(name)}`,
    `States: ${states.keys.length}`,
    "Start: 0",
    ["AP:", names.length, ...names].join(" "),
    `acc-name: ${["all", "Buchi"][conditions] ?? `generalized-Buchi ${conditions}`}`,
    `Acceptance: ${conditions} ${
      range(conditions)
        .map((at) => `Inf(${at})`)
        .join("&") || "t"
    }`,
    "properties: trans-labels explicit-labels trans-acc",
    "--BODY--",
    ...body,
    "--END--\n",
  ].join("\n");
}
