import { constantTruth, getOrCreate, type Meter, range } from "@myriad/core";
import { forEachEntry, leq, plus } from "../analysis/vectors.js";
import { arcsAt, type Edited, type Goal, NetEditor } from "../model/editor.js";
import type { Simplification, Step } from "../model/evidence.js";
import type { Count, Net, Rule } from "../model/net.js";
import { perform, timesOf } from "../model/semantics.js";
import { compress, repeated } from "../search/runs.js";

/** Structural reductions (Berthelot, "Transformations and Decompositions of Nets", 1987), to a fixed point. */
export class Simplifier {
  readonly steps: Simplification[] = [];
  readonly result: Edited;
  private readonly editor: NetEditor;
  private readonly isDeadlock: boolean;
  /** Rules that a fusion made wait. In a deadlock they must have had their turn. */
  private readonly delayed: [index: number, rule: Rule][] = [];

  constructor(
    private readonly net: Net,
    goal: Goal,
    private readonly meter: Meter,
  ) {
    const editor = (this.editor = new NetEditor(net, goal));
    this.isDeadlock = goal === "deadlock";
    for (let before = -1; before < this.steps.length;) {
      before = this.steps.length;
      meter.tick(editor.rules.length + net.places.length);
      this.dropStarved();
      this.substituteConstants();
      if (!this.isDeadlock) this.dropIrrelevant();
      this.forgetPlaces();
      this.dropDominated();
      for (const place of this.freePlaces()) this.tryFusion(place);
    }
    this.result = editor.result();
  }

  /** Turns a run of the result into one of the net that ends in the goal. */
  lift(steps: readonly Step[]): Step[] {
    const translate = (inner: readonly Step[]): Step[] =>
      compress(
        inner.flatMap((step) => {
          const body =
            typeof step.do === "number"
              ? this.spell(this.result.origins[step.do])
              : translate(step.do);
          if (step.times === undefined) return body;
          return repeated(
            body.length === 1 && body[0].times === undefined ? body[0].do : body,
            timesOf(step),
          );
        }),
      );
    const lifted = translate(steps);
    if (this.delayed.length === 0) return lifted;
    const marking = this.net.places.map(({ least }) => BigInt(least));
    perform(this.net, marking, lifted, this.meter);
    for (const [index, { needs }] of this.delayed.toReversed()) {
      let rounds: bigint | undefined;
      forEachEntry(needs, (place, count) => {
        const own = marking[place] / BigInt(count);
        if (rounds === undefined || own < rounds) rounds = own;
      });
      if (!rounds) continue;
      const extra = rounds === 1n ? this.spell(index) : [repeated(this.spell(index), rounds)];
      perform(this.net, marking, extra, this.meter);
      lifted.push(...extra);
    }
    return lifted;
  }

  private spell(index: number): Step[] {
    const steps: Step[] = [];
    for (const open = [index]; open.length > 0;) {
      this.meter.tick();
      const next = open.pop()!;
      const parts = this.editor.parts.get(next);
      if (parts === undefined) steps.push({ do: next });
      else open.push(parts[1], parts[0]);
    }
    return steps;
  }

  private apply(step: Simplification): void {
    this.meter.tick("place" in step ? 2 + 3 * this.editor.touching[step.place]!.size : 2);
    this.steps.push(step);
    this.editor.apply(step);
  }

  private places(): number[] {
    return range(this.net.places.length).filter((place) => this.editor.touching[place]);
  }

  private freePlaces(): number[] {
    return this.places().filter((place) => !this.editor.isObserved(place));
  }

  private rules(): [index: number, rule: Rule][] {
    const rules: [number, Rule][] = [];
    this.editor.rules.forEach((rule, index) => rule && rules.push([index, rule]));
    this.meter.tick(rules.length >> 1);
    return rules;
  }

  private arcs(rule: number, place: number): [needs: Count, delta: Count] {
    return arcsAt(this.editor.rules[rule]!, place);
  }

  private dropStarved(): void {
    const { places } = this.net;
    const fed = new Uint8Array(places.length);
    const waiting = new Int32Array(this.editor.rules.length);
    const ready: number[] = [];
    const rules = this.rules();
    for (const [index, { needs }] of rules) {
      forEachEntry(needs, (place, count) => count > places[place].least && waiting[index]++);
      if (waiting[index] === 0) ready.push(index);
    }
    for (const index of ready) {
      forEachEntry(this.editor.rules[index]!.delta, (place, change) => {
        if (change < 0 || fed[place]) return;
        fed[place] = 1;
        for (const rule of this.editor.needingMore([place]))
          if (--waiting[rule] === 0) ready.push(rule);
      });
    }
    if (ready.length < rules.length)
      this.apply({ kind: "starved", places: this.places().filter((place) => !fed[place]) });
  }

  private substituteConstants(): void {
    const { editor } = this;
    if (editor.goal === "deadlock" || constantTruth(editor.goal) !== undefined) return;
    const isConstant = (place: number): boolean =>
      editor.isRead(place) &&
      [...editor.touching[place]!].every((rule) => this.arcs(rule, place)[1] === 0);
    if (this.places().some(isConstant)) this.apply({ kind: "constants" });
  }

