import { getOrCreate, InputError } from "@myriad/core";
import { type Signature, takesPart } from "@myriad/data-words";
import type { Modality, Way } from "@myriad/logics";
import { type Core, meets, nestingsOn, threadNamed } from "@myriad/logics/nested";
import type { Position } from "../model/acceptor.js";

/** How a link reaches the position that it speaks of. */
type Reach =
  | { readonly by: "step" }
  /** Along an edge of one of these nestings. */
  | { readonly by: "edge"; readonly nestings: readonly number[] }
  /** To the nearest event of a thread in the causal order. */
  | { readonly by: "cause"; readonly thread: number };

/** A condition on infinite words, which a step misses if it puts an until off. */
export interface Eventuality {
  /** Within a matched call of these nestings, no step meets it. */
  readonly nestings: readonly number[];
}

/** That a gate holds at another position, which exists. */
export interface Link {
  readonly kind: "ahead" | "behind";
  readonly reach: Reach;
  operand: Gate;
  /** What a step misses if it relies on the link. */
  readonly putsOff?: Eventuality;
}

export type Gate =
  | { readonly kind: "test"; holds(position: Position): boolean }
  /** A proposition that the letters leave open. */
  | { readonly kind: "free"; readonly name: string }
  | { readonly kind: "not"; readonly operand: Gate }
  | { readonly kind: "and"; readonly operands: readonly Gate[] }
  | { readonly kind: "modality"; readonly modality: Modality; readonly operands: readonly Gate[] }
  | Link;

const STEP: Reach = { by: "step" };
const test = (holds: (position: Position) => boolean): Gate => ({ kind: "test", holds });
const and = (...operands: Gate[]): Gate => ({ kind: "and", operands });
const not = (operand: Gate): Gate =>
  operand.kind === "not" ? operand.operand : { kind: "not", operand };
const or = (...operands: Gate[]): Gate => not(and(...operands.map(not)));
const ALWAYS = and();

/** What a way sees of a position. */
interface View {
  readonly isOwn: Gate;
  readonly isCall: Gate;
  readonly isReturn: Gate;
  /** The same for matched ones. */
  readonly opens: Gate;
  readonly closes: Gate;
  readonly edge: Reach & { by: "edge" };
  readonly thread?: string;
}

/** Unfolds each until and since into links, which leave only Boolean gates at one position. */
export class Circuit {
  /** The nestings whose roles it looks at. */
  readonly nestings = new Set<number>();
  private readonly gates = new Map<Core, Gate>();

  constructor(
    private readonly signature: Signature,
    private readonly isFree: (name: string) => boolean,
  ) {}

  gateOf(part: Core): Gate {
    return getOrCreate(this.gates, part, () => this.translate(part));
  }

  private translate(part: Core): Gate {
    const operands = part.operands.map((operand) => this.gateOf(operand));
    const [left, right] = operands;
    switch (part.kind) {
      case "test":
        if (part.test.kind === "event" && this.isFree(part.test.name))
          return { kind: "free", name: part.test.name };
        return test(({ event }) => meets(part.test, event, this.signature));
      case "not":
        return not(left);
      case "and":
        return and(...operands);
      case "iff":
        return or(and(left, right), and(not(left), not(right)));
      case "modality":
        return { kind: "modality", modality: part.modality, operands };
      case "U":
        return this.until(left, right, part.way.kind, this.viewOf(part.way));
      case "S":
        return this.since(left, right, part.way.kind, this.viewOf(part.way));
      case "X":
      case "Y": {
        const { kind, thread } = part.way;
        const index = this.signature.threads?.findIndex(({ name }) => name === thread) ?? -1;
        const reach = kind
          ? this.viewOf(part.way).edge
          : index < 0
            ? STEP
            : ({ by: "cause", thread: index } as const);
        return { kind: part.kind === "X" ? "ahead" : "behind", reach, operand: left };
      }
      default:
        throw new InputError("no automaton follows a formula that quantifies over values");
    }
  }

