import { InputError, mapAtoms, type Meter } from "@myriad/core";
import { type DataEvent, type DataValue, letter } from "@myriad/data-words";
import { subformulas } from "@myriad/logics/mso";
import {
  allAtoms,
  contains,
  type Language,
  needsAutomaton,
  type Specimen,
  type SymbolicClaim,
} from "../model/language.js";
import type { Holds } from "../model/symbolic.js";
import type { Theory } from "../theories/theory.js";
import type { Builder } from "./languages.js";
import { Undecidable } from "./lowering.js";

/** The language with some atoms replaced by their automata. */
export function withAutomata<P>(
  language: Language<P>,
  builder: Builder<P>,
  replaces = needsAutomaton<P>,
): Language<P> {
  return mapAtoms(language, (atom): Language<P> => {
    if (!replaces(atom, builder.isInfinite)) {
      return "source" in atom
        ? { ...atom, source: withAutomata(atom.source, builder, replaces) }
        : atom;
    }
    const source = { kind: "automaton", automaton: builder.automaton(atom) } as const;
    return atom.kind === "formula" ? { kind: "toFormula", source } : source;
  });
}

export function holdsIn<P>(theory: Theory<P>, meter: Meter): Holds<P> {
  return (predicate, values) => {
    const truth = theory.holds(predicate, values, meter);
    if (truth === undefined)
      throw new Undecidable("the theory of letters cannot evaluate a predicate");
    return truth;
  };
}

function* tuples<Item>(items: readonly Item[], length: number): Generator<Item[]> {
  if (length === 0) return yield [];
  for (const rest of tuples(items, length - 1)) for (const item of items) yield [...rest, item];
}

function* shapes(size: number): Generator<number[]> {
  if (size === 1) return yield [-1];
  for (const parents of shapes(size - 1)) {
    for (let parent = size - 2; parent >= 0; parent = parents[parent]) yield [...parents, parent];
    yield [...parents, -1];
  }
}

/** Tries ever longer words or larger trees, over ever more values. It ends only with a member. */
export function searchBlindly<P>(
  { language, alphabet, on }: SymbolicClaim<P>,
  theory: Theory<P>,
  meter: Meter,
): Specimen {
  const predicates = [...allAtoms(language)].flatMap((atom) =>
    atom.kind === "formula"
      ? [...subformulas(atom.formula)].flatMap((part) =>
          part.kind === "test" ? [part.predicate] : [],
        )
      : [],
  );
  const samples = theory.samples?.(predicates) ?? [];
  const holds = holdsIn(theory, meter);
  const lettersOver = (values: readonly DataValue[]): DataEvent[] => {
    const found: DataEvent[] = [];
    const add = (event: DataEvent): unknown => (meter.tick(), found.push(event));
    if (alphabet.kind === "events") {
      for (const { name, arity } of alphabet.events)
        for (const own of tuples(values, arity)) add({ name, values: own });
    } else if (alphabet.kind === "props") {
      for (const bits of tuples([false, true], alphabet.props.length)) {
        for (const value of [undefined, ...values])
          add(
            letter(
              alphabet.props.filter((_, at) => bits[at]),
              value,
            ),
          );
      }
    } else throw new InputError("a formula cannot speak of tapes");
    return found;
  };
  for (let effort = 1; ; effort++) {
    for (let size = 1; size <= effort; size++) {
      meter.tick();
      for (const nodes of tuples(
        lettersOver(samples.slice(0, Math.min(effort, 2 * (effort - size) + 1))),
        size,
      )) {
        const specimens: Specimen[] =
          on === "finite trees"
            ? [...shapes(size)].map((parents) => ({ nodes, parents }))
            : on === "finite words"
              ? [nodes]
              : nodes.map((_, at) => ({ prefix: nodes.slice(0, at), loop: nodes.slice(at) }));
        meter.tick(20 * specimens.length);
        const member = specimens.find((specimen) => contains(language, specimen, holds, meter));
        if (member !== undefined) return member;
      }
    }
  }
}
