// Register automata: their words, configurations, CTL, and a stack.
import {
  accepts,
  allWords,
  automata,
  decidableClaims,
  EVENTS,
  eventsOf,
  findCounterexample,
  firstMatch,
  FLAVOURS,
  freshRegisterPairs,
  refutes,
  similarPairs,
} from "../../oracles/registers/index.js";
import {
  ctlFormulas,
  initialTruths,
  pushdownAutomata,
  pushdownLines,
  stackConditions,
  StackMachine,
} from "../../oracles/temporal/index.js";
import { constructed, languageClaims, model, not, reachability } from "../claims.js";
import { eventsText } from "../text/blocks.js";
import { ctlText } from "../text/formulas.js";
import {
  automatonText,
  expressible,
  namesOf,
  pushdownText,
  valuationText,
} from "../text/registers.js";
import { parseWord, wordText } from "../text/words.js";

export const headOf = (events, isOrdered) =>
  `${isOrdered ? "data order\n" : ""}${eventsText(events)}`;

export function registerModel(name, drawn, has = accepts, formats = ["myr", "ralib"]) {
  const automaton = expressible(drawn);
  return model(name, automatonText(name, automaton), (word) => has(automaton, word), { formats });
}

/** RALib has no empty registers, so it keeps an automaton's words but not its configurations. */
const withStates = (automaton) => registerModel("A", automaton, accepts, ["myr"]).models;

export const registerWords = {
  name: "register-words",
  share: 8,
  claims(dice) {
    const { length, features } = dice.one(...Object.values(FLAVOURS));
    const plain = { ...features, guesses: false, silent: false };
    const pair = dice.one(
      () => dice.from(similarPairs(features)),
      () => dice.from(similarPairs(plain)).map(firstMatch),
      () => [dice.from(automata(features)), firstMatch(dice.from(automata(plain)))],
      () => dice.from(freshRegisterPairs),
    )();
    const [A, B] = pair.map((one, at) => registerModel("AB"[at], one));
    const more = dice.one(
      [],
      [],
      [constructed("complement", [B], not(B))],
      [constructed("historyIndependent", [A], A)],
    );
    const { events } = pair[0];
    const specimens = allWords(
      events,
      Math.min(length, 3),
      features.literals ? [0, 1] : [],
      features.order,
    );
    return languageClaims(dice, [A, B, ...more], {
      head: headOf(events, features.order),
      specimens,
    });
  },
};

export const registerStates = {
  name: "register-states",
  share: 4,
  claims(dice) {
    const { length, features } = dice.one(...Object.values(FLAVOURS));
    const kind = dice.one(
      "never",
      "never",
      "deterministic",
      "inputComplete",
      "historyIndependent",
      "measure",
    );
    const drawn = dice.from(decidableClaims(features)[kind === "measure" ? "never" : kind]);
    const automaton = expressible(drawn.automaton);
    const condition = drawn.condition;
    const question = { ...drawn, automaton };
    const search = (asked) => findCounterexample(asked, eventsOf(asked), Math.min(length, 3));
    const claim = {
      head: headOf(automaton.events, features.order),
      models: withStates(automaton),
    };
    if (kind === "measure") {
      const isSeen = (_, location) => search({ ...question, condition: { kind: "at", location } });
      const text = `count(reachableLocations(A)) >= ${automaton.locations.filter(isSeen).length}`;
      return [{ ...claim, text, truth: true }];
    }
    const truth = search(question) ? false : undefined;
    if (kind !== "never") return [{ ...claim, truth, text: `A is ${kind}` }];
    const isWitness = (text) => parseWord(text) && refutes(question, parseWord(text));
    return [
      reachability(dice, "A", namesOf(automaton).condition(condition), {
        ...claim,
        truth,
        isWitness,
      }),
    ];
  },
};

export const ctl = {
  name: "ctl",
  share: 4,
  claims(dice) {
    const automaton = expressible(
      dice.from(automata({ literals: true, guesses: true, silent: true })),
    );
    const claim = {
      head: headOf(EVENTS.slice(0, 2)),
      models: withStates(automaton),
    };
    const truthOf = (formula) =>
      initialTruths(automaton, formula, [0, 1, 2, 3, 4, 5, 6]).every(({ truth }) => truth);
    if (dice.below(8) === 7) {
      const never = { kind: "AF", operand: { kind: "or", operands: [] } };
      return [{ ...claim, text: "A is terminating", truth: truthOf(never) }];
    }
    const formula = dice.from(ctlFormulas(2));
    const text = ctlText(formula, namesOf(automaton).condition);
    const models = [...claim.models, { name: "f", text: `ctl f = ${text}\nctl g = !!(${text})` }];
    return [
      { ...claim, models, text: "A satisfies f", same: ["A satisfies g"], truth: truthOf(formula) },
    ];
  },
};

export const pushdown = {
  name: "pushdown",
  share: 3,
  claims(dice) {
    const sources = dice.one(["fresh"], ["any", "event"], ["fresh", "any", "event"], []);
    const drawn = dice.from(sources.length > 0 ? pushdownAutomata(sources) : pushdownLines());
    const automaton = { ...drawn, skeleton: expressible(drawn.skeleton) };
    const condition = dice.from(stackConditions({ valuations: dice.below(3) === 2 }));
    const valuations = [];
    const text = namesOf(automaton.skeleton, automaton.symbols, valuations).condition(condition);
    const final = [...automaton.skeleton.locations.keys()].filter((at) => at !== 1);
    const head = headOf(automaton.skeleton.events);
    const models = [
      { name: "A", text: pushdownText("A", automaton, final), formats: ["myr"] },
      ...valuations.map((one, at) => ({
        name: `V${at + 1}`,
        text: valuationText(`V${at + 1}`, one),
      })),
    ];
    /** Whether no run does what `finds` looks for, as far as a low stack can tell. */
    const lacks = (finds, word) => {
      const machine = new StackMachine({ automaton, condition, word }, 3);
      return finds(machine) ? false : machine.isCut ? undefined : true;
    };
    const word = dice.one(...allWords(automaton.skeleton.events, 3, [0]));
    const claim = dice.one(
      () =>
        reachability(dice, "A", text, { models, truth: lacks((one) => one.reaches(condition)) }),
      () => ({
        models: [...models, { name: "f", text: `ltl f = F G !(${text})` }],
        text: "A satisfies f on infinite runs",
        truth: lacks((one) => one.recurs(condition)),
      }),
      () => ({
        models,
        text: "A is terminating",
        truth: lacks((one) => one.recurs({ kind: "and", operands: [] })),
      }),
      () => ({
        models: [...models, { name: "w", text: `word w = ${wordText(word)}` }],
        text: "A rejects w",
        truth: lacks(
          (one) => one.reaches({ kind: "not", operand: { kind: "at", location: 1 } }),
          word,
        ),
      }),
    )();
    return [{ head, ...claim }];
  },
};
