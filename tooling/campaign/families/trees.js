// Formulas and automata on data trees, and XPath under a DTD.
import * as oracle from "../../oracles/data-trees/index.js";
import { constructed, languageClaims, model } from "../claims.js";

/** One statement a line, so that the transitions can be reordered. */
const spread = (text) =>
  text
    .replace(/(\{|;) (?!n, m\}|n\})/g, (_, mark) => `${mark === "{" ? " {" : ""}\n  `)
    .replace(/ \}$/, "\n}");

const SMALL_TREES = oracle.allTrees(3).filter((_, at) => at < 60 || at % 5 === 0);

export const dataTrees = {
  name: "data-trees",
  share: 3,
  claims(dice) {
    const isForward = dice.below(5) < 4;
    const drawn = (arbitrary, text, holds) => (name) => {
      const one = dice.from(arbitrary);
      return model(name, text(name, one), (tree) => holds(one, tree));
    };
    const kinds = [
      drawn(oracle.systems({ isForward }), oracle.systemText, oracle.systemHolds),
      drawn(oracle.ctlFormulas({ isForward }), oracle.ctlText, oracle.holdsAt),
      drawn(
        oracle.alternatingAutomata({ isForward }),
        (...all) => spread(oracle.alternatingText(...all)),
        oracle.alternatingAccepts,
      ),
      drawn(
        oracle.gainyAutomata,
        (...all) => spread(oracle.gainyText(...all)),
        oracle.gainyAccepts,
      ),
      drawn(
        oracle.sentences,
        (name, one) => `mso ${name} = ${oracle.sentenceText(one)}`,
        oracle.sentenceHolds,
      ),
    ];
    const kind = dice.below(3);
    const first = kinds[kind]("K");
    const translated = constructed(kind === 2 ? "toMu" : "toAlternating", [first], first);
    return languageClaims(dice, [first, dice.one(...kinds)("L"), translated], {
      head: oracle.EVENTS,
      specimens: SMALL_TREES,
      suffix: " on finite trees",
      declared: (tree) => `tree w = ${oracle.treeText(tree)}`,
      read: (text) => (text.length < 80 ? oracle.readTree(text) : undefined),
    });
  },
};

export const xpath = {
  name: "xpath",
  share: 1.5,
  claims(dice) {
    const { conditions } = oracle.queries({
      isForward: dice.below(5) < 4,
      depth: 1 + dice.below(2),
    });
    const dtd = dice.from(oracle.dtds());
    const query = (name) => {
      const text = dice.from(conditions);
      return model(name, `xpath ${name} = "${text}"`, (document) => oracle.matches(text, document));
    };
    const schema = model("K", undefined, (document) => oracle.isValid(dtd, document), {
      file: oracle.dtdText(dtd),
      formats: [],
    });
    const texts = Array.from({ length: 6 }, () => dice.from(oracle.documents(4)));
    return languageClaims(dice, [query("f"), query("g"), schema], {
      head: "",
      specimens: texts.map((text) => oracle.repaired(dtd, text)),
      declared: (document) => ({ file: document.documentElement.outerHTML }),
      read: (text) => (text.startsWith("<") ? oracle.parsed(text) : undefined),
    });
  },
};
