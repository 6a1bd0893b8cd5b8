import { Meter } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  automata,
  flatAutomata,
  flatWords,
  formulas,
  onceFormulas,
  pastCounts,
  quotas,
  shortWords,
} from "../../../tooling/oracles/frequency/index.js";
import { certifyFrequencyClaim } from "../../certify/src/index.js";
import { byTallies } from "../src/frequency/emptiness.js";
import { solveFlat } from "../src/frequency/flat.js";
import { findWalk, solveByCounts } from "../src/frequency/parikh.js";
import { solveFrame } from "../src/frequency/unrolling.js";
import { scheduleAlong } from "../src/frequency/walks.js";
import { decideFrequency, spellOut } from "../src/index.js";
import {
  countingCasesOf,
  judge,
  lengthOf,
  markedForms,
  weightedGraphOf,
} from "../src/model/index.js";
import {
  and,
  contains,
  declaredIn,
  EVENTS,
  formulaOf,
  judged,
  lettersOf,
  machineOf,
  NAMES,
  not,
  plainWord,
  PROPS,
  runs,
} from "./support.js";

const KINDS = ["finite", "infinite"];
const claimOf = (words, parts, alphabet = EVENTS) => ({
  kind: "empty",
  language: and(...parts),
  alphabet,
  words,
});
const rivalsOf = ({ alphabet, words }, length = words === "finite" ? 5 : 4) =>
  shortWords(lettersOf(alphabet), length - (alphabet.props ? 1 : 0), words === "infinite");
const anyFormulas = (words, depth) =>
  formulas(NAMES, depth, { untils: true, past: words === "finite" && NAMES });
const machines = fc.oneof(
  fc.constant([]),
  automata(NAMES).map((one) => [machineOf(one)]),
  automata(NAMES).map((one) => [not(machineOf(one))]),
);
const expectWitness = (claim, schedule) =>
  expect(contains(claim, plainWord(spellOut(schedule)))).toBe(true);

/** Runs a property that returns a verdict, and demands that both occur and nothing else. */
async function expectDecided(arbitraries, count, decide) {
  const verdicts = new Set();
  const property = async (...all) =>
    void expect(verdicts.add(await decide(...all))).not.toContain("unknown");
  await fc.assert(fc.asyncProperty(...arbitraries, property), runs(count));
  expect(verdicts).toEqual(new Set(["holds", "fails"]));
}

test.each(
  KINDS.flatMap((words) => [
    [words, EVENTS],
    [words, PROPS],
  ]),
)("operators that are started once are decided on %s words (%#)", (words, alphabet) => {
  const once = onceFormulas(declaredIn(alphabet), 1, words === "finite");
  const always = formulas(declaredIn(alphabet), 2);
  return expectDecided(
    [once, once, always, alphabet.props ? fc.constant([]) : machines],
    50,
    async (one, other, rule, rest) => {
      const claim = claimOf(words, [formulaOf(`${one} & ${other} & G ${rule}`), ...rest], alphabet);
      const { verdict } = await judged(claim, rivalsOf(claim));
      // Short words are tried first, so most witnesses would never come from the tallies.
      const meter = new Meter();
      const isWitness = (schedule) => contains(claim, plainWord(spellOut(schedule)));
      const finding = await byTallies(countingCasesOf(claim, meter)[0], { isWitness }, meter);
      expect(finding.kind).toBe(verdict === "holds" ? "none" : "word");
      return verdict;
    },
  );
});

test.each(KINDS)("edge counts alone give the verdicts of the tuned search on %s words", (words) => {
  const once = onceFormulas(["a", "b"], 0, words === "finite").filter(
    (text) => !/noDebt|!=/.test(text),
  );
  return expectDecided([once, once, automata(NAMES)], 20, async (one, other, plain) => {
    const claim = claimOf(words, [formulaOf(`${one} & ${other}`), machineOf(plain)]);
    const meter = new Meter();
    const [own] = countingCasesOf(claim, meter);
    const [marked] = markedForms(own.terms, own.fixed, meter);
    const weighted = weightedGraphOf(own, marked, meter);
    const walk = await solveByCounts(weighted, meter);
    expect(Array.isArray(await findWalk(weighted, marked.tallies.length, meter))).toBe(
      walk !== undefined,
    );
    if (walk) expectWitness(claim, scheduleAlong(walk, weighted, own.isFinite, meter));
    return walk ? "fails" : "holds";
  });
});

test.each(KINDS)("any formula is decided on a flat automaton, on %s words", (words) =>
  expectDecided(
    [anyFormulas(words, 2), anyFormulas(words, 2), flatAutomata(NAMES)],
    120,
    async (one, other, plain) => {
      const claim = claimOf(words, [formulaOf(`G ${one} & F ${other}`), machineOf(plain)]);
      const rivals = flatWords(plain, 4, words === "infinite");
      const { verdict } = await judged(claim, []);
      const schedule = await solveFlat(countingCasesOf(claim, new Meter())[0], new Meter());
      if (schedule) expectWitness(claim, schedule);
      else expect(rivals.find((word) => contains(claim, word))).toBeUndefined();
      expect(verdict).toBe(schedule ? "fails" : "holds");
      return verdict;
    },
  ),
);

