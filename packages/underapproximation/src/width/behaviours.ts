import { and, type Clause, type Meter, not, PriorityQueue } from "@myriad/core";
import { compile } from "../logic/compile.js";
import { sentenceOfPdl } from "../logic/from-pdl.js";
import { everywhere, type Sentence, Sentences } from "../logic/sentences.js";
import { type Event, measureRun, type Term } from "../model/behaviour.js";
import { boundObserver } from "../model/bounds.js";
import { type Atom, singletonSystem } from "../model/claims.js";
import type { Pieces, Witness } from "../model/evidence.js";
import { type Machine, observed } from "../model/machine.js";
import { machineOf } from "../model/semantics.js";
import { type Bound, lineOf } from "../model/system.js";
import { type Automaton, NO } from "./automaton.js";
import { complement, conjunction } from "./connectives.js";
import {
  blocksInPhases,
  splitWidthWithin,
  isPrefix,
  prefixes,
  splitWidth,
  subtrees,
  treeWidth,
} from "./disciplines.js";
import { type Discipline, type Layout, LineAlgebra } from "./lines.js";
import { type Filter, Product } from "./product.js";
import { Runs } from "./runs.js";
import { type Piece, TermSearch } from "./search.js";
import { unfold, type Unfolded } from "./unfold.js";
import { Arcs, Causality } from "./validity.js";

/** The behaviours of a machine that are in some sets and outside others. */
export interface Sought {
  readonly machine: Machine;
  readonly rest: Clause<Atom>;
  readonly labels: readonly string[];
  /**
   * Rules out joined pieces that no run has. If it is given, a survey without the automata finds the
   * others first, which pays if those have many states.
   */
  readonly mayOccur?: (layout: Layout, stateAt: (end: number) => unknown) => boolean;
  /** Automata that must accept too, which take their variables from `sentences`. */
  readonly further?: (sentences: Sentences) => Automaton[];
}

export type BehaviourWitness = Witness & { kind: "behaviour" };

/** Terms can be exponentially long. A behaviour with more events than this is not written out. */
export const MOST_EVENTS = 100_000;

function disciplineOf(bound: Bound | undefined): Discipline {
  if (bound === undefined) return subtrees(1);
  const { name, size } = bound;
  if (name === "phases") return subtrees(blocksInPhases(size));
  if (name === "buffers") return prefixes(size);
  if (name === "contexts" || name === "scope") return splitWidth(splitWidthWithin(name, size));
  return name === "width" ? treeWidth(size) : splitWidth(size);
}

function automatonFor(
  { machine, rest, labels }: Sought,
  sentences: Sentences,
  meter: Meter,
): Automaton[] {
  const { architecture } = machine;
  const automata: Automaton[] = [];
  const parts: Sentence[] = [];
  for (const atom of [...rest.positive, ...rest.negative]) {
    const isWanted = rest.positive.includes(atom);
    if (atom.kind === "system" || atom.kind === "behaviour") {
      const system =
        atom.kind === "system" ? atom.system : singletonSystem(atom.events, architecture);
      const runs = new Runs(machineOf(system, meter), meter);
      automata.push(isWanted ? runs : complement(runs, meter));
    } else if (atom.kind === "pdl") {
      parts.push(sentenceOfPdl(isWanted ? atom.formula : not(atom.formula), sentences, meter));
    } else {
      const sentence =
        atom.kind === "mso"
          ? sentences.ofMso(atom.formula, {})
          : everywhere({ kind: "or", operands: labels.map((name) => ({ kind: "label", name })) });
      parts.push(isWanted ? sentence : not(sentence));
    }
  }
  return parts.length === 0 ? automata : [...automata, compile(and(parts), architecture, meter)];
}

/** When each vertex is added, in a term that adds them one by one. */
function turnsIn(whole: Piece): number[] {
  const turns: number[] = [];
  let [piece, first] = [whole, 0];
  while (piece.join !== undefined) {
    const { left, right } = piece.join;
    const isAppended = right.size === 1 && isPrefix(left.group.kind.outline as Layout);
    turns[isAppended ? first + left.size : first++] = piece.size;
    piece = isAppended ? left : right;
  }
  turns[first] = 0;
  return turns;
}

