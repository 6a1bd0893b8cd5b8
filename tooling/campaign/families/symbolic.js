// Automata without memory and MSO, on words, trees and the full tree, and other tools' files for them.
import { treePrograms, wordPrograms } from "../../oracles/trees/mona.js";
import { FORESTS, IS_IN_TOP, sentences, TOP_OF_TREE, wordsUpTo } from "../../oracles/trees/mso.js";
import { accepts, representatives, treeAutomata } from "../../oracles/trees/ranked.js";
import { acceptsFinite, acceptsLasso, eventAutomata } from "../../oracles/trees/symbolic.js";
import { and, constructed, languageClaims, model, not } from "../claims.js";
import { block, transitionText } from "../text/blocks.js";
import { forestText, wordText } from "../text/words.js";
import { lassosOf } from "./temporal.js";

export const HEAD = "data naturals\nevents a, b(v)";
const WORDS = wordsUpTo(3);
const LASSOS = lassosOf(wordsUpTo(2));

function symbolicModel(name, drawn, isInfinite) {
  const reads = (allows) => (letter) => letter.name === "b" && allows(letter.values[0]);
  const transitions = drawn.transitions.map((step) =>
    step.allows ? { ...step, allows: reads(step.allows) } : step,
  );
  const muller = isInfinite ? drawn.muller?.filter((set) => set.length > 0) : undefined;
  const automaton = { ...drawn, transitions, muller: muller?.length > 0 ? muller : undefined };
  const text = block(`automaton ${name}`, [
    `initial ${drawn.initial}`,
    automaton.muller
      ? `muller ${muller.map((set) => `{${set}}`)}`
      : `final ${[...new Set(drawn.final)]}`,
    ...transitions.map(({ from, to, text }) =>
      transitionText(from, to, { event: text && "b(v1)", guard: text }),
    ),
  ]);
  return model(name, text, (word) => (word.loop ? acceptsLasso : acceptsFinite)(automaton, word));
}

/** No oracle evaluates `mso` on a lasso. */
function msoModel(name, { text, value }) {
  return model(name, `mso ${name} = ${text}`, (one) =>
    one.loop || one.length > 8 ? undefined : value(one),
  );
}

export const symbolic = {
  name: "symbolic",
  share: 7,
  claims(dice) {
    const isInfinite = dice.below(2) === 1;
    const automaton = (name) => symbolicModel(name, dice.from(eventAutomata), isInfinite);
    const formula = (name) => msoModel(name, dice.from(sentences("words")));
    const [A, other] = [automaton("K"), dice.one(automaton, formula)("L")];
    const third = dice.one(
      () => formula("M"),
      () => constructed("complement", [A], not(A)),
      () => constructed("determinize", [A], A),
      () =>
        other.isFormula
          ? constructed("automaton", [other], {
              has: (word) => word.length !== 0 && other.has(word),
            })
          : constructed("mso", [A], { ...A, isFormula: true }),
    )();
    // A construction is written out for finite words.
    if (isInfinite && third.models.length > 1) third.models.at(-1).formats = [];
    return languageClaims(dice, [A, other, third], {
      head: HEAD,
      specimens: isInfinite ? LASSOS : WORDS,
      suffix: isInfinite ? " on infinite words" : "",
      declared: (word) => `word w = ${wordText(word, String)}`,
    });
  },
};

export const forests = {
  name: "forests",
  share: 1.5,
  claims(dice) {
    const sets = ["f", "g"].map((name) => msoModel(name, dice.from(sentences("forests"))));
    const declared = (forest) => `tree w = ${forestText(forest)}`;
    return languageClaims(dice, sets, {
      head: HEAD,
      specimens: FORESTS,
      suffix: " on finite trees",
      declared,
      read: null,
    });
  },
};

export const chains = {
  name: "chains",
  share: 0.2,
  claims(dice) {
    const { text, value } = dice.from(sentences("chains"));
    return [
      {
        head: "data naturals",
        models: [{ name: "f", text: `mso top(x) = ${IS_IN_TOP}\nmso f = ${text}` }],
        text: "valid f on full tree",
        same: ["satisfiable f on full tree"],
        truth: value(TOP_OF_TREE),
      },
    ];
  },
};

function timbukText({ symbols, states, final, rules }) {
  const nameOf = ({ name, arity }) => `${name}${arity}`;
  const ruleText = ({ symbol, children, target }) =>
    `${nameOf(symbols[symbol])}${children.length > 0 ? `(${children.map((at) => states[at])})` : ""} -> ${states[target]}`;
  return [
    `Ops ${symbols.map((symbol) => `${nameOf(symbol)}:${symbol.arity}`).join(" ")}`,
    "Automaton random",
    `States ${states.join(" ")}`,
    `Final States ${final.map((at) => states[at]).join(" ")}`,
    "Transitions",
    ...rules.map(ruleText),
  ].join("\n");
}

export const timbuk = {
  name: "timbuk",
  share: 4,
  claims(dice) {
    const automata = [dice.from(treeAutomata), dice.from(treeAutomata)];
    const [K, L] = automata.map((automaton, at) =>
      model("KL"[at], undefined, (tree) => accepts(automaton, tree), {
        file: timbukText(automaton),
        formats: ["timbuk"],
      }),
    );
    const trees = representatives(automata);
    const lacks = (set) => !trees.some(set.has);
    return [
      { text: "empty K", truth: lacks(K) },
      { text: "K satisfies L", truth: lacks(and(K, not(L))) },
      {
        text: "K equivalent L",
        same: ["L equivalent K"],
        truth: lacks(and(K, not(L))) && lacks(and(L, not(K))),
      },
    ].map((claim) => ({ head: "", models: [...K.models, ...L.models], ...claim }));
  },
};

export const mona = {
  name: "mona",
  share: 1,
  claims(dice) {
    const { text, assignments, value } = dice.from(dice.one(wordPrograms, treePrograms));
    const truths = assignments.map(value);
    return [
      { text: "valid K", truth: !truths.includes(false) },
      { text: "satisfiable K", truth: truths.includes(true) },
    ].map((claim) => ({ head: "", models: [{ name: "K", file: text }], ...claim }));
  },
};