test.each(KINDS)("the solver's frames have exactly the short %s words", (words) => {
  // On a lasso, a frame leaves out the words whose past is slow to repeat.
  const texts = anyFormulas(words, 2).filter((text) => words === "finite" || !/[YOHSZ]/.test(text));
  return expectDecided([texts, texts, machines], 30, async (one, other, rest) => {
    const claim = claimOf(words, [
      formulaOf(`G ${one} & X ${other}`),
      ...(words === "finite" ? rest : []),
    ]);
    const frame = { length: 4, period: words === "finite" ? undefined : 2 };
    const fits = ({ prefix, loop }) => !loop || (prefix.length === 2 && loop.length === 2);
    const schedule = await solveFrame(countingCasesOf(claim, new Meter())[0], frame, new Meter());
    expect(schedule !== undefined).toBe(
      rivalsOf(claim, 4).some((word) => fits(word) && contains(claim, word)),
    );
    if (schedule) expectWitness(claim, schedule);
    return schedule ? "fails" : "holds";
  });
});

test("formulas with no temporal operator but X are decided", () => {
  const operators = { prefixes: ["!", "X", "WX"], infixes: ["&", "|", "<->"], past: NAMES };
  const [part, count] = [
    formulas(NAMES, 2, operators),
    pastCounts(NAMES, formulas(NAMES, 1, operators)),
  ];
  return expectDecided([part, count, machines], 30, async (one, other, rest) => {
    const claim = claimOf("finite", [formulaOf(`X X (${one} & ${other})`), ...rest]);
    const { verdict } = await judged(claim, rivalsOf(claim));
    const schedule = await solveFrame(
      countingCasesOf(claim, new Meter())[0],
      { length: 6, goesOn: true },
      new Meter(),
    );
    if (schedule) expectWitness(claim, schedule);
    expect(verdict).toBe(schedule ? "fails" : "holds");
    return verdict;
  });
});

test.each(KINDS)(
  "beyond the fragments no verdict on %s words is wrong, with values or without",
  async (words) => {
    const verdicts = new Set();
    await fc.assert(
      fc.asyncProperty(
        anyFormulas(words, 2),
        anyFormulas(words, 2),
        machines,
        fc.constantFrom("", "exists x. x == 1 & "),
        async (one, other, rest, start) => {
          const text = `G ${one} & ${other}`;
          const claim = claimOf(words, [formulaOf(text), ...rest]);
          const valued = claimOf(words, [formulaOf(start + text), ...rest]);
          const outcome = await decideFrequency(valued, { searchWork: 50_000 });
          verdicts.add(outcome.verdict);
          if (outcome.evidence)
            expect(certifyFrequencyClaim(valued, outcome)).toEqual({ accepted: true });
          if (outcome.verdict === "fails") expectWitness(claim, outcome.evidence.schedule);
          if (outcome.verdict === "holds")
            expect(rivalsOf(claim).find((word) => contains(claim, word))).toBeUndefined();
        },
      ),
      runs(80),
    );
    expect([...verdicts]).toEqual(expect.arrayContaining(["holds", "fails"]));
  },
);

test("the complement of a nondeterministic automaton has just the other infinite words", () =>
  expectDecided([automata(NAMES), automata(NAMES)], 100, async (one, other) => {
    const claim = claimOf("infinite", [
      formulaOf("a U[ratio 1/2] true"),
      machineOf(one),
      not(machineOf(other)),
    ]);
    return (await judged(claim, rivalsOf(claim))).verdict;
  }));

const verdictOn = async (words, text, alphabet = EVENTS) =>
  (await judged(claimOf(words, [formulaOf(text)], alphabet), [])).verdict;

test("an until implies a milder one, and no other", async () => {
  const quota = quotas(fc.constant("!c"));
  await fc.assert(
    fc.asyncProperty(quota, quota, async (one, other) => {
      const claim = claimOf("finite", [formulaOf(`a U${one} b & !(a U${other} b)`)]);
      await judged(claim, rivalsOf(claim), { searchWork: 1000 });
    }),
    runs(100),
  );
  expect(await verdictOn("infinite", "a U[ratio 1/2, first] b & !(a U[ratio 1/3, bias 1] b)")).toBe(
    "holds",
  );
});

test("a goal that comes too early does not hide a later one", async () => {
  expect(await verdictOn("infinite", "!a & !b & X(b & !a) & a U[ratio 0.9] b", PROPS)).toBe(
    "fails",
  );
});

test("a debt on the way rules out what a later gain would allow", async () => {
  const text = (mode) =>
    `a & X(b & X b) & a U[ratio 1/2${mode}] c & b U[ratio 1/3] c & G(c -> X G !c)`;
  expect(await verdictOn("infinite", text(""))).toBe("fails");
  expect(await verdictOn("infinite", text(", noDebt"))).toBe("holds");
  expect(await verdictOn("infinite", text(", noDebt, bias 1/2"))).toBe("fails");
});

test("half of an odd length is no whole number", async () => {
  const odd = "b & G(b -> X !b) & G(!b -> WX b) & F(!b & ratioBefore(a) == 1/2)";
  expect(await verdictOn("finite", odd, PROPS)).toBe("holds");
});

test("a model with no lasso is not called unsatisfiable", async () => {
  const claim = claimOf("infinite", [formulaOf("G(a U[ratio 1/2] a) & G(!a U[ratio 1/2] !a)")]);
  expect(await judged(claim, [])).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("outside the decidable fragments"),
  });
});

test("a witness of trillions of positions stays compressed", async () => {
  const text = "G(c -> X G !c) & a U[ratio 0.6, bias -1] c & b U[ratio 0.399999999999] c";
  const claim = claimOf("infinite", [formulaOf(text)]);
  const { schedule } = (await decideFrequency(claim)).evidence;
  expect(lengthOf(schedule)).toBeGreaterThanOrEqual(10n ** 12n);
  expect(judge(claim, schedule, new Meter()).isIn).toBe(true);
  expect(() => spellOut(schedule)).toThrow("too long");
});
