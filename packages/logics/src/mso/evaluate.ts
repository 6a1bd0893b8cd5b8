import { type Budget, getOrCreate, Meter } from "@myriad/core";
import {
  type DataEvent,
  type DataValue,
  distinctValues,
  eventAt,
  type Forest,
  formatValue,
  hasLabel,
  type Lasso,
  type Word,
} from "@myriad/data-words";
import { quotaOf } from "../ltl/counting.js";
import {
  type Definition,
  type Formula,
  quantifierDepth,
  type RelationName,
  subformulas,
} from "./formula.js";
import { type Truth, Truths } from "./truths.js";

export interface MsoOptions<P> {
  holds(predicate: P, values: readonly DataValue[]): boolean;
  readonly budget?: Budget | Meter;
}

/** What a nested word adds to a word, and the formula's free variables. */
export interface Surroundings {
  readonly parameters?: readonly string[];
  readonly sets?: ReadonlyMap<string, ArrayLike<number>>;
  /** The position that a call or return is matched with, or -1. */
  readonly partners?: ArrayLike<number>;
  relation?(name: RelationName, of?: string): ((x: number, y: number) => boolean) | undefined;
}

/** A formula that is ready to run, on the positions that its variables' slots hold. */
type Evaluator = (slots: number[]) => Truth;

/** The slot of each position variable, and the number of each set variable. */
type Names = ReadonlyMap<string, number>;

const HALF = { gain: 2n, cost: 1n };

function relationsOf(
  parents: readonly number[],
): Partial<Record<RelationName, (x: number, y: number) => boolean>> {
  const depths: number[] = [];
  const previous: number[] = [];
  const lastChild = new Map<number, number>();
  parents.forEach((parent, node) => {
    depths.push(parent < 0 ? 0 : depths[parent] + 1);
    previous.push(lastChild.get(parent) ?? -1);
    lastChild.set(parent, node);
  });
  const isAbove = (x: number, y: number): boolean => {
    do y = parents[y];
    while (y > x);
    return y === x;
  };
  return {
    "==": (x, y) => x === y,
    "<": (x, y) => x < y,
    next: (x, y) => x + 1 === y,
    child: (x, y) => parents[y] === x,
    descendant: isAbove,
    nextSibling: (x, y) => previous[y] === x,
    laterSibling: (x, y) => parents[x] === parents[y] && x < y,
    sibling: (x, y) => parents[x] === parents[y] && parents[x] >= 0,
    sameLevel: (x, y) => depths[x] === depths[y],
  };
}

/** `nextSame` or `nextValue` on a finite word. Neither relates a position that lacks the value. */
function valueRelation(
  word: Word,
  { name, index = 0 }: { readonly name: RelationName; readonly index?: number },
): ((x: number, y: number) => boolean) | undefined {
  if (name !== "nextSame" && name !== "nextValue") return undefined;
  const values = word.flatMap((event) => event.values[index] ?? []);
  const distinct = distinctValues(values, name === "nextValue" ? "order" : "equality");
  const numbers = new Map(distinct.map((value, rank) => [formatValue(value), rank]));
  const ranks = word.map(({ values: own }) =>
    index < own.length ? numbers.get(formatValue(own[index]))! : NaN,
  );
  if (name === "nextValue") return (x, y) => ranks[x] + 1 === ranks[y];
  const following = ranks.map((rank, x) => ranks.indexOf(rank, x + 1));
  return (x, y) => following[x] === y;
}

/** If a formula can have the wanted value only with a variable beside another: that one, and the step, which is 0 along an edge. */
function neighbourOf<P>(
  formula: Formula<P>,
  variable: string,
  wanted: boolean,
): [string, number] | undefined {
  if (formula.kind === "not") return neighbourOf(formula.operand, variable, !wanted);
  if (formula.kind === "and" || formula.kind === "or") {
    if ((formula.kind === "and") !== wanted) return undefined;
    return formula.operands.map((part) => neighbourOf(part, variable, wanted)).find(Boolean);
  }
  if (!wanted || formula.kind !== "relation" || formula.left === formula.right) return undefined;
  if (formula.name !== "next" && formula.name !== "edge") return undefined;
  const step = Number(formula.name === "next");
  if (formula.right === variable) return [formula.left, step];
  return formula.left === variable ? [formula.right, -step] : undefined;
}

