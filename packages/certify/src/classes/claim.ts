import { type Budget, Meter } from "@myriad/core";
import {
  accepts,
  bearable,
  maskOf,
  branchesOn,
  type Claim,
  type Evidence,
  formOf,
  type Graph,
  type GraphProof,
  hopefulEdges,
  isHopeful,
  netOf,
  nondeterministicForm,
  repeatsIn,
} from "@myriad/data-automata/model";
import { isWord } from "@myriad/data-words";
import { type Certification, certification, ensure, isIndex, reject } from "../certification.js";
import { checkProof } from "../counters/claim.js";

const MISMATCH = "this kind of evidence does not prove this kind of claim";

/**
 * The hopes hold at the goal and are closed under steps backwards. So a run into the goal has only
 * hopeful edges, and the net of those has no such run.
 */
function checkGraph(graph: Graph, { hopeful, net }: GraphProof, meter: Meter): void {
  ensure(
    hopeful.every(([control]) => isIndex(control, graph.goals.length)),
    "the evidence names a control that the graph does not have",
  );
  const hopes = new Map(hopeful.map(([control, tokens]) => [control, BigInt(`0x${tokens}`)]));
  const admits = (control: number, tokens: bigint): boolean =>
    hopes.has(control) && (tokens & ~hopes.get(control)!) === 0n;
  graph.goals.forEach((goal, control) => {
    const tokens = bearable(graph, goal);
    ensure(tokens === undefined || admits(control, tokens), "the hopes leave out part of the goal");
  });
  for (const edge of graph.edges) {
    meter.tick();
    ensure(
      !isHopeful(edge, hopes) || admits(edge.from, hopes.get(edge.to)! | maskOf(edge.takes)),
      "the hopes are not closed under steps backwards",
    );
  }
  if (!hopes.has(0)) return;
  const claim = netOf(graph, hopefulEdges(graph, hopes, meter), meter);
  checkProof(
    claim,
    net ?? reject("the start is hopeful, and there is no proof about the net"),
    meter,
  );
}

function checkWord(
  claim: Claim,
  { word, ...hints }: Evidence & { kind: "word" },
  meter: Meter,
): void {
  ensure(claim.kind === "empty" || claim.kind === "deterministic", MISMATCH);
  ensure(isWord(word), "the witness is no word");
  const letters = new Set(claim.alphabet.map(({ name, arity }) => `${arity} ${name}`));
  ensure(
    word.every(({ name, values }) => letters.has(`${values.length} ${name}`)),
    "the witness has an event that is not declared",
  );
  if (claim.kind === "deterministic")
    return ensure(branchesOn(claim.automaton, word, meter), "the run on the word has no choice");
  ensure(repeatsIn(word) <= (claim.repeats ?? Infinity), "a value of the witness occurs too often");
  ensure(accepts(claim.language, word, { budget: meter, hints }), "the witness is not accepted");
}

/**
 * Checks evidence about class automata and two-variable logic. A word is evaluated on the user's own
 * models. A proof speaks of graphs, whose translation from the claim is taken on trust.
 *
 * @param graphs What `graphsOf` of `@myriad/data-automata` gives for the rows that a proof names.
 */
export function certifyClassClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  graphs?: readonly Graph[],
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    const [meter, evidence] = [Meter.of(budget), answer.evidence as Evidence | undefined];
    const holds = answer.verdict === "holds";
    ensure(evidence !== undefined, "there is no evidence");
    ensure(holds || answer.verdict === "fails", "only a verdict of holds or fails can be proved");
    if (evidence.kind === "word" && !holds) checkWord(claim, evidence, meter);
    else if (evidence.kind === "evaluation" && claim.kind === "accepts") {
      const truth = accepts(claim.language, claim.word, { budget: meter, hints: evidence });
      ensure(truth === holds, "the word evaluates otherwise");
    } else if (evidence.kind === "form" && claim.kind === "form")
      ensure(formOf(claim.language).includes(claim.form) === holds, "the form is otherwise");
    else if (evidence.kind === "form" && claim.kind === "deterministic" && !holds)
      ensure(nondeterministicForm(claim.automaton), "the automaton has a deterministic form");
    else if (evidence.kind === "graphs" && (holds || claim.kind === "accepts")) {
      ensure(graphs?.length === evidence.cases.length, "the proof is for other alternatives");
      ensure(
        claim.kind !== "deterministic" || !nondeterministicForm(claim.automaton),
        "the automaton has no deterministic form",
      );
      graphs.forEach((graph, at) => checkGraph(graph, evidence.cases[at], meter));
    } else reject(MISMATCH);
  });
}
