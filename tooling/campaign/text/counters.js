// The oracles' nets and counter automata as `.myr` text.
import { block, transitionText } from "./blocks.js";
import { combinationText } from "./formulas.js";

const pairsOf = (vector) => vector.flatMap((one, at) => (at % 2 ? [] : [[one, vector[at + 1]]]));
const sumText = (pairs, names, sign = "*") =>
  pairs.map(([at, factor]) => (factor === 1 ? "" : `${factor}${sign}`) + names[at]).join(" + ") ||
  "0";
const changeText = (name, change) => `${name} ${change < 0 ? "-=" : "+="} ${Math.abs(change)}`;
const namesOf = ({ places }) => places.map(({ name }) => name);

export const conditionText = (condition, net) =>
  combinationText(condition, ({ sum, bound }) => {
    const side = (sign) =>
      pairsOf(sum).flatMap(([at, k]) => (k * sign > 0 ? [[at, k * sign]] : []));
    const [left, right] = [1, -1].map((sign) => sumText(side(sign), namesOf(net)));
    if (bound < 0) return `${left} + ${-bound} >= ${right}`;
    return `${left} >= ${right === "0" ? "" : `${right} + `}${bound}`;
  });

const placeText = ({ name, least, most }) => `${name} = ${most === undefined ? "any" : least}`;

function asActions({ needs, delta, guard, assignments = [] }, net) {
  const names = namesOf(net);
  const tests = pairsOf(needs).map(([at, least]) => `${names[at]} >= ${least}`);
  const tail = (constant) =>
    constant === 0 ? "" : constant < 0 ? ` - ${-constant}` : ` + ${constant}`;
  return {
    guard: [...tests, ...(guard ? [conditionText(guard, net)] : [])].join(" & ") || "true",
    actions: [
      ...pairsOf(delta).map(([at, change]) => changeText(names[at], change)),
      ...assignments.map(
        ({ place, sum, constant }) =>
          `${names[place]} := ${sumText(pairsOf(sum), names)}${tail(constant)}`,
      ),
    ],
  };
}

export function netText(name, net) {
  const names = namesOf(net);
  const ruleText = (rule) => {
    if (rule.assignments) return transitionText(0, 0, asActions(rule, net));
    const count = (vector, place) => new Map(pairsOf(vector)).get(place) ?? 0;
    const given = names.map((_, at) => [at, count(rule.needs, at) + count(rule.delta, at)]);
    const sides = [pairsOf(rule.needs), given.filter(([, tokens]) => tokens > 0)];
    return transitionText(...sides.map((side) => sumText(side, names, " ")), {
      guard: rule.guard && conditionText(rule.guard, net),
    });
  };
  return block(`net ${name}`, [
    ...net.places.map((place) => `${place.fault ?? ""} places ${placeText(place)}`.trim()),
    ...net.rules.map((rule) => `${rule.name}: ${ruleText(rule)}`),
  ]);
}

/** The same net as an automaton with one location. */
export const machineText = (name, net) =>
  block(`automaton ${name}`, [
    ...net.places.map((place) => `${place.fault ?? ""} counters ${placeText(place)}`.trim()),
    "initial here",
    ...net.rules.map((rule) => transitionText("here", "here", asActions(rule, net))),
  ]);

export function counterAutomatonText(name, automaton, fault) {
  const { locations, counters, events } = automaton;
  const names = counters.map((counter) => counter.name);
  const testText = ({ needs = [], limits = [] }) =>
    [
      ...needs.map(([at, least]) => `${names[at]} >= ${least}`),
      ...limits.map(
        ({ sum, most }) => `${sumText(sum, names)} ${most === 0 ? "==" : "<="} ${most}`,
      ),
    ].join(" & ") || "true";
  const stepText = ({ from, to, event, changes = [], assignments = [], moves = [], ...tests }) =>
    transitionText(locations[from], locations[to], {
      event: events[event]?.name,
      guard: testText(tests),
      actions: [
        ...changes.map(([at, change]) => changeText(names[at], change)),
        ...assignments.map(
          (one) => `${names[one.counter]} := ${sumText(one.sum, names)} + ${one.constant}`,
        ),
        ...moves.map(
          (one) => `move ${names[one.counter]} to {${one.targets.map((at) => names[at])}}`,
        ),
      ],
    });
  return block(`automaton ${name}`, [
    `${fault} counters ${counters.map(({ name, initial }) => `${name} = ${initial}`).join(", ")}`.trim(),
    `initial ${automaton.initial.map((at) => locations[at])}`,
    ...automaton.final.map((one) =>
      `final ${locations[one.location]} if ${testText(one)}`.replace(" if true", ""),
    ),
    ...automaton.transitions.map(stepText),
  ]);
}
