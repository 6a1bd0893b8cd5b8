import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

const { MODEL, accepts } = storedEvidence("frequency-evidence");

const MACHINE = (tested) => `events up, test, down
  automaton M {
    counters x, y
    initial a; final d
    a -> b on up do x += 1
    b -> c on test if ${tested} == 0
    c -> d on down do x -= 1
  }
  word steps = up test down
`;

test.each(
  Object.entries({
    "automata over propositions": `props p, q
      automaton Job { initial a; final b; a -> a on {p & !q}; a -> b on {q & !p} }
      ltl busy = p U[ratio 0.99] q
      ltl lazy = F(q & ratioBefore(p) < 1/2)
      check holds1: nonempty Job & busy
      check fails1: nonempty Job & lazy
      check fails2: busy satisfies Job`,
    "an objective with one attempt": `events deploy, ok, error
      automaton Service { initial a; final a; a -> b on deploy; b -> c on ok; c -> d on ok; d -> b on error; b -> a on deploy }
      ltl twoThirds = G(deploy & X F deploy -> X(ok U[ratio 2/3, first] deploy))
      ltl more = G(deploy & X F deploy -> X(ok U[ratio 0.67, first, bias 5] deploy))
      check holds1: Service satisfies twoThirds
      check fails1: Service satisfies more
      check holds2: Service satisfies twoThirds on infinite words`,
    "values and constants": `events ok(s), bad(s), end
      const C = 2/3
      ltl each = forall s. ok(s) U[ratio C, among ok(s) | bad(s)] end
      word even = ok(1) bad(2) ok(2) ok(2) end
      word uneven = ok(1) ok(1) bad(2) ok(2) end
      check holds1: each accepts even
      check fails1: each accepts uneven`,
    "a share in mso": `props a, b
      mso dense = most x [ratio 2/3, among b(x)]. a(x)
      mso subset = exists set S. (forall x. x in S -> a(x)) & most x [ratio 3/4]. x in S
      word tie = {a,b} {b} {a,b} {}
      word less = {a,b} {b} {a} {a}
      check holds1: dense accepts tie
      check fails1: dense accepts less
      check fails2: subset accepts tie
      check holds2: subset accepts less`,
  }),
)("%s", async (_, text) => {
  expect(await unexpected(text)).toEqual([]);
});

test.each(["toFrequencyLtl", "toHalfLtl", "toMostFrequentLtl"])(
  "%s sees a wrong zero test",
  async (name) => {
    const text = (tested, verdict) =>
      `${MACHINE(tested)}let f = ${name}(M)\ncheck ${verdict}: f accepts encodeRun(f, steps)`;
    expect([await unexpected(text("y", "holds")), await unexpected(text("x", "fails"))]).toEqual([
      [],
      [],
    ]);
  },
);

test("a long witness is printed with its repeats, and reads back", async () => {
  const [, { witness }] = await results(MODEL);
  expect(witness.word).toMatch(/^\[a b\]\^5\d\d done\(0\)$/);
  expect(
    await unexpected(
      `${MODEL.replace(/check[^]*/, "")}word w = ${witness.word}\ncheck holds: Pairs & almostHalf accepts w`,
    ),
  ).toEqual([]);
});

test.each([
  ["events a\nltl f = a U[ratio 99] a", "a ratio must be a number from 0 to 1"],
  ["events a\nltl f = a U[ratio 1/2, first, first] a", "`first` is given twice"],
  ["events a\nltl f = F[ratio 1/2] a", "only `U` and `R` take a ratio"],
  ["events a\nltl f = mostFrequent(b)", "unknown event or formula `b`"],
  [
    "events a\nltl f = mostFrequent(a)\ncheck c: satisfiable f on infinite words",
    "speaks of finite words only",
  ],
  ["props a\nltl f = F a\nlet g = toMajorityMso(f)", "needs the propositions `wht` and `shdw`"],
  [`${MACHINE("x + y")}let f = toHalfLtl(M)`, "must read one event, and do one"],
  [
    `${MACHINE("x")}let f = toHalfLtl(M)\nword w = down\nlet r = encodeRun(f, w)`,
    "no step for `down`",
  ],
  [`${MACHINE("x")}check c: satisfiable toFrequencyLtl(M)`, "speaks of infinite words"],
  [`${MACHINE("x")}check c: nonempty toHalfLtl(M) & M`, "has an alphabet of its own"],
])("a slip is located: %#", (text, message) => {
  expect(() => open(text)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(message),
      diagnostic: expect.objectContaining({ file: "m.myr" }),
    }),
  );
});

describe("stored evidence", () => {
  test.each([
    ["ceilings", "bias -0.1", "bias 0"],
    ["schedule", "ratio 0.499", "ratio 0.5"],
    ["readings", "bias -1]", "bias 0]"],
    ["plain", "G !done(x)", "G !b"],
  ])(
    "%s is accepted, but not for a model on which the verdict is false",
    async (name, from, to) => {
      expect([await accepts(name, MODEL), await accepts(name, MODEL.replace(from, to))]).toEqual([
        true,
        false,
      ]);
    },
  );

  test.each([
    ["ceilings", ({ cases }) => cases[0].pop()],
    ["ceilings", ({ cases }) => cases[0][0].ceilings.fill(null)],
    ["ceilings", ({ cases }) => cases[0][0].ceilings.fill(null, 1)],
    ["ceilings", ({ cases }) => cases[0][0].ceilings.fill("-1")],
    ["ceilings", ({ cases }) => cases[0][0].factors.fill("-1")],
    ["schedule", ({ schedule }) => (schedule.parts[0].times = "499")],
    ["schedule", ({ schedule }) => (schedule.parts[0].times = "-1")],
    ["schedule", ({ schedule }) => (schedule.loop = schedule.parts[0].word)],
    ["plain", ({ proof }) => proof.cases.pop()],
  ])("%s is rejected after damage %#", async (name, damage) => {
    expect(await accepts(name, MODEL, damage)).toBe(false);
  });
});
