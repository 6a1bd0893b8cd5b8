// Models of any two or three kinds in one claim. An area must understand all that it takes on.
import { alternatingAutomata, gainyAutomata, MIXED } from "../../oracles/alternation/index.js";
import { meaningOf } from "../../oracles/frequency/index.js";
import { allWords, automata, firstMatch } from "../../oracles/registers/index.js";
import { contains, dataAtoms, formulas, plainAtoms } from "../../oracles/temporal/index.js";
import { languageClaims, model } from "../claims.js";
import { block, transitionText } from "../text/blocks.js";
import { ltlText } from "../text/formulas.js";
import { datum } from "../text/words.js";
import { countingFormula } from "./arithmetic.js";
import { counterModel } from "./counters.js";
import { headOf } from "./registers.js";
import {
  alternatingModel,
  buchiModel,
  gainyModel,
  ltlModel,
  onWords,
  pdlModel,
} from "./temporal.js";

const NAMES = ["a", "b"];
const has = ({ name }, wanted) => name.split(/\W/).includes(wanted);

/** A first-order sentence with the variables x and y, as text and as a test of a word. */
function sentence(dice, comparesValues) {
  const value = (word, at) => word[at].values[0];
  const relations = [
    [(x) => `a(${x})`, (word, x) => has(word[x], "a")],
    [(x) => `b(${x})`, (word, x) => has(word[x], "b")],
    [(x, y) => `${x} < ${y}`, (_, x, y) => x < y],
    [(x, y) => `next(${x}, ${y})`, (_, x, y) => x + 1 === y],
    ...(comparesValues
      ? [
          [
            (x, y) => `${x} ~ ${y}`,
            (word, x, y) => value(word, x) !== undefined && value(word, x) === value(word, y),
          ],
          [(x) => `data(${x}) == ${datum(0)}`, (word, x) => value(word, x) === 0],
        ]
      : []),
  ];
  function formula(depth, bound) {
    const choice = bound.length < 2 ? 3 : depth <= 0 ? 0 : dice.below(4);
    if (choice === 0) {
      const [[text, holds], [x, y]] = [dice.one(...relations), dice.one("xy", "yx")];
      return [text(x, y), (word, at) => holds(word, at[x], at[y])];
    }
    if (choice === 3) {
      const name = "xy"[bound.length] ?? dice.one("x", "y");
      const [[quantifier, method], [text, holds]] = [
        dice.one(["exists", "some"], ["forall", "every"]),
        formula(depth - 1, [...bound, name]),
      ];
      return [
        `(${quantifier} ${name}. ${text})`,
        (word, at) => word[method]((_, one) => holds(word, { ...at, [name]: one })),
      ];
    }
    const [[left, first], [right, second]] = [formula(depth - 1, bound), formula(depth - 1, bound)];
    return choice === 1
      ? [`(${left} & ${right})`, (...place) => first(...place) && second(...place)]
      : [`(${left} -> ${right})`, (...place) => !first(...place) || second(...place)];
  }
  return formula(4, []);
}

function msoModel(name, dice, comparesValues) {
  const [text, holds] = sentence(dice, comparesValues);
  return model(name, `mso ${name} = ${text}`, (word) => (word.loop ? undefined : holds(word, {})));
}

function frequencyModel(name, dice, isInfinite) {
  const formula = countingFormula(dice, 0, !isInfinite, NAMES);
  const positions = (events) => events?.map((event) => NAMES.filter((one) => has(event, one)));
  const holds = (word) =>
    meaningOf(
      formula,
      { prefix: positions(word.prefix ?? word), loop: positions(word.loop) },
      NAMES,
    )();
  return model(name, `ltl ${name} = ${ltlText(formula)}`, holds);
}

/** An automaton without memory, which may have silent steps and several starts. */
function finiteModel(name, dice, readings) {
  const location = () => dice.below(3);
  const steps = Array.from({ length: 3 + dice.below(5) }, () => ({
    from: location(),
    to: location(),
    reading: dice.one(...readings, ...readings, undefined),
  }));
  const [initial, final] = [0, 1].map(() => [...new Set([location(), location()])]);
  const text = block(`automaton ${name}`, [
    `initial ${initial}`,
    `final ${final}`,
    ...steps.map(({ from, to, reading }) => transitionText(from, to, { event: reading?.text })),
  ]);
  const TRUE = { kind: "and", operands: [] };
  const accepts = (word) => {
    const plain = (events) => events.map((event) => ({ name: event.name, values: [] }));
    const names = [
      ...new Set((word.loop ? [...word.prefix, ...word.loop] : word).map((event) => event.name)),
    ];
    const eventsOf = ({ reading }) =>
      reading ? [...names.keys()].filter((at) => reading.takes({ name: names[at] })) : [null];
    const automaton = {
      events: names.map((one) => ({ name: one, parameters: [] })),
      registers: [],
      variables: [],
      starts: initial.map((to) => ({ to, guard: TRUE, updates: [] })),
      transitions: steps.flatMap((step) =>
        eventsOf(step).map((event) => ({
          from: step.from,
          to: step.to,
          event,
          guard: TRUE,
          updates: [],
        })),
      ),
      final,
    };
    return contains(
      { automaton },
      word.loop ? { prefix: plain(word.prefix), loop: plain(word.loop) } : plain(word),
    );
  };
  return model(name, text, accepts);
}

