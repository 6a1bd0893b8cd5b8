import { FALSE, mapAtoms, type Meter, not, TRUE } from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import { POSITIONS, rewrite } from "./model/relations.js";
import { distinctSomewhere } from "./logic/writing.js";
import type { ClassAutomaton } from "./model/automaton.js";
import type { Acceptor, Language, Letter } from "./model/language.js";
import { accepts } from "./model/membership.js";
import { reads } from "./model/steps.js";

/** What a demand reads: the names of a track, along the positions or by the values at an index. */
interface Stream {
  readonly track: number;
  readonly order: number;
}

export type Demand = Stream &
  (
    | {
        readonly kind: "automaton";
        readonly automaton: ClassAutomaton;
        readonly accepts: boolean;
        /** The track that a transducer writes. */
        readonly output?: number;
      }
    | { readonly kind: "perValue"; readonly language: Language; readonly accepts: boolean }
    /** Its free sets are those of the case. */
    | { readonly kind: "sentence"; readonly formula: Formula }
    /** Each event has a value of its own at `order`. */
    | { readonly kind: "distinct" }
    /** Something that no translation expresses, and that is therefore left out. */
    | { readonly kind: "gap"; readonly reason: string }
  );

/** One alternative of a language. Apart from the case of the empty word, it has only other words. */
export interface Case {
  readonly demands: readonly Demand[];
  /** The letters of each track. The first is the word itself, and the others come from transducers. */
  readonly tracks: readonly (readonly Letter[])[];
  readonly isOfEmptyWord: boolean;
}

class Splitter {
  readonly tracks: (readonly Letter[])[];
  private sets = 0;

  constructor(
    alphabet: readonly Letter[],
    private readonly meter: Meter,
  ) {
    this.tracks = [alphabet];
  }

  language(language: Language, wanted: boolean, at: Stream): Demand[][] {
    if (language.kind === "not") return this.language(language.operand, !wanted, at);
    if (!("operands" in language)) return this.atom(language, wanted, at);
    const parts = language.operands.map((operand) => this.language(operand, wanted, at));
    return (language.kind === "and") === wanted ? this.product(parts) : parts.flat();
  }

  private atom(atom: Acceptor, accepts: boolean, at: Stream): Demand[][] {
    switch (atom.kind) {
      case "formula":
        return this.sentence(atom.formula, accepts, at);
      case "automaton":
      case "perValue":
        return [[{ ...atom, ...at, accepts }]];
      case "sorted": {
        const inner = { ...at, order: atom.index };
        const cases = this.language(atom.language, accepts, inner);
        const distinct = cases.map((rest): Demand[] => [{ kind: "distinct", ...inner }, ...rest]);
        if (accepts) return distinct;
        return [...this.sentence(distinctSomewhere(atom.index), true, at), ...distinct];
      }
      case "pipe": {
        // A word is rejected only if the transducer has no run, or some run writes a word that is.
        const { transducer: automaton } = atom;
        const output = this.tracks.push(outputsOf(automaton, this.tracks[at.track])) - 1;
        const writing: Demand = { kind: "automaton", automaton, accepts: true, output, ...at };
        const cases = this.language(atom.language, accepts, { ...at, track: output });
        if (accepts) return cases.map((rest) => [writing, ...rest]);
        const reason =
          "a `pipe` has to reject, which is undecidable if its transducer has a choice";
        const doubt: Demand[] = hasChoice(automaton, this.tracks[at.track])
          ? [{ kind: "gap", reason, ...at }]
          : [];
        return [
          [{ kind: "automaton", automaton, accepts: false, ...at }],
          ...cases.map((rest) => [writing, ...doubt, ...rest]),
        ];
      }
    }
  }

  private sentence(formula: Formula, wanted: boolean, at: Stream): Demand[][] {
    const inner = (part: Formula, sign = wanted): Demand[][] => this.sentence(part, sign, at);
    if (formula.kind === "not") return inner(formula.operand, !wanted);
    if (formula.kind === "and" || formula.kind === "or") {
      const parts = formula.operands.map((operand) => inner(operand));
      return (formula.kind === "and") === wanted ? this.product(parts) : parts.flat();
    }
    if (formula.kind === "call") return inner(formula.definition.body);
    if (formula.kind === "iff")
      return [true, false].flatMap((sign) =>
        this.product([inner(formula.left, sign), inner(formula.right, sign === wanted)]),
      );
    if (formula.kind === "exists" && formula.sort === "set" && wanted) {
      const name = `Set${++this.sets}_`;
      return inner(rewrite(formula.body, (atom) => atom, [formula.variable, name]));
    }
    return [[{ kind: "sentence", formula: wanted ? formula : not(formula), ...at }]];
  }

  private product(factors: readonly Demand[][][]): Demand[][] {
    return factors.reduce(
      (cases, factor) =>
        cases.flatMap((left) =>
          factor.map((right) => {
            this.meter.tick(1 + left.length + right.length);
            return [...left, ...right];
          }),
        ),
      [[]],
    );
  }
}

function outputsOf({ transitions }: ClassAutomaton, letters: readonly Letter[]): Letter[] {
  const outputs = letters.flatMap((letter) =>
    transitions
      .filter((step) => reads(step, letter))
      .map(({ emit = letter.name }) => ({ ...letter, name: emit })),
  );
  return [...new Map(outputs.map((one) => [`${one.arity} ${one.name}`, one])).values()];
}

function hasChoice({ starts, transitions }: ClassAutomaton, letters: readonly Letter[]): boolean {
  const overlaps = (letter: Letter): boolean => {
    const sources = transitions.filter((step) => reads(step, letter)).map(({ from }) => from);
    return new Set(sources).size < sources.length;
  };
  return starts.length > 1 || letters.some(overlaps);
}

/** The disjunctive normal form of a language, down to its automata and quantified sentences. */
export function casesOf(language: Language, alphabet: readonly Letter[], meter: Meter): Case[] {
  const onEmptyWord = mapAtoms(language, (atom): Language => {
    const truth = accepts(atom, [], { budget: meter });
    return truth === undefined ? atom : truth ? TRUE : FALSE;
  });
  return [onEmptyWord, language].flatMap((whole, at) => {
    const splitter = new Splitter(at === 0 ? [] : alphabet, meter);
    const cases = splitter.language(whole, true, { track: 0, order: POSITIONS });
    return cases.map((demands) => ({ demands, tracks: splitter.tracks, isOfEmptyWord: at === 0 }));
  });
}
