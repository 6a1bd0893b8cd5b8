import { atomsOf, Meter } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import {
  architectureIn,
  type Atom,
  behaviourOf,
  casesOf,
  type Claim,
  costsOfTerm,
  type EmptyClaim,
  firstMoves,
  type GraphClaim,
  isMember,
  machineOf,
  machineOfCase,
  type MeasureClaim,
  type NeverClaim,
  runLength,
  runWith,
  type Term,
  type Witness,
} from "@myriad/underapproximation/model";
import type { Trace } from "../../problem.js";
import type { Finding } from "./routes.js";
import { chartOf, MOST_EVENTS_SHOWN, type Story, tableOf } from "./steps.js";
import { formatCograph, operatorsOf, statementsOf } from "./text.js";

const MOST_LEAVES = 90;

type BehaviourWitness = Witness & { kind: "behaviour" };

/** @param labels Those of the vertices, then those of the joins. */
function pictureOf(term: Term, labels: readonly string[]): Trace["tree"] {
  const leaves = labels.length - term.length;
  if (leaves === 0 || leaves > MOST_LEAVES) return undefined;
  const picture = { labels: [] as string[], parents: [] as number[] };
  const add = (piece: number, parent: number): void => {
    const own = picture.labels.push(labels[piece]) - 1;
    picture.parents.push(parent);
    for (const part of term[piece - leaves] ?? []) add(part, own);
  };
  add(labels.length - 1, -1);
  return picture;
}

function graphTrace(
  { among }: GraphClaim,
  { graph, term }: Witness & { kind: "graph" },
): Trace | undefined {
  if (typeof among === "object" && "graph" in among) return undefined;
  const vertices = graph.labels.map((label, at) => `${at + 1}:${formatName(label)}`);
  const counts = `${vertices.length} ${vertices.length === 1 ? "vertex" : "vertices"} and ${graph.edges.length} edge(s)`;
  if (among === "cographs") {
    const tree = pictureOf(term, [...graph.labels, ...operatorsOf(graph, term)]);
    return { summary: `Take this cograph of ${counts}.`, word: formatCograph(graph, term), tree };
  }
  const edges = graph.edges.map(([one, other]) => `${one + 1}-${other + 1}`);
  const tree = pictureOf(term, [...vertices, ...term.map(() => "+")]);
  return {
    summary: `Take this graph of ${counts}.`,
    word: [...vertices, ...edges].join(" "),
    tree,
  };
}

function stretchesOf(
  name: string | undefined,
  { structures }: Story["architecture"],
): Story["stretches"] {
  if (structures.some(({ kind }) => kind !== "stack")) return undefined;
  return name === "phases" ? "phase" : "context";
}

function behaviourStory(
  { events }: BehaviourWitness,
  architecture: Story["architecture"],
  bound?: string,
): Story {
  const shown = events.slice(0, MOST_EVENTS_SHOWN);
  const omitted = BigInt(events.length - shown.length);
  return {
    architecture,
    events: shown.map((event) =>
      event.partner! < shown.length ? event : { ...event, partner: undefined },
    ),
    omitted,
    mergesTransitions: false,
    stretches: stretchesOf(bound, architecture),
  };
}

/** The leaves have the numbers of the steps, and each join its cost. */
function decomposition(
  { events, term }: BehaviourWitness,
  architecture: Story["architecture"],
  bound?: string,
): Trace["tree"] {
  if (term === undefined || (bound !== "width" && bound !== "splitWidth")) return undefined;
  const leaves = events.map(
    ({ label }, at) => `${at + 1}${label === undefined ? "" : ` ${label}`}`,
  );
  const costs = costsOfTerm(events, architecture, term, bound);
  return pictureOf(term, [...leaves, ...costs.map((cost) => `cost ${cost}`)]);
}

function measureTrace({ name, architecture }: MeasureClaim, optimum: BehaviourWitness): Trace {
  const story = behaviourStory(optimum, architecture, name);
  const tree = decomposition(optimum, architecture, name);
  if (optimum.term !== undefined)
    return {
      summary: "An optimal term joins these events.",
      word: formatTerm(optimum),
      table: tableOf(story),
      chart: chartOf(story),
      tree,
    };
  return {
    summary: "This order of the events attains it.",
    table: tableOf(story),
    chart: chartOf(story),
  };
}

