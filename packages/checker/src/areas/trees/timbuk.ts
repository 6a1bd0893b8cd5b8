import { atomsOf, InputError, type Meter, type Source, type Span } from "@myriad/core";
import type { Forest } from "@myriad/data-words";
import {
  formatTerm,
  looksLikeTimbuk,
  readTimbuk,
  writeDot,
  writeTimbuk,
} from "@myriad/tree-automata/formats";
import {
  acceptsTree,
  type SharedTree,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
  treeSize,
} from "@myriad/tree-automata/model";
import type { Area, Writer } from "../../area.js";
import type { PosedProblem, Question, Route, Trace } from "../../problem.js";
import { certifying } from "../common/certifying.js";
import { pictureOfTerm } from "../common/pictures.js";
import {
  distinct,
  FUNCTIONS,
  isTrees,
  OVERLOADS,
  symbolsOf,
  timbukModel,
  type TimbukModel,
  treeBuilder,
} from "./constructions.js";

/** Combinations and constructions need the engine, which loads only when a claim is decided. */
type Input = (meter: Meter) => Promise<TreeClaim>;

const ROUTES: readonly Route<Input>[] = [
  {
    method: "tree-antichains",
    needs: "emptiness, inclusion, equivalence or membership for Timbuk automata",
    guarantees:
      "Decides the claim. A witness for emptiness is a smallest tree. Where the antichains grow large, it takes turns with a search that prunes by simulation.",
    evidence:
      "A tree on which all runs are followed, or an antichain that is closed under all rules. A proof by simulation has none.",
    applies: () => true,
    solve: async (claim, meter) =>
      (await import("@myriad/tree-automata")).decideTrees(await claim(meter), meter),
  },
];

function traceOf(models: readonly TimbukModel[], evidence?: TreeEvidence): Trace | undefined {
  if (evidence?.kind !== "tree") return undefined;
  const { tree } = evidence;
  const [acceptedBy, rejectedBy] = [true, false].map((wanted) =>
    models
      .filter((model) => "automaton" in model && acceptsTree(model.automaton, tree) === wanted)
      .map(({ name }) => name),
  );
  const parts = [
    ...acceptedBy.map((name) => `${name} accepts`),
    ...rejectedBy.map((name) => `${name} rejects`),
  ];
  const subject = parts.length > 0 ? parts.join(" and ") : "The witness is";
  const summary = `${subject} this tree of ${treeSize(tree)} node(s).`;
  return { summary, word: formatTerm(tree), tree: pictureOfTerm(tree), acceptedBy, rejectedBy };
}

/** Nodes are written before their children, so the reversed list has the order of a shared tree. */
function termOf({ nodes, parents }: Forest, span?: Span): SharedTree {
  if (parents.lastIndexOf(-1) > 0)
    throw new InputError("a tree automaton reads one tree, not a forest", span);
  if (nodes.some(({ values }) => values.length > 0))
    throw new InputError("a tree automaton reads no values", span);
  const term = nodes.map(({ name }) => ({ symbol: name, children: [] as number[] }));
  parents.forEach((parent, node) => term[parent]?.children.push(nodes.length - 1 - node));
  return term.reverse();
}

function pose(question: Question): PosedProblem | undefined {
  const { kind } = question;
  if (!["empty", "included", "equivalent", "acceptsTree"].includes(kind)) return undefined;
  let sides = "other" in question ? [question.subject, question.other] : [question.subject];
  // `valid A` asks for an inclusion in A, which needs no complement.
  if (kind === "empty" && "operand" in question.subject) {
    sides = [{ kind: "and", operands: [] }, question.subject.operand];
  }
  if (!sides.every(isTrees)) return undefined;
  const models = [...new Set(sides.flatMap((side) => atomsOf(side)))];
  if (models.length === 0) return undefined;
  const tree = kind === "acceptsTree" ? termOf(question.tree, question.span) : undefined;
  const used = tree?.map(({ symbol, children }) => ({ name: symbol, arity: children.length }));
  const symbols = distinct([...symbolsOf(...sides), ...(used ?? [])]);
  const input: Input = async (meter) => {
    const build = await treeBuilder(meter);
    const [left, right] = sides.map((side) => build(side, symbols));
    if (tree !== undefined) return { kind: "accepts", automaton: left, tree };
    if (right === undefined) return { kind: "empty", automaton: left };
    return kind === "equivalent"
      ? { kind, left, right }
      : { kind: "included", smaller: left, larger: right };
  };
  const isBuilt = sides.some((side) => side.kind !== "timbuk" && atomsOf(side).length > 0);
  return () => ({
    input,
    routes: ROUTES,
    trusts: [
      ...(isBuilt ? ["Boolean operations on tree automata"] : []),
      ...(models.some((model) => "source" in model) ? ["constructions on tree automata"] : []),
    ],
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
    write(subject, name, meter) {
      if (atomsOf(subject).length === 0 || !isTrees(subject)) return undefined;
      if ("automaton" in subject) return write(subject.automaton, name);
      return treeBuilder(meter).then((build) => write(build(subject, symbolsOf(subject)), name));
    },
  };
}

const FORMAT = {
  name: "timbuk",
  readsBytes: true,
  recognises: looksLikeTimbuk,
  read(source: Source, name: string): TimbukModel {
    const automaton = readTimbuk(source);
    return timbukModel(name, automaton.symbols, { automaton });
  },
  defaultChecks: "check nonempty: nonempty M",
};

export const timbuk: Area = {
  functions: FUNCTIONS,
  overloads: OVERLOADS,
  formats: [FORMAT],
  writers: [writer("timbuk", writeTimbuk), writer("dot", writeDot)],
  procedures: ROUTES,
  structures: ["finite trees"],
  pose,
};
