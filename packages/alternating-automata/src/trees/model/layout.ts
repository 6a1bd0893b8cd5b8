import { range } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import { type Circuit, negated, NO, RANKS, type Source, type Wire } from "./circuit.js";

/** The labels that no element can have. */
export const [DOCUMENT, ABSENT] = ["#document", "#absent"];
export const presentLabel = (sort: number): string => `#present${sort}`;

/**
 * How a document is laid out as a data tree. The document node is the root. In a *chain* layout a
 * node has one value at most: each element is followed by one sibling for each slot, and the last of
 * these has the children. In a *flat* layout the slots are the values of the element itself.
 */
export class Layout {
  /**
   * @param slots The attributes that matter, and the marks.
   * @param sorts For each slot, its sort, which is also the register for its values.
   */
  constructor(
    readonly circuit: Circuit,
    readonly slots: readonly string[],
    readonly sorts: readonly number[],
    readonly isFlat: boolean,
  ) {
    circuit.registers = new Set(sorts).size;
  }

  register(slot: number): Source {
    return { kind: "register", index: this.sorts[slot] };
  }

  get isElement(): Wire {
    return negated(this.circuit.label(DOCUMENT));
  }

  /** The value of a slot, once `at` has led there. */
  value(slot: number): Source {
    return { kind: "data", index: this.isFlat ? slot : 0 };
  }

  /** Goes from an element, or from an earlier slot of it, to a slot. */
  at(slot: number, wire: Wire, from = -1): Wire {
    return range(this.isFlat ? 0 : slot - from).reduce((to) => this.circuit.onward(to), wire);
  }

  /** Goes to where the steps to other elements start. */
  atExit(wire: Wire, from = -1): Wire {
    return this.at(this.slots.length - 1, wire, from);
  }

  has(slot: number): Wire {
    return this.at(slot, this.circuit.hasValue(this.value(slot)));
  }

  /** From the exit: the first child or the next sibling is absent or has a property. */
  box(direction: Direction, wire: Wire): Wire {
    return this.circuit.step(direction, true, RANKS.GREATEST, wire);
  }

  /** That the tree is the layout of some document. It makes every sure step sure. */
  wellFormed(): Wire {
    const { circuit } = this;
    const isSlot = (...sorts: number[]): Wire =>
      circuit.or([ABSENT, ...sorts.map(presentLabel)].map((name) => circuit.label(name)));
    const chain = (head: Wire, exit: Wire): Wire => {
      const rest = (this.isFlat ? [] : this.sorts).reduceRight(
        (to, sort) =>
          circuit.and([
            this.box("down", NO),
            circuit.step("right", false, RANKS.GREATEST, circuit.and([isSlot(sort), to])),
          ]),
        exit,
      );
      return circuit.and([head, rest]);
    };
    const element = circuit.recursive((itself) =>
      chain(
        circuit.and([this.isElement, negated(isSlot(...this.sorts))]),
        circuit.and([this.box("down", itself), this.box("right", itself)]),
      ),
    );
    const isLast = this.box("right", NO);
    const root = circuit.and([element, this.atExit(isLast)]);
    const bare = this.slots.flatMap((name, slot) => (isMark(name) ? [] : negated(this.has(slot))));
    return chain(
      circuit.and([circuit.label(DOCUMENT), ...bare]),
      circuit.and([isLast, circuit.step("down", false, RANKS.GREATEST, root)]),
    );
  }
}

/** A slot that singles out the node that an `except` or `intersect` selects. */
export const markName = (index: number): string => `#mark${index}`;

export const isMark = (slot: string): boolean => slot.startsWith("#");
