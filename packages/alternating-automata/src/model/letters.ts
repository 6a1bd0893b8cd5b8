import { and, BudgetExhausted, FALSE, TRUE } from "@myriad/core";
import { letter, propositionsOf } from "@myriad/data-words";
import type { Argument } from "@myriad/logics";
import {
  compare,
  type EventType,
  literal,
  parameter,
  POSITIONS,
  type Term,
} from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import type { Transition } from "./automaton.js";
import type { Atom } from "./normal-form.js";

const MOST_PROPS = 10;

/** The events of an alphabet. With propositions there are two for each set, with and without a value. */
export function eventsOf(alphabet: Alphabet): readonly EventType[] {
  if ("events" in alphabet) return alphabet.events;
  if (alphabet.props.length > MOST_PROPS) {
    const reason = `this lists every set of propositions, and so takes at most ${MOST_PROPS} of them`;
    throw new BudgetExhausted("memory", reason);
  }
  return alphabet.props
    .reduce<string[][]>((sets, name) => [...sets, ...sets.map((set) => [...set, name])], [[]])
    .flatMap((set) => POSITIONS.map(({ parameters }) => ({ name: letter(set).name, parameters })));
}

/** Whether an event, or a proposition, is true at a position with this event. */
export function hasLabel(alphabet: Alphabet, event: { name: string }, label: string): boolean {
  return "props" in alphabet ? !!propositionsOf(event.name)?.includes(label) : event.name === label;
}

/**
 * An atom at an event, as a guard.
 *
 * @param termOf What stands for a variable, or `null` if it has no value.
 */
export function guardOf(
  atom: Atom,
  alphabet: Alphabet,
  event: EventType,
  termOf: (variable: string) => Term | null,
): Transition["guard"] {
  const read = (term: Exclude<Argument, { kind: "any" }>): Term | null => {
    if (term.kind === "data") return event.parameters.length > 0 ? parameter(0) : null;
    return term.kind === "literal" ? literal(term.value) : termOf(term.name);
  };
  const test = (
    left: Term | null,
    comparator: Parameters<typeof compare>[1],
    right: Term | null,
  ): Transition["guard"] =>
    (left && right
      ? compare(left, comparator, right)
      : comparator === "!="
        ? TRUE
        : FALSE) as Transition["guard"];
  if (atom.kind === "compare") return test(read(atom.left), atom.comparator, read(atom.right));
  const { arguments: given } = atom;
  if (!hasLabel(alphabet, event, atom.name)) return FALSE;
  if (given === undefined) return TRUE;
  if (given.length !== event.parameters.length) return FALSE;
  return and(
    given.map((term, at) => (term.kind === "any" ? TRUE : test(parameter(at), "==", read(term)))),
  );
}
