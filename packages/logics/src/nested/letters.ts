import { InputError } from "@myriad/core";
import {
  compareValues,
  type DataEvent,
  type DataValue,
  hasLabel,
  sameValue,
  type Signature,
  takesPart,
} from "@myriad/data-words";
import type { Argument } from "../ltl/formula.js";
import type { Atom } from "../mso/formula.js";
import { evaluatePredicate, type Predicate } from "../mso/predicate.js";
import type { Core } from "./core.js";
import { threadNamed } from "./ways.js";

export type Test = (Core & { kind: "test" })["test"];

/** Whether an event meets an atom of `ltl`. A variable without a value equals nothing. */
export function meets(
  test: Test,
  event: DataEvent,
  signature: Signature,
  values?: ReadonlyMap<string, DataValue | undefined>,
): boolean {
  if (test.kind === "at") return takesPart(threadNamed(test.thread, signature), event);
  const valueOf = (term: Argument): DataValue | undefined => {
    if (term.kind === "variable") return values?.get(term.name);
    return term.kind === "literal" ? term.value : event.values[0];
  };
  const same = (left?: DataValue, right?: DataValue): boolean =>
    left !== undefined && right !== undefined && sameValue(left, right);
  if (test.kind === "event") {
    const fits = (term: Argument, at: number): boolean =>
      term.kind === "any" ? at < event.values.length : same(valueOf(term), event.values[at]);
    return hasLabel(event, test.name) && (test.arguments?.every(fits) ?? true);
  }
  const { comparator } = test;
  const [left, right] = [valueOf(test.left), valueOf(test.right)];
  if (comparator === "==" || comparator === "!=")
    return same(left, right) === (comparator === "==");
  if ([left, right].some((side) => side === undefined || typeof side === "string")) return false;
  const order = compareValues(left!, right!);
  return comparator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
}

export function holds(predicate: Predicate, values: readonly DataValue[]): boolean {
  const truth = evaluatePredicate(predicate, values);
  if (truth !== undefined) return truth;
  throw new InputError("on nested words, a predicate cannot have quantifiers");
}

/** An atom of `mso` that looks at the event of one position, as that position and a test. */
export function letterTestOf(
  atom: Atom,
  signature: Signature,
): [position: string, test: (event: DataEvent) => boolean] | undefined {
  if (atom.kind === "label") return [atom.position, (event) => hasLabel(event, atom.name)];
  if (atom.kind === "relation" && atom.name === "at")
    return [atom.left, (event) => takesPart(threadNamed(atom.of, signature), event)];
  if (atom.kind !== "test" || new Set(atom.values.map((one) => one.position)).size !== 1)
    return undefined;
  return [
    atom.values[0].position,
    ({ values }) =>
      atom.values.every(({ index }) => index < values.length) &&
      holds(
        atom.predicate,
        atom.values.map(({ index }) => values[index]),
      ),
  ];
}
