// The oracles' register, pushdown and alternating automata as `.myr` text.
import { block, integerText, transitionText, variableText } from "./blocks.js";
import { combinationText } from "./formulas.js";
import { datum } from "./words.js";

/** @param valuations Collects the valuations that a condition uses. */
export function namesOf(automaton, symbols, valuations = []) {
  const variables = (automaton.variables ?? []).map(({ name }) => name);
  const term = ({ kind, index, value }) =>
    ({
      register: automaton.registers[index],
      next: `${automaton.registers[index]}'`,
      parameter: `v${index}`,
      literal: datum(value),
    })[kind] ?? kind;
  const atom = (part) =>
    ({
      at: () => automaton.locations[part.location],
      equal: () => `${term(part.left)} == ${term(part.right)}`,
      less: () => `${term(part.left)} < ${term(part.right)}`,
      variables: () => integerText(part.test, variables),
      empty: () => "empty s",
      peek: () => `peek s ${symbols[part.symbol].name}(${part.terms.map(term)})`,
      valuation: () => `V${valuations.push(part.valuation.automaton)}(${part.arguments.map(term)})`,
    })[part.kind]();
  return { term, variables, condition: (part) => combinationText(part, atom) };
}

function eventOf({ events }, { event, freshParameters = [] }, offset = 0) {
  if (event === null) return undefined;
  const { name, parameters } = events[event];
  const binder = (_, at) => `${freshParameters.includes(at) ? "fresh " : ""}v${offset + at}`;
  return parameters.length > 0 ? `${name}(${parameters.map(binder)})` : name;
}

function stepOf(automaton, step, offset) {
  const { term, condition, variables } = namesOf(automaton);
  const guess = ({ value }) => (step.isUniversal ? "every" : term(value));
  return {
    event: eventOf(automaton, step, offset),
    guard: condition(step.guard),
    actions: [
      ...step.updates.map((one) => `${automaton.registers[one.register]} := ${guess(one)}`),
      ...(step.variableUpdates ?? []).map(
        ({ variable, value }) => `${variables[variable]} := ${integerText(value, variables)}`,
      ),
    ],
  };
}

const finalText = ({ final, locations }) =>
  `final ${final.map((at) => locations[at]).join(", ") || "nowhere"}`;

/** A start is never `fresh`, and `initially` speaks of the registers as they start. */
export function expressible(automaton) {
  const [{ updates, ...start }] = automaton.starts;
  const plain = ({ register, value }) => ({
    register,
    value: value.kind === "fresh" ? { kind: "any" } : value,
  });
  const guard = JSON.parse(JSON.stringify(start.guard).replaceAll('"register"', '"next"'));
  return {
    ...automaton,
    starts: [{ ...start, guard, updates: updates.map(plain) }],
  };
}

function declarations(automaton) {
  const { term, condition } = namesOf(automaton);
  const [{ guard, updates }] = automaton.starts;
  const registers = automaton.registers.map((name, at) => {
    const value = updates.find(({ register }) => register === at)?.value;
    return value && value.kind !== "empty" ? `${name} = ${term(value)}` : name;
  });
  const initially = condition(guard).replaceAll("'", "");
  return [
    `registers ${registers.join(", ")}`,
    initially !== "true" && `initially ${initially}`,
    ...automaton.variables.map(variableText),
    `initial ${automaton.locations[0]}`,
  ];
}

export function automatonText(name, automaton) {
  const { locations, transitions } = automaton;
  const steps = transitions.map((step) =>
    transitionText(locations[step.from], locations[step.to], stepOf(automaton, step)),
  );
  return block(`automaton ${name}`, [...declarations(automaton), finalText(automaton), ...steps]);
}

export function valuationText(name, automaton) {
  const [parameter] = automaton.registers;
  return automatonText(name, automaton)
    .replace(`automaton ${name}`, `valuation ${name}(${parameter}) over s`)
    .replace(`registers ${parameter}, `, "registers ");
}

export function pushdownText(name, { skeleton, symbols, bottom, actions }, final) {
  const { term, condition } = namesOf(skeleton);
  const steps = skeleton.transitions.map((step, at) => {
    const { top, test, pushes } = actions[at];
    const plain = stepOf(skeleton, step, Number(top !== undefined));
    return transitionText(skeleton.locations[step.from], skeleton.locations[step.to], {
      event: plain.event,
      inputs: top ? [`${top.pops ? "pop" : "peek"} s ${symbols[top.symbol].name}(v0)`] : [],
      guard: test ? `${plain.guard} & ${condition(test)}` : plain.guard,
      actions: [
        ...plain.actions,
        ...pushes.map(({ symbol, terms }) => `push s ${symbols[symbol].name}(${terms.map(term)})`),
      ],
    });
  });
  return block(`automaton ${name}`, [
    ...declarations(skeleton),
    `stack s${bottom ? ` = ${symbols[bottom[0]].name}(${bottom[1].map(datum)})` : ""}`,
    finalText({ ...skeleton, final }),
    ...steps,
  ]);
}

export function alternatingText(name, automaton) {
  const { locations, registers } = automaton;
  const thread = ({ location, stores }) =>
    stores ? `store(${locations[location]})` : locations[location];
  const steps = automaton.transitions.map((step) =>
    transitionText(
      locations[step.from],
      combinationText(step.target, thread),
      stepOf(automaton, step),
    ),
  );
  return block(`alternating automaton ${name}`, [
    `registers ${registers.join(", ")}`,
    `initial ${thread(automaton.initial)}`,
    finalText(automaton),
    ...steps,
  ]);
}
