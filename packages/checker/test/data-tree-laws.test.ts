import fc from "fast-check";
import { expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/data-trees/index.js";
import { results } from "./support.js";

const { EVENTS, treeText } = oracle;
const FINITE = [...oracle.allTrees(2), ...fc.sample(oracle.trees(6), { numRuns: 150, seed: 1 })];
const REGULAR = fc.sample(oracle.regularTrees, { numRuns: 150, seed: 1 });

const law = (name, runs, arbitraries, check) =>
  test(name, () =>
    fc.assert(fc.asyncProperty(...arbitraries, check), {
      numRuns: Number(process.env.MYRIAD_RUNS ?? runs),
    }),
  );

async function ask(definitions, ...claims) {
  const checks = claims.map((claim, at) => `check c${at}: ${claim}`);
  const all = await results([EVENTS, ...definitions, ...checks].join("\n"));
  for (const { verdict, certified, reason } of all)
    if (verdict !== "unknown") expect(certified, reason).toBe(true);
  return all;
}

/** Each of the named models accepts exactly the trees that the oracle does. */
async function expectTrees(definitions, names, trees, accepts) {
  const declared = trees.map((tree, at) => `tree t${at} = ${treeText(tree)}`);
  const claims = names.flatMap((name) => trees.map((_, at) => `${name} accepts t${at}`));
  const all = await ask([...definitions, ...declared], ...claims);
  const expected = trees.map((tree) => (accepts(tree) ? "holds" : "fails"));
  expect(all.map(({ verdict }) => verdict)).toEqual(names.flatMap(() => expected));
}

/** A witness is a model, and after a proof none of the samples is. */
function expectEmptiness({ verdict, witness }, accepts, samples = FINITE) {
  if (verdict === "holds") expect(samples.find(accepts)).toBeUndefined();
  else if (witness?.acceptedBy) expect(accepts(oracle.readTree(witness.word))).toBe(true);
}

const someTrees = fc.array(oracle.trees(6), { minLength: 4, maxLength: 4 });

law(
  "two-way systems, their automata and the systems of those have the oracle's trees",
  40,
  [oracle.systems({ isForward: false }), someTrees],
  (system, trees) =>
    expectTrees(
      [oracle.systemText("f", system), "let A = toAlternating(f)", "let g = toMu(A)"],
      ["f", "A", "g"],
      trees,
      (tree) => oracle.systemHolds(system, tree),
    ),
);

law(
  "CTL and its translations have the oracle's trees",
  40,
  [oracle.ctlFormulas({ isForward: false }), someTrees],
  (formula, trees) =>
    expectTrees(
      [oracle.ctlText("f", formula), "let A = toAlternating(f)", "let g = toMu(f)"],
      ["f", "A", "g"],
      trees,
      (tree) => oracle.holdsAt(formula, tree),
    ),
);

law(
  "two-way automata have the oracle's trees",
  40,
  [oracle.alternatingAutomata({ isForward: false }), someTrees],
  (automaton, trees) =>
    expectTrees([oracle.alternatingText("A", automaton)], ["A"], trees, (tree) =>
      oracle.alternatingAccepts(automaton, tree),
    ),
);

law("toCtl keeps the trees of a sentence", 40, [oracle.sentences, someTrees], (sentence, trees) =>
  expectTrees(
    [`mso f = ${oracle.sentenceText(sentence)}`, "let g = toCtl(f)"],
    ["g"],
    trees,
    (tree) => oracle.sentenceHolds(sentence, tree),
  ),
);

law(
  "toMso keeps the trees of a formula, or names what it cannot express",
  40,
  [oracle.ctlFormulas({ isForward: false, operators: ["EF", "AG"], infixes: [] }), someTrees],
  (formula, trees) =>
    expectTrees(
      [oracle.ctlText("f", formula), "let g = toMso(f)", "let h = toCtl(g)"],
      ["g", "h"],
      trees,
      (tree) => oracle.holdsAt(formula, tree),
    ).catch(
      (error) =>
        fc.pre(!/more than one operator away/.test(error.message)) ?? Promise.reject(error),
    ),
);

law(
  "inclusion of forward systems is decided on finite trees",
  50,
  [oracle.systems(), oracle.systems(), oracle.systems()],
  async (f, g, h) => {
    const texts = Object.entries({ f, g, h }).map((entry) => oracle.systemText(...entry));
    const [result] = await ask(texts, "f & g implies h on finite trees");
    expect(result.verdict).not.toBe("unknown");
    expectEmptiness(result, (tree) =>
      [f, g, h].every((one) => oracle.systemHolds(one, tree) === (one !== h)),
    );
  },
);

law(
  "inclusion of forward CTL is decided on finite trees",
  50,
  [oracle.ctlFormulas(), oracle.ctlFormulas()],
  async (f, g) => {
    const texts = [oracle.ctlText("f", ["AG", f]), oracle.ctlText("g", g)];
    const [result] = await ask(texts, "f implies g on finite trees");
    expect(result.verdict).not.toBe("unknown");
    expectEmptiness(result, (tree) => oracle.holdsAt(["AG", f], tree) && !oracle.holdsAt(g, tree));
  },
);

law(
  "claims about two-way systems are never wrong",
  8,
  [oracle.systems({ isForward: false })],
  async (f) => {
    const [result] = await ask([oracle.systemText("f", f)], "unsatisfiable f on finite trees");
    const accepts = (tree) => oracle.systemHolds(f, tree);
    expectEmptiness(result, accepts);
    if (result.verdict === "unknown") expect(FINITE.find(accepts)).toBeUndefined();
  },
);

const safety = oracle.systems({ isSafety: true });
const ENDLESS = [["nu", ["&", ["<down>", ["V", 0]], ["[right]", ["test", "true"]]]]];

law(
  "inclusion of safety systems is decided on infinite trees",
  50,
  [safety, safety],
  async (f, g) => {
    const texts = Object.entries({ f, g, endless: ENDLESS }).map((entry) =>
      oracle.systemText(...entry),
    );
    const [inclusion, deep, early, counted] = await ask(
      [...texts, oracle.approximationText("early", f, 5)],
      "f & endless implies g on infinite trees",
      "unsatisfiable f & endless on infinite trees",
      "unsatisfiable early on finite trees",
      "empty toCounters(f & endless) on infinite trees",
    );
    expect([inclusion.verdict, deep.verdict]).not.toContain("unknown");
    const isDeep = (tree) => oracle.systemHolds(ENDLESS, tree) && oracle.systemHolds(f, tree);
    expectEmptiness(inclusion, (tree) => isDeep(tree) && !oracle.systemHolds(g, tree), REGULAR);
    expectEmptiness(deep, isDeep, REGULAR);
    expect(counted.verdict).toBe(deep.verdict);
    if (inclusion.verdict === "fails") expect(deep.verdict).toBe("fails");
    if (deep.verdict === "fails") expect(early.verdict).toBe("fails");
  },
);

law(
  "claims about any forward automaton on infinite trees are never wrong",
  10,
  [oracle.alternatingAutomata()],
  async (A) => {
    const [result] = await ask([oracle.alternatingText("A", A)], "empty A on infinite trees");
    expectEmptiness(result, (tree) => oracle.alternatingAccepts(A, tree), REGULAR);
  },
);

law(
  "toCounters forgets exactly the values",
  25,
  [oracle.alternatingAutomata(), fc.array(oracle.trees(3), { minLength: 3, maxLength: 3 })],
  async (A, trees) => {
    const texts = [oracle.alternatingText("A", A), "let C = toCounters(A)"];
    await expectTrees(texts, ["C"], trees, (tree) =>
      oracle.valuations(tree.length).some((values) =>
        oracle.alternatingAccepts(
          A,
          tree.map((node, at) => ({ ...node, value: node.value && values[at] })),
        ),
      ),
    );
    const [own, counted] = await ask(texts, "empty A on finite trees", "empty C on finite trees");
    expect(counted.verdict).toBe(own.verdict);
    expect(own.verdict).not.toBe("unknown");
    expectEmptiness(own, (tree) => oracle.alternatingAccepts(A, tree), FINITE.slice(0, 80));
  },
);

law(
  "gainy automata have the oracle's trees, and toMu keeps their emptiness",
  40,
  [oracle.gainyAutomata, someTrees],
  async (C, trees) => {
    const texts = [oracle.gainyText("C", C), "let f = toMu(C)"];
    const accepts = (tree) => oracle.gainyAccepts(C, tree);
    await expectTrees(texts, ["C"], trees, accepts);
    const [finite, encoded, infinite] = await ask(
      texts,
      "empty C on finite trees",
      "unsatisfiable f on finite trees",
      "empty C on infinite trees",
    );
    expect([finite.verdict, infinite.verdict]).not.toContain("unknown");
    expectEmptiness(finite, accepts);
    expect(encoded.verdict).toBe(finite.verdict);
    if (finite.verdict === "fails") expect(infinite.verdict).toBe("fails");
  },
);
