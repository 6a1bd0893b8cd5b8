// Accumulators, counting by value, and frequencies.
import * as numbers from "../../oracles/accumulators/index.js";
import * as frequent from "../../oracles/frequency/index.js";
import * as counting from "../../oracles/semilinear/index.js";
import { formulas, plainAtoms } from "../../oracles/temporal/index.js";
import { constructed, languageClaims, model, overSpecimens, reachability } from "../claims.js";
import { block, transitionText } from "../text/blocks.js";
import { ltlText } from "../text/formulas.js";
import { parseWord } from "../text/words.js";

const GRID = { specimens: numbers.gridWords(3) };

export const accumulators = {
  name: "accumulators",
  share: 3,
  claims(dice) {
    const options = dice.one({}, { isCopyless: true, isClosed: true }, { isDeterministic: true });
    const [one, other] = [options, { isDeterministic: true }].map((wanted) =>
      dice.from(numbers.automata(wanted)),
    );
    const [A, B] = [one, other].map((automaton, at) => ({
      name: "KL"[at],
      text: numbers.textOf("KL"[at], automaton),
      formats: ["myr"],
    }));
    const outputs = (word) => numbers.outputsOf(one, word);
    const universal = (text, refutes, models = [A]) => ({
      text,
      models,
      truth: overSpecimens(GRID, refutes),
    });
    const demand = dice.from(numbers.demands(["!=", "!=", "==", "<", ">="]));
    const meets = (word) =>
      numbers.endsOf(one, word).some((end) => end.place === "q" && numbers.compares(demand, end));
    const swaps = (word) =>
      word.slice(1).map((value, at) => word.toSpliced(at, 2, value, word[at]));
    const word = dice.one(...GRID.specimens);
    const spelled = word.map(([top, bottom]) => `v(${top}/${bottom})`).join(" ") || "()";
    return [
      reachability(dice, "K", `q & ${numbers.testText(demand)}`, {
        models: [A],
        truth: overSpecimens(GRID, meets),
      }),
      {
        models: [A, { name: "w", text: `word w = ${spelled}` }],
        text: `K maps w to {${outputs(word)}}`,
        truth: true,
      },
      dice.one(
        () => universal("K is singleValued", (input) => outputs(input).length > 1),
        () => universal("K is deterministic", (input) => numbers.endsOf(one, input).length > 1),
        () =>
          universal("K is commutative", (input) =>
            swaps(input).some((swapped) => `${outputs(input)}` !== `${outputs(swapped)}`),
          ),
        () =>
          universal(
            "K implies L",
            (input) =>
              outputs(input).some((value) => !numbers.outputsOf(other, input).includes(value)),
            [A, B],
          ),
      )(),
    ].map((claim) => ({ head: "data rationals\nevents v(d)", ...claim }));
  },
};

const VALUED_WORDS = counting.allWords(3, 3);

export const semilinear = {
  name: "semilinear",
  share: 0.5,
  claims(dice) {
    const formula = (name) => {
      const { text, at } = dice.from(
        counting.formulas({ unary: dice.below(3) < 2, nested: false }),
      );
      return model(name, `ltl ${name} = ${text}`, (word) => word.length > 0 && at(word, 0));
    };
    const automaton = (name) => {
      const { text, accepts } = dice.from(counting.automata({ memory: dice.below(3) === 2 }));
      return model(name, `automaton ${name} ${text}`, (word) =>
        word.length > 8 ? undefined : accepts(word),
      );
    };
    const f = formula("f");
    const sets = [
      f,
      dice.one(formula, automaton, () => constructed("automaton", [f], { has: f.has }))("g"),
    ];
    const head = "data naturals\nevents a(v), b(v)";
    const claims = languageClaims(dice, sets, {
      head,
      specimens: VALUED_WORDS,
      declared: (word) => `word w = ${counting.spell(word)}`,
      read: (text) => parseWord(text)?.map(({ name, values }) => [name, values[0]]),
    });
    return [
      ...claims,
      ...(dice.below(4) === 3 ? [{ head, models: f.models, shows: true, text: "lengths(f)" }] : []),
    ];
  },
};

const NAMES = ["a", "b", "c"];

export function countingFormula(dice, depth, isFinite, names = NAMES) {
  const plain = () => dice.from(formulas(1, plainAtoms(names)));
  const part = () =>
    depth > 0 && dice.below(2) ? countingFormula(dice, depth - 1, isFinite, names) : plain();
  const ratio = () => ({ exact: dice.one("1/2", "1/3", "2/3", "3/4", "1/1") });
  const among = () => (dice.below(4) === 3 ? plain() : undefined);
  const until = () => ({
    kind: dice.one("ratioU", "ratioU", "ratioR"),
    ratio: ratio(),
    ...dice.one(
      {},
      {},
      { first: true },
      { noDebt: true },
      { bias: { exact: dice.one("-2/1", "-1/2", "1/1") } },
    ),
    among: among(),
    left: plain(),
    right: part(),
  });
  const past = () =>
    dice.below(4) === 3
      ? { kind: "mostFrequent", name: dice.one(...names) }
      : {
          kind: "ratioBefore",
          operand: plain(),
          among: among(),
          comparator: dice.one(">=", ">", "<", "=="),
          ratio: ratio(),
        };
  const eventually = () => ({
    kind: dice.one("F", "F", "G", "X"),
    operand: { kind: "and", operands: [plain(), past()] },
  });
  const formula = dice.one(until, until, isFinite ? eventually : until)();
  return dice.one(
    formula,
    { kind: "and", operands: [formula, part()] },
    { kind: "X", operand: formula },
  );
}

function plainModel(name, automaton) {
  const steps = automaton.edges.map(([from, event, to]) => transitionText(from, to, { event }));
  const text = block(`automaton ${name}`, ["initial 0", `final ${automaton.final}`, ...steps]);
  return model(name, text, (word) => frequent.automatonAccepts(automaton, word));
}

const [FINITE, LASSOS] = [false, true].map((isInfinite) =>
  frequent.shortWords(
    NAMES.map((name) => [name]),
    isInfinite ? 3 : 4,
    isInfinite,
  ),
);

export const frequency = {
  name: "frequency",
  share: 3,
  claims(dice) {
    const isFinite = dice.below(2) === 0;
    const formula = (name) => {
      const drawn = countingFormula(dice, 1, isFinite);
      return model(name, `ltl ${name} = ${ltlText(drawn)}`, (word) =>
        frequent.meaningOf(drawn, word, NAMES)(),
      );
    };
    const other = dice.one(
      formula,
      (name) => plainModel(name, dice.from(frequent.automata(NAMES))),
      (name) => plainModel(name, dice.from(frequent.flatAutomata(NAMES))),
    )("g");
    const positions = (events) => events.map(({ name }) => [name]);
    return languageClaims(dice, [formula("f"), other], {
      head: `events ${NAMES}`,
      specimens: isFinite ? FINITE : LASSOS,
      suffix: isFinite ? "" : " on infinite words",
      declared: ({ prefix, loop }) =>
        `word w = ${prefix.join(" ")}${loop ? ` loop ${loop.join(" ")}` : ""}`,
      read: (text) => {
        const word = parseWord(text);
        return (
          word && {
            prefix: positions(word.prefix ?? word),
            loop: word.loop && positions(word.loop),
          }
        );
      },
    });
  },
};
