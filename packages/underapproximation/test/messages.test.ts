import fc from "fast-check";
import { expect, test } from "vitest";
import {
  channels,
  chartsOf,
  follow,
  formulas,
  isFairLasso,
  LABELS,
  runsOf,
  satisfies,
  satisfiesForEver,
  systems,
  systemsOn,
} from "../../../tooling/oracles/messages/index.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { certifyMessageClaim } from "../../certify/src/index.js";
import { decide } from "../src/messages/index.js";
import { and, not, runsIn, withBothVerdicts } from "./support.js";

function certified(language, { structures }, options = {}) {
  const medium = { processes: ["p", "q"], structures, serial: false };
  const claim = { kind: "empty", language, medium, labels: LABELS, ...options };
  const answer = decide(claim, workLimit(100_000));
  if (answer.verdict !== "unknown")
    expect(certifyMessageClaim(claim, JSON.parse(JSON.stringify(answer)))).toEqual({
      accepted: true,
    });
  return answer;
}

const onCuts = (formula) => ({ kind: "cuts", formula });
const verdictIf = (hasWitness) => (hasWitness ? "fails" : "holds");

test("a formula and its negation each have a finite chart just if brute force finds one", () =>
  withBothVerdicts(fc.tuple(systems(), formulas(3)), ([system, formula]) => {
    const charts = [...chartsOf(system).values()].filter(({ length }) => length > 0);
    return [formula, not(formula)].map((one) => {
      const { verdict } = certified(and(runsIn(system), onCuts(one)), system);
      expect(verdict).toBe(verdictIf(charts.some((events) => satisfies(one, events))));
      return verdict;
    });
  }));

test("a bound on buffers lowers the capacities, and missing ones rise until they suffice", () =>
  withBothVerdicts(
    fc.tuple(systems(), formulas(2), fc.boolean()),
    ([system, formula, isBounded]) => {
      const holding = (capacity) => ({
        ...system,
        structures: system.structures.map((channel) => ({ ...channel, capacity })),
      });
      const given = isBounded ? system : holding(undefined);
      const buffers = isBounded ? 1 : undefined;
      const { verdict } = certified(and(runsIn(given), onCuts(formula)), given, { buffers });
      const charts = [...chartsOf(holding(buffers ?? Infinity)).values()];
      expect(verdict).toBe(
        verdictIf(charts.some((one) => one.length > 0 && satisfies(formula, one))),
      );
      return verdict;
    },
  ));

test("systems are compared by their charts", () => {
  const pairs = channels.chain((both) => fc.tuple(systemsOn(both), systemsOn(both), fc.nat(9)));
  return withBothVerdicts(pairs, ([system, other, kept]) => {
    const mixed = [...system.transitions.slice(0, kept), ...other.transitions];
    const larger = { ...system, transitions: mixed };
    const { verdict } = certified(and(runsIn(system), not(runsIn(larger))), system);
    const theirs = chartsOf(larger);
    const isLacking = [...chartsOf(system).keys()].some((chart) => !theirs.has(chart));
    expect([verdictIf(isLacking), "unknown"]).toContain(verdict);
    return verdict;
  });
});

test("an infinite witness has the formula, and a proof leaves no short loop with it", () =>
  withBothVerdicts(fc.tuple(systems({ loops: true }), formulas(2)), ([system, formula]) => {
    const lassos = runsOf(system, 3).flatMap((run) =>
      [...run.keys()]
        .filter((loop) => loop + 1 < run.length && isFairLasso(system, run, loop))
        .map((loop) => [run.slice(1).map(({ step }) => step), loop]),
    );
    return [formula, not(formula)].map((one) => {
      const { verdict, evidence } = certified(and(runsIn(system), onCuts(one)), system, {
        isInfinite: true,
      });
      if (verdict === "holds") {
        for (const [steps, loop] of lassos.slice(-4))
          expect(satisfiesForEver(one, system, steps, loop)).toBe(false);
      } else if (verdict === "fails") {
        const { steps, loop } = evidence;
        expect(isFairLasso(system, follow(system, steps), loop)).toBe(true);
        if (steps.length - loop <= 3) expect(satisfiesForEver(one, system, steps, loop)).toBe(true);
      }
      return verdict;
    });
  }));

test("on infinite charts, deep formulas and their negations leave out no run", () =>
  withBothVerdicts(fc.tuple(systems({ loops: true }), formulas(3)), ([system, formula]) => {
    const [whole, ...halves] = [and(), onCuts(formula), not(onCuts(formula))].map(
      (part) => certified(and(runsIn(system), part), system, { isInfinite: true }).verdict,
    );
    if (!halves.includes("unknown")) expect(whole).toBe(verdictIf(halves.includes("fails")));
    const both = and(runsIn(system), onCuts(formula), onCuts(not({ ...formula })));
    expect(certified(both, system, { isInfinite: true }).verdict).not.toBe("fails");
    return halves;
  }));
