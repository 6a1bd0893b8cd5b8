import { and, FALSE, getOrCreate, type Meter, not, range } from "@myriad/core";
import { propositionsOf } from "@myriad/data-words";
import { type Atom, type Formula, hasLabel, subformulas } from "@myriad/logics/mso";
import type { Case, Demand } from "../cases.js";
import { jumpVectors } from "../classes/automata.js";
import { doubtAbout, type Machinelike, partOf } from "../classes/parts.js";
import { type ClassAutomaton, summarize, termsOf } from "../model/automaton.js";
import type { Letter } from "../model/language.js";
import { groupedSentences, type Reader, readerOf } from "./grouped.js";
import { freePositions, POSITIONS, relationOf, rewrite, type Sign } from "../model/relations.js";
import { runSentences, Table } from "./tables.js";
import { Code, compared, every, hasValue, related } from "./writing.js";

function isTabular(automaton: ClassAutomaton): boolean {
  const { picks, usesHistory, tests } = summarize(automaton);
  const terms = automaton.transitions.flatMap(termsOf);
  return (
    automaton.mode !== "twoway" &&
    automaton.registers.length + automaton.counters.length === 0 &&
    !(picks || usesHistory || tests.has("equal") || tests.has("less")) &&
    terms.every((term) => term.kind === "parameter" && term.index === 0)
  );
}

/** For each dimension, the atoms that some sentences use, and why they are not two-variable logic, if so. */
export function signatureOf(
  sentences: readonly Formula[],
  isLinear: (dimension: number) => boolean,
): { uses: Map<number, Set<Sign>>; excess?: string } {
  const uses = new Map<number, Set<Sign>>();
  let excess: string | undefined;
  for (const part of subformulas(and(sentences))) {
    if (part.kind === "most") excess = "`most` is beyond two-variable logic";
    if (part.kind === "exists" && part.sort !== "position")
      excess = "a quantifier over sets is universal, or does not stand in front";
    if (part.kind === "exists" && freePositions(part).length > 1)
      excess = "a formula needs more than two variables, which is undecidable";
    if (part.kind !== "relation" && part.kind !== "test") continue;
    const { dimension = 0, sign, left, right } = relationOf(part) ?? {};
    if (sign === undefined) excess = "an atom says more about values than how two of them compare";
    else if (
      left !== right &&
      !(isLinear(dimension) && (sign === "equality" || sign === "nextSame"))
    )
      getOrCreate(uses, dimension, () => new Set()).add(sign);
  }
  return { uses, excess };
}

/** A case as sentences about the word itself. Runs and the outputs of transducers become free sets. */
export class Theory {
  readonly letters: readonly Letter[];
  readonly sentences: Formula[] = [];
  readonly readers: Reader[] = [];
  /** What it leaves out, and so has more models than the case. */
  readonly gaps: string[] = [];
  private readonly linear = new Set([POSITIONS]);
  private readonly names: readonly (readonly string[])[];
  private readonly codes: readonly Code[];
  private readonly written: number[] = [];

  constructor(
    private readonly source: Case,
    private readonly repeats: number,
    readonly meter: Meter,
  ) {
    [this.letters] = source.tracks;
    this.names = source.tracks.map((letters) => [...new Set(letters.map(({ name }) => name))]);
    this.codes = this.names.map((names, track) => new Code(`Out${track}`, names.length));
    source.demands.forEach((demand, at) => this.add(demand, `${at}`));
    // Among values that all differ there is nothing to count, and sentences can take either role.
    if (this.boundOf(0) === 1) [this.sentences, this.readers] = [this.allSentences, []];
  }

  /** The most elements that can share a rank. */
  boundOf(dimension: number): number {
    return this.linear.has(dimension) ? 1 : this.repeats;
  }

  /** With the grouped automata as sentences too. */
  get allSentences(): Formula[] {
    const grouped = this.readers.flatMap(
      (reader, at) => groupedSentences(reader, `${at}`, this.meter).sentences,
    );
    return [...this.sentences, ...grouped];
  }

