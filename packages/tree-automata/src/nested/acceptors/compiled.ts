import { getOrCreate, InputError, Interner, range } from "@myriad/core";
import type { DataEvent } from "@myriad/data-words";
import { type Formula as Mso, subformulas } from "@myriad/logics/mso";
import { letterTestOf } from "@myriad/logics/nested";
import { NO, YES } from "@myriad/solvers/diagrams";
import { compile } from "../../compiler/compile.js";
import { type Formula, Formulas } from "../../compiler/formulas.js";
import { planOf } from "../../compiler/planner.js";
import { slotOf } from "../../model/plan.js";
import type { Acceptor } from "../model/acceptor.js";
import { EARLIER, MATCHED, NEIGHBOURS } from "./relations.js";
import type { Workspace } from "./workspace.js";

/** The track of each free variable. */
export type Tracks = ReadonlyMap<string, bigint>;

type Test = (event: DataEvent) => boolean;

/** The first bit of a position says whether it is a matched return. */
const CLOSES = 0;

/** Numbers the letters that a formula tells apart, in the bits after the first. */
function classesOf(
  formula: Mso,
  { letters, alphabet, meter }: Workspace,
): [classes: number[], bits: number] {
  const tests = [...subformulas(formula)].flatMap((part) =>
    /^(label|relation|test)$/.test(part.kind)
      ? (letterTestOf(part as Mso & { kind: "label" }, alphabet)?.[1] ?? [])
      : [],
  );
  const kinds = new Interner<string>();
  const classes = letters.map(
    (event) => (meter.tick(tests.length), kinds.intern(tests.map((test) => +test(event)).join(""))),
  );
  return [classes, Math.ceil(Math.log2(Math.max(1, kinds.keys.length)))];
}

function lower(
  whole: Mso,
  free: ReadonlyMap<string, number>,
  f: Formulas,
  guardOf: (test: Test) => number,
  firstBound: number,
  work: Workspace,
): Formula {
  const isTree = f.structures.arity === 2;
  const known = new Map<Mso, Map<string, Formula>>();
  const visit = (
    part: Mso,
    names: ReadonlyMap<string, number>,
    fresh: number,
    positions: readonly number[],
  ): Formula =>
    getOrCreate(
      getOrCreate(known, part, () => new Map()),
      `${fresh} ${[...names]} ${positions}`,
      () => translate(part, names, fresh, positions),
    );
  const translate = (
    part: Mso,
    names: ReadonlyMap<string, number>,
    fresh: number,
    positions: readonly number[],
  ): Formula => {
    const inner = (one: Mso): Formula => visit(one, names, fresh, positions);
    const own = (name: string): number => names.get(name)!;
    f.meter.tick();
    switch (part.kind) {
      case "not":
        return f.not(inner(part.operand));
      case "and":
      case "or":
        return f[part.kind](part.operands.map(inner));
      case "iff":
        return f.iff(inner(part.left), inner(part.right));
      case "member":
        return f.at(own(part.position), f.bit(own(part.set)));
      case "call": {
        const { parameters, body } = part.definition;
        return visit(
          body,
          new Map(parameters.map((name, at) => [name, own(part.operands[at])])),
          fresh,
          positions,
        );
      }
      case "exists": {
        const sort = part.sort === "position" ? "position" : "set";
        const body = visit(
          part.body,
          new Map(names).set(part.variable, fresh),
          fresh + 1,
          sort === "position" ? [...positions, fresh] : positions,
        );
        const result = f.exists(fresh, sort, body);
        // What an automaton does with a position that is marked twice is arbitrary, and would cost states.
        return f.and([
          result,
          ...positions.filter((one) => result.variables.includes(one)).map((one) => f.single(one)),
        ]);
      }
    }
    const [position, test] = letterTestOf(part, work.alphabet) ?? [];
    if (test !== undefined) return f.at(own(position!), guardOf(test));
    if (part.kind !== "relation")
      throw new InputError("no automaton follows a formula that compares values");
    const [left, right] = [own(part.left), own(part.right)];
    if (part.name === "==") return f.offset(left, "", right);
    if (part.name === "edge") return isTree ? f.relate(MATCHED, left, right, CLOSES) : f.false;
    if (isTree) return f.relate(part.name === "<" ? EARLIER : NEIGHBOURS, left, right);
    return part.name === "<" ? f.less(left, right) : f.offset(left, "0", right);
  };
  return visit(whole, free, firstBound, []);
}

/**
 * The minimal automaton of a formula with the edges of at most one nesting. It means nothing on the
 * empty word. An infinite word is accepted if infinitely many prefixes are that end outside all calls.
 */
export function compiled(
  formula: Mso,
  tracks: Tracks,
  nesting: number | undefined,
  work: Workspace,
): Acceptor {
  const arity = nesting === undefined ? 1 : 2;
  const f = new Formulas({ arity, padded: false }, work.meter);
  const { guards } = f;
  const [classes, bits] = classesOf(formula, work);
  const examples = range(2 ** bits).map((code) => work.letters[Math.max(0, classes.indexOf(code))]);
  const guardOf = (test: Test, bit = 0, code = 0): number => {
    if (bit === bits) return examples[code] && test(examples[code]) ? YES : NO;
    return guards.node(
      1 + bit,
      guardOf(test, bit + 1, code),
      guardOf(test, bit + 1, code | (1 << bit)),
    );
  };
  const free = new Map([...tracks.keys()].map((name, at) => [name, 1 + bits + at]));
  const trackBits = [...tracks.values()];
  const lowered = lower(formula, free, f, (test) => guardOf(test), 1 + bits + free.size, work);
  const { status } = work.meter;
  const [{ machine, negated, variables }] = compile(planOf(f, [lowered]), work.meter);
  work.meter.status = status;

  const follow = (diagram: number, isSet: (variable: number) => boolean): number => {
    while (diagram >= 0)
      diagram =
        machine.nodes[3 * diagram + 1 + Number(isSet(variables[machine.nodes[3 * diagram]]))];
    return ~diagram;
  };
  const accepts = (state: number): boolean =>
    (follow(machine.outputs[state], () => false) === 1) !== negated;
  const hopeless = machine.sinks[Number(negated)];
  const waiting = work.newMarks()();
  type State = readonly [state: number, isInCall: boolean];
  return work.acceptor<State, State>({
    stacks: nesting === undefined ? [] : [nesting],
    tracks: trackBits.reduce((all, bit) => all | bit, 0n),
    initial: [[0, false]],
    step([state, isInCall], position, popped) {
      const isSet = (variable: number): boolean => {
        if (variable === CLOSES) return popped !== null;
        if (variable <= bits) return ((classes[position.letter] >> (variable - 1)) & 1) === 1;
        return (position.tracks & trackBits[variable - 1 - bits]) !== 0n;
      };
      const slot = popped ? slotOf(arity, popped[0], state) : slotOf(arity, state, 0);
      const next = follow(machine.transitions[slot], isSet);
      if (next === hopeless) return [];
      if (position.role === "call" && position.nesting === nesting)
        return [{ to: [0, work.isInfinite], pushed: [next, isInCall], misses: waiting }];
      const staysInCall = popped ? popped[1] : isInCall;
      return [{ to: [next, staysInCall], misses: !staysInCall && accepts(next) ? 0n : waiting }];
    },
    accepts: ([state]) => accepts(state),
  });
}
