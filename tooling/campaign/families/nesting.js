// Nested words and traces: automata, LTL with paths, and MSO.
import * as oracle from "../../oracles/nesting/index.js";
import { constructed, languageClaims, model, not } from "../claims.js";
import { parseWord } from "../text/words.js";

const SETTINGS = [oracle.ONE_NESTING, oracle.ONE_NESTING, oracle.THREADS, oracle.TWO_NESTINGS];
const WORDS = new Map(
  SETTINGS.map((setting) => [
    setting,
    oracle.wordsUpTo(setting.events, 4).filter((word, at) => word.length < 4 || at % 3 === 0),
  ]),
);

export const nesting = {
  name: "nesting",
  share: 2.5,
  claims(dice) {
    const setting = dice.one(...SETTINGS);
    const automaton = (name) => {
      const drawn = dice.from(oracle.automata(setting));
      return model(name, `automaton ${name} ${oracle.automatonText(drawn, setting)}`, (word) =>
        oracle.automatonAccepts(drawn, word, setting),
      );
    };
    const ltl = (name) => {
      const drawn = dice.from(oracle.ltlFormulas(setting, 2));
      return model(
        name,
        `ltl ${name} = ${oracle.ltlText(drawn)}`,
        (word) => oracle.ltlHolds(drawn, word, 0, setting),
        { formats: [] },
      );
    };
    const mso = (name) => {
      const drawn = dice.from(oracle.msoFormulas(setting, 2));
      return model(
        name,
        `mso ${name} = ${oracle.msoText(drawn)}`,
        (word) => oracle.msoHolds(drawn, word, {}, setting),
        { formats: [] },
      );
    };
    const K = automaton("K");
    const sets = [K, ...["L", "M"].map((name) => dice.one(ltl, ltl, mso, automaton)(name))];
    const phases = setting.nestings.length > 1 ? 1 + dice.below(2) : undefined;
    if (!phases)
      sets.push(
        dice.one(constructed("complement", [K], not(K)), constructed("determinize", [K], K)),
      );
    const fits = (word) => !phases || oracle.fitsPhases(word, phases, setting.nestings);
    const world = {
      head: oracle.headerText(setting),
      specimens: WORDS.get(setting).filter(fits),
      suffix: phases ? ` within phases ${phases}` : "",
      declared: (word) => `word w = ${word.join(" ") || "()"}`,
      read: (text) => (text.length < 30 ? parseWord(text)?.map(({ name }) => name) : undefined),
    };
    const counts = {
      head: world.head,
      models: K.models,
      text: "classes(K) >= 1",
      truth: true,
      same: ["classes(!!K) >= 1"],
    };
    return [
      ...languageClaims(dice, sets, world),
      ...(setting === oracle.ONE_NESTING && dice.below(6) === 5 ? [counts] : []),
    ];
  },
};
