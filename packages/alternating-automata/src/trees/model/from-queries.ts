import { getOrCreate } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import {
  type Axis,
  axisName,
  type Comparison,
  INVERSE_AXES,
  isOwnAttribute,
  type LocationPath,
  type Operand,
  pathsOf,
  type Query,
  type Selection,
  type Step,
} from "@myriad/logics/xml";
import { type Circuit, negated, NO, RANKS, type Source, type Wire, YES } from "./circuit.js";
import type { Layout } from "./layout.js";

/**
 * One way to go on from an element. It keeps apart what is read at the element's start and what is read
 * later, since a value can be frozen only at its slot.
 */
interface Way {
  /** Looks at no register. */
  readonly guard: Wire;
  /** Where `rest` is read. Without it, at the exit. */
  readonly slot?: number;
  readonly rest: Wire;
}

const BACKWARD: Partial<Record<Axis, readonly [Direction, repeats: boolean]>> = {
  parent: ["up", false],
  ancestor: ["up", true],
  previous: ["left", false],
  "preceding-sibling": ["left", true],
};

export const isSetOperation = (selection: Selection): boolean =>
  selection.kind !== "path" && (selection.kind !== "union" || selection.parts.some(isSetOperation));

/** Whether "selects a marked node" may be asked of two parts, which then have to mean the same one. */
function needsOneMark(selection: Selection): boolean {
  if (selection.kind === "path") return false;
  const { kind, parts } = selection;
  return (
    kind === "intersect" ||
    parts.some((part, at) => (kind === "except" && at > 0 ? isSetOperation : needsOneMark)(part))
  );
}

/** Translates queries. In a chain layout, what is not forward becomes unknown. */
export class QueryTranslation {
  private readonly circuit: Circuit;

  private readonly searches = new Map<string, Wire>();

  /** @param marks The slot of each `except` and `intersect`, in a chain layout. */
  constructor(
    private readonly layout: Layout,
    private readonly marks: ReadonlyMap<Selection, number>,
  ) {
    this.circuit = layout.circuit;
  }

  /** @param isPositive Whether the result is used without negation. Only marks depend on it. */
  condition(query: Query, atRoot: boolean, isPositive = true): Wire {
    return this.circuit.combination<Selection | Comparison>(
      query,
      (atom, isWanted) => {
        if (atom.kind === "comparison") return this.comparison(atom, atRoot);
        return isSetOperation(atom) ? this.setOperation(atom, isWanted) : this.exists(atom, atRoot);
      },
      isPositive,
    );
  }

  private slotOf({ attribute }: LocationPath): number {
    return this.layout.slots.indexOf(attribute!);
  }

  private hasAttribute(path: LocationPath): Wire {
    return path.attribute === undefined ? YES : this.layout.has(this.slotOf(path));
  }

  private exists(selection: Selection, atRoot: boolean): Wire {
    return this.join(
      this.follow(selection, atRoot, (path) => [{ guard: this.hasAttribute(path), rest: YES }]),
    );
  }

  private join(ways: readonly Way[]): Wire {
    const { circuit, layout } = this;
    return circuit.or(
      ways.map(({ guard, slot, rest }) =>
        circuit.and([guard, slot === undefined ? layout.atExit(rest) : layout.at(slot, rest)]),
      ),
    );
  }

  private test({ test, predicates }: Step): Wire {
    const { circuit, layout } = this;
    const named = test === "node()" ? YES : test === "*" ? layout.isElement : circuit.label(test);
    return circuit.and([named, ...predicates.map((one) => this.condition(one, false))]);
  }