const ON_EVENTS = [
  { text: "a", takes: (event) => has(event, "a") },
  { text: "b", takes: (event) => has(event, "b") },
  { text: "_", takes: () => true },
];
const ON_PROPS = [
  { text: "{a}", takes: (event) => has(event, "a") },
  { text: "{!a | b}", takes: (event) => !has(event, "a") || has(event, "b") },
  { text: "{!b}", takes: (event) => !has(event, "b") },
];

const namingZero = (bound) => [
  ...dataAtoms(bound),
  { kind: "event", name: "a", arguments: [{ kind: "literal", value: 0 }] },
  { kind: "event", name: "a", arguments: [{ kind: "any" }] },
];
const ordering = (bound) => [
  ...dataAtoms(bound),
  ...bound.map((name) => ({
    kind: "compare",
    comparator: "<",
    left: { kind: "data" },
    right: { kind: "variable", name },
  })),
];

const valueless = (dice, isInfinite, readings) => [
  (name) => ltlModel(name, dice.from(formulas(2, plainAtoms(NAMES)))),
  (name) => finiteModel(name, dice, readings),
  (name) => finiteModel(name, dice, readings),
  (name) => msoModel(name, dice, false),
  (name) => frequencyModel(name, dice, isInfinite),
];

const threeOf = (dice, kinds) => ["K", "L", "M"].map((name) => dice.one(...kinds)(name));

export const dataSeams = {
  name: "data-seams",
  share: 5,
  claims(dice) {
    const [isInfinite, order] = [dice.below(3) === 2, dice.below(4) === 3];
    const features = { order, literals: true };
    const sets = threeOf(dice, [
      ...valueless(dice, isInfinite, ON_EVENTS),
      (name) =>
        ltlModel(
          name,
          dice.from(formulas(2, order ? ordering : namingZero, ["forall", "exists", "freeze"])),
        ),
      (name) => buchiModel(name, firstMatch(dice.from(automata({ ...features, variables: true })))),
      (name) =>
        buchiModel(
          name,
          dice.from(automata({ ...features, silent: true, guesses: true, fresh: !isInfinite })),
        ),
      (name) =>
        alternatingModel(name, dice.from(alternatingAutomata({ ...features, safety: isInfinite }))),
      (name) => gainyModel(name, dice.from(gainyAutomata({ safety: isInfinite }))),
      (name) => counterModel(name, dice, false),
      (name) => pdlModel(name, dice, order),
      (name) => msoModel(name, dice, true),
    ]);
    return languageClaims(
      dice,
      sets,
      onWords(headOf(MIXED, order), allWords(MIXED, 3, [0], order), isInfinite),
    );
  },
};

const wordsOver = (names) =>
  allWords(
    names.map((name) => ({ name, parameters: [] })),
    3,
    [],
  );
const [EVENT_WORDS, PROP_WORDS] = [NAMES, ["{}", "{a}", "{b}", "{a,b}"]].map(wordsOver);

export const plainSeams = {
  name: "plain-seams",
  share: 6,
  claims(dice) {
    const [isInfinite, hasProps] = [dice.below(3) === 2, dice.below(2) === 1];
    const sets = threeOf(dice, [
      ...valueless(dice, isInfinite, hasProps ? ON_PROPS : ON_EVENTS),
      ...(hasProps
        ? []
        : [
            (name) => counterModel(name, dice, false),
            (name) => gainyModel(name, dice.from(gainyAutomata({ safety: isInfinite }))),
          ]),
    ]);
    const world = onWords(
      `${hasProps ? "props" : "events"} a, b`,
      hasProps ? PROP_WORDS : EVENT_WORDS,
      isInfinite,
    );
    return languageClaims(dice, sets, world);
  },
};
