// Processes with lossy channels, and with stacks, queues and bags within bounds.
import fc from "fast-check";
import * as channel from "../../oracles/channels/index.js";
import * as oracle from "../../oracles/concurrency/index.js";
import { measurement, opposite, overSpecimens, reachability } from "../claims.js";
import { msoText, pdlText } from "../text/formulas.js";
import {
  architectureText,
  behaviourText,
  conditionText,
  finiteAutomatonText,
  systemText,
} from "../text/systems.js";

const within = (bound) => (bound ? ` within ${bound.name} ${bound.size}` : "");
const systemModel = (name, system) => ({ name, text: systemText(name, system), formats: ["myr"] });

export const channels = {
  name: "channels",
  share: 6,
  claims(dice) {
    const isLossy = dice.below(3) < 2;
    const drawn = dice.from(channel.systems(isLossy ? fc.constant(true) : fc.boolean()));
    const system = { ...drawn, acceptsLeftovers: false };
    const question = dice.from(channel.claimsAbout(fc.constant(system)));
    const bound = dice.one(
      undefined,
      { name: "buffers", size: 1 + dice.below(2) },
      isLossy && { name: "phases", size: 1 + dice.below(4) },
    );
    const isRefuted = channel.isRefuted(question, {
      buffers: 2,
      ...(bound && { [bound.name]: bound.size }),
    });
    const claim = {
      head: "events e, f",
      models: [systemModel("M", system)],
      truth: isRefuted ? false : bound?.name === "buffers" || undefined,
    };
    const suffix = within(bound);
    if (question.kind === "terminating") return [{ ...claim, text: `M is terminating${suffix}` }];
    if (question.kind === "never")
      return [
        reachability(dice, "M", conditionText(question.condition, system), { ...claim, suffix }),
      ];
    const models = [
      ...claim.models,
      { name: "K", text: finiteAutomatonText("K", question.larger) },
    ];
    return [{ ...claim, models, text: `M satisfies K${suffix}`, same: [`empty M & !K${suffix}`] }];
  },
};

const boundsOn = ({ structures }, { hasWidth }) => [
  "buffers",
  ...(structures.every(({ kind }) => kind === "stack") ? ["contexts", "phases", "scope"] : []),
  ...(hasWidth ? ["width", "splitWidth"] : []),
];

function boundFor(dice, shape, options) {
  const name = dice.one(undefined, ...boundsOn(shape, options));
  return name && { name, size: 1 + dice.below(/idth/.test(name) ? 2 : 3) };
}

/** What holds within a bound holds within a tighter one. */
const tighter = (text, bound) =>
  bound?.size > 1 ? [text + within({ ...bound, size: bound.size - 1 })] : [];

const HEAD = "events a, b";

export const concurrency = {
  name: "concurrency",
  share: 6,
  claims(dice) {
    const hasLoops = dice.below(2) === 1;
    const system = dice.from(oracle.systems(oracle.SHAPES, 6, { hasLoops }));
    const shape = oracle.shapeOf(system);
    const [most, areAll] = [hasLoops ? 7 : Infinity, !hasLoops];
    const lacks = (runs, bound, isBad) =>
      overSpecimens(
        { specimens: runs, areAll },
        (run) => isBad(run) && oracle.isWithin(bound, run.events, shape),
      );
    const about = { head: HEAD, models: [systemModel("M", system)] };
    const target = dice.from(oracle.targetsIn(system));
    const [bound, other] = [false, true].map((hasWidth) => boundFor(dice, shape, { hasWidth }));
    const never = `M never ${conditionText(target, system)}`;
    return [
      reachability(dice, "M", conditionText(target, system), {
        ...about,
        suffix: within(bound),
        truth: lacks(oracle.runsOf(system, most), bound, (run) => oracle.meets(target, run)),
        implied: tighter(never, bound),
      }),
      {
        ...about,
        text: `empty M${within(other)}`,
        truth: lacks(oracle.acceptedRuns(system, most), other, () => true),
        implied: tighter("empty M", other),
      },
    ];
  },
};

function sentenceOn(dice, shape) {
  if (dice.below(2) === 1) {
    const sentence = dice.from(oracle.msoSentences(shape));
    return {
      name: "f",
      text: `mso f = ${msoText(sentence)}`,
      holds: (events) => oracle.msoHolds(sentence, events, shape),
    };
  }
  const sentence = dice.from(
    oracle.pdlSentences(shape, { isOneWay: dice.below(2) === 0, depth: 1 + dice.below(2) }),
  );
  return {
    name: "f",
    text: `pdl f = ${pdlText(sentence)}`,
    holds: (events) => oracle.pdlHolds(sentence, events, shape),
  };
}

/** Only a system can put two processes on one line. */
const OPEN_SHAPES = oracle.SHAPES.filter(
  ({ serial, processes }) => !serial || processes.length === 1,
);

export const behaviourLogics = {
  name: "behaviour-logics",
  share: 3,
  claims(dice) {
    const shape = dice.one(...OPEN_SHAPES);
    const f = sentenceOn(dice, shape);
    const events = dice.from(oracle.behaviours(shape, 5));
    const orders = oracle.ordersOf(events, shape);
    const least = (name) =>
      Math.min(...orders.map((order) => oracle.measureOf(name, order, shape)));
    const system = dice.from(oracle.systemsAround(shape, events));
    const bound = boundFor(dice, shape, { hasWidth: true });
    const suffix = within(bound);
    const runs = {
      specimens: oracle.acceptedRuns(system).filter((run) => run.events.length > 0),
      areAll: true,
    };
    const given = { name: "g", text: behaviourText("g", events, shape) };
    const isWhole = shape.processes.every((_, at) => events.some(({ process }) => process === at));
    const measure = dice.one(...boundsOn(shape, { hasWidth: true }));
    const unsatisfiable = {
      models: [{ name: "K", text: architectureText("K", shape) }, f],
      truth: f.holds(events) && (!bound || least(bound.name) <= bound.size) ? false : undefined,
    };
    return [
      {
        models: [systemModel("M", system), f],
        text: `M satisfies f${suffix}`,
        same: [`empty M & !f${suffix}`],
        truth: overSpecimens(
          runs,
          (run) => !f.holds(run.events) && oracle.isWithin(bound, run.events, shape),
        ),
      },
      opposite(unsatisfiable, `satisfiable K & f${suffix}`),
      ...(isWhole
        ? [
            {
              models: [given, f],
              text: "f accepts g",
              same: ["!f rejects g"],
              truth: f.holds(events),
            },
            measurement(dice, `${measure}(g)`, least(measure), { models: [given] }),
          ]
        : []),
    ].map((claim) => ({ head: HEAD, ...claim }));
  },
};

const GRAPHS = oracle.graphsUpTo(4);

export const graphs = {
  name: "graphs",
  share: 0.5,
  claims(dice) {
    const sentence = dice.from(oracle.msoSentences());
    const width = dice.below(3);
    const fits = (graph) =>
      width === 0
        ? oracle.isCograph(graph)
        : oracle.graphWidth(graph.labels.length, graph.edges) <= width;
    const suffix = width === 0 ? "on cographs" : `on graphs within width ${width}`;
    return [
      {
        head: HEAD,
        models: [{ name: "f", text: `mso f = ${msoText(sentence)}` }],
        text: `valid f ${suffix}`,
        same: [`unsatisfiable !f ${suffix}`],
        truth: overSpecimens(
          { specimens: GRAPHS },
          (graph) => !oracle.graphHolds(sentence, graph) && fits(graph),
        ),
      },
    ];
  },
};
