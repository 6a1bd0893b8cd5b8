// Formulas against automata of several kinds, on finite words and lassos.
import {
  alternatingAccepts,
  alternatingAutomata,
  gainyAccepts,
  gainyAutomata,
  MIXED,
  neighbourAutomata,
  pdlHolds,
  splitAutomata,
} from "../../oracles/alternation/index.js";
import { allWords, automata, firstMatch } from "../../oracles/registers/index.js";
import {
  contains,
  dataAtoms,
  disjunctiveSystems,
  formulas,
  plainAtoms,
  satisfies,
} from "../../oracles/temporal/index.js";
import { and, constructed, languageClaims, model, not, or } from "../claims.js";
import { block } from "../text/blocks.js";
import { counterAutomatonText } from "../text/counters.js";
import { ltlText, pdlText } from "../text/formulas.js";
import { alternatingText } from "../text/registers.js";
import { headOf, registerModel } from "./registers.js";

export const lassosOf = (words) =>
  words.flatMap((word) =>
    word.map((_, at) => ({ prefix: word.slice(0, at), loop: word.slice(at) })),
  );

export const onWords = (head, words, isInfinite) =>
  isInfinite
    ? { head, specimens: lassosOf(words), suffix: " on infinite words" }
    : { head, specimens: words };

export const ltlModel = (name, formula) =>
  model(name, `ltl ${name} = ${ltlText(formula)}`, (word) => satisfies(formula, word));

export const buchiModel = (name, automaton) =>
  registerModel(name, automaton, (plain, word) => contains({ automaton: plain }, word));

const LETTERS = ["{}", "{a}", "{b}", "{a,b}"].map((name) => ({ name, parameters: [] }));
const LETTER_WORDS = allWords(LETTERS, 3, []);
const DATA_WORDS = allWords(MIXED, 3, []);

export const ltl = {
  name: "ltl",
  share: 12,
  claims(dice) {
    const sets = ["f", "g"].map((name) =>
      ltlModel(name, dice.from(formulas(3, plainAtoms(["a", "b"])))),
    );
    return languageClaims(dice, sets, onWords("props a, b", LETTER_WORDS, dice.below(2)));
  },
};

export function muModel(name, equations) {
  const lines = equations.map(
    ({ fixpoint, name, body }) =>
      `${fixpoint} ${name}1 = ${ltlText(body).replace(/\b[UVW]\b/g, "$&1")}`,
  );
  return model(
    name,
    block(`mu ${name}`, lines),
    (word) => word.loop && contains({ kind: "equations", equations }, word),
  );
}

export const dataLtl = {
  name: "data-ltl",
  share: 4,
  claims(dice) {
    const isInfinite = dice.below(2) === 1;
    const binders = dice.one(["forall"], ["exists"], ["freeze"], ["forall", "exists", "freeze"]);
    const kinds = [
      (name) => ltlModel(name, dice.from(formulas(3, dataAtoms, binders))),
      (name) => buchiModel(name, dice.from(automata({ guesses: true, silent: true }))),
      (name) => buchiModel(name, firstMatch(dice.from(automata({ registers: 1 })))),
      (name) => muModel(name, dice.from(disjunctiveSystems())),
    ];
    const sets = [
      dice.one(kinds[0], kinds[0], kinds[isInfinite ? 3 : 0])("K"),
      dice.one(...kinds.slice(0, 3))("L"),
    ];
    if (sets[0].models[0].text.startsWith("mu"))
      sets.push(constructed("automaton", [sets[0]], sets[0]));
    return languageClaims(dice, sets, onWords(headOf(MIXED), DATA_WORDS, isInfinite));
  },
};

/** `store` allows no second register. */
export function alternatingModel(name, drawn) {
  const plain = JSON.stringify(drawn);
  const automaton = JSON.parse(
    drawn.registers.length > 1 ? plain.replaceAll('"stores":true', '"stores":false') : plain,
  );
  return model(name, alternatingText(name, automaton), (word) =>
    alternatingAccepts(automaton, word),
  );
}

/** Exact where dropping runs with high counters and cutting them down agree. */
export function gainyModel(name, automaton) {
  const has = (word) =>
    gainyAccepts(automaton, word, false) || (gainyAccepts(automaton, word, true) && undefined);
  return model(name, counterAutomatonText(name, automaton, "gainy"), has);
}

