import { type Meter, range } from "@myriad/core";
import { Reduction } from "../analysis/reduction.js";
import { countAt, OMEGA } from "../analysis/vectors.js";
import { atLeast } from "../model/conditions.js";
import type { Certificate, Run } from "../model/evidence.js";
import { entriesOf, type Net, ruleAt, toCount, type Vector } from "../model/net.js";
import { fire, type Marking, replay, valueOf } from "../model/semantics.js";
import { spelledOut } from "../model/spelled.js";
import { DIAGRAMS } from "../reachability/diagrams/space.js";
import { Wiring } from "../reachability/explicit/circuit.js";
import { countMarkings } from "../reachability/explicit/explore.js";
import { Walker } from "../reachability/explicit/walk.js";
import { fitsDoubles } from "../reachability/problem.js";
import { spaceOf } from "../reachability/survey.js";
import { Turns } from "../reachability/turns.js";
import { ForwardSearch } from "../search/forward.js";
import { type Answer, found, runOf } from "./answer.js";
import { searchUnbounded } from "./finiteness.js";
import { mapOut } from "./quasi-liveness.js";
import { asRun, searchNever } from "./never.js";

type Search = AsyncGenerator<void, Answer | undefined>;

/** The value of a count or a maximum that has no limit. */
const UNBOUNDED = "unbounded";

const counted = (method: string, value: bigint | string): Answer => ({
  verdict: "holds",
  method,
  outline: { kind: "count", value: `${value}` },
});

/** The best run so far, and the questions that improve it or show that it is the best. */
class Climb {
  private value: bigint;
  private run: Run = { initial: [], steps: [] };

  constructor(
    private readonly net: Net,
    private readonly sum: Vector,
    private readonly meter: Meter,
  ) {
    this.value = valueOf(sum, replay(net, this.run, meter)!);
  }

  *walk(): Generator<void, undefined> {
    const { net, sum, meter } = this;
    const spelled = spelledOut(net);
    const beyond = atLeast(sum, 2 ** 50);
    if (spelled === undefined || sum.length === 0 || !fitsDoubles(spelled.net, [beyond]))
      return undefined;
    const wiring = new Wiring(spelled.net, [beyond], meter);
    const walker = new Walker(wiring);
    const [aim] = wiring.goals;
    for (let best = -1; ; yield) {
      let length = -1;
      const visit = (): boolean => {
        const value = walker.circuit.values[wiring.sumOf[aim]];
        if (value > best) [best, length] = [value, walker.length];
        return false;
      };
      yield* walker.walk(visit, aim, meter);
      if (length > 0) this.offer(asRun(net, spelled, walker.steps(length)));
    }
  }

  /** Doubles the step while runs are found, and then halves the gap. */
  async *ask(): Search {
    const { net, sum, meter } = this;
    let ceiling: { bound: bigint; answer: Answer } | undefined;
    for (let step = 1n; ceiling?.bound !== this.value + 1n;) {
      const bound: bigint = ceiling ? (this.value + ceiling.bound + 1n) / 2n : this.value + step;
      const turns = new Turns<Answer>(meter).enter(
        searchNever({ kind: "never", net, condition: atLeast(sum, toCount(bound)) }, meter),
      );
      let answer;
      while (answer === undefined && !turns.isOver && this.value < bound)
        answer = yield* turns.next(1);
      if (answer === undefined && turns.isOver) return undefined;
      await turns.close();
      if (answer?.verdict === "holds") ceiling = { bound, answer };
      if (answer?.verdict !== "fails") continue;
      this.offer(runOf(answer));
      step *= 4n;
    }
    const { method, evidence } = ceiling.answer as Answer & { verdict: "holds" };
    return found("holds", method, {
      kind: "maximum",
      value: `${this.value}`,
      run: this.run,
      proof: evidence as Certificate | undefined,
    });
  }

  private offer(run: Run): void {
    const end = replay(this.net, run, this.meter);
    if (end === undefined) throw new Error("a run towards a maximum did not replay");
    if (valueOf(this.sum, end) > this.value) [this.value, this.run] = [valueOf(this.sum, end), run];
  }
}

/** In a plain net, a limit of Karp and Miller's search in which the sum has no end. */
function* findLimit(net: Net, sum: Vector, meter: Meter): Generator<void, Answer | undefined> {
  const reduction = new Reduction(net, meter);
  if (!reduction.isPlain) return undefined;
  const places = entriesOf(sum).map(([place]) => place);
  const isEndless = (vector: Vector): boolean =>
    places.some((place) => countAt(vector, place) === OMEGA);
  const isUnlimited = places.some((place) => reduction.unlimited.depth[place] >= 0);
  const limit =
    isUnlimited || (yield* new ForwardSearch(reduction, reduction.moves(), meter).run(isEndless));
  return limit && counted("forward-coverability", UNBOUNDED);
}

export function searchMaximum(net: Net, sum: Vector, meter: Meter): Search {
  const climb = new Climb(net, sum, meter);
  return new Turns<Answer>(meter)
    .enter(climb.walk(), { after: -5000, weight: 0.2 })
    .enter(climb.ask())
    .enter(mapOut(net, meter), { after: 100_000, weight: 0.5 })
    .enter(findLimit(net, sum, meter), { after: 200_000, weight: 0.05 })
    .first();
}

/** Enumeration by the plain semantics, for the nets that the fast methods do not take. */
function* countPlainly(net: Net, meter: Meter): Generator<void, Answer | undefined> {
  const { places } = net;
  const rules = range(net.rules.length + places.length).flatMap(
    (index) => ruleAt(net, index) ?? [],
  );
  const starts = new Map<string, Marking>();
  const add = (all: Map<string, Marking>, marking: Marking): unknown =>
    all.set(`${marking}`, marking);
  add(
    starts,
    places.map(({ least }) => BigInt(least)),
  );
  for (const start of starts.values()) {
    places.forEach(
      ({ most }, place) =>
        start[place] < most! && add(starts, start.with(place, start[place] + 1n)),
    );
    meter.tick(1 + places.length);
    yield;
  }
  for (const marking of starts.values()) {
    for (const rule of rules) {
      const next = [...marking];
      if (fire(next, rule)) add(starts, next);
    }
    meter.tick(1 + rules.length * (1 + (places.length >> 3)));
    yield;
  }
  return counted("marking-search", BigInt(starts.size));
}

export function countConfigurations(net: Net, meter: Meter): Search {
  function* infinitely(): Generator<void, Answer | undefined> {
    const answer = yield* searchUnbounded(net, meter);
    return answer?.verdict === "fails" ? counted(answer.method, UNBOUNDED) : undefined;
  }
  const turns = new Turns<Answer>(meter).enter(infinitely(), { after: 10_000, weight: 0.05 });
  if (net.places.some(({ most, fault }) => most === undefined || fault === "gainy"))
    return turns.first();
  const spelled = spelledOut(net)?.net;
  if (spelled?.places.length !== net.places.length || !fitsDoubles(spelled, []))
    return turns.enter(countPlainly(net, meter)).first();
  function* explicitly(plain: Net): Generator<void, Answer | undefined> {
    const count = yield* countMarkings(new Wiring(plain, [], meter), meter);
    return count === undefined ? yield* countPlainly(net, meter) : counted("marking-search", count);
  }
  function* symbolically(plain: Net): Generator<void, Answer | undefined> {
    const space = yield* spaceOf(plain).run(meter);
    return space && counted(DIAGRAMS, space.count(meter));
  }
  return turns.enter(explicitly(spelled), { weight: 0.2 }).enter(symbolically(spelled)).first();
}
