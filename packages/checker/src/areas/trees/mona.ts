import { atomsOf, type Source } from "@myriad/core";
import { looksLikeMona, type MonaOptions, readMona } from "@myriad/tree-automata/formats";
import type { MonaClaim, MonaEvidence, MonaProgram, MonaValue } from "@myriad/tree-automata/model";
import type { Area, ReadOptions } from "../../area.js";
import type { Model, PosedProblem, Question, Route, Trace } from "../../problem.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";

interface MonaModel extends Model {
  readonly kind: "mona";
  readonly program: MonaProgram;
}

const ROUTES: readonly Route<MonaClaim>[] = [
  {
    method: "mso-compiler",
    needs: "validity, satisfiability, implication or equivalence of MONA files",
    guarantees:
      "Decides the claim, in time that can grow by an exponential with each alternation of quantifiers. A witness is a shortest word or smallest tree.",
    evidence:
      "The automaton of each subformula is compared with those of its parts. The last must be empty, or accept the witness.",
    applies: () => true,
    solve: async (claim, meter) =>
      (await import("@myriad/tree-automata/mona")).decideMona(claim, meter),
  },
];

function formatValue(value: MonaValue): string {
  if (typeof value === "object") return `{${value.map(formatValue).join(", ")}}`;
  return typeof value === "string" ? `root${value && "."}${value}` : `${value}`;
}

function traceOf(claim: MonaClaim, evidence?: MonaEvidence): Trace | undefined {
  if (evidence?.kind !== "assignment" || evidence.values.length === 0) return undefined;
  const { values } = evidence;
  const places = values.flatMap(({ value }) => value).filter((value) => typeof value === "number");
  const length = places.reduce((most, place) => Math.max(most, place + 1), 0);
  const noun =
    claim.kind === "mona" ||
    (claim.kind === "and" && claim.operands.every(({ kind }) => kind === "mona"))
      ? "example"
      : "counterexample";
  const isWord = atomsOf(claim)[0].program.arity === 1;
  return {
    summary: isWord ? `A shortest ${noun}, of length ${length}.` : `A smallest ${noun}.`,
    word: values.map(({ name, value }) => `${name} = ${formatValue(value)}`).join("; "),
  };
}

function pose(question: Question): PosedProblem | undefined {
  const refutation = refuting(question);
  const models = refutation === undefined ? [] : atomsOf(refutation);
  if (models.length === 0 || models.some(({ kind }) => kind !== "mona")) return undefined;
  const claim = refutation as MonaClaim;
  return () => ({
    input: claim,
    routes: ROUTES,
    trusts: ["the rewriting of formulas"],
    certify: (answer, meter) =>
      certifying(async ({ certifyMonaClaim }) => {
        const { derive } = await import("@myriad/tree-automata/compiler");
        const translated = (await import("@myriad/tree-automata/mona")).planMona(claim, meter);
        return certifyMonaClaim(translated, derive(translated.plan, meter), answer, meter);
      }),
    trace: ({ evidence }) => traceOf(claim, evidence as MonaEvidence | undefined),
    value: () => undefined,
  });
}

const FORMAT = {
  name: "mona",
  readsBytes: true,
  recognises: looksLikeMona,
  read: (source: Source, name: string, options: ReadOptions & MonaOptions): MonaModel => ({
    kind: "mona",
    name,
    events: [],
    program: readMona(source, options),
  }),
  defaultChecks: "check valid: valid M",
};

export const mona: Area = { formats: [FORMAT], procedures: ROUTES, structures: [], pose };