  /** The ways to reach a node of a selection, and to go on there as `ending` says. */
  private follow(
    selection: Selection,
    atRoot: boolean,
    ending: (path: LocationPath) => readonly Way[],
  ): readonly Way[] {
    return pathsOf(selection).flatMap((path) => {
      const { from, steps } = path;
      const ways = steps.reduceRight((after, step) => {
        const test = this.test(step);
        const tested = after.map((way) => ({ ...way, guard: this.circuit.and([test, way.guard]) }));
        return this.along(step.axis, tested);
      }, ending(path));
      if (typeof from === "object") return this.follow(from, atRoot, () => ways);
      if (from === "context" || atRoot) return ways;
      if (!this.layout.isFlat) return this.unknown("an absolute path in a predicate");
      const atTop = this.circuit.and([negated(this.layout.isElement), this.join(ways)]);
      return [{ guard: YES, rest: this.search(["up"], atTop) }];
    });
  }

  private unknown(reason: string): Way[] {
    return [{ guard: this.circuit.unknown(reason), rest: YES }];
  }

  private seek(direction: Direction, to: Wire): Wire {
    return this.circuit.step(direction, false, RANKS.LEAST, to);
  }

  /** The goal holds after zero or more of these steps. */
  private search(directions: readonly Direction[], goal: Wire): Wire {
    const { circuit, layout } = this;
    if (goal === NO || goal === YES) return goal;
    return getOrCreate(this.searches, `${directions} ${goal}`, () =>
      circuit.recursive((itself) =>
        circuit.or([
          goal,
          layout.atExit(circuit.or(directions.map((to) => this.seek(to, itself)))),
        ]),
      ),
    );
  }

  private along(axis: Axis, ways: readonly Way[]): readonly Way[] {
    const moving = (direction: Direction, ...further: Direction[]): Way[] => {
      const goal = this.join(ways);
      const to = further.length === 0 ? goal : this.search(further, goal);
      return [{ guard: YES, rest: this.seek(direction, to) }];
    };
    switch (axis) {
      case "self":
        return ways;
      case "child":
        return moving("down", "right");
      case "descendant":
        return moving("down", "down", "right");
      case "descendant-or-self":
        return [...ways, ...this.along("descendant", ways)];
      case "next":
        return moving("right");
      case "following-sibling":
        return moving("right", "right");
      case "ancestor-or-self":
        return [...ways, ...this.along("ancestor", ways)];
      case "following":
      case "preceding": {
        const sideways = this.along(`${axis}-sibling`, this.along("descendant-or-self", ways));
        if (this.layout.isFlat) return this.along("ancestor-or-self", sideways);
        return [...sideways, ...this.unknown(`the axis \`${axis}\``)];
      }
      default: {
        if (!this.layout.isFlat) return this.unknown(`the axis \`${axisName(axis)}\``);
        const [direction, repeats] = BACKWARD[axis]!;
        return repeats ? moving(direction, direction) : moving(direction);
      }
    }
  }

  /** At a slot: it has a value, which compares so with another. */
  private compares(slot: number, operator: Comparison["operator"], other: Source): Wire {
    const { circuit, layout } = this;
    const equal = circuit.compare("equal", layout.value(slot), other);
    if (operator === "=") return equal;
    return circuit.and([circuit.hasValue(layout.value(slot)), negated(equal)]);
  }

  private finds(
    side: Selection,
    operator: Comparison["operator"],
    other: Source,
    atRoot: boolean,
  ): readonly Way[] {
    return this.follow(side, atRoot, (path) => {
      const slot = this.slotOf(path);
      return [{ guard: YES, slot, rest: this.compares(slot, operator, other) }];
    });
  }

  private comparison({ operator, left, right }: Comparison, atRoot: boolean): Wire {
    const { circuit, layout } = this;
    const simplicity = (side: Operand): number =>
      side.kind === "literal" ? 2 : Number(isOwnAttribute(side));
    const [near, far] = simplicity(left) >= simplicity(right) ? [left, right] : [right, left];
    if (near.kind === "literal") {
      if (far.kind === "literal")
        return (near.value === far.value) === (operator === "=") ? YES : NO;
      return this.join(this.finds(far, operator, circuit.literal(near.value), atRoot));
    }
    const register = layout.register(this.slotOf(pathsOf(near)[0]));
    const ways = this.finds(far as Selection, operator, register, atRoot);
    const own = this.finds(near, "=", register, atRoot);
    if (isOwnAttribute(near))
      return circuit.or(
        own.flatMap(({ guard, slot }) =>
          ways.map((way) => circuit.and([guard, way.guard, this.joined(slot!, operator, way)])),
        ),
      );
    if (layout.isFlat)
      return circuit.guess(register.index, false, circuit.and([this.join(own), this.join(ways)]));
    const bothExist = [near, far as Selection].map((side) => this.exists(side, atRoot));
    return circuit.and([...bothExist, circuit.unknown("a comparison of two paths")]);
  }