function formatTerm({ events, term = [] }: BehaviourWitness): string | undefined {
  if (events.length > MOST_EVENTS_SHOWN) return undefined;
  const texts = events.map((_, at) => `${at + 1}`);
  for (const [left, right] of term) texts.push(`(${texts[left]} ${texts[right]})`);
  return texts.at(-1);
}

function runTrace(
  claim: NeverClaim | EmptyClaim,
  { run, case: index }: Witness & { kind: "run" },
  meter: Meter,
): Trace {
  const architecture = architectureIn(claim);
  const machine = machineOfCase(claim, index, meter)!;
  const moves = firstMoves(machine, run, MOST_EVENTS_SHOWN, meter);
  const system =
    claim.kind === "never"
      ? claim.system
      : casesOf(claim, meter)[index].positive.find((atom) => atom.kind === "system")?.system;
  const length = runLength(run);
  const story: Story = {
    architecture,
    events: behaviourOf(moves, machine),
    omitted: length - BigInt(moves.length),
    run: system && { system, moves },
    mergesTransitions: system !== undefined,
    stretches: stretchesOf(claim.within?.name, architecture),
  };
  const subject = story.omitted > 0n ? `This run of ${length} events` : "This run";
  const summary = `${subject} ${claim.kind === "never" ? "meets the condition" : "is accepted"}.`;
  return { summary, table: tableOf(story), chart: chartOf(story) };
}

function behaviourTrace(
  claim: NeverClaim | EmptyClaim,
  witness: BehaviourWitness,
  names: ReadonlyMap<Atom, string>,
  meter: Meter,
): Trace {
  const { events } = witness;
  const [architecture, bound] = [architectureIn(claim), claim.within?.name];
  const atoms = claim.kind === "empty" ? atomsOf(claim.language) : [];
  const members = atoms.filter((atom) => isMember(claim as EmptyClaim, atom, events, meter));
  const system =
    claim.kind === "never" ? claim.system : members.find((atom) => atom.kind === "system")?.system;
  const moves =
    system &&
    runWith(
      machineOf(system, meter, claim.kind === "never" ? claim.condition : undefined),
      events,
      meter,
    );
  const story = {
    ...behaviourStory(witness, architecture, bound),
    run: moves && { system, moves },
  };
  const pictures = {
    table: tableOf(story),
    chart: chartOf(story),
    tree: decomposition(witness, architecture, bound),
  };
  if (claim.kind === "never") return { summary: "This run meets the condition.", ...pictures };
  const [acceptedBy, rejectedBy] = [true, false].map((wanted) =>
    atoms
      .filter((atom) => atom.kind !== "behaviour" && members.includes(atom) === wanted)
      .map((atom) => names.get(atom)!),
  );
  const parts = [
    ...acceptedBy.map((name) => `${name} accepts`),
    ...rejectedBy.map((name) => `${name} rejects`),
  ];
  const word =
    story.omitted > 0n ? undefined : `{ ${statementsOf(events, architecture).join("; ")} }`;
  return {
    summary: `${parts.join(" and ") || "Take"} this behaviour.`,
    word,
    acceptedBy,
    rejectedBy,
    ...pictures,
  };
}

/** Explains a witness, or what attains a measure. Proofs have nothing to show. */
export function traceOf(
  claim: Claim,
  { evidence, optimum }: Finding,
  names: ReadonlyMap<Atom, string>,
): Trace | undefined {
  if (claim.kind === "measure") return optimum && measureTrace(claim, optimum);
  if (evidence === undefined || evidence.kind === "proofs") return undefined;
  if (evidence.kind === "graph") return graphTrace(claim as GraphClaim, evidence);
  const [about, meter] = [claim as NeverClaim | EmptyClaim, new Meter()];
  return evidence.kind === "run"
    ? runTrace(about, evidence, meter)
    : behaviourTrace(about, evidence, names, meter);
}