/**
 * The truth of a closed formula on a word or forest, by its definition. On an infinite word it may
 * use neither sets nor `most`, and the time is exponential in the depth of its quantifiers.
 *
 * @throws BudgetExhausted
 */
export function evaluateMso<P>(
  formula: Formula<P>,
  structure: Word | Lasso | Forest,
  options: MsoOptions<P>,
): boolean {
  return msoEvaluator(formula, structure, options)();
}

/** As `evaluateMso`, as a function of the positions that the parameters stand for. */
export function msoEvaluator<P>(
  formula: Formula<P>,
  structure: Word | Lasso | Forest,
  { holds, budget }: MsoOptions<P>,
  { parameters: given = [], ...around }: Surroundings = {},
): (...positions: number[]) => boolean {
  const meter = Meter.of(budget);
  const truths = new Truths(meter);
  const lasso = "loop" in structure ? structure : undefined;
  const events = "loop" in structure ? [] : "nodes" in structure ? structure.nodes : structure;
  const at = (position: number): DataEvent => (lasso ? eventAt(lasso, position) : events[position]);
  const relations = relationsOf("parents" in structure ? structure.parents : []);
  const sets = [...subformulas(formula)].filter(
    (part) => part.kind === "exists" && part.sort !== "position",
  );
  const definitions = new Map<Definition<P>, Evaluator>();
  const depths = new Map<Formula<P>, number>();
  const negate = (truth: Truth): Truth => truths.choose(truth, 0, 1);

  /** Remembers results by the slots that a part reads, which it reports to `used`. */
  const remembering = (
    build: (used: Set<number>) => Evaluator,
    limit: number,
    used: Set<number>,
  ): Evaluator => {
    const own = new Set<number>();
    const evaluate = build(own);
    const free = [...own].filter((slot) => slot < limit);
    for (const slot of free) used.add(slot);
    if (free.length > 2) return evaluate;
    const known = new Map<number, Truth>();
    return (slots) =>
      getOrCreate(
        known,
        free.reduce((key, slot) => key * 2 ** 26 + slots[slot], 0),
        () => evaluate(slots),
      );
  };

  const quantify = (
    part: Formula<P> & { variable: string; body: Formula<P> },
    names: Names,
    slot: number,
    used: Set<number>,
  ): Evaluator => {
    const body = prepare(part.body, new Map(names).set(part.variable, slot), slot + 1, used);
    const valueAt = (slots: number[], position: number): Truth => {
      meter.tick();
      slots[slot] = position;
      return body(slots);
    };
    if (part.kind === "most") {
      if (lasso) throw new RangeError("`most` needs a finite structure");
      const { gain, cost } = part.ratio === undefined ? HALF : quotaOf({ ratio: part.ratio });
      const among =
        part.among && prepare(part.among, new Map(names).set(part.variable, slot), slot + 1, used);
      return (slots) => {
        let [hits, total] = [0, 0];
        /** For each balance of the positions whose truth depends on sets, when it is the one. */
        let balances = new Map<bigint, Truth>([[0n, 1]]);
        for (let position = 0; position < events.length; position++) {
          const hit = valueAt(slots, position);
          const counts = among ? among(slots) : 1;
          if (counts === 0 || (counts === 1 && hit < 2)) {
            total += counts;
            hits += counts && hit;
            continue;
          }
          const next = new Map<bigint, Truth>();
          for (const [weight, when] of [
            [0n, negate(counts)],
            [gain - cost, truths.choose(counts, hit, 0)],
            [-cost, truths.choose(counts, negate(hit), 0)],
          ] as const) {
            for (const [sum, truth] of when === 0 ? [] : balances) {
              const both = truths.choose(when, truth, 0);
              next.set(sum + weight, truths.choose(both, 1, next.get(sum + weight) ?? 0));
            }
          }
          balances = next;
        }
        const certain = gain * BigInt(hits) - cost * BigInt(total);
        return [...balances].reduce(
          (some, [sum, truth]) => (sum + certain >= 0n ? truths.choose(truth, 1, some) : some),
          0,
        );
      };
    }
    const [neighbour, step] = neighbourOf(part.body, part.variable, true) ?? [];
    // No formula of depth d tells 2^d rounds of the loop from more, so later positions add nothing.
    const rounds = 2 ** quantifierDepth(part.body, depths) + 2;
    return (slots) => {
      const taken = lasso
        ? Math.max(lasso.prefix.length, ...slots.slice(0, slot).map((one) => one + 1))
        : 0;
      const end = lasso ? taken + rounds * lasso.loop.length : events.length;
      const beside = neighbour === undefined ? undefined : slots[names.get(neighbour)!];
      const only = beside === undefined ? beside : step ? beside + step : around.partners?.[beside];
      if (only !== undefined) return only >= 0 && only < end ? valueAt(slots, only) : 0;
      let truth = 0;
      for (let done = 0; done < end && truth !== 1; done++) {
        // Diagrams grow cheaply at their top, which is the earliest position.
        truth = truths.choose(valueAt(slots, lasso ? done : end - 1 - done), 1, truth);
      }
      return truth;
    };
  };

  const prepare = (part: Formula<P>, names: Names, free: number, used: Set<number>): Evaluator => {
    const inner = (one: Formula<P>): Evaluator => prepare(one, names, free, used);
    const slotOf = (name: string): number => {
      used.add(names.get(name)!);
      return names.get(name)!;
    };
    switch (part.kind) {
      case "not": {
        const operand = inner(part.operand);
        return (slots) => negate(operand(slots));
      }
      case "and":
      case "or": {
        const [operands, decisive] = [part.operands.map(inner), Number(part.kind === "or")];
        return (slots) => {
          let truth = 1 - decisive;
          for (let index = 0; index < operands.length && truth !== decisive; index++) {
            const next = operands[index](slots);
            truth = decisive ? truths.choose(truth, 1, next) : truths.choose(truth, next, 0);
          }
          return truth;
        };
      }
      case "iff": {
        const [left, right] = [inner(part.left), inner(part.right)];
        return (slots) => {
          const truth = right(slots);
          return truths.choose(left(slots), truth, negate(truth));
        };
      }
      case "label": {
        const slot = slotOf(part.position);
        const known = new Map<DataEvent, Truth>();
        return (slots) =>
          getOrCreate(known, at(slots[slot]), () => Number(hasLabel(at(slots[slot]), part.name)));
      }
      case "member": {
        const [slot, set] = [slotOf(part.position), names.get(part.set)!];
        const known = names.has(part.set) ? undefined : around.sets?.get(part.set);
        if (known) return (slots) => known[slots[slot]];
        const bits: Truth[] = [];
        return (slots) => (bits[slots[slot]] ??= truths.bit(slots[slot] * sets.length + set));
      }
      case "relation": {
        const [relation, left, right] = [
          relations[part.name] ??
            around.relation?.(part.name, part.of) ??
            ("length" in structure ? valueRelation(events, part) : undefined),
          slotOf(part.left),
          slotOf(part.right),
        ];
        if (relation === undefined) throw new RangeError(`\`${part.name}\` has no meaning here`);
        return (slots) => Number(relation(slots[left], slots[right]));
      }
      case "test":
        return remembering(
          (own) => {
            const places = part.values.map(({ position }) => names.get(position)!);
            for (const slot of places) own.add(slot);
            return (slots) => {
              const values = part.values.map(
                ({ index }, which) => at(slots[places[which]]).values[index],
              );
              return Number(
                values.every((value) => value !== undefined) && holds(part.predicate, values),
              );
            };
          },
          free,
          used,
        );
      case "call": {
        const { parameters, body } = part.definition;
        const callee = getOrCreate(definitions, part.definition, () => {
          const own = new Map(parameters.map((name, slot) => [name, slot]));
          return remembering(
            (read) => prepare(body, own, parameters.length, read),
            parameters.length,
            new Set(),
          );
        });
        const operands = part.operands.map(slotOf);
        return (slots) => {
          meter.tick();
          return callee(operands.map((slot) => slots[slot]));
        };
      }
      default: {
        if (part.kind === "most" || part.sort === "position") {
          return remembering((own) => quantify(part, names, free, own), free, used);
        }
        if (lasso || part.sort === "chain")
          throw new RangeError("this quantifier ranges over infinite sets");
        const set = sets.indexOf(part);
        const body = prepare(part.body, new Map(names).set(part.variable, set), free, used);
        return (slots) => truths.exists((bit) => bit % sets.length === set, body(slots));
      }
    }
  };
  const names = new Map(given.map((name, slot) => [name, slot]));
  const evaluate = prepare(formula, names, given.length, new Set());
  return (...positions) => evaluate(positions) === 1;
}
