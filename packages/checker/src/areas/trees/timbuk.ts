import { atomsOf, type Combination, type Meter, range, type Source } from "@myriad/core";
import {
  formatTerm,
  looksLikeTimbuk,
  readTimbuk,
  writeDot,
  writeTimbuk,
} from "@myriad/tree-automata/formats";
import {
  acceptsTree,
  type RankedSymbol,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
  treeSize,
} from "@myriad/tree-automata/model";
import type { Area, Writer } from "../../area.js";
import type { Behaviours, Model, PosedProblem, Question, Route, Trace } from "../../problem.js";
import { certifying } from "../common/certifying.js";

interface TimbukModel extends Model {
  readonly kind: "timbuk";
  readonly automaton: TreeAutomaton;
}

type Trees = Combination<TimbukModel>;

/** Boolean combinations need the engine, which loads only when a claim is decided. */
type Input = (meter: Meter) => Promise<TreeClaim>;

const ROUTES: readonly Route<Input>[] = [
  {
    method: "tree-antichains",
    needs: "emptiness, inclusion or equivalence of Timbuk automata",
    guarantees: "Decides the claim. A witness for emptiness is a smallest tree.",
    evidence:
      "A tree on which all runs are followed, or an antichain that is closed under all rules.",
    applies: () => true,
    solve: async (claim, meter) =>
      (await import("@myriad/tree-automata")).decideTrees(await claim(meter), meter),
  },
];

function isTrees(behaviours: Behaviours): behaviours is Trees {
  return atomsOf(behaviours).every(({ kind }) => kind === "timbuk");
}

async function automatonOf(
  trees: Trees,
  symbols: readonly RankedSymbol[],
  meter: Meter,
): Promise<TreeAutomaton> {
  const { complement, intersection, union } = await import("@myriad/tree-automata");
  const build = (part: Trees): TreeAutomaton => {
    if (part.kind === "timbuk") return part.automaton;
    if (part.kind === "not") return complement(build(part.operand), { symbols, budget: meter });
    const operands = part.operands.map(build);
    if (part.kind === "or") return union(...operands);
    if (operands.length > 0)
      return operands.reduce((left, right) => intersection(left, right, meter));
    const rules = symbols.map(({ arity }, symbol) => ({
      symbol,
      children: range(arity).fill(0),
      target: 0,
    }));
    return { symbols, states: ["any"], final: [0], rules };
  };
  return build(trees);
}

function traceOf(models: readonly TimbukModel[], evidence?: TreeEvidence): Trace | undefined {
  if (evidence?.kind !== "tree") return undefined;
  const { tree } = evidence;
  const [acceptedBy, rejectedBy] = [true, false].map((wanted) =>
    models
      .filter(({ automaton }) => acceptsTree(automaton, tree) === wanted)
      .map(({ name }) => name),
  );
  const parts = [
    ...acceptedBy.map((name) => `${name} accepts`),
    ...rejectedBy.map((name) => `${name} rejects`),
  ];
  const summary = `${parts.join(" and ")} this tree of ${treeSize(tree)} node(s).`;
  return { summary, word: formatTerm(tree), acceptedBy, rejectedBy };
}

function pose(question: Question): PosedProblem | undefined {
  const { kind } = question;
  if (kind !== "empty" && kind !== "included" && kind !== "equivalent") return undefined;
  let sides = "other" in question ? [question.subject, question.other] : [question.subject];
  // `valid A` asks for an inclusion in A, which needs no complement.
  if (kind === "empty" && "operand" in question.subject) {
    sides = [{ kind: "and", operands: [] }, question.subject.operand];
  }
  if (!sides.every(isTrees)) return undefined;
  const models = [...new Set(sides.flatMap((side) => atomsOf(side)))];
  if (models.length === 0) return undefined;
  const symbols = [
    ...new Map(
      models
        .flatMap(({ automaton }) => automaton.symbols)
        .map((symbol) => [JSON.stringify(symbol), symbol]),
    ).values(),
  ];
  const input: Input = async (meter) => {
    const [left, right] = await Promise.all(sides.map((side) => automatonOf(side, symbols, meter)));
    if (right === undefined) return { kind: "empty", automaton: left };
    return kind === "equivalent"
      ? { kind, left, right }
      : { kind: "included", smaller: left, larger: right };
  };
  const isBuilt = sides.some((side) => side.kind !== "timbuk" && atomsOf(side).length > 0);
  return () => ({
    input,
    routes: ROUTES,
    trusts: isBuilt ? ["Boolean operations on tree automata"] : [],
    certify: (answer, meter) =>
      certifying(async ({ certifyTreeClaim }) =>
        certifyTreeClaim(await input(meter), answer, meter),
      ),
    trace: ({ evidence }) => traceOf(models, evidence as TreeEvidence | undefined),
    value: () => undefined,
  });
}

function writer(format: string, write: (automaton: TreeAutomaton, name: string) => string): Writer {
  return {
    format,
    write: (subject, name) =>
      subject.kind === "timbuk" ? write((subject as TimbukModel).automaton, name) : undefined,
  };
}

const FORMAT = {
  name: "timbuk",
  readsBytes: true,
  recognises: looksLikeTimbuk,
  read: (source: Source, name: string): TimbukModel => ({
    kind: "timbuk",
    name,
    events: [],
    automaton: readTimbuk(source),
  }),
  defaultChecks: "check nonempty: nonempty M",
};

export const timbuk: Area = {
  formats: [FORMAT],
  writers: [writer("timbuk", writeTimbuk), writer("dot", writeDot)],
  procedures: ROUTES,
  structures: ["finite trees"],
  pose,
};
