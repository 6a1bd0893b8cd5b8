// LTL on the cuts of charts, and lossy queues that carry data.
import { dataClaims, reachesWithData } from "../../oracles/channels/index.js";
import { chartsOf, formulas, satisfies, systems } from "../../oracles/messages/index.js";
import { overSpecimens, reachability } from "../claims.js";
import { block, transitionText } from "../text/blocks.js";
import { combinationText } from "../text/formulas.js";
import { namesOf } from "../text/registers.js";
import { systemText } from "../text/systems.js";

const cutText = (formula) =>
  combinationText(formula, ({ kind, label = "_", matched, operand, left, right }) => {
    if (kind === "until") return `(${cutText(left)} U ${cutText(right)})`;
    return `<${label}${matched === undefined ? "" : matched ? " matched" : " unmatched"}> (${cutText(operand)})`;
  });

function givenChart(events, { structures, processes }) {
  const use = ({ channel, write }, at) =>
    channel === undefined
      ? ""
      : ` ${write === undefined ? "send" : "recv"} ${structures[channel].name} m${write ?? at}`;
  return block("behaviour g", [
    ...structures.map(
      ({ kind, name, writer, reader }) =>
        `lossy ${kind} ${name}: ${processes[writer].name} -> ${processes[reader].name}`,
    ),
    ...events.map(
      (event, at) => `${processes[event.process].name}: on ${event.label}${use(event, at)}`,
    ),
  ]);
}

export const charts = {
  name: "charts",
  share: 2,
  claims(dice) {
    const system = dice.from(systems());
    const formula = dice.from(formulas(2));
    const f = { name: "f", text: `ltl f = ${cutText(formula)}` };
    const specimens = [...chartsOf(system).values()].filter((events) => events.length > 0);
    const about = (drawn) => ({
      head: "events a, b",
      models: [{ name: "M", text: systemText("M", drawn), formats: ["myr"] }, f],
    });
    const truth = overSpecimens(
      { specimens, areAll: true },
      (events) => !satisfies(formula, events),
    );
    const unlimited = {
      ...system,
      structures: system.structures.map((one) => ({ ...one, capacity: undefined })),
    };
    const chart = specimens.find(
      (events) =>
        events.every(({ label }) => label) &&
        new Set(events.map(({ process }) => process)).size === 2,
    );
    const endless = "M satisfies f on infinite words";
    return [
      { ...about(system), text: "M satisfies f", same: ["empty M & !f"], truth },
      dice.one(
        () => ({ ...about(unlimited), text: "M satisfies f", truth: truth && undefined }),
        () => ({
          ...about(dice.from(systems({ loops: true }))),
          text: endless,
          same: ["empty M & !f on infinite words"],
        }),
        () =>
          chart && {
            head: "events a, b",
            models: [{ name: "g", text: givenChart(chart, system) }, f],
            text: "f accepts g",
            truth: satisfies(formula, chart),
          },
      )(),
    ].filter(Boolean);
  },
};

export const dataChannels = {
  name: "data-channels",
  share: 0.8,
  claims(dice) {
    const question = dice.from(
      dataClaims(dice.one({}, {}, { compares: false }, { draws: ["any", "fresh"] })),
    );
    const { plain, registers, steps } = question.system;
    const [{ locations }] = plain.processes;
    const { term, condition } = namesOf({ registers, locations: locations.map((at) => `q${at}`) });
    const message = ({ channel, name }, value) =>
      `${plain.channels[channel].name} ${name}(${value})`;
    const lines = plain.transitions.map(({ from, to, receives, sends }, at) =>
      transitionText(`q${from}`, `q${to}`, {
        inputs: receives.map((one) => `recv ${message(one, "v0")}`),
        guard: condition(steps[at].test),
        actions: [
          ...sends.map((one, which) => `send ${message(one, term(steps[at].given[which][0]))}`),
          ...steps[at].updates.map(
            ({ register, value }) => `${registers[register]} := ${term(value)}`,
          ),
        ],
      }),
    );
    const text = block("automaton M", [
      "lossy queue c",
      "lossy queue d",
      "registers x = any, y = any",
      "initial q0",
      ...lines,
    ]);
    const phases = 2 + dice.below(3);
    const [suffix, reaches] = dice.one(
      () => [` within phases ${phases}`, reachesWithData(question, phases, 2)],
      () => [" within buffers 1", reachesWithData(question, Infinity, 1)],
      () => ["", reachesWithData(question, Infinity, 1)],
    )();
    const claim = {
      head: "",
      models: [{ name: "M", text }],
      suffix,
      truth: reaches ? false : undefined,
    };
    return [reachability(dice, "M", condition(question.condition), claim)];
  },
};
