import { and, atomsOf, getOrCreate, InputError, mapAtoms, not, or } from "@myriad/core";
import type { Formula as Mso } from "@myriad/logics/mso";
import { YES } from "@myriad/solvers/diagrams";
import { compile } from "../compiler/compile.js";
import { Formulas } from "../compiler/formulas.js";
import { planOf } from "../compiler/planner.js";
import * as finite from "../graphs/finite.js";
import { type Graph, mapEdges, reaching, relabel, union } from "../graphs/graph.js";
import * as infinite from "../graphs/infinite.js";
import { compileInfinite, machineGraph } from "../graphs/logic.js";
import { type Language, type LanguageAtom, mentionsFormula, tapesOf } from "../model/language.js";
import { running, type SymbolicAutomaton } from "../model/symbolic.js";
import { automatonOf, buchiGraph, finiteGraph } from "./automata.js";
import type { Letters } from "./letters.js";
import { letterSignature, lower, Undecidable } from "./lowering.js";
import { describeRuns } from "./to-formula.js";

/** No value follows a tape's end. */
export function wellFormed(tape: string): SymbolicAutomaton<never> {
  const guard = running([tape]);
  const transitions = [
    { from: 0, to: 0, guard },
    { from: 0, to: 1, guard: not(guard) },
    { from: 1, to: 1, guard: not(guard) },
  ];
  return { locations: ["running", "ended"], initial: [0], transitions, final: [0, 1] };
}

/** The language as one formula, if it has nothing else. */
export function asFormula<P>(language: Language<P>): Mso<P> | undefined {
  if (atomsOf(language).some(({ kind }) => kind !== "formula")) return undefined;
  return mapAtoms(language, (atom) => (atom as { formula: Mso<P> }).formula);
}

/** Moves a negation at the top one level down, and joins the operands that are formulas. */
export function exposed<P>(language: Language<P>): Language<P> {
  const formula = asFormula(language);
  if (formula !== undefined && atomsOf(language).length > 0) return { kind: "formula", formula };
  const isNegated = language.kind === "not";
  const core = isNegated ? language.operand : language;
  if (core.kind !== "and" && core.kind !== "or") return language;
  const join = (core.kind === "and") !== isNegated ? and : or;
  const parts = core.operands.map((part) => (isNegated ? not(part) : part));
  const formulas = parts.flatMap((part) => asFormula(part) ?? []);
  const others = parts.filter((part) => asFormula(part) === undefined);
  return join<LanguageAtom<P>>(
    formulas.length === 0 ? others : [...others, { kind: "formula", formula: join(formulas) }],
  );
}

/** Builds the automata of languages, for finite or for infinite words. */
export class Builder<P> {
  private readonly known = new Map<LanguageAtom<P>, Graph>();

  constructor(
    readonly letters: Letters<P>,
    readonly isInfinite: boolean,
  ) {}

  /** What every word in a claim or construction about a language must satisfy. */
  frame(language: Language<P>): Graph[] {
    const { letters } = this;
    const tapes = tapesOf(language);
    const { alphabet, partition } = letters;
    const all = this.intersection([]);
    if (alphabet.kind === "events" && alphabet.events.length === 0) {
      return [{ ...all, edges: [[]], final: [!this.isInfinite && !mentionsFormula(language)] }];
    }
    if (this.isInfinite) {
      const guard = letters.encode(and(tapes.map((tape) => running([tape]))));
      return guard === YES ? [] : [mapEdges(all, partition, () => ({ guard }))];
    }
    return [
      ...(mentionsFormula(language) ? [finite.NON_EMPTY_WORDS] : []),
      ...tapes.map((tape) => finiteGraph(wellFormed(tape), letters)),
    ];
  }

  /** The words of a language that stands alone. */
  whole(language: Language<P>): Graph {
    const graph = this.graph(language);
    const isBare = this.isInfinite || !mentionsFormula(language);
    return isBare ? graph : this.intersection([graph, finite.NON_EMPTY_WORDS]);
  }

  /** Its verdict on the empty word is arbitrary if the language mentions a formula. */
  graph(given: Language<P>): Graph {
    const language = exposed(given);
    const space = this.letters.partition;
    switch (language.kind) {
      case "not":
        return this.complement(this.graph(language.operand));
      case "and":
        return this.intersection(language.operands.map((part) => this.graph(part)));
      case "or": {
        const parts = language.operands.map((part) => this.graph(part));
        return this.isInfinite
          ? parts.reduce((a, b) => infinite.unite(a, b, space), union([]))
          : union(parts);
      }
      default:
        return getOrCreate(this.known, language, () => this.atom(language));
    }
  }

