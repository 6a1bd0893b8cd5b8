import { type Budget, getOrCreate, InputError, Meter, type Outcome } from "@myriad/core";
import { type DataEvent, lasso } from "@myriad/data-words";
import { Diagrams, NO } from "@myriad/solvers/diagrams";
import { trim } from "../graphs/finite.js";
import { type Graph, isDeterministic, mapEdges, type Space, union } from "../graphs/graph.js";
import { pruneSimulated } from "../graphs/reduction.js";
import { findLasso, findMissing, type Path } from "../graphs/search.js";
import {
  allAtoms,
  type Alphabet,
  contains,
  type Language,
  needsAutomaton,
  type Specimen,
  type SymbolicClaim,
  type SymbolicEvidence,
} from "../model/language.js";
import type { Theory } from "../theories/theory.js";
import { withinWork } from "../work.js";
import { writtenGraph } from "./automata.js";
import { chainGraph } from "./chains.js";
import { asFormula, Builder, exposed } from "./languages.js";
import { Letters } from "./letters.js";
import { Undecidable } from "./lowering.js";
import { Partition } from "./partition.js";
import { holdsIn, searchBlindly, withAutomata } from "./plain.js";
import { findForest, planLanguage } from "./plans.js";

const REPLAY_WORK = 5_000_000;
const SEARCH_WORK = 5_000_000;

const UNDECIDED_GUARD =
  "the theory of letters cannot tell whether a guard is satisfiable, as happens with a product of variables";

export function lettersOf<P>(alphabet: Alphabet, theory: Theory<P>, meter: Meter): Letters<P> {
  return new Letters(alphabet, new Partition(theory, new Diagrams(meter)));
}

/** A search that may use only some guards. It gives the guards of a member, and how they make it. */
type Search = (
  space: Space,
) => { guards: readonly number[]; specimen(letters: DataEvent[]): Specimen } | undefined;

/** Undecided guards count as satisfiable for a proof of emptiness, and as unsatisfiable for a witness. */
function settle<P>(search: Search, letters: Letters<P>): Specimen | undefined {
  const { guards, partition } = letters;
  const known = new Map<number, DataEvent | null>([[NO, null]]);
  const letterIn = (guard: number): DataEvent | null =>
    getOrCreate(known, guard, () => letters.letterIn(guard) ?? null);
  let found = search(partition);
  if (found === undefined) return undefined;
  if (!found.guards.every(letterIn))
    found = search({ guards, possible: (guard) => letterIn(guard) !== null });
  if (found === undefined) throw new Undecidable(UNDECIDED_GUARD);
  return found.specimen(found.guards.map((guard) => letterIn(guard)!));
}

function wordOf({ prefix, loop }: Path): ReturnType<Search> {
  return {
    guards: [...prefix, ...(loop ?? [])],
    specimen: (events) =>
      loop ? lasso(events.slice(0, prefix.length), events.slice(prefix.length)) : events,
  };
}

function operandsOf<P>(kind: "and" | "or", given: Language<P>): Language<P>[] {
  const language = exposed(given);
  return language.kind === kind
    ? language.operands.flatMap((part) => operandsOf(kind, part))
    : [language];
}

/** What a conjunction negates is not complemented, but searched with antichains. */
function wordSearch<P>(language: Language<P>, builder: Builder<P>): Search {
  const { partition } = builder.letters;
  const frame = builder.frame(language);
  const cases = operandsOf("or", language).map((one): [Graph, Graph] => {
    const parts = operandsOf("and", one);
    const isLazy = (part: Language<P>): part is Language<P> & { kind: "not" } =>
      part.kind === "not" && !builder.isInfinite;
    const required = parts.filter((part) => !isLazy(part)).map((part) => builder.graph(part));
    const excluded = union(parts.filter(isLazy).map(({ operand }) => builder.graph(operand)));
    return [
      builder.intersection([...required, ...frame]),
      pruneSimulated(trim(excluded, partition), partition),
    ];
  });
  return (space) => {
    const paths = cases.flatMap(
      ([required, excluded]) =>
        (builder.isInfinite
          ? findLasso(required, (guard) => space.possible(guard), space.guards.meter)
          : findMissing(required, excluded, space)) ?? [],
    );
    const [shortest] = paths.sort((a, b) => a.prefix.length - b.prefix.length);
    return shortest && wordOf(shortest);
  };
}

function treeSearch<P>(language: Language<P>, letters: Letters<P>): Search {
  const find = findForest(planLanguage(language, letters, 2), letters);
  return (space) => {
    const found = find((guard) => space.possible(guard));
    return (
      found && { guards: found.guards, specimen: (nodes) => ({ nodes, parents: found.parents }) }
    );
  };
}

class Decision<P> {
  private readonly letters: Letters<P>;
  private readonly builder: Builder<P>;

  constructor(
    private readonly claim: SymbolicClaim<P>,
    private readonly theory: Theory<P>,
    private readonly meter: Meter,
  ) {
    this.letters = lettersOf(claim.alphabet, theory, meter);
    this.builder = new Builder(this.letters, claim.on === "infinite words");
  }

