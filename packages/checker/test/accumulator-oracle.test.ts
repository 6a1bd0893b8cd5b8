import fc from "fast-check";
import { expect, test } from "vitest";
import {
  automata,
  compares,
  demands,
  endsOf,
  fraction,
  gridWords,
  keyOf,
  outputsOf,
  testText,
  textOf,
} from "../../../tooling/oracles/accumulators/index.js";
import { runs } from "../../temporal/test/support.js";
import { runCheck } from "../src/index.js";
import { open } from "./support.js";

const WORDS = gridWords(3);
const numbers = (word) => word.map(({ values }) => fraction(values[0]));

/** A witness must convince the oracle, and a proof must survive all words on a grid. */
async function judged(models, claim, refutes) {
  const text = `data rationals\nevents v(d)\n${models.map((one, at) => textOf("AB"[at], one)).join("")}check c: ${claim}`;
  const { result, evidence } = await runCheck(open(text).checks[0], { certify: true });
  if (evidence) expect(result.certified).toBe(true);
  else expect(result.reason).not.toContain("rejected");
  if (result.verdict === "holds") expect(WORDS.find(refutes)).toBeUndefined();
  if (result.verdict !== "fails") return result.verdict;
  const { run, words } = evidence.answers[0].evidence;
  const word =
    words?.[0] ?? run.legs.flatMap(({ steps, times }) => Array(Number(times)).fill(steps).flat());
  expect(refutes(numbers(word))).toBe(true);
  return result.verdict;
}

async function verdictsOf(arbitraries, count, decide) {
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(...arbitraries, async (...all) => void verdicts.add(await decide(...all))),
    runs(count),
  );
  return [...verdicts].sort();
}

const never = (automaton, tests) =>
  judged(
    [automaton],
    `A never ${automaton.final[0]} & ${tests.map(testText).join(" & ")}`,
    (word) =>
      endsOf(automaton, word).some(
        (end) => end.place === automaton.final[0] && tests.every((one) => compares(one, end)),
      ),
  );

const DECIDED = ["fails", "holds"];
const ORDERS = ["==", "==", "<", "<=", ">", ">="];
const deterministic = automata({ isDeterministic: true });
const lacks = (one, other) => (word) =>
  outputsOf(one, word).some((output) => !outputsOf(other, word).includes(output));

test("affine invariants are decided", async () => {
  expect(
    await verdictsOf([automata(), demands(["!="])], 80, (one, demand) => never(one, [demand])),
  ).toEqual(DECIDED);
});

test("one demand is decided without copying and strict guards", async () => {
  const closed = automata({ isCopyless: true, isClosed: true });
  expect(
    await verdictsOf([closed, demands(ORDERS)], 150, (one, demand) => never(one, [demand])),
  ).toEqual(DECIDED);
});

test("elsewhere no verdict is wrong", async () => {
  const some = fc.array(demands([...ORDERS, "!="]), { minLength: 1, maxLength: 2 });
  expect(
    await verdictsOf([fc.oneof(automata(), automata({ isCopyless: true })), some], 25, never),
  ).toEqual(expect.arrayContaining(DECIDED));
});

test("determinism and single values are decided", async () => {
  const decide = (one, isStrict) =>
    isStrict
      ? judged(
          [one],
          "A is deterministic",
          (word) => new Set(endsOf(one, word).map(keyOf)).size > 1,
        )
      : judged([one], "A is singleValued", (word) => outputsOf(one, word).length > 1);
  expect(await verdictsOf([automata(), fc.boolean()], 80, decide)).toEqual(DECIDED);
});

test("inclusion in a deterministic automaton is decided", async () => {
  const decide = (other, stranger, dropped) => {
    const one = dropped < 3 ? { ...other, steps: other.steps.toSpliced(dropped, 1) } : stranger;
    return judged([one, other], "A implies B", lacks(one, other));
  };
  expect(await verdictsOf([deterministic, automata(), fc.nat(6)], 50, decide)).toEqual(DECIDED);
});

test("commutativity of a deterministic automaton is decided", async () => {
  const swaps = (word) => word.slice(1).map((value, at) => word.toSpliced(at, 2, value, word[at]));
  const decide = (one) =>
    judged([one], "A is commutative", (word) =>
      swaps(word).some((other) => `${outputsOf(one, word)}` !== `${outputsOf(one, other)}`),
    );
  expect(await verdictsOf([deterministic], 80, decide)).toEqual(DECIDED);
});

test("the outputs on a word are the oracle's", () =>
  fc.assert(
    fc.asyncProperty(automata(), fc.constantFrom(...WORDS), async (one, word) => {
      const events = word.map(([top, bottom]) => `v(${top}/${bottom})`).join(" ") || "()";
      const text = `data rationals\nevents v(d)\n${textOf("A", one)}word w = ${events}\ncheck c: A maps w to {${outputsOf(one, word)}}`;
      expect((await runCheck(open(text).checks[0])).result.verdict).toBe("holds");
    }),
    runs(100),
  ));

test("sums of constants are decided, with several demands at once", async () => {
  const step = fc.tuple(
    fc.nat(2),
    fc.nat(2),
    fc.integer({ min: -3, max: 3 }),
    fc.integer({ min: -3, max: 3 }),
  );
  const target = fc.integer({ min: -9, max: 9 });
  const decide = async (steps, x, y) => {
    const lines = steps.map(([from, to, a, b]) => `l${from} -> l${to} do x += ${a}, y += ${b}`);
    const text = `automaton A { accumulators x, y; initial l0; ${lines.join("; ")} }\ncheck c: A never l0 & x == ${x} & y >= ${y} & y < ${y + 2}`;
    const { result } = await runCheck(open(text).checks[0], { certify: true });
    // So near the origin, some witness stays within this box.
    const seen = new Set(["0,0,0"]);
    for (const [place, a, b] of (function* () {
      for (const key of seen) yield key.split(",").map(Number);
    })())
      for (const [from, to, c, d] of steps)
        if (from === place && Math.max(Math.abs(a + c), Math.abs(b + d)) < 40)
          seen.add(`${to},${a + c},${b + d}`);
    expect(result.verdict).toBe(
      seen.has(`0,${x},${y}`) || seen.has(`0,${x},${y + 1}`) ? "fails" : "holds",
    );
    return result.verdict;
  };
  expect(
    await verdictsOf([fc.array(step, { minLength: 3, maxLength: 6 }), target, target], 40, decide),
  ).toEqual(DECIDED);
});

test("a circuit's only output is its value", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(9), fc.constantFrom("+", "-", "*"), fc.nat(9)), {
        minLength: 1,
        maxLength: 5,
      }),
      async (gates) => {
        const values = [];
        const lines = gates.map(([left, operator, right], at) => {
          const [[one, a], [other, b]] = [left, right].map((wire) =>
            wire % 3 && at ? [`g${wire % at}`, values[wire % at]] : [wire, BigInt(wire)],
          );
          values.push({ "+": a + b, "-": a - b, "*": a * b }[operator]);
          return `g${at} = ${one} ${operator} ${other}`;
        });
        const text = `events v(d)\ncircuit C { ${lines.join("; ")} }\ncheck a: C never output != ${values.at(-1)}\ncheck b: nonempty C`;
        for (const check of open(text).checks)
          expect((await runCheck(check)).result.verdict).toBe("holds");
      },
    ),
    runs(40),
  ));
