import { and, type Meter, not, or, range } from "@myriad/core";
import { casesOf } from "../analysis/cases.js";
import { maximum, monus } from "../analysis/vectors.js";
import { atLeast, isPlain } from "../model/conditions.js";
import type { Run } from "../model/evidence.js";
import { enabling } from "../model/goals.js";
import { type Condition, entriesOf, type Net, toCount, type Vector } from "../model/net.js";
import { replay } from "../model/semantics.js";
import { spelledOut, startingAt } from "../model/spelled.js";
import { asWorkflow } from "../model/workflow.js";
import { DIAGRAMS } from "../reachability/diagrams/space.js";
import { Wiring } from "../reachability/explicit/circuit.js";
import { Walker } from "../reachability/explicit/walk.js";
import { fitsDoubles, Random } from "../reachability/problem.js";
import { spaceOf } from "../reachability/survey.js";
import { Turns } from "../reachability/turns.js";
import { VectorTrie } from "../search/trie.js";
import { saturate } from "../wqo/saturation.js";
import { type Answer, found, proved, runOf } from "./answer.js";
import { asRun, searchNever } from "./never.js";
import {
  FIRST_ROUND,
  never,
  proofOf,
  type Search,
  searchQuasiLive,
  starved,
  within,
} from "./quasi-liveness.js";

/** Whether a rule can still be enabled after a run. */
function revive(net: Net, run: Run, rule: number, meter: Meter): Search {
  return never(startingAt(net, replay(net, run, meter)!), enabling(net.rules[rule]), meter);
}

/** Reports a rule that is known to be dead after a run, with a certificate if one comes quickly. */
async function* deadAfter(net: Net, run: Run, rule: number, method: string, meter: Meter): Search {
  const answer = yield* within(
    revive(net, run, rule, meter),
    5 * FIRST_ROUND + 50 * net.rules.length,
    meter,
  );
  if (answer?.verdict === "fails") throw new Error(`a rule that ${method} found dead can fire`);
  return found("fails", method, { kind: "dead", rule, run, proof: proofOf(answer) });
}

/** Walks, and then asks about a rule that is starved at the end, or that has long been silent. */
async function* walkIntoCorner(net: Net, meter: Meter): Search {
  const spelled = spelledOut(net);
  if (spelled === undefined || !fitsDoubles(spelled.net, [])) return undefined;
  const [walker, random] = [new Walker(new Wiring(spelled.net, [], meter)), new Random()];
  for (let round = 1; ; round++, yield) {
    const recent = new Int32Array(spelled.net.rules.length);
    const visit = (): boolean => (recent[walker.lastRule ?? 0] = walker.length) < 0;
    yield* walker.walk(visit, undefined, meter);
    const marking = Array.from(walker.circuit.marking, BigInt);
    const hungry = starved(startingAt(spelled.net, marking), meter).findLast(
      (rule) => rule < net.rules.length,
    );
    if (hungry !== undefined)
      return yield* deadAfter(
        net,
        asRun(net, spelled, walker.steps()),
        hungry,
        "random-walk",
        meter,
      );
    const silent =
      round % 16 === 0
        ? range(net.rules.length).filter((rule) => recent[rule] < walker.length / 4)
        : [];
    if (silent.length === 0) continue;
    const [run, rule] = [asRun(net, spelled, walker.steps()), silent[random.below(silent.length)]];
    const answer = yield* within(
      revive(net, run, rule, meter),
      FIRST_ROUND / 2 + 1000 * round,
      meter,
    );
    if (answer?.verdict === "holds")
      return found("fails", answer.method, { kind: "dead", rule, run, proof: proofOf(answer) });
  }
}

async function* findDeadlock(net: Net, meter: Meter): Search {
  const answer = yield* searchNever({ kind: "deadlockFree", net }, meter);
  const isFaultless = net.places.every(({ fault }) => fault === undefined);
  if (answer?.verdict !== "fails" || !isFaultless) return undefined;
  return yield* deadAfter(net, runOf(answer), net.rules.length - 1, answer.method, meter);
}

async function* byDiagram(net: Net, meter: Meter): Search {
  if (spelledOut(net)?.net !== net || !fitsDoubles(net, [])) return undefined;
  const space = yield* spaceOf(net).run(meter);
  const end = space && (yield* space.findDeadEnd(meter));
  if (!end) return end === null ? proved(DIAGRAMS) : undefined;
  return yield* deadAfter(net, { initial: [], steps: end.steps }, end.rule, DIAGRAMS, meter);
}

/**
 * The complete method for plain nets (Hack, "Decidability Questions for Petri Nets", 1976). The markings
 * from which a rule can be enabled are those above a basis, so leaving them is a question of reachability.
 */
export async function* byReachability(net: Net, meter: Meter): Search {
  const method = "reachability";
  const spelled = spelledOut(net);
  if (spelled === undefined || !isPlain(net, meter)) return undefined;
  const cases = casesOf(spelled.net, meter).filter(
    ({ index }) => !("supplies" in (spelled.extras[index - net.rules.length] ?? {})),
  );
  const next = (goal: Vector): [undefined, Vector][] => {
    meter.tick(cases.length);
    return cases.map(({ needs, rule }) => [undefined, maximum(needs, monus(goal, rule.delta))]);
  };
  for (const rule of range(net.rules.length).reverse()) {
    const seeds = cases.filter(({ index }) => index === rule).map(({ needs }) => needs);
    const closure = yield* saturate(
      {
        set: new VectorTrie(meter),
        seeds,
        next,
        isGoal: () => false,
        priority: (vector) => vector.length,
      },
      meter,
    );
    const above = (vector: Vector): Condition =>
      and(entriesOf(vector).map(([place, count]) => atLeast([place, 1], toCount(count))));
    const answer = yield* never(
      net,
      not(or(closure.kind === "closed" ? closure.basis.map(above) : [])),
      meter,
    );
    if (answer === undefined) return undefined;
    if (answer.verdict === "fails")
      return yield* deadAfter(net, runOf(answer), rule, method, meter);
  }
  return proved(method);
}

async function* findDeadRule(net: Net, meter: Meter): Search {
  const answer = yield* searchQuasiLive(net, meter);
  return answer?.verdict === "fails" ? answer : undefined;
}

export async function* searchLive(net: Net, meter: Meter): Search {
  if (net.rules.length === 0) return proved("marking-search");
  return yield* new Turns<Answer>(meter)
    .enter(findDeadlock(net, meter), { after: -5000, weight: 0.5 })
    .enter(walkIntoCorner(net, meter), { weight: 0.5 })
    .enter(byDiagram(net, meter), { weight: 2 })
    .enter(findDeadRule(net, meter), { after: FIRST_ROUND, weight: 0.25 })
    .enter(byReachability(net, meter), {
      after: FIRST_ROUND,
      weight: net.rules.length <= 40 ? 1 : 0.05,
    })
    .first();
}

export async function* searchSound(given: Net, meter: Meter): Search {
  const { net, leftovers, restarting } = asWorkflow(given);
  const tidy = yield* searchNever({ kind: "never", net, condition: leftovers }, meter);
  return tidy?.verdict === "holds" ? yield* searchLive(restarting, meter) : tidy;
}