  intersection(graphs: readonly Graph[]): Graph {
    const { intersect } = this.isInfinite ? infinite : finite;
    if (graphs.length === 0)
      return this.isInfinite ? infinite.ALL_INFINITE_WORDS : finite.ALL_WORDS;
    return graphs.reduce((left, right) => intersect(left, right, this.letters.partition));
  }

  /** The automaton that a language stands for. After `determinize` it may have more than two priorities. */
  result(language: Language<P>): Graph {
    const space = this.letters.partition;
    if (language.kind === "determinize")
      return (this.isInfinite ? infinite : finite).determinize(
        this.whole(language.source),
        false,
        space,
      );
    return this.isInfinite
      ? infinite.reduce(this.whole(language), space)
      : finite.trim(this.whole(language), space);
  }

  automaton(language: Language<P>): SymbolicAutomaton<P> {
    const { letters, isInfinite } = this;
    const automaton = automatonOf(this.result(language), letters, isInfinite);
    return letters.alphabet.kind === "tapes"
      ? { ...automaton, tapes: tapesOf(language) }
      : automaton;
  }

  formula(language: Language<P>): Mso<P> {
    const { equality } = this.letters.partition.theory;
    return describeRuns(this.automaton(language), this.isInfinite, () => {
      if (equality === undefined) throw new InputError("this needs a theory with equality");
      return { predicate: equality, arity: 2 };
    });
  }

  private complement(graph: Graph): Graph {
    const space = this.letters.partition;
    return this.isInfinite
      ? infinite.complement(graph, space)
      : finite.determinize(graph, true, space);
  }

  private atom(atom: LanguageAtom<P>): Graph {
    const { letters, isInfinite } = this;
    const space = letters.partition;
    if ((atom.kind === "concat" || atom.kind === "omega") && letters.alphabet.kind === "tapes") {
      throw new InputError(`\`${atom.kind}\` does not apply to tapes`);
    }
    const onFinite = (language: Language<P>): Graph =>
      (isInfinite ? new Builder(letters, false) : this).whole(language);
    switch (atom.kind) {
      case "automaton":
        return (isInfinite ? buchiGraph : finiteGraph)(atom.automaton, letters);
      case "formula":
        return this.compiled(atom.formula);
      case "complement":
        return this.complement(this.whole(atom.source));
      case "determinize":
        return isInfinite ? infinite.parityToBuchi(this.result(atom), space) : this.result(atom);
      case "toAutomaton": {
        if (letters.alphabet.kind === "tapes")
          throw new InputError("a relation on tapes is already an automaton");
        return this.intersection([
          this.graph(atom.source),
          ...(isInfinite ? [] : [finite.NON_EMPTY_WORDS]),
        ]);
      }
      case "toFormula":
        return this.compiled(this.formula(atom.source));
      case "concat":
        return this.withoutPriorities(
          finite.concatenate(onFinite(atom.first), this.whole(atom.source)),
        );
      case "omega":
        return isInfinite ? finite.repeatForever(onFinite(atom.source)) : union([]);
      case "project":
        return this.projected(atom);
    }
  }

  /** On finite words no edge has a priority, so that none keeps equivalent states apart. */
  private withoutPriorities(graph: Graph): Graph {
    return this.isInfinite
      ? graph
      : mapEdges(graph, this.letters.partition, () => ({ priority: 0 }));
  }

  private compiled(formula: Mso<P>): Graph {
    const { guards, partition } = this.letters;
    const f = new Formulas({ arity: 1, padded: false }, guards.meter, guards);
    const plan = planOf(f, [lower(formula, f, letterSignature(f, this.letters))]);
    const graph = this.isInfinite
      ? compileInfinite(plan, guards)
      : machineGraph(compile(plan, guards.meter)[0], guards);
    return mapEdges(graph, partition, () => ({}));
  }

  private projected(atom: LanguageAtom<P> & { kind: "project" }): Graph {
    const { letters, isInfinite } = this;
    const { guards, partition } = letters;
    const inner = new Builder(letters.fresh(), isInfinite);
    const source = inner.intersection([inner.graph(atom.source), ...inner.frame(atom.source)]);
    const flag = letters.flagOf({ kind: "has", slot: atom.tape });
    const graph = relabel(source, partition, partition.projector(atom.tape, flag));
    if (isInfinite) return infinite.reduce(graph, partition);
    // The hidden tape may outlast the others, so a state accepts if it can when they have ended.
    const ended = letters.encode(not(running(tapesOf(atom))));
    const accepting = reaching(graph, finite.finalStates(graph), ({ guard }) => {
      const last = guards.and(guard, ended);
      if (!partition.possible(last)) return false;
      if (partition.isExact || partition.choose(last)) return true;
      throw new Undecidable(
        "the theory of letters cannot tell whether a guard on a hidden tape is satisfiable",
      );
    });
    return { ...graph, final: graph.final.map((_, state) => accepting.has(state)) };
  }
}