  /** Keeps the rules that change an observed place, and those that feed a rule that is kept. */
  private dropIrrelevant(): void {
    const { editor } = this;
    const relevant = new Set(this.places().filter((place) => editor.isObserved(place)));
    const kept = new Set<number>();
    for (const place of relevant) {
      for (const rule of editor.touching[place]!) {
        const [, change] = this.arcs(rule, place);
        if (kept.has(rule) || !(change > 0 || (change < 0 && editor.isObserved(place)))) continue;
        kept.add(rule);
        forEachEntry(editor.rules[rule]!.needs, (other) => relevant.add(other));
      }
    }
    for (const place of this.places())
      if (!relevant.has(place)) this.apply({ kind: "forget", place });
    for (const [rule] of this.rules()) if (!kept.has(rule)) this.apply({ kind: "idle", rule });
  }

  private forgetPlaces(): void {
    const { editor, net } = this;
    const twins = new Map<string, number[]>();
    const places = this.places();
    for (const place of [...places.filter((one) => editor.isObserved(one)), ...this.freePlaces()]) {
      const rules = [...editor.touching[place]!];
      const arcs = rules.map((rule) => this.arcs(rule, place));
      this.meter.tick(1 + rules.length);
      const floor = arcs.reduce(
        (least, [needs, delta]) =>
          delta < 0 && plus(needs, delta) < least ? plus(needs, delta) : least,
        net.places[place].least,
      );
      const isFree = !editor.isObserved(place);
      if (isFree && arcs.every(([needs]) => needs <= floor)) {
        this.apply({ kind: "forget", place });
        continue;
      }
      const key = rules
        .map((rule, at) => (arcs[at][1] === 0 ? "" : `${rule}:${arcs[at][1]} `))
        .join("");
      const rivals = getOrCreate(twins, key, () => []);
      const twin = rivals.slice(0, isFree ? 4 : 0).find((other) => {
        const lead = plus(net.places[place].least, -net.places[other].least);
        return rules.every(
          (rule, at) => arcs[at][0] === 0 || plus(this.arcs(rule, other)[0], lead) >= arcs[at][0],
        );
      });
      if (twin === undefined) rivals.push(place);
      else this.apply({ kind: "forget", place, twin });
    }
  }

  private dropDominated(): void {
    const groups = new Map<string, [number, Rule][]>();
    const rules = this.rules().sort(([, a], [, b]) => a.needs.length - b.needs.length);
    this.meter.tick(2 * rules.length);
    for (const [index, rule] of rules) {
      const group = getOrCreate(groups, `${rule.delta}`, () => []);
      const better = group.slice(0, 32).find(([, other]) => leq(other.needs, rule.needs));
      if (better !== undefined) this.apply({ kind: "dominated", rule: index, by: better[0] });
      else if (rule.guard === undefined) group.push([index, rule]);
    }
  }

  private tryFusion(place: number): void {
    const { editor } = this;
    if (this.net.places[place].least !== 0) return;
    const [filling, emptying]: number[][] = [[], []];
    for (const rule of editor.touching[place]!) {
      const [needs, delta] = this.arcs(rule, place);
      if (needs === 0 && delta === 1) filling.push(rule);
      else if (needs === 1 && delta === -1) emptying.push(rule);
      else return;
    }
    if (
      filling.length * emptying.length > filling.length + emptying.length ||
      !filling.length ||
      !emptying.length
    )
      return;
    const isQuiet = ({ guard, delta }: Rule): boolean =>
      guard === undefined &&
      delta.every((entry, at) => at % 2 === 1 || !editor.isObserved(entry as number));
    const followsAtOnce = (index: number): boolean => {
      const rule = editor.rules[index]!;
      return rule.needs.length === 2 && isQuiet(rule);
    };
    const canWait = (index: number): boolean => {
      const rule = editor.rules[index]!;
      const { needs, delta } = rule;
      const onlyTakes =
        delta.length === needs.length + 2 &&
        needs.every(
          (entry, at) => at % 2 === 1 || arcsAt(rule, entry as number)[1] === -needs[at + 1],
        );
      return onlyTakes && isQuiet(rule);
    };
    if (!emptying.every(followsAtOnce)) {
      if (!filling.every(canWait) || (this.isDeadlock && !this.isUnrivalled(filling))) return;
      if (this.isDeadlock) this.delayed.push([filling[0], editor.rules[filling[0]]!]);
    }
    this.apply({ kind: "fuse", place });
  }

  /** One rule, which takes something that no other rule needs. */
  private isUnrivalled([index, other]: readonly number[]): boolean {
    const { needs } = this.editor.rules[index]!;
    const isOwn = (place: number): boolean =>
      [...this.editor.touching[place]!].every(
        (rule) => rule === index || this.arcs(rule, place)[0] === 0,
      );
    return (
      other === undefined &&
      needs.length > 0 &&
      needs.every((entry, at) => at % 2 === 1 || isOwn(entry as number))
    );
  }
}
