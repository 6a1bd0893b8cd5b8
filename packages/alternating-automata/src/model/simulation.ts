import { getOrCreate, Interner, type Meter } from "@myriad/core";
import type { Space } from "./space.js";

/** The controls of a system without counters, as an automaton over what threads see of each move. */
export class ControlGraph {
  private readonly labels = new Interner<string>();
  private readonly nodes: { mayEnd: boolean; targets: Map<number, number[]> }[] = [];

  constructor(
    private readonly space: Space,
    private readonly meter: Meter,
  ) {}

  node(control: number): ControlGraph["nodes"][number] {
    if (this.nodes[control] !== undefined) return this.nodes[control];
    const { system, controls } = this.space;
    const targets = new Map<number, number[]>();
    for (const { scene, duties, to } of system.moves(controls.keys[control])) {
      const label = this.labels.intern(JSON.stringify([scene.id, duties]));
      getOrCreate(targets, label, () => []).push(controls.intern(to));
    }
    return (this.nodes[control] = { mayEnd: system.mayEnd(controls.keys[control], []), targets });
  }

  /** Whether one control may end where the other may, and answers its moves with related targets. */
  matches(
    better: number,
    worse: number,
    related: (better: number, worse: number) => boolean,
  ): boolean {
    const [own, other] = [this.node(better), this.node(worse)];
    if (other.mayEnd && !own.mayEnd) return false;
    for (const [label, targets] of other.targets) {
      const answers = own.targets.get(label) ?? [];
      this.meter.tick(1 + ((targets.length * answers.length) >> 2));
      if (!targets.every((to) => answers.some((answer) => answer === to || related(answer, to))))
        return false;
    }
    return true;
  }
}
