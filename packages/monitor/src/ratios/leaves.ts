import { getOrCreate, InputError } from "@myriad/core";
import { textOf } from "@myriad/data-words/logs";
import {
  evaluate,
  type EventAtom,
  type EventType,
  type Formula,
  formatFormula,
  orderedQuantifiers,
  partsOf,
  subformulas,
} from "@myriad/logics";

/** The values of the leading variables. `undefined` stands for all that the log has not singled out. */
export type Key = readonly string[] | undefined;

export type Test = (type: number, values: readonly string[], key: Key) => boolean;

const MOST_REMEMBERED = 10_000;

export function cannotWatch(part: Formula, fault: string): InputError {
  return new InputError(`in a watched formula that counts, \`${formatFormula(part)}\` ${fault}`);
}

/** The parts of a formula that speak of one event only, and what they need of the log. */
export class Leaves {
  /** For each event type, the ways in which its values spell a key. */
  readonly keys: number[][][];
  /** For each event type, whether it matters whatever the key. */
  readonly isShared: boolean[];
  /** Whether even an event that is not declared can matter. */
  seesAll = false;
  readonly numeric: (readonly [number, number])[] = [];
  readonly atoms: EventAtom[] = [];

  constructor(
    private readonly events: readonly EventType[],
    private readonly leading: readonly string[],
  ) {
    this.keys = events.map(() => []);
    this.isShared = events.map(() => false);
  }

  testOf(formula: Formula): Test {
    this.survey(formula, new Map(), orderedQuantifiers(formula));
    if (formula.kind === "truth") return () => formula.value;
    if (formula.kind !== "event") return this.byDefinition(formula);
    const fits = this.events.map((_, type) => this.matches(formula, type));
    const tests = (formula.arguments ?? []).flatMap((term, at): Test[] => {
      if (term.kind === "any") return [];
      if (term.kind === "data") return [(_, values) => values[at] === values[0]];
      const [text, place] =
        term.kind === "literal"
          ? [textOf(term.value), -1]
          : [undefined, this.leading.indexOf(term.name)];
      return [(_, values, key) => values[at] === (text ?? key?.[place])];
    });
    return tests.reduce<Test>(
      (earlier, test) => (type, values, key) =>
        earlier(type, values, key) && test(type, values, key),
      (type) => type >= 0 && fits[type],
    );
  }

  private matches({ name, arguments: given }: EventAtom, type: number): boolean {
    const { name: own, parameters } = this.events[type];
    return name === own && (given ?? parameters).length === parameters.length;
  }

  /** @param bound For each variable of an inner quantifier, whether it is compared by order. */
  private survey(
    formula: Formula,
    bound: ReadonlyMap<string, boolean>,
    ordered: ReadonlySet<Formula>,
  ): void {
    const terms =
      formula.kind === "compare"
        ? [formula.left, formula.right]
        : formula.kind === "event"
          ? (formula.arguments ?? [])
          : [];
    const names = terms.map((term) => (term.kind === "variable" ? term.name : undefined));
    const places = this.leading.map((name) => (bound.has(name) ? -1 : names.indexOf(name)));
    const isKeyed = places.some((place) => place >= 0);
    this.seesAll ||= formula.kind === "freeze" || terms.some(({ kind }) => kind === "data");
    if (isKeyed && formula.kind === "compare")
      throw cannotWatch(formula, "compares a leading variable");
    if (isKeyed && places.includes(-1))
      throw cannotWatch(formula, "must have all of the leading variables, or none");
    if (formula.kind === "event") {
      this.atoms.push(formula);
      for (const type of this.events.keys()) {
        if (!this.matches(formula, type)) continue;
        if (!isKeyed) this.isShared[type] = true;
        else if (!this.keys[type].some((other) => `${other}` === `${places}`))
          this.keys[type].push(places);
        names.forEach(
          (name, at) => name !== undefined && bound.get(name) && this.numeric.push([type, at]),
        );
      }
    }
    const inner =
      "variable" in formula ? new Map(bound).set(formula.variable, ordered.has(formula)) : bound;
    for (const part of partsOf(formula)) this.survey(part, inner, ordered);
  }

  /** The reference evaluator is slow, so its answers are kept for the values that it looks at. */
  private byDefinition(formula: Formula): Test {
    const { events, leading, seesAll } = this;
    const atoms = subformulas(formula).filter((part) => part.kind === "event");
    const quantified = new Set(
      subformulas(formula).flatMap((part) => ("variable" in part ? part.variable : [])),
    );
    const isRead = events.map(({ parameters }, type) =>
      parameters.map((_, at) => {
        const terms = atoms.flatMap(
          (atom) => (this.matches(atom, type) && atom.arguments?.[at]) || [],
        );
        const isKey = terms.map((term) => term.kind === "variable" && !quantified.has(term.name));
        return terms.some((term, index) => term.kind !== "any" && !isKey[index]);
      }),
    );
    const known = new Map<string, boolean>();
    return (type, values, key) => {
      let seen = seesAll ? JSON.stringify([type, key, values]) : `${type}`;
      for (let at = 0; type >= 0 && at < values.length; at++) {
        if (isRead[type][at]) seen += ` ${values[at].length} ${values[at]}`;
        for (const own of key ?? []) seen += own === values[at] ? "=" : "!";
      }
      if (known.size > MOST_REMEMBERED) known.clear();
      return getOrCreate(known, seen, () => {
        const stranger = `${values.join("")}\0`;
        const bindings = Object.fromEntries(
          leading.map((name, at) => [name, key?.[at] ?? stranger]),
        );
        return evaluate(formula, [{ name: events[type]?.name ?? "", values }], {
          bindings,
          asText: true,
        });
      });
    };
  }
}
