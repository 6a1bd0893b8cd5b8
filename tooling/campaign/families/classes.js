// Automata with memory for each value, and two-variable logic.
import * as arbitraries from "../../oracles/classes/arbitraries.js";
import * as semantics from "../../oracles/classes/semantics.js";
import { and, constructed, languageClaims, model, not, or } from "../claims.js";
import { classAutomatonText } from "../text/classes.js";
import { msoText } from "../text/formulas.js";
import { parseWord } from "../text/words.js";

const HEAD = "events a(v), b(v)";
const [WORDS, ORDERED_WORDS] = [false, true].map((isOrdered) =>
  semantics.allWords(arbitraries.AB, isOrdered ? 3 : 4, isOrdered),
);

const randomOf = ({ below, one }) => ({
  below,
  one,
  many: (count, make) => Array.from({ length: count }, (_, at) => make(at)),
});

/** The oracle tries every run, and guesses among whole numbers. */
function read(text) {
  const word = parseWord(text);
  const isSmall = word?.length < 7 && word.every(({ values }) => values.every(Number.isInteger));
  return isSmall ? word : undefined;
}

const automatonModel = (name, automaton) =>
  model(name, classAutomatonText(name, automaton), (word) =>
    semantics.accepts(arbitraries.wordsOf(automaton), word),
  );

function dataAutomatonModel(name, random) {
  const pipe = arbitraries.dataAutomatonOf(random);
  const text = [
    classAutomatonText(`${name}1`, pipe.transducer),
    classAutomatonText(`${name}2`, pipe.language.language.automaton),
    `let ${name} = pipe(${name}1, perValue(${name}2))`,
  ];
  return model(name, text.join("\n"), (word) => semantics.accepts(pipe, word), { formats: [] });
}

const FEATURES = [
  ["cell"],
  ["cell", "all"],
  ["cell", "all", "counter"],
  ["cell", "pick", "silent"],
  ["cell", "register", "guess"],
];

export const classes = {
  name: "classes",
  share: 2,
  claims(dice) {
    const random = randomOf(dice);
    const plain = (name) =>
      automatonModel(name, arbitraries.automatonOf(random, dice.one(...FEATURES)));
    const K = plain("K");
    const L = dice.one(
      plain,
      (name) => automatonModel(name, arbitraries.deterministicOf(random, ["cell", "all"])),
      (name) => automatonModel(name, arbitraries.deterministicOf(random, ["cell"])),
      (name) => dataAutomatonModel(name, random),
      (name) =>
        automatonModel(name, dice.one(arbitraries.twoWayOf, arbitraries.alternatingOf)(random)),
    )("L");
    const M = dice.one(
      constructed("union", [K, L], or(K, L)),
      constructed("intersection", [K, L], and(K, L)),
      constructed("complement", [L], not(L)),
      constructed(dice.one("toClassMemory", "toClassCounter", "toDataAutomaton"), [K], K),
    );
    const claims = languageClaims(dice, [K, L, M], { head: HEAD, specimens: WORDS, read });
    const determined = arbitraries.automatonOf(random, ["cell"]);
    const branches = (word) => semantics.branches(determined, word);
    const { models } = automatonModel("K", determined);
    return [
      ...claims,
      {
        head: HEAD,
        models,
        text: "K is deterministic",
        truth: WORDS.some(branches) ? false : undefined,
      },
    ];
  },
};

const SIGNATURES = [
  ["<", "~"],
  ["next", "~"],
  ["<", "next", "~"],
  ["nextSame", "~"],
  ["<", "less"],
  ["less", "nextValue"],
  ["next", "nextValue"],
  ["<", "next", "less"],
];

export const twoVariable = {
  name: "two-variable",
  share: 1.2,
  claims(dice) {
    const [random, atoms] = [randomOf(dice), dice.one(...SIGNATURES)];
    const isOrdered = /less|nextValue/.test(atoms);
    const sentence = (name) => {
      const drawn = arbitraries.sentenceOf(random, atoms);
      return model(name, `mso ${name} = ${msoText(drawn.formula)}`, (word) =>
        semantics.accepts(drawn, word),
      );
    };
    const grouped = (name) => automatonModel(name, arbitraries.groupedOf(random));
    const sets = [sentence("f"), dice.one(sentence, sentence, isOrdered ? grouped : sentence)("g")];
    const repeats = isOrdered ? dice.one(undefined, undefined, 1, 2) : undefined;
    return languageClaims(dice, sets, {
      head: `${isOrdered ? "data order\n" : ""}${HEAD}`,
      specimens: (isOrdered ? ORDERED_WORDS : WORDS).filter(
        (word) => !(semantics.repeatsOf(word) > repeats),
      ),
      suffix: repeats ? ` within repeats ${repeats}` : "",
      read: (text) => (text.length < 80 ? parseWord(text) : undefined),
    });
  },
};
