import {
  and,
  atomsOf,
  type Combination,
  constantTruth,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import type { Formula } from "@myriad/logics";
import {
  type Comparison,
  type EventType,
  parameter,
  register,
  type Term,
} from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import {
  type AlternatingAutomaton,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "./automaton.js";
import { eventsOf, guardOf } from "./letters.js";
import { type Normal, Normalizer } from "./normal-form.js";

/** A variable has the register's value, the event's, or any value but the event's. */
type Binding = "old" | "current" | "other";

/** The registers after the first stand for values that the automaton does not have. */
const isOther = (term: Term): boolean => term.kind === "register" && term.index > 0;

/** A part that one register cannot follow. */
interface Beyond {
  readonly kind: "beyond";
  readonly why: string;
}

interface Next {
  readonly kind: "next";
  readonly formula: Normal;
  readonly isStrong: boolean;
  readonly stores: boolean;
}

type Piece = Comparison | Next | Beyond;

const beyond = (why: string): Beyond => ({ kind: "beyond", why });
const UNGUARDED = beyond("a quantifier is not guarded by the current event");
const SECOND_REGISTER = beyond("a formula needs a second register");
const PAST = beyond("a formula looks at the past");

const isComparison = (piece: Piece): piece is Comparison => "left" in piece;

/** What a formula asks of one event and of the next position. */
class Expansion {
  private readonly known = new Map<string, Combination<Piece>>();

  constructor(
    private readonly alphabet: Alphabet,
    private readonly event: EventType,
    private readonly meter: Meter,
  ) {}

  of(formula: Normal, bindings: ReadonlyMap<string, Binding>): Combination<Piece> {
    const key = `${formula.id} ${formula.free.map((name) => bindings.get(name))}`;
    return getOrCreate(this.known, key, () => this.expand(formula, bindings));
  }

  private expand(formula: Normal, bindings: ReadonlyMap<string, Binding>): Combination<Piece> {
    this.meter.tick();
    const hasValue = this.event.parameters.length > 0;
    const parts = (): Combination<Piece>[] => formula.parts.map((one) => this.of(one, bindings));
    const next = (later: Normal, isStrong: boolean): Combination<Piece> => {
      const uses = new Set(later.free.map((name) => bindings.get(name)));
      if (uses.has("other")) return UNGUARDED;
      if (uses.size > 1) return SECOND_REGISTER;
      return { kind: "next", formula: later, isStrong, stores: uses.has("current") };
    };
    switch (formula.kind) {
      case "atom": {
        const termOf = (name: string): Term | null =>
          ({
            old: register(0),
            current: hasValue ? parameter(0) : null,
            other: register(1 + formula.free.indexOf(name)),
          })[bindings.get(name)!];
        const guard = guardOf(formula.atom, this.alphabet, this.event, termOf);
        let isOpen = false;
        const settled = mapAtoms<Comparison, Comparison>(guard, (atom) => {
          const sides = [atom.left, atom.right];
          if (!sides.some(isOther)) return atom;
          const meetsDatum = sides.some((term) => term.kind === "parameter" && term.index === 0);
          isOpen ||= atom.kind === "less" || !meetsDatum;
          return FALSE;
        });
        return isOpen ? UNGUARDED : formula.isPositive ? settled : not(settled);
      }
      case "and":
        return and(parts());
      case "or":
        return or(parts());
      case "X":
      case "WX":
        return next(formula.parts[0], formula.kind === "X");
      case "U":
      case "R": {
        const [left, right] = parts();
        const [outer, inner] = formula.kind === "U" ? [or, and] : [and, or];
        return outer([right, inner([left, next(formula, formula.kind === "U")])]);
      }
      case "past":
        return PAST;
      default: {
        const cases: Binding[] =
          formula.kind === "freeze" ? ["current"] : hasValue ? ["current", "other"] : ["other"];
        return (formula.kind === "forall" ? and : or)(
          cases.map((one) =>
            this.of(formula.parts[0], new Map(bindings).set(formula.variable, one)),
          ),
        );
      }
    }
  }
}

/** Splits on the comparisons, until none is left beside the threads. */
function casesOf(
  whole: Combination<Piece>,
  meter: Meter,
): [Transition["guard"], Combination<Piece>][] {
  if (constantTruth(whole) === false) return [];
  const test = atomsOf(whole).find(isComparison);
  if (test === undefined) return [[TRUE, whole]];
  const key = JSON.stringify(test);
  return [true, false].flatMap((truth) => {
    const rest = mapAtoms<Piece, Piece>(whole, (piece) => {
      meter.tick();
      return !isComparison(piece) || JSON.stringify(piece) !== key ? piece : truth ? TRUE : FALSE;
    });
    return casesOf(rest, meter).map(([guard, left]): [Transition["guard"], Combination<Piece>] => [
      and([truth ? test : not(test), guard]),
      left,
    ]);
  });
}

/**
 * An automaton with one register and no silent steps that has the formula's words, finite and
 * infinite. Parts that it cannot follow count as true, and `relaxation` names one of them.
 */
export function oneRegisterAutomaton(
  formula: Formula,
  alphabet: Alphabet,
  meter: Meter,
): { automaton: AlternatingAutomaton; relaxation?: string } {
  const events = eventsOf(alphabet);
  const expansions = events.map((event) => new Expansion(alphabet, event, meter));
  const states = new Map<string, readonly [location: number, formula: Normal]>();
  const final: number[] = [];
  const locationOf = (part: Normal, isStrong: boolean): number =>
    getOrCreate(states, `${part.id} ${isStrong}`, () => {
      if (!isStrong) final.push(states.size);
      return [states.size, part] as const;
    })[0];
  const initial = thread(locationOf(new Normalizer(meter).of(formula), true));
  const transitions: Transition[] = [];
  let relaxation: string | undefined;
  for (const [from, part] of states.values()) {
    const bindings = new Map(part.free.map((name): [string, Binding] => [name, "old"]));
    expansions.forEach((expansion, event) => {
      for (const [guard, rest] of casesOf(expansion.of(part, bindings), meter)) {
        const target = mapAtoms<Piece, Thread>(rest, (piece): Target => {
          meter.tick();
          if (piece.kind === "next")
            return thread(locationOf(piece.formula, piece.isStrong), piece.stores);
          relaxation ??= (piece as Beyond).why;
          return TRUE;
        });
        transitions.push({ from, event, guard, updates: [], target });
      }
    });
  }
  const locations = [...states.values()].map(([location]) => `q${location}`);
  const hasRegister = [...states.values()].some(([, { free }]) => free.length > 0);
  const registers = hasRegister ? ["r"] : [];
  return { automaton: { events, locations, registers, initial, transitions, final }, relaxation };
}