  /** Goes a way with the value of an own attribute. Of two on one element, the earlier is frozen. */
  private joined(own: number, operator: Comparison["operator"], { slot, rest }: Way): Wire {
    const { circuit, layout } = this;
    const register = layout.register(own);
    const frozen = (at: number, then: Wire): Wire =>
      circuit.and([
        layout.has(at),
        layout.at(at, circuit.assign([[register.index, layout.value(at)]], then)),
      ]);
    if (slot === undefined) return frozen(own, layout.atExit(rest, own));
    if (slot === own) return operator === "=" ? layout.has(own) : NO;
    const [first, second] = [Math.min(own, slot), Math.max(own, slot)];
    return frozen(first, layout.at(second, this.compares(second, operator, register), first));
  }

  /** The Boolean structure of a selection, for the nodes that are this attribute, or no attribute. */
  private selects(
    selection: Selection,
    of: string | undefined,
    leaf: (path: LocationPath) => Wire,
  ): Wire {
    if (selection.kind === "path") return selection.attribute === of ? leaf(selection) : NO;
    const { kind, parts } = selection;
    const wires = parts.map((part) => this.selects(part, of, leaf));
    if (kind === "union") return this.circuit.or(wires);
    return this.circuit.and(
      wires.map((wire, at) => (kind === "except" && at > 0 ? negated(wire) : wire)),
    );
  }

  /** At an element: the path leads here from the document node. It is walked backwards. */
  private isReached({ from, steps }: LocationPath): Wire {
    const { circuit } = this;
    return steps.reduce(
      (earlier, step) =>
        circuit.and([
          this.test(step),
          this.join(this.along(INVERSE_AXES[step.axis], [{ guard: earlier, rest: YES }])),
        ]),
      typeof from === "object"
        ? circuit.or(pathsOf(from).map((path) => this.isReached(path)))
        : negated(this.layout.isElement),
    );
  }

  private setOperation(selection: Selection, isPositive: boolean): Wire {
    const { circuit, layout } = this;
    const sorts = [...new Set(pathsOf(selection).map(({ attribute }) => attribute))];
    const some = (leaf: (path: LocationPath) => Wire): Wire =>
      circuit.or(sorts.map((sort) => this.selects(selection, sort, leaf)));
    if (layout.isFlat) {
      const here = some((path) => circuit.and([this.hasAttribute(path), this.isReached(path)]));
      return this.search(["down", "right"], here);
    }
    if (!isPositive) return circuit.unknown("a negated `except` or `intersect`");
    const isMarked = layout.has(this.marks.get(selection)!);
    const marked = some((path) => {
      const guard = circuit.and([isMarked, this.hasAttribute(path)]);
      return this.join(this.follow(path, true, () => [{ guard, rest: YES }]));
    });
    return circuit.and([marked, needsOneMark(selection) ? this.atMostOne(isMarked) : YES]);
  }

  private atMostOne(isMarked: Wire): Wire {
    const { circuit, layout } = this;
    const split = (below: Wire, beside: Wire): Wire =>
      layout.atExit(circuit.and([layout.box("down", below), layout.box("right", beside)]));
    const none = circuit.recursive((itself) =>
      circuit.and([negated(isMarked), split(itself, itself)]),
    );
    return circuit.recursive((itself) =>
      circuit.or([
        circuit.and([isMarked, split(none, none)]),
        circuit.and([negated(isMarked), circuit.or([split(itself, none), split(none, itself)])]),
      ]),
    );
  }
}
