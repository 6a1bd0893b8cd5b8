import { type Meter, range } from "@myriad/core";
import type { Certificate, Run } from "../model/evidence.js";
import { enabling } from "../model/goals.js";
import type { Condition, Net } from "../model/net.js";
import { fire, replay, rulesIn } from "../model/semantics.js";
import { spelledOut } from "../model/spelled.js";
import { Structure } from "../reachability/equation/structure.js";
import { Wiring } from "../reachability/explicit/circuit.js";
import { Walker } from "../reachability/explicit/walk.js";
import { fitsDoubles, Random } from "../reachability/problem.js";
import { spaceOf } from "../reachability/survey.js";
import { Turns } from "../reachability/turns.js";
import { type Answer, found, runOf } from "./answer.js";
import { asRun, searchNever } from "./never.js";

export type Search = AsyncGenerator<void, Answer | undefined>;

/** What the first question about one rule may take. Each further round gets four times as much. */
export const FIRST_ROUND = 100_000;

export const within = (search: Search, work: number, meter: Meter): Search =>
  new Turns<Answer>(meter).enter(search).first(work);

export const never = (net: Net, condition: Condition, meter: Meter): Search =>
  searchNever({ kind: "never", net, condition }, meter);

export const proofOf = (answer: Answer | undefined): Certificate | undefined =>
  answer?.verdict === "holds" ? (answer.evidence as Certificate | undefined) : undefined;

/** The rules that cannot fire from a marking, as nothing that can fire feeds what they lack. */
export function starved(net: Net, meter: Meter): number[] {
  return new Structure(net, meter).stuck(new Set(range(net.rules.length))).rules;
}

/** Collects runs until each rule has fired in one, or is shown to be dead. */
class Coverage {
  private readonly open: Set<number>;
  private readonly runs: Run[] = [];

  constructor(
    private readonly net: Net,
    private readonly meter: Meter,
  ) {
    this.open = new Set(range(net.rules.length));
  }

  async *walk(): Search {
    const { net, open, meter } = this;
    const spelled = spelledOut(net);
    if (spelled === undefined || !fitsDoubles(spelled.net, [])) return undefined;
    const wiring = new Wiring(spelled.net, [], meter);
    const [walker, random] = [new Walker(wiring), new Random()];
    for (let candidates = [...open]; open.size > 0; yield) {
      const fresh = new Set<number>();
      let useful = 0;
      const visit = (): boolean => {
        const rule = walker.lastRule;
        if (rule !== undefined && open.has(rule) && fresh.size < fresh.add(rule).size)
          useful = walker.length;
        return fresh.size >= open.size;
      };
      if (candidates.length > 2 * open.size) candidates = [...open];
      yield* walker.walk(
        visit,
        wiring.firstRule + candidates[random.below(candidates.length)],
        meter,
        true,
      );
      if (useful > 0) this.add(asRun(net, spelled, walker.steps(useful, false)));
    }
    return this.done("random-walk");
  }

  async *ask(): Search {
    const { net, open, meter } = this;
    let method = "marking-search";
    const spelled = spelledOut(net)?.net;
    const suspects = spelled ? starved(spelled, meter).filter((rule) => open.has(rule)) : [];
    for (
      let work = FIRST_ROUND + 50 * net.rules.length, isAsking = true;
      open.size > 0 && isAsking;
      work *= 4
    ) {
      isAsking = false;
      for (const rule of [...suspects, ...open]) {
        if (!open.has(rule)) continue;
        const turns = new Turns<Answer>(meter).enter(never(net, enabling(net.rules[rule]), meter));
        const answer = yield* turns.first(work);
        isAsking ||= !turns.isOver;
        if (answer === undefined) continue;
        ({ method } = answer);
        if (answer.verdict === "holds")
          return found("fails", method, { kind: "dead", rule, proof: proofOf(answer) });
        this.add(this.continued(runOf(answer)));
      }
    }
    return open.size === 0 ? this.done(method) : undefined;
  }

  /** Goes on from the end of a run for as long as a rule that has not fired yet is enabled. */
  private continued(run: Run): Run {
    const marking = replay(this.net, run, this.meter)!;
    const steps = [...run.steps];
    const left = new Set(this.open);
    for (let before = -1; before < steps.length;) {
      before = steps.length;
      this.meter.tick(left.size);
      for (const rule of left)
        if (fire(marking, this.net.rules[rule]) && left.delete(rule)) steps.push({ do: rule });
    }
    return { ...run, steps };
  }

  private add(run: Run): void {
    if (replay(this.net, run, this.meter) === undefined)
      throw new Error("a run that covers rules did not replay");
    const before = this.open.size;
    for (const rule of rulesIn(this.net, run.steps)) this.open.delete(rule);
    if (this.open.size < before) this.runs.push(run);
  }

  private done(method: string): Answer {
    return found("holds", method, { kind: "runs", runs: this.runs });
  }
}

/** Builds the net's decision diagram, from which later questions are answered. */
export function* mapOut(net: Net, meter: Meter): Generator<void, undefined> {
  const spelled = spelledOut(net)?.net;
  if (spelled && fitsDoubles(spelled, [])) yield* spaceOf(spelled).run(meter);
  return undefined;
}

export function searchQuasiLive(net: Net, meter: Meter): Search {
  const coverage = new Coverage(net, meter);
  const turns = new Turns<Answer>(meter)
    .enter(coverage.walk(), { after: -100 * net.rules.length })
    .enter(coverage.ask());
  return turns.enter(mapOut(net, meter), { after: FIRST_ROUND, weight: 0.5 }).first();
}
