import { InputError } from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import { words } from "@myriad/data-words/arbitraries";
import { writeMyr } from "@myriad/register-automata/formats";
import { complement, union } from "@myriad/register-automata";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/registers/index.js";
import { ralibText } from "../../register-automata/test/models.js";
import { open, results, unexpected } from "./support.js";

test.each(
  Object.entries({
    "statements end at ; and continue after a clause word or operator": `
      events a(x); automaton A { registers r = 1; initial p; p -> q
        on a(v)
        if v != r
          & v != 2
        do r := v }
      check holds: A never q
        & r == 2`,
    "keywords and numbers are names where nothing else is meant": `
      events on, \`any text\`
      automaton empty { initial initial
        initial -> on on on
        on -> final on \`any text\`
        final -> 07
        final 7 }
      check holds: empty reaches 7
      check holds2: nonempty empty`,
    "! binds looser than a comparison, and -> groups to the right": `
      automaton A { registers x = 1; var f: bool; initial p }
      check holds: A reaches !x == 2 & !f
      check holds2: A reaches f -> f -> f
      check fails: A reaches f <-> x == 1`,
    "numbers are exact": `
      data order
      automaton A { registers x = 0.1 + 0.2, big = 9007199254740993; initial p }
      check holds: A never x != 3/10
      check holds2: A reaches big > 9007199254740992`,
    "loops splice names, in files, blocks, lists and guards": `
      const N = 3
      events for i in 1..N { e{i} }
      automaton A { registers for i in 1..N { x{i}y = i }
        for i in 1..N { at{i-1} -> at{i % N} on e{i} if for j in 1..0 { false } }
        initial at0 }
      for i in 1..N { check holds{i}: A reaches at{i-1} & x{i}y == i }`,
    "variables block out of range and update together": `
      events t
      automaton A { var k: 0..2 = 0, m: -1..5 = 1, f: bool = true
        initial p; p -> p on t do k += 1, m := k - 1, f := !f & k < 9 }
      word w = t^3
      check holds: A rejects w
      check holds2: A reaches k == 2 & m == 0 & f`,
    "patterns bind, ignore, compare and may demand freshness": `
      events a(x, y), b(x)
      automaton A { initial p; p -> p on a(v, v); p -> p on a(_, "k"); p -> p on _(fresh v) }
      word good = a(1, 1) a(2, "k") b(3); word old = a(1, 1) b(1); word literal = b("k")
      check holds: A accepts good
      check holds2: A rejects old
      check holds3: A rejects literal`,
    "a literal of a condition may be a fresh value": `
      automaton A { registers x; initial p; p -> q if x' != 4 do x := fresh }
      check holds: A reaches x == 5
      check holds2: A never x == 4`,
    "one side's guess may be the other's fresh value": `
      events a(x)
      automaton Guess { registers g = any; initial p; final q; p -> q on a(g) }
      automaton Mint { registers f; initial p; final r; p -> q do f := fresh; q -> r on a(f) }
      check holds: nonempty Guess & Mint`,
    "a rejection may need several forgotten values at once": `
      events a(x), c(x, y)
      automaton B { initial s; s -> s on a; s -> s on c(fresh p, q); s -> s on c(p, fresh q) }
      automaton A { initial 0; 0 -> 1 on a; 1 -> 2 on a; 2 -> 3 on c(p, q) if p != q }
      check fails: A satisfies B`,
    "a loop variable as a location is its number": `
      automaton A { initial 0; for i in 1..2 { 0 -> i } }
      check holds: A reaches 2`,
    "many fresh guesses are not tried in every combination": `
      events a(x)
      automaton A { registers for i in 1..30 { x{i} = fresh }; initial p; final q; p -> q on a(x1) if x1 == x2 }
      word w = a(1)
      check holds: A rejects w`,
    "negation ranges over the whole alphabet": `
      automaton A { initial p; p -> p on a }
      events a, b
      let C = complement(A)
      word w = a b
      check fails: valid A
      check holds: C accepts w
      check holds2: valid A | C
      check holds3: C is deterministic`,
    "combinations have locations and measures": `
      events a
      automaton A { initial p; p -> q on a; r -> p on a }
      automaton B { initial s; s -> s on a }
      check holds: A & B reaches q_s
      check holds2: count(reachableLocations(A | B)) == 3
      check holds3: count(deadTransitions(A)) >= count(fireableTransitions(B))`,
  }),
)("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

test("constants can be set from outside", async () => {
  const values = await results('const N = 2, S = "a"; const M = 2*N; show m: M; show s: S', {
    constants: { N: "50", S: "7" },
  });
  expect(values.map(({ value }) => value)).toEqual([100, "7"]);
});

test("a model of any format can be imported, with its events", async () => {
  const files = {
    "other.myr": 'import Inner from "model.xml"',
    "model.xml": ralibText('<transition from="in" to="out" symbol="get"/>'),
  };
  const text =
    'import X from "other.myr"; word w = get; check holds: X accepts w; check fails: X is inputComplete';
  expect(await unexpected(text, { files })).toEqual([]);
});

test("a printed word reads back as itself", async () => {
  const values = fc.constantFrom(1, -2, 'a"\n', { exact: "-2/3" });
  await fc.assert(
    fc.asyncProperty(
      words({ a: 0, loop: 0, "b `c`": 1 }, { values, maxLength: 30 }),
      async (word) => {
        const [{ value }] = await results(
          `events a, loop, \`b \`\`c\`\`\`(v)\nword w = ${formatWord(word)}\nshow w: w`,
        );
        expect(value).toBe(formatWord(word));
      },
    ),
  );
});

describe.each(Object.entries(oracle.FLAVOURS))("with %s", (_, { features }) => {
  test("a written automaton reads back with the same words", () => {
    const any = oracle.automata(features).map((automaton) => ({ ...automaton, constants: [0, 1] }));
    const plain = oracle
      .automata({ ...features, guesses: false, silent: false })
      .map(oracle.firstMatch);
    fc.assert(
      fc.property(
        fc.oneof(
          any,
          fc.tuple(any, any).map((pair) => union(...pair)),
          plain.map((one) => complement(one)),
        ),
        (left) => {
          const [check] = open(writeMyr(left), { claims: ["empty M"] }).checks;
          const right = check.task.problems[0]().input.language;
          expect(
            oracle.findCounterexample({ kind: "equivalent", left, right }, left.events, 2),
          ).toBeUndefined();
        },
      ),
    );
  });
});

describe("errors are located, and name their cause", () => {
  const inAutomaton = (line) =>
    `events login(user), tick\nautomaton A { registers owner; var k: 0..3; initial start\n${line}\n}`;
  const after = (line) => `${inAutomaton("")}\n${line}`;

  test.each([
    [inAutomaton("p -> q on logni(u)"), "3:11 unknown event `logni`; did you mean `login`?"],
    [inAutomaton("p -> q on login(u, v)"), "3:11 event `login` carries 1 value(s), not 2"],
    [
      inAutomaton("p -> q on login(u) if u == onwer"),
      "3:28 unknown register, variable or value `onwer`; did you mean `owner`?",
    ],
    [inAutomaton("p -> q on login(u) if u < owner"), "3:23 `<` on data values needs `data order`"],
    [
      inAutomaton("p -> q on login(u) if u = owner"),
      "3:25 expected the end of the statement, found `=`; compare with `==`",
    ],
    [inAutomaton("p -> q do owner := any, owner := 1"), "3:25 `owner` is assigned twice"],
    [inAutomaton("p -> q do owner := k"), "3:20 `k` is no data value"],
    [
      inAutomaton("p -> q do owner := owner + 1"),
      "3:20 `owner` is a data value, and those have no arithmetic",
    ],
    [inAutomaton("p -> q if k && k"), "3:13 unexpected `&&`"],
    [
      inAutomaton("regsiters x"),
      "3:1 expected a declaration or a transition `FROM -> TO`, found `regsiters`; did you mean `registers`?",
    ],
    [inAutomaton("registers x1; p -> q on login(x{2})"), "3:31 unknown register `x2`"],
    [inAutomaton("var m: 1..3 = 0"), "3:15 `m` must start within 1..3"],
    ["automaton A { p -> q }", "1:11 automaton `A` has no `initial` location"],
    [after("check c: A never strat"), "5:18 unknown location `strat`; did you mean `start`?"],
    [after("check c: nonempty B"), "5:19 unknown automaton `B`"],
    [after("check c: nonemty A"), "5:10 unknown claim `nonemty`; did you mean `nonempty`?"],
    [
      after("check c: A is determinstic"),
      "5:15 unknown property `determinstic`; did you mean `deterministic`?",
    ],
    [after("check c: A accepts A"), "5:20 `A` is an automaton, not a word"],
    [after("check c: empty A; check c: empty A"), "5:25 there is already a result called `c`"],
    [after("check c: empty A on infinite wrods"), "5:21 expected one of `finite words`"],
    [
      after("check c: empty A on full tree"),
      "5:10 no procedure takes this claim about these models on full tree",
    ],
    [
      after("word w = tick loop tick; check c: A accepts w on finite words"),
      "5:35 this is a claim on infinite words, not on finite words",
    ],
    ["chek c: empty A", "did you mean `check`?"],
    ['const S = "open', '1:11 this " is never closed'],
    ["const N = 1/0", "1:11 division by zero"],
    ['import A from "missing.myr"', '1:15 cannot import "missing.myr": no such file'],
    ['import A from "m.myr"', "1:15 the imports form a cycle"],
    ["for i in 1..1000000000 { }", "1:1 this expands the file to more than 2000000 items"],
    ["events t; word w = [t^2000]^2000", "1:29 this expands the file"],
    [after(`let B = ${Array(40).fill("A").join(" <-> ")}`), "this expands the file"],
    [`const N = ${"(".repeat(5000)}`, "nests more than 200 levels"],
    [`const N = ${Array(5000).fill(1).join("+")}`, "nests more than 200 levels"],
    ["const n0 = 10; for i in 1..99 { const n{i} = n{i-1} * n{i-1} }", "at most 10000 digits"],
  ])("%#", (text, expected) => {
    let found;
    try {
      open(text, { files: { "m.myr": text } });
    } catch ({ diagnostic: { line, column, message, hint } }) {
      found = `${line}:${column} ${message}; ${hint}`;
    }
    expect(found).toContain(expected);
  });

  test("the complement of a nondeterministic automaton shows a word with two runs", async () => {
    const text =
      "events a; automaton A { registers r; initial p; p -> p on a; p -> q on a }\ncheck c: empty complement(A)";
    await expect(results(text)).rejects.toMatchObject({
      diagnostic: { line: 2, message: expect.stringContaining("two runs on a") },
    });
  });

  test("damaged text gives a document or a located error", () => {
    const tokens = after(
      'const N = 2\nword w = login("a") [tick]^N\nfor i in 1..N { check c{i}: !A & A accepts w }',
    )
      .replace(
        "start\n",
        "start\nstart -> q on login(u) if !(u == owner) | k + 1 < 2 do owner := fresh, k := k * 2",
      )
      .split(/(?<=\W)|(?=\W)/);
    const edits = fc.array(fc.tuple(fc.nat(tokens.length - 1), fc.constantFrom("", ...tokens)), {
      maxLength: 2,
    });
    fc.assert(
      fc.property(edits, (changes) => {
        try {
          open(changes.reduce((all, [at, token]) => all.with(at, token), tokens).join(""));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect(error.diagnostic.line).toBeGreaterThan(0);
        }
      }),
      { numRuns: 3000 },
    );
  });
});