  outcome(method: string): Outcome<SymbolicEvidence> {
    const { claim, letters, builder } = this;
    const { language, on } = claim;
    if (on === "full tree") return { verdict: this.isTrue() ? "fails" : "holds", method };
    if (claim.kind === "deterministic")
      return { verdict: this.isDeterministic() ? "holds" : "fails", method };
    if (claim.kind === "accepts") {
      const { specimen } = claim;
      return {
        verdict: this.contains(specimen) ? "holds" : "fails",
        method,
        evidence: { kind: "specimen", specimen },
      };
    }
    const specimen = settle(
      on === "finite trees" ? treeSearch(language, letters) : wordSearch(language, builder),
      letters,
    );
    if (specimen === undefined) {
      const isDerivable = on !== "infinite words" && letters.partition.isExact;
      return {
        verdict: "holds",
        method,
        evidence: isDerivable ? { kind: "derivation" } : undefined,
      };
    }
    if (!this.contains(specimen)) throw new Error("a witness does not replay");
    return { verdict: "fails", method, evidence: { kind: "specimen", specimen } };
  }

  /** Outside the decidable, a short member still refutes emptiness. */
  fallback(method: string, reason: string): Outcome<SymbolicEvidence> {
    const { claim, theory, builder } = this;
    const isPlain = ![...allAtoms(claim.language)].some((atom) =>
      needsAutomaton(atom, builder.isInfinite),
    );
    if (
      claim.kind !== "empty" ||
      claim.on === "full tree" ||
      claim.alphabet.kind === "tapes" ||
      !isPlain ||
      reason === UNDECIDED_GUARD
    ) {
      return { verdict: "unknown", method, reason };
    }
    try {
      const specimen = withinWork(SEARCH_WORK, this.meter, (meter) =>
        searchBlindly(claim, theory, meter),
      );
      if (specimen)
        return {
          verdict: "fails",
          method: "bounded-search",
          evidence: { kind: "specimen", specimen },
        };
    } catch (error) {
      if (!(error instanceof Undecidable)) throw error;
    }
    return {
      verdict: "unknown",
      method: "bounded-search",
      reason: `${reason}, and a bounded search found no witness`,
    };
  }

  /** By the plain semantics, or for formulas on which that is too slow, by their automata. */
  private contains(specimen: Specimen): boolean {
    const { claim, builder, theory, meter } = this;
    const check = (language: Language<P>, own: Meter): boolean =>
      contains(language, specimen, holdsIn(theory, own), own);
    if (claim.on === "finite trees") return check(claim.language, meter);
    const plain = withAutomata(claim.language, builder);
    const quick = withinWork(REPLAY_WORK, meter, (own) => check(plain, own));
    try {
      return (
        quick ??
        check(
          withAutomata(plain, builder, ({ kind }) => kind === "formula"),
          meter,
        )
      );
    } catch (error) {
      if (error instanceof Undecidable) return check(plain, meter);
      throw error;
    }
  }

  private isTrue(): boolean {
    const { guards, partition } = this.letters;
    const sentence = asFormula(this.claim.language);
    if (sentence === undefined || this.claim.kind !== "empty")
      throw new InputError("a claim on the full tree takes only formulas");
    const graph = chainGraph(sentence, partition);
    if (!findLasso(graph, (guard) => partition.possible(guard), guards.meter)) return false;
    if (findLasso(graph, (guard) => partition.choose(guard) !== undefined, guards.meter))
      return true;
    throw new Undecidable(UNDECIDED_GUARD);
  }

  private isDeterministic(): boolean {
    const {
      claim: { language },
      letters,
      builder,
    } = this;
    const { guards, partition } = letters;
    const graph =
      language.kind === "automaton"
        ? writtenGraph(language.automaton, letters)
        : builder.result(language);
    if (graph === undefined) return false;
    if (isDeterministic(graph, partition)) return true;
    const sure = { guards, possible: (guard: number) => partition.choose(guard) !== undefined };
    if (
      isDeterministic(
        mapEdges(graph, sure, () => ({})),
        sure,
      )
    )
      throw new Undecidable(UNDECIDED_GUARD);
    return false;
  }
}

function methodOf<P>({ kind, on, language }: SymbolicClaim<P>): string {
  if (on === "full tree") return "chain-logic";
  if (kind === "accepts") return "symbolic-membership";
  if (on === "infinite words") return "symbolic-buchi";
  return on === "finite trees" || asFormula(language) ? "mso-compiler" : "symbolic-antichains";
}

/**
 * Decides a claim about symbolic automata and MSO formulas. On the full tree a language is empty if
 * its sentence is false.
 *
 * @throws InputError if a formula or construction has no meaning on the claim's structures.
 */
export function decideSymbolic<P>(
  claim: SymbolicClaim<P>,
  theory: Theory<P>,
  budget?: Budget | Meter,
): Outcome<SymbolicEvidence> {
  const meter = Meter.of(budget);
  const method = methodOf(claim);
  return meter.attempt(method, () => {
    const decision = new Decision(claim, theory, meter);
    try {
      return decision.outcome(method);
    } catch (error) {
      if (error instanceof Undecidable) return decision.fallback(method, error.message);
      throw error;
    }
  });
}