/** Sorts the vertices so that all edges lead forward, and otherwise by their priorities. */
function witnessOf(
  { letters, edges, term }: Unfolded,
  priorities: readonly number[],
): BehaviourWitness {
  const waiting = letters.map(() => 0);
  const targets = letters.map((): number[] => []);
  const partners: number[] = [];
  for (const { from, end, to } of edges) {
    waiting[to]++;
    targets[from].push(to);
    if (end === letters[from].partner) [partners[from], partners[to]] = [to, from];
  }
  const ready = new PriorityQueue<number>();
  waiting.forEach((count, vertex) => count === 0 && ready.push(vertex, priorities[vertex]));
  const places: number[] = [];
  const order: number[] = [];
  for (let vertex; (vertex = ready.pop()) !== undefined;) {
    places[vertex] = order.push(vertex) - 1;
    for (const to of targets[vertex]) if (--waiting[to] === 0) ready.push(to, priorities[to]);
  }
  const events = order.map((vertex): Event => ({
    ...letters[vertex].action,
    partner: places[partners[vertex]],
  }));
  const renamed: Term = term.map(([left, right]) => [places[left] ?? left, places[right] ?? right]);
  return { kind: "behaviour", events, term: renamed };
}

/** The automaton on the terms that a bound calls for. Only widths and buffers allow no others. */
export function productFor(
  sought: Sought,
  bound: Bound | undefined,
  countsStretches: boolean,
  meter: Meter,
): Product {
  const machine = countsStretches
    ? observed(sought.machine, boundObserver(bound!, sought.machine.architecture))
    : sought.machine;
  const { architecture, leftovers } = machine;
  const { name } = bound ?? {};
  const runs = new Runs(machine, meter, name === "buffers");
  const sentences = new Sentences();
  const validity = [
    new Arcs(architecture, meter),
    ...(architecture.serial ? [] : [new Causality(meter)]),
  ];
  const demands = [
    ...automatonFor(sought, sentences, meter),
    ...(sought.further?.(sentences) ?? []),
  ];
  const automaton = conjunction([...validity, ...demands], meter);
  const algebra = new LineAlgebra(
    architecture,
    runs.actions,
    leftovers,
    disciplineOf(bound),
    meter,
  );
  const { mayOccur } = sought;
  const isPossible: Filter = (outline, run) => {
    const layout = outline as Layout;
    return (
      run !== NO && (layout.isLeaf || mayOccur!(layout, (end) => runs.stateAt(run, layout, end)))
    );
  };
  const bare = new Product(algebra, runs, conjunction(validity, meter), 0, isPossible);
  const filter = mayOccur && new TermSearch(bare, meter).survey();
  return new Product(algebra, runs, automaton, sentences.variableCount, filter);
}

/** Receives the proof that there is no behaviour, if it is small enough. */
type OnProof = (proof: Pieces | undefined) => void;

function searchTerms(
  sought: Sought,
  bound: Bound | undefined,
  countsStretches: boolean,
  meter: Meter,
  onProof?: OnProof,
): BehaviourWitness | number | undefined {
  const { architecture } = sought.machine;
  const search = new TermSearch(productFor(sought, bound, countsStretches, meter), meter);
  const outer = meter.status;
  meter.status = () => [outer(), `${search.count} pieces`].filter(Boolean).join(", and ");
  const whole = search.search();
  meter.status = outer;
  if (whole === undefined) onProof?.(search.certificate(countsStretches));
  if (whole === undefined || whole.size > MOST_EVENTS) return whole?.size;
  const unfolded = unfold(whole, meter);
  const priorities =
    bound?.name === "buffers"
      ? turnsIn(whole)
      : unfolded.letters.map(({ action }) => lineOf(architecture, action.process));
  return witnessOf(unfolded, priorities);
}

/**
 * Looks for a non-empty behaviour within a bound, or without one if there is at most a single stack.
 * One that is too long to be written out is given by its number of events.
 */
export function findBehaviour(
  sought: Sought,
  bound: Bound | undefined,
  meter: Meter,
  onProof?: OnProof,
): BehaviourWitness | number | undefined {
  const found = searchTerms(sought, bound, false, meter, onProof);
  const { name, size = 0 } = bound ?? {};
  if (found === undefined || (name !== "contexts" && name !== "phases" && name !== "scope"))
    return found;
  if (typeof found !== "number" && measureRun(found.events, name) <= size) return found;
  // Counting stretches multiplies the pieces, so it waits until a witness has too many.
  return searchTerms(sought, bound, true, meter, onProof);
}