  outputsOf(sets: readonly ReadonlySet<string>[]): string[][] {
    return this.written.map((track) =>
      sets.map((own) => this.names[track][this.codes[track].numberIn(own)] ?? ""),
    );
  }

  private add(demand: Demand, name: string): void {
    const { kind, track, order } = demand;
    if (kind === "gap") return void this.gaps.push(demand.reason);
    if (kind === "distinct") {
      this.linear.add(order);
      if (this.letters.some(({ arity }) => arity <= order))
        this.sentences.push(every("x", hasValue(order)));
    } else if (kind === "sentence") {
      const relabel = (atom: Atom): Formula =>
        atom.kind === "label" ? this.labelOf(track, atom.name, atom.position) : atom;
      this.assert(track === 0 ? demand.formula : rewrite(demand.formula, relabel), order);
    } else if (kind === "automaton" && demand.automaton.mode === "grouped")
      this.readers.push(
        readerOf(demand.automaton, demand.accepts, (label) => this.labelOf(track, label)),
      );
    else this.addRuns(demand, name);
  }

  private addRuns(demand: Machinelike, name: string): void {
    const { track, order } = demand;
    const automaton = demand.kind === "automaton" ? demand.automaton : undefined;
    const doubt = automaton && doubtAbout(automaton);
    if (doubt) this.gaps.push(doubt);
    if (automaton && !isTabular(automaton))
      return void this.gaps.push(
        "registers, plain counters and `pick` are beyond two-variable logic",
      );
    const part = partOf(demand, this.meter);
    const vectors = automaton ? jumpVectors(automaton) : [[]];
    const table = new Table(part, this.source.tracks[track], vectors, this.meter);
    const { output } = part;
    const reading = (letter: Letter, emitted?: string): Formula =>
      and([
        this.letterIs(track, letter),
        ...(output === undefined
          ? []
          : [this.codes[output].is(this.names[output].indexOf(emitted!))]),
      ]);
    if (output !== undefined) this.written.push(output);
    for (const sentence of runSentences(table, name, reading).sentences)
      this.assert(sentence, order);
  }

  /** Adds a sentence about the events in the order of a dimension. */
  private assert(sentence: Formula, order: number): void {
    let isLost = false;
    const reorder = (atom: Atom): Formula => {
      if (atom.kind !== "relation") return atom;
      const { name, left, right, index = 0 } = atom;
      if (name === "<") return compared(left, "<", right, order);
      if (name === "next") return related("nextValue", left, right, order);
      isLost ||= name === "nextSame" && index !== order;
      return name === "nextSame" ? FALSE : atom;
    };
    const reordered = order === POSITIONS ? sentence : rewrite(sentence, reorder);
    if (isLost) this.gaps.push("no atom follows a class in the order of other values");
    else this.sentences.push(reordered);
  }

  private labelOf(track: number, name: string, position = "x"): Formula {
    if (track === 0) return { kind: "label", name, position };
    const names = this.names[track];
    const fitting = range(names.length).filter((at) =>
      hasLabel({ name: names[at], values: [] }, name),
    );
    return this.codes[track].isAmong(fitting, position);
  }

  private letterIs(track: number, { name, arity }: Letter): Formula {
    const arities = this.source.tracks[track]
      .filter((one) => one.name === name)
      .map((one) => one.arity);
    const values = [
      ...(arities.some((other) => other < arity) ? [hasValue(arity - 1)] : []),
      ...(arities.some((other) => other > arity) ? [not(hasValue(arity))] : []),
    ];
    if (track > 0) return and([this.codes[track].is(this.names[track].indexOf(name)), ...values]);
    const own = propositionsOf(name);
    if (own === undefined) return and([this.labelOf(0, name), ...values]);
    const all = new Set(this.names[0].flatMap((one) => propositionsOf(one) ?? []));
    const literals = [...all].map((one) =>
      own.includes(one) ? this.labelOf(0, one) : not(this.labelOf(0, one)),
    );
    return and([...literals, ...values]);
  }
}
