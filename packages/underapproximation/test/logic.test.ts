import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  acceptedRuns,
  BAGS,
  behaviours,
  graphHolds,
  graphKey,
  graphsUpTo,
  graphWidth,
  isCograph,
  LABELS,
  msoHolds,
  msoSentences,
  ONE_STACK,
  pdlHolds,
  pdlSentences,
  QUEUES,
  SHAPES,
  STACKS,
  systemsAround,
  systemsOn,
} from "../../../tooling/oracles/concurrency/index.js";
import { synthesize, toMso, toPdl } from "../src/index.js";
import {
  and,
  certified,
  emptiness,
  expectThreshold,
  not,
  runsIn,
  withBothVerdicts,
} from "./support.js";

/** A few random formulas are very costly. They end in `unknown`, and the rest must give both verdicts. */
const WORK = 1e6;

const LOGICS = {
  "one-way pdl": ["pdl", (on) => pdlSentences(on, { isOneWay: true }), pdlHolds],
  pdl: ["pdl", pdlSentences, pdlHolds],
  mso: ["mso", msoSentences, msoHolds],
};

const onSome = (shapes, fields) =>
  fc.constantFrom(...shapes).chain((on) => fc.record({ on: fc.constant(on), ...fields(on) }));

async function accepts(atom, events, on) {
  const { verdict } = await certified(emptiness(and(atom, { kind: "behaviour", events }), on));
  return verdict === "fails";
}

const verdictOf = (hasWitness) => (hasWitness ? "fails" : "holds");

describe.each(Object.entries(LOGICS))("%s", (_, [kind, sentences, holds]) => {
  const cases = (shapes) =>
    onSome(shapes, (on) => ({ system: systemsOn(on, 6), formula: sentences(on) }));
  const modelsIn = ({ on, system, formula }) =>
    acceptedRuns(system).filter(({ events }) => events.length > 0 && holds(formula, events, on));

  test("is evaluated on a given behaviour", () =>
    withBothVerdicts(
      onSome(SHAPES, (on) => ({ events: behaviours(on, 6), formula: sentences(on) })),
      async ({ on, events, formula }) => {
        const truth = holds(formula, events, on);
        expect(await accepts({ kind, formula }, events, on)).toBe(truth);
        return verdictOf(truth);
      },
    ));

  test.each([
    ["contexts", STACKS],
    ["phases", STACKS],
    ["scope", STACKS],
    ["buffers", SHAPES],
    ["width", SHAPES],
    ["splitWidth", SHAPES],
  ])("is checked on a system within %s", (name, shapes) =>
    withBothVerdicts(cases(shapes), (one) => {
      const { on, system, formula } = one;
      const claim = (within) => emptiness(and(runsIn(system), { kind, formula }), on, within);
      return expectThreshold(claim, name, modelsIn(one), system, { most: 4, work: WORK });
    }),
  );

  test("is checked on a system without a bound", () =>
    withBothVerdicts(cases([...ONE_STACK, ...BAGS, ...QUEUES]), async (one) => {
      const { on, system, formula } = one;
      const { verdict } = await certified(
        emptiness(and(runsIn(system), { kind, formula }), on),
        WORK,
      );
      expect(verdict).not.toBe(verdictOf(modelsIn(one).length === 0));
      return verdict;
    }));

  test("is satisfiable on an architecture if a narrow behaviour is a model", () =>
    withBothVerdicts(
      onSome([ONE_STACK[0], QUEUES[1]], (on) => ({
        samples: fc.array(behaviours(on, 3), { minLength: 20, maxLength: 20 }),
        formula: sentences(on),
      })),
      async ({ on, samples, formula }) => {
        const language = and({ kind: "architecture" }, { kind, formula });
        const { verdict, evidence } = await certified(
          emptiness(language, on, { name: "width", size: 2 }),
          WORK,
        );
        if (verdict === "holds")
          expect(samples.filter((one) => holds(formula, one, on))).toEqual([]);
        if (verdict === "fails") expect(holds(formula, evidence.events, on)).toBe(true);
        return verdict;
      },
    ));
});

const keysOf = (system, on, most?) =>
  new Set(acceptedRuns(system, most).map(({ events }) => graphKey(events, on)));

/** Two systems around the same behaviour, which therefore share some. */
const rivals = (options?) =>
  onSome(SHAPES, (on) => ({
    pair: behaviours(on, 6).chain((events) =>
      fc.tuple(systemsAround(on, events, options), systemsAround(on, events, options)),
    ),
  }));

test.each(["width", "splitWidth", "buffers"])("inclusion of systems within %s", (name) =>
  withBothVerdicts(rivals({ isPlain: name === "buffers" }), ({ on, pair: [smaller, larger] }) => {
    const allowed = keysOf(larger, on);
    const outside = acceptedRuns(smaller).filter(
      ({ events }) => !allowed.has(graphKey(events, on)),
    );
    const claim = (within) => emptiness(and(runsIn(smaller), not(runsIn(larger))), on, within);
    return expectThreshold(claim, name, outside, smaller, { most: 3 });
  }),
);

test("the intersection of systems", () =>
  withBothVerdicts(rivals(), async ({ on, pair }) => {
    const [left, right] = pair.map((system) => keysOf(system, on));
    const { verdict } = await certified(emptiness(and(...pair.map(runsIn)), on));
    expect(verdict).toBe(verdictOf([...left].some((key) => right.has(key))));
    return verdict;
  }));

describe("constructions", () => {
  test("a synthesized system has the behaviours that satisfy its formula", () =>
    withBothVerdicts(
      onSome(SHAPES, (on) => ({
        events: behaviours(on, 5),
        formula: pdlSentences(on, { isOneWay: true, depth: 1 }),
      })),
      async ({ on, events, formula }) => {
        const truth = pdlHolds(formula, events, on);
        expect(await accepts(runsIn(synthesize(formula, on, LABELS)), events, on)).toBe(truth);
        return verdictOf(truth);
      },
    ));

  test.each([
    ["pdl", toPdl],
    ["mso", toMso],
  ])("the %s formula of a system holds on its behaviours alone", (kind, translate) =>
    withBothVerdicts(rivals(), async ({ on, pair: [system, other] }) => {
      const [formula, own] = [translate(system, LABELS), keysOf(system, on)];
      const verdicts = [];
      for (const { events } of acceptedRuns(other, 4).slice(0, 3)) {
        if (events.length === 0) continue;
        const truth = own.has(graphKey(events, on));
        expect(await accepts({ kind, formula }, events, on)).toBe(truth);
        verdicts.push(verdictOf(truth));
      }
      return verdicts;
    }),
  );
});

describe("mso on undirected graphs", () => {
  const small = graphsUpTo(4);
  const isNarrow = (width) => (graph) => graphWidth(graph.labels.length, graph.edges) <= width;

  test.each([["cographs", isCograph], ...[0, 1, 2].map((width) => [{ width }, isNarrow(width)])])(
    "among %j",
    (among, isAmong) => {
      const family = small.filter(isAmong);
      return withBothVerdicts(fc.tuple(msoSentences(), msoSentences()), async (parts) => {
        const formula = and(...parts);
        const { verdict, evidence } = await certified(
          { kind: "noGraph", formula, labels: LABELS, among },
          WORK,
        );
        if (verdict === "holds")
          expect(family.filter((one) => graphHolds(formula, one))).toEqual([]);
        if (verdict === "fails")
          expect([isAmong(evidence.graph), graphHolds(formula, evidence.graph)]).toEqual([
            true,
            true,
          ]);
        return verdict;
      });
    },
  );
});
