import type { Meter } from "@myriad/core";
import { add, filterEntries, forEachEntry, leq, monus } from "../analysis/vectors.js";
import { sensitivePlaces } from "../model/conditions.js";
import type { Step, Witness } from "../model/evidence.js";
import type { Net, Vector } from "../model/net.js";
import { rulesIn } from "../model/semantics.js";
import { keepsGrowing } from "../model/witness.js";
import {
  type Descendant,
  isStrictlyBelow,
  MarkingMap,
  measure,
  nearestLighter,
} from "./measured.js";
import { compress, startAbove } from "./runs.js";
import type { Stepper } from "./stepper.js";

interface Node extends Descendant<Node> {
  /** The marking in full. `marking` leaves out the gainy places, which order the other way. */
  readonly vector: Vector;
  readonly steps: readonly Step[];
  successors: Iterator<[Step[], Vector]> | undefined;
}

function stepsBetween(ancestor: Node | undefined, last: Node): Step[] {
  const parts: (readonly Step[])[] = [];
  for (let node: Node | undefined = last; node !== ancestor; node = node!.parent)
    parts.push(node!.steps);
  return parts.reverse().flat();
}

/**
 * Depth-first search for a loop that can be repeated, or for boundedness, repeated with growth. By
 * Dickson's lemma it ends on every net without exact tests and gains, except for boundedness with
 * resets.
 */
export class ReachabilityTree {
  /** Each marking comes after its successors, unless it is on a cycle. */
  readonly finished: Vector[] = [];
  private readonly visited = new MarkingMap<{ marking: Node["marking"]; node: Node }>();
  private readonly sensitive: ReadonlySet<number>;
  private readonly hasGains: boolean;

  constructor(
    private readonly net: Net,
    private readonly stepper: Stepper,
    private readonly question: "terminating" | "bounded",
    private readonly meter: Meter,
  ) {
    this.sensitive = sensitivePlaces(net, meter);
    this.hasGains = net.places.some(({ fault }) => fault === "gainy");
  }

  /** Explores all that is reachable from a marking and was not seen before, pausing as it goes. */
  *explore(start: Vector): Generator<void, Witness | undefined> {
    const { meter, visited } = this;
    const status = (): string => `${this.finished.length} markings`;
    if (visited.get(measure(start)) !== undefined) return undefined;
    let current: Node | undefined = this.enter(start, [], undefined);
    while (current !== undefined) {
      meter.status = status;
      const { done, value } = current.successors!.next();
      if (done) {
        current.successors = undefined;
        this.finished.push(current.vector);
        current = current.parent;
        continue;
      }
      const [steps, vector] = value;
      const earlier = visited.get(measure(vector))?.node;
      let pump;
      if (earlier === undefined)
        pump = this.findPump((current = this.enter(vector, steps, current)));
      else if (earlier.successors !== undefined && this.question === "terminating") {
        pump = this.pump(earlier, { ...current, parent: current, vector, steps });
      }
      if (pump !== undefined)
        return {
          kind: "pump",
          run: { initial: startAbove(this.net, start), steps: pump[0] },
          loop: pump[1],
        };
      yield;
    }
    return undefined;
  }

  private enter(vector: Vector, steps: readonly Step[], parent: Node | undefined): Node {
    const whole = measure(vector);
    const marking = this.hasGains
      ? measure(monus(vector, this.stepper.partThatIs("gainy", vector)))
      : whole;
    const lighter = nearestLighter(parent, marking);
    const node = {
      marking,
      parent,
      lighter,
      vector,
      steps,
      successors: this.stepper.successors(vector),
    };
    this.visited.add({ marking: whole, node });
    return node;
  }

  private findPump(node: Node): [Step[], Step[]] | undefined {
    const { marking } = node;
    const from = (start?: Node): Node | undefined =>
      this.hasGains ? start : nearestLighter(start, marking);
    for (
      let ancestor = from(node.parent);
      ancestor !== undefined;
      ancestor = from(ancestor.parent)
    ) {
      this.meter.tick(0.25);
      const isBelow = this.hasGains
        ? leq(ancestor.marking.vector, marking.vector)
        : isStrictlyBelow(ancestor.marking, marking);
      const pump = isBelow ? this.pump(ancestor, node) : undefined;
      if (pump !== undefined) return pump;
    }
    return undefined;
  }

  /** The stem and the loop, if faults can undo all that would keep the loop from repeating. */
  private pump(ancestor: Node, node: Node): [Step[], Step[]] | undefined {
    const { net, sensitive } = this;
    const surplus = monus(node.vector, ancestor.vector);
    const harmful = filterEntries(surplus, (place) => sensitive.has(place));
    if (this.stepper.partThatIs("lossy", harmful).length < harmful.length) return undefined;
    const end = add(monus(node.vector, harmful), monus(ancestor.vector, node.vector));
    const grown: number[] = [];
    forEachEntry(monus(surplus, harmful), (place) => grown.push(place));
    if (this.question === "bounded" && grown.length === 0) return undefined;
    const loop = [...stepsBetween(ancestor, node), ...this.stepper.faults(node.vector, end)];
    this.meter.tick(loop.length);
    if (this.question === "bounded" && !keepsGrowing(net, rulesIn(net, loop), grown))
      return undefined;
    return [compress(stepsBetween(undefined, ancestor)), compress(loop)];
  }
}