  private viewOf(way: Way): View {
    const { seen = [], matched = [] } = way.kind ? nestingsOn(way, this.signature) : {};
    const thread = way.thread === undefined ? undefined : threadNamed(way.thread, this.signature);
    const has = (nestings: readonly number[], roles: RegExp): Gate =>
      test(({ nesting, role }) => nestings.includes(nesting) && roles.test(role));
    for (const nesting of matched) this.nestings.add(nesting);
    return {
      isOwn: thread ? test(({ event }) => takesPart(thread, event)) : ALWAYS,
      isCall: has(seen, /call/i),
      isReturn: has(seen, /return/i),
      opens: has(matched, /^call/),
      closes: has(matched, /^return/),
      edge: { by: "edge", nestings: matched },
      thread: way.thread,
    };
  }

  /** A link to the neighbour in a view's own word, and the means to say what holds there. */
  private neighbour(
    kind: Link["kind"],
    view: View,
    putsOff?: Eventuality,
  ): [Link, (operand: Gate) => void] {
    const link: Link = { kind, reach: STEP, operand: ALWAYS, putsOff };
    const { thread, isOwn } = view;
    return [
      link,
      (operand) =>
        (link.operand = thread ? or(and(isOwn, operand), and(not(isOwn), link)) : operand),
    ];
  }

  private until(left: Gate, right: Gate, kind: Way["kind"], view: View): Gate {
    const { isOwn, isCall, isReturn, opens, edge } = view;
    const putsOff = { nestings: edge.nestings };
    const jump: Link = { kind: "ahead", reach: edge, operand: ALWAYS, putsOff };
    const [step, defineStep] = this.neighbour("ahead", view, putsOff);
    // A path that enters a matched call and cannot leave it is finite, so it puts nothing off.
    const [entry, defineEntry] = this.neighbour("ahead", view);
    const onward = {
      plain: step,
      up: or(jump, and(not(isCall), step)),
      abstract: or(jump, and(not(isCall), step)),
      down: or(jump, and(opens, entry), and(not(opens), step)),
      call: and(opens, entry),
    }[(kind ?? "plain") as "plain"];
    const whole = and(isOwn, or(right, and(left, onward)));
    jump.operand = whole;
    defineStep(kind === undefined || kind === "up" ? whole : and(not(isReturn), whole));
    defineEntry(
      and(not(isReturn), kind === "call" ? this.until(ALWAYS, whole, "abstract", view) : whole),
    );
    return whole;
  }

  private since(left: Gate, right: Gate, kind: Way["kind"], view: View): Gate {
    const { isOwn, isCall, isReturn, opens, closes, edge } = view;
    const jump: Link = { kind: "behind", reach: edge, operand: ALWAYS };
    const [step, defineStep] = this.neighbour("behind", view);
    const barred =
      kind === "call" ? closes : kind === "down" || kind === "abstract" ? isReturn : not(ALWAYS);
    const backward = kind === undefined ? step : or(jump, and(not(barred), step));
    const whole = and(isOwn, or(right, and(left, backward)));
    // For `call`, what is handed on is the truth at the innermost open call.
    jump.operand = kind === "call" ? backward : whole;
    if (kind === "call") defineStep(or(and(opens, whole), and(not(opens), backward)));
    else defineStep(kind === "up" || kind === "abstract" ? and(not(isCall), whole) : whole);
    return whole;
  }
}

/** All the gates that one depends on, each with the truth values that may be asked of it. */
export function demandsOn(root: Gate): Map<Gate, Set<boolean>> {
  const demands = new Map<Gate, Set<boolean>>();
  const pending: [Gate, boolean][] = [[root, true]];
  for (let next; (next = pending.pop());) {
    const [gate, value] = next;
    const known = getOrCreate(demands, gate, () => new Set());
    if (known.has(value)) continue;
    known.add(value);
    const operands = "operands" in gate ? gate.operands : "operand" in gate ? [gate.operand] : [];
    for (const operand of operands)
      for (const wanted of gate.kind === "modality"
        ? [true, false]
        : [value !== (gate.kind === "not")])
        pending.push([operand, wanted]);
  }
  return demands;
}