function pdlFormula(dice, depth, comparators) {
  const part = () => pdlFormula(dice, dice.below(depth), comparators);
  const NEXT = { kind: "next" };
  const path = (steps, size) =>
    dice.one(
      () => dice.one(...steps),
      () => ({ kind: "star", path: dice.one(...steps) }),
      () => ({ kind: "sequence", paths: [] }),
      () => ({ kind: "sequence", paths: [dice.one(...steps), { kind: "test", formula: part() }] }),
      ...(size > 0
        ? [() => ({ kind: dice.one("sequence", "union"), paths: [path(steps, 0), path(steps, 0)] })]
        : []),
    )();
  const BACK = { kind: "converse", path: NEXT };
  const side = () => path(dice.one([NEXT], [NEXT], [NEXT], [BACK]), 1);
  if (depth === 0) return { kind: "label", name: dice.one("a", "b") };
  const formula = dice.one(
    () => ({ kind: "compare", comparator: dice.one(...comparators), left: side(), right: side() }),
    () => ({
      kind: "diamond",
      path: path([NEXT, NEXT, BACK], 1),
      body: pdlFormula(dice, depth - 1, comparators),
    }),
    () => ({
      kind: dice.one("and", "or"),
      operands: [pdlFormula(dice, depth - 1, comparators), part()],
    }),
  )();
  return dice.below(2) ? { kind: "not", operand: formula } : formula;
}

export function pdlModel(name, dice, isOrdered) {
  const formula = pdlFormula(dice, 2, ["==", "!=", ...(isOrdered ? ["<", ">="] : [])]);
  return model(name, `pdl ${name} = ${pdlText(formula)}`, (word) =>
    word.loop ? undefined : pdlHolds(formula, word),
  );
}

export const alternation = {
  name: "alternation",
  share: 6,
  claims(dice) {
    const safety = dice.below(4) === 3;
    const order = !safety && dice.below(4) === 3;
    const alternating = (name) =>
      alternatingModel(name, dice.from(alternatingAutomata({ safety, order })));
    const A = alternating("K");
    const other = dice.one(
      alternating,
      (name) => ltlModel(name, dice.from(formulas(2, dataAtoms, ["freeze"]))),
      (name) => buchiModel(name, dice.from(automata({ registers: 1, order }))),
      (name) => gainyModel(name, dice.from(gainyAutomata({ safety }))),
    )("L");
    const more = dice.one(
      [],
      [constructed("complement", [A], not(A))],
      other.isFormula ? [constructed("toAlternating", [other], { has: other.has })] : [],
    );
    return languageClaims(
      dice,
      [A, other, ...more],
      onWords(headOf(MIXED, order), allWords(MIXED, 3, [], order), safety),
    );
  },
};

export const generalized = {
  name: "generalized",
  share: 2,
  claims(dice) {
    const arbitrary = dice.one(
      neighbourAutomata(),
      splitAutomata({ isDeterministic: true }),
      splitAutomata(),
      alternatingAutomata({ registers: 2, guesses: true, silent: true }),
    );
    const [A, B] = ["K", "L"].map((name) => alternatingModel(name, dice.from(arbitrary)));
    const third = dice.one(
      () => registerModel("M", dice.from(automata({ registers: 1 }))),
      () => constructed("union", [A, B], or(A, B)),
      () => constructed("intersection", [A, B], and(A, B)),
    )();
    return languageClaims(dice, [A, B, third], onWords(headOf(MIXED), DATA_WORDS));
  },
};

export const pdl = {
  name: "pdl",
  share: 4,
  claims(dice) {
    const order = dice.below(3) === 2;
    const f = pdlModel("f", dice, order);
    const other = dice.one(
      (name) => pdlModel(name, dice, order),
      () => constructed("toOneWay", [f], f),
      (name) => ltlModel(name, dice.from(formulas(2, plainAtoms(["a", "b"])))),
      (name) => alternatingModel(name, dice.from(alternatingAutomata({ order }))),
    )("g");
    return languageClaims(
      dice,
      [f, other],
      onWords(headOf(MIXED, order), allWords(MIXED, 3, [], order)),
    );
  },
};

export const forms = {
  name: "forms",
  share: 0.2,
  claims(dice) {
    const automaton = dice.from(alternatingAutomata());
    const targets = (part) => part.operands?.flatMap(targets) ?? [part.location];
    const isOnCycle = (start) => {
      const seen = new Set();
      const visit = (at) =>
        automaton.transitions
          .flatMap(({ from, target }) => (from === at ? targets(target) : []))
          .forEach((to) => seen.has(to) || (seen.add(to), visit(to)));
      return (visit(start), seen.has(start));
    };
    const isSafety = automaton.locations.every(
      (_, at) => automaton.final.includes(at) || !isOnCycle(at),
    );
    // A target such as `q & false` may be simplified first, which can only remove cycles.
    return [
      {
        head: headOf(MIXED),
        models: alternatingModel("K", automaton).models,
        text: "K is safety",
        truth: isSafety || undefined,
      },
    ];
  },
};
