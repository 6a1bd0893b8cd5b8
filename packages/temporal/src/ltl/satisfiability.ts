import { asExhaustion, type Meter, Race, type Strategy } from "@myriad/core";
import { type DataEvent, lasso, letter } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import type { Answer } from "../answer.js";
import { burdenSystemOf } from "../model/burdens.js";
import { Circuit } from "../model/circuit.js";
import type { EmptinessClaim } from "../model/claims.js";
import type { Rankings, WordEvidence } from "../model/evidence.js";
import { casesOf, openPlan } from "../model/plans.js";
import { Product } from "../model/product.js";
import { explore } from "../model/space.js";
import { TooManyWays } from "../model/tableau.js";
import { tryWord, witnessOf } from "../words/witness.js";
import { type Layers, proveLayers, searchRounds } from "./rounds.js";
import type { Trace } from "./trace.js";
import { unroll } from "./unrolling.js";

const ENGINES = ["frames", "unrolling", "tableau"] as const;
export type Engine = (typeof ENGINES)[number];

const MAX_WAYS = 64;
const HEAD_START = 20_000;

/** Walks the tableau state by state, which suits few choices and long models, as counters have. */
function* walkTableau(claim: EmptinessClaim, meter: Meter): Strategy<WordEvidence | Rankings> {
  const [only] = casesOf(claim, meter);
  try {
    const product = new Product(openPlan(only, meter).conjunction, meter, MAX_WAYS);
    const result = yield* explore(product, meter);
    if (result.kind === "ranking") return { kind: "rankings", cases: [result] };
    const witness = witnessOf(claim, product, result, meter);
    if (witness?.kind !== "word") throw new Error("a word of a tableau did not replay");
    return witness;
  } catch (error) {
    if (error instanceof TooManyWays) return undefined;
    throw error;
  }
}

function wordOf(
  claim: EmptinessClaim,
  { atoms }: Circuit,
  { letters, loop }: Trace,
  meter: Meter,
): WordEvidence {
  const { alphabet } = claim;
  const events = letters.map((present): DataEvent => {
    const names = present.map((atom) => (atoms[atom] as Formula & { kind: "event" }).name);
    if ("props" in alphabet) return letter(names);
    const { name, parameters } =
      alphabet.events.find((event) => names.includes(event.name)) ?? alphabet.events[0];
    return { name, values: parameters.map(() => 1) };
  });
  const witness = tryWord(
    claim,
    loop === undefined ? events : lasso(events.slice(0, loop), events.slice(loop)),
    meter,
  );
  if (witness === undefined) throw new Error("a model of a formula did not replay");
  return witness;
}

/** Races three engines on `formula`, which is the claim's `propositionalForm`. */
export function decideBySat(
  claim: EmptinessClaim,
  formula: Formula,
  meter: Meter,
  engines: readonly Engine[] = ENGINES,
): Answer {
  const circuit = new Circuit(formula, claim.words === "finite", meter);
  const system = burdenSystemOf(circuit);
  const race = new Race<Trace | Layers | WordEvidence | Rankings>(meter);
  if (engines.includes("frames")) race.enter(searchRounds(system, meter));
  if (engines.includes("unrolling")) race.enter(unroll(system, meter));
  if (engines.includes("tableau")) race.enter(walkTableau(claim, meter), HEAD_START);
  const result = race.run();
  if (result === undefined) return { verdict: "unknown", reason: "the chosen engines gave up" };
  if (result.kind === "trace")
    return { verdict: "fails", evidence: wordOf(claim, circuit, result, meter) };
  if (result.kind !== "layers")
    return { verdict: result.kind === "word" ? "fails" : "holds", evidence: result };
  try {
    return { verdict: "holds", evidence: proveLayers(system, result, meter) };
  } catch (error) {
    // The verdict stands even if there is no time left to write down its proof.
    if (asExhaustion(error)?.exhausted === "time") return { verdict: "holds" };
    throw error;
  }
}
