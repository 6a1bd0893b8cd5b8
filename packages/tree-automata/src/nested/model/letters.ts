import { and, atomsOf, getOrCreate, InputError, type Meter, range } from "@myriad/core";
import {
  bracketsOf,
  type DataEvent,
  type DataValue,
  distinctValues,
  formatEvent,
  letter,
  propositionsOf,
  unusedValues,
  type Word,
} from "@myriad/data-words";
import { type Formula as Ltl, subformulas } from "@myriad/logics";
import { type Formula as Mso, subformulas as msoParts } from "@myriad/logics/mso";
import { subexpressions } from "@myriad/logics/nested";
import { allAtoms, type Alphabet, type Atom, type Language } from "./claims.js";

const MOST_LETTERS = 2 ** 16;

/** All that some sets can see of an event. */
class Distinctions {
  readonly names = new Set<string>();
  readonly events: DataEvent[] = [];
  /** For each event, or for all under "", and for each of its values, what that is compared with. */
  private readonly constants = new Map<string, DataValue[][]>();
  /** Whether values are compared in another way than for equality with a constant. */
  comparesValues = false;

  constantsOf(name: string, index: number): DataValue[] {
    return (getOrCreate(this.constants, name, () => [])[index] ??= []);
  }

  addWord(word: Word): void {
    for (const event of word) {
      this.events.push(event);
      for (const name of propositionsOf(event.name) ?? []) this.names.add(name);
    }
  }

  addLtl(formula: Ltl): void {
    for (const part of subformulas(formula)) {
      if (part.kind === "modality") this.addMso(part.modality.body);
      else if (part.kind === "event") {
        this.names.add(part.name);
        part.arguments?.forEach((term, at) => {
          if (term.kind === "literal") this.constantsOf(part.name, at).push(term.value);
          else if (term.kind === "any") this.constantsOf(part.name, at);
          else this.comparesValues = true;
        });
      } else if (part.kind === "compare") {
        const constants = this.constantsOf("", 0);
        for (const term of [part.left, part.right])
          if (term.kind === "literal") constants.push(term.value);
        this.comparesValues ||= /[<>]/.test(part.comparator);
      } else this.comparesValues ||= "variable" in part;
    }
  }

  addMso(formula: Mso): void {
    for (const part of msoParts(formula)) {
      if (part.kind === "label") this.names.add(part.name);
      if (part.kind !== "test") continue;
      const { body } = part.predicate;
      const [value] =
        body.kind === "compare" && /^[!=]=$/.test(body.comparator)
          ? [body.left, body.right].flatMap((term) => (term.kind === "value" ? [term.value] : []))
          : [];
      const isPlain =
        body.kind === "compare" && [body.left, body.right].some(({ kind }) => kind === "variable");
      if (value === undefined || !isPlain) this.comparesValues = true;
      else this.constantsOf("", part.values[0].index).push(value);
    }
  }

  /** The constants that a value of an event is compared with. */
  relevant(name: string, index: number): DataValue[] {
    const names = [...this.constants.keys()].filter(
      (one) => one === "" || one === name || propositionsOf(name)?.includes(one),
    );
    return distinctValues(
      names.flatMap((one) => this.constants.get(one)![index] ?? []),
      "equality",
    );
  }

  get seesValues(): boolean {
    return this.constants.size > 0;
  }
}

function distinctionsOf(language: Language, { nestings, threads = [] }: Alphabet): Distinctions {
  const found = new Distinctions();
  const add = (names: readonly string[]): void => names.forEach((name) => found.names.add(name));
  for (const { calls, returns } of nestings) add([...calls, ...returns]);
  for (const { events } of threads) add(events);
  for (const atom of allAtoms(language)) {
    if ("word" in atom) found.addWord(atom.word);
    if (atom.kind === "ltl") found.addLtl(atom.formula);
    else if (atom.kind === "mso") found.addMso(atom.formula);
    else if (atom.kind === "preimage") add([atom.event]);
    else if (atom.kind === "automaton")
      for (const { on } of atom.automaton.transitions)
        if (on) atomsOf(on).forEach((one) => found.addLtl(one));
    for (const part of atom.kind === "expression" ? subexpressions(atom.expression) : [])
      if (part.kind === "event") add([part.name]);
  }
  return found;
}

/** Whether a language compares values with each other or by order, so that no finite alphabet serves. */
export function comparesValues(language: Language, alphabet: Alphabet): boolean {
  return distinctionsOf(language, alphabet).comparesValues;
}

/** The propositions that a language can see. */
function visibleProps(
  language: Language,
  alphabet: Extract<Alphabet, { props: unknown }>,
): string[] {
  const { names } = distinctionsOf(language, alphabet);
  const hasTrace = [...allAtoms(language)].some(({ kind }) => kind === "trace");
  return alphabet.props.filter((name) => hasTrace || names.has(name));
}

/** The propositions that only the `ltl` formulas among a language's own atoms read, and without values. */
export function tableauProps(language: Language, alphabet: Alphabet): string[] {
  if (!("props" in alphabet)) return [];
  const others = atomsOf(language).flatMap((atom): Atom[] =>
    atom.kind !== "ltl"
      ? [atom]
      : subformulas(atom.formula).flatMap((part): Atom[] => {
          if (part.kind === "modality") return [{ kind: "mso", formula: part.modality.body }];
          return part.kind === "event" && part.arguments ? [{ kind: "ltl", formula: part }] : [];
        }),
  );
  const shared = visibleProps(and(others), alphabet);
  return visibleProps(language, alphabet).filter((name) => !shared.includes(name));
}

function requireFew(count: number): void {
  if (count <= MOST_LETTERS) return;
  throw new InputError(
    `this tells apart more than ${MOST_LETTERS} kinds of position, which is the limit`,
  );
}

/**
 * One event of each kind that a language tells apart, unless it `comparesValues`.
 *
 * @param given Events to have among them.
 * @throws InputError if there are too many.
 */
export function lettersOf(
  language: Language,
  alphabet: Alphabet,
  meter: Meter,
  given: Word = [],
): DataEvent[] {
  const found = distinctionsOf(language, alphabet);
  const taken = found.events.flatMap(({ values }) => values);
  let shapes: readonly { name: string; arity?: number }[];
  if ("events" in alphabet) shapes = alphabet.events;
  else {
    const props = visibleProps(language, alphabet);
    requireFew(2 ** props.length);
    shapes = range(2 ** props.length).flatMap((bits) => {
      meter.tick(props.length);
      const { name } = letter(props.filter((_, at) => (bits >> at) & 1));
      return found.seesValues || taken.length > 0 ? [{ name }, { name, arity: 1 }] : [{ name }];
    });
  }
  const letters = new Map<string, DataEvent>();
  const add = (event: DataEvent): void => {
    meter.tick();
    if (bracketsOf(event, alphabet.nestings).length <= 1) letters.set(formatEvent(event), event);
  };
  for (const { name, arity = 0 } of shapes) {
    let tuples: DataValue[][] = [[]];
    for (const at of range(arity)) {
      const constants = found.relevant(name, at);
      const choices = [unusedValues([...taken, ...constants])(), ...constants];
      requireFew(letters.size + tuples.length * choices.length);
      tuples = tuples.flatMap((tuple) => choices.map((value) => [...tuple, value]));
    }
    for (const values of tuples) add({ name, values });
  }
  for (const event of [...found.events, ...given]) add(event);
  return [...letters.values()];
}
