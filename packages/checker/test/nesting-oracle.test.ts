import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/nesting/index.js";
import { runCheck } from "../src/index.js";
import { open } from "./support.js";

const { ONE_NESTING, THREADS, TWO_NESTINGS } = oracle;

/** A share of the usual number of runs, since each has many checks. */
const runs = (share) => ({
  endOnFailure: true,
  numRuns: Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) * share),
});
const spelled = (word) => word.join(" ") || "()";

function ltlLines(formula, name = "L") {
  const modalities = [];
  const text = oracle.ltlText(formula, (body) => `${name}m${modalities.push(body)}`);
  return `${modalities.map((body, at) => `modality ${name}m${at + 1}(P) at x = ${body}\n`).join("")}ltl ${name} = ${text}\n`;
}

/** The automaton with one word, which makes the search for witnesses decide membership. */
function only(name, prefix, loop = []) {
  const events = [...prefix, ...loop];
  const next = (at) => (loop.length > 0 && at + 1 === events.length ? prefix.length : at + 1);
  const steps = events.map((event, at) => `${at} -> ${next(at)} on ${event}`);
  return `automaton ${name} { initial 0; final ${loop.length > 0 ? prefix.length : events.length}; ${steps.join("; ")} }\n`;
}

/** Every verdict must be definite, and certified if it has evidence. */
async function decided(setting, definitions, claims) {
  const text =
    oracle.headerText(setting) +
    definitions +
    claims.map((claim, at) => `\ncheck c${at}: ${claim}`).join("");
  const all = [];
  for (const check of open(text).checks) {
    const { result, evidence } = await runCheck(check, {
      certify: true,
      budget: { seconds: Number(process.env.NESTING_SECONDS ?? 100), megabytes: 1000 },
    });
    expect(result.verdict, `${result.claim}: ${result.reason}\n${text}`).not.toBe("unknown");
    expect(result.certified).toBe(evidence !== undefined);
    all.push({
      holds: result.verdict === "holds",
      word: evidence?.answers[0].evidence.word?.map?.(({ name }) => name),
      text,
    });
  }
  return all;
}

/** Compares L with its meaning: on some words by evaluation and by search, and on all short words at once. */
async function agrees(
  setting,
  definitions,
  has,
  words,
  { phases, longest = 4, shortest = 1 } = {},
) {
  const bound = phases ? ` within phases ${phases}` : "";
  const fits = (word) =>
    word.length >= shortest && oracle.fitsPhases(word, phases ?? Infinity, setting.nestings);
  const given = words
    .map((word, at) => `word w${at} = ${spelled(word)}\n${only(`W${at}`, word)}`)
    .join("");
  const claims = words.flatMap((_, at) => [
    `L accepts w${at}`,
    `nonempty L & W${at}`,
    `nonempty !L & W${at}`,
  ]);
  const all = await decided(
    setting,
    definitions + given,
    [...claims, "nonempty L", "nonempty !L"].map((claim) => claim + bound),
  );
  const expected = words.flatMap((word) =>
    [true, true, false].map((wanted) => fits(word) && has(word) === wanted),
  );
  expect(
    all.slice(0, -2).map(({ holds }) => holds),
    all[0].text,
  ).toEqual(expected);
  all.slice(-2).forEach(({ holds, word, text }, isNegated) => {
    const isSought = (one) => fits(one) && has(one) !== Boolean(isNegated);
    if (!holds)
      expect(oracle.wordsUpTo(setting.events, longest).find(isSought), text).toBeUndefined();
    else if (word.length <= 10) expect(isSought(word), text).toBe(true);
  });
}

const someWords = (setting, longest = 8) =>
  fc.array(oracle.words(setting, 1, longest), { minLength: 3, maxLength: 3 });

describe("ltl", () => {
  test.each([
    ["one nesting", ONE_NESTING, {}, undefined, 0.6],
    ["threads", THREADS, {}, undefined, 0.6],
    ["modalities", ONE_NESTING, { modalities: true }, undefined, 0.15],
    ["two nestings", TWO_NESTINGS, { crossing: false }, 2, 0.2],
  ])("with %s agrees with the listing of paths", (_, setting, options, phases, share) =>
    fc.assert(
      fc.asyncProperty(
        oracle.ltlFormulas(setting, 3, options),
        someWords(setting),
        (formula, words) =>
          agrees(
            setting,
            ltlLines(formula),
            (word) => oracle.ltlHolds(formula, word, 0, setting),
            words,
            { phases, longest: 3 },
          ),
      ),
      runs(share),
    ),
  );

  test.each([ONE_NESTING, THREADS, TWO_NESTINGS])(
    "is evaluated rightly at every position",
    (setting) =>
      fc.assert(
        fc.asyncProperty(
          oracle.ltlFormulas(setting, 2),
          oracle.words(setting, 4, 9),
          async (formula, word) => {
            const truths = word.map((_, at) => oracle.ltlHolds(formula, word, at, setting));
            const all = truths.reduceRight(
              (rest, truth) => `${truth ? "" : "!"}L & WX(${rest})`,
              "false",
            );
            const definitions = `${ltlLines(formula)}ltl All = ${all}\nword w = ${spelled(word)}\n${only("W", word)}`;
            const claims = [
              "All accepts w",
              ...(setting === TWO_NESTINGS ? [] : ["W satisfies All"]),
            ];
            for (const { holds, text } of await decided(setting, definitions, claims))
              expect(holds, text).toBe(true);
          },
        ),
        runs(0.6),
      ),
  );

  test("over propositions has the models that it has over events", () => {
    const { events } = ONE_NESTING;
    const exclusive = events.map((one) =>
      events.map((other) => (one === other ? one : `!${other}`)).join(" & "),
    );
    return fc.assert(
      fc.asyncProperty(oracle.ltlFormulas(ONE_NESTING, 3), async (formula) => {
        const claims = ["L", "!L"].flatMap((one) => [
          `nonempty ${one} & One`,
          `nonempty ${one} & One on infinite words`,
        ]);
        const definitions = `${ltlLines(formula)}ltl One = G(${exclusive.join(" | ")})`;
        const plain = await decided(ONE_NESTING, definitions, claims);
        const other = await decided({ ...ONE_NESTING, keyword: "props" }, definitions, claims);
        expect(other.map(({ holds }) => holds)).toEqual(plain.map(({ holds }) => holds));
      }),
      runs(0.3),
    );
  });

  // No finite unrolling is an oracle here, so the tableau and the evaluator check each other.
  test.each([
    [ONE_NESTING, "", 0.6],
    [THREADS, "", 0.6],
    [TWO_NESTINGS, " within phases 2", 0.15],
  ])("has one meaning on infinite words", (setting, bound, share) =>
    fc.assert(
      fc.asyncProperty(
        oracle.ltlFormulas(setting, 3, { crossing: setting !== TWO_NESTINGS }),
        oracle.words(setting, 0, 4),
        oracle.words(setting, 1, 4),
        async (formula, prefix, loop) => {
          const definitions = `${ltlLines(formula)}word w = ${prefix.join(" ")} loop ${loop.join(" ")}\n${only("W", prefix, loop)}`;
          const searches = ["L & W", "!L & W", "L", "!L"].map(
            (one) => `nonempty ${one} on infinite words`,
          );
          const [has, lacks, found, foundOutside, some, someOutside] = await decided(
            setting,
            definitions,
            ["L accepts w", "!L accepts w", ...searches].map((claim) => claim + bound),
          );
          expect([found.holds, foundOutside.holds], has.text).toEqual([has.holds, lacks.holds]);
          expect([some.holds || !has.holds, someOutside.holds || !lacks.holds], has.text).toEqual([
            true,
            true,
          ]);
        },
      ),
      runs(share),
    ),
  );
});

describe("mso", () => {
  test.each([
    ["one nesting", ONE_NESTING, 3, undefined, 0.25],
    ["threads", THREADS, 2, undefined, 0.15],
    ["two nestings", TWO_NESTINGS, 2, 2, 0.06],
  ])("with %s agrees with the listing of assignments", (_, setting, depth, phases, share) =>
    fc.assert(
      fc.asyncProperty(
        oracle.msoFormulas(setting, depth),
        someWords(setting, 6),
        (formula, words) =>
          agrees(
            setting,
            `mso L = ${oracle.msoText(formula)}\n`,
            (word) => oracle.msoHolds(formula, word, {}, setting),
            words,
            { phases, longest: 3 },
          ),
      ),
      runs(share),
    ),
  );

  const TWINS = [
    ["forall x. c(x) -> exists y. x < y & a(y)", "G(c -> X F a)"],
    ["exists x. forall y. x < y -> !c(y) | exists z. edge(s, y, z)", "F WX G(!c | X[match] true)"],
    [
      "forall x. exists y. x < y & a(y) & !(exists u. exists v. edge(s, u, v) & u < y & y < v)",
      "G F(a & !O[call](c | d))",
    ],
    [
      "exists set Z. (exists x. x in Z) & forall x. x in Z -> b(x) & exists y. x < y & y in Z",
      "G F b",
    ],
    ["forall x. a(x) -> exists y. next(x, y) & exists z. edge(s, y, z)", "G(a -> X X[match] true)"],
  ];

  test.each(TWINS)("on infinite words, %s", (mso, ltl) =>
    fc.assert(
      fc.asyncProperty(
        oracle.words(ONE_NESTING, 0, 3),
        oracle.words(ONE_NESTING, 1, 5),
        async (prefix, loop) => {
          const definitions = `mso M = ${mso}\nltl L = ${ltl}\nword w = ${prefix.join(" ")} loop ${loop.join(" ")}\n`;
          const [one, other, negated] = await decided(ONE_NESTING, definitions, [
            "M accepts w",
            "L accepts w",
            "complement(M) accepts w",
          ]);
          expect([one.holds, !negated.holds], one.text).toEqual([other.holds, other.holds]);
        },
      ),
      runs(0.05),
    ),
  );

  test.each(TWINS)("on all infinite words, %s", async (mso, ltl) => {
    const all = await decided(ONE_NESTING, `mso M = ${mso}\nltl L = ${ltl}`, [
      "M equivalent L on infinite words",
      "M equivalent !L on infinite words",
    ]);
    expect(all.map(({ holds }) => holds)).toEqual([true, false]);
  });
});

describe("automata", () => {
  const lines = (automaton, setting, name = "L") =>
    `automaton ${name} ${oracle.automatonText(automaton, setting)}\n`;

  test.each([
    ["one nesting", ONE_NESTING, undefined, 0.4],
    ["two nestings", TWO_NESTINGS, 2, 0.06],
  ])("with %s agree with their runs", (_, setting, phases, share) =>
    fc.assert(
      fc.asyncProperty(oracle.automata(setting), someWords(setting, 5), (automaton, words) =>
        agrees(
          setting,
          lines(automaton, setting),
          (word) => oracle.automatonAccepts(automaton, word, setting),
          words,
          { phases, shortest: 0 },
        ),
      ),
      runs(share),
    ),
  );

  test("are written as deterministic automata, and so are their complements and formulas", () =>
    fc.assert(
      fc.asyncProperty(
        oracle.automata(ONE_NESTING),
        oracle.ltlFormulas(ONE_NESTING, 2),
        async (automaton, formula) => {
          const definitions = `${lines(automaton, ONE_NESTING, "A")}${ltlLines(formula)}let D = determinize(A)\nlet C = complement(A)\nlet E = determinize(L)\n`;
          const document = open(oracle.headerText(ONE_NESTING) + definitions);
          let written = definitions;
          for (const model of ["A", "D", "C", "E"])
            written += (await document.render("myr", { model })).replace(
              /^[^]*automaton /,
              "automaton Written",
            );
          const claims = [
            "WrittenA equivalent A",
            "WrittenD equivalent A",
            "WrittenC equivalent !A",
            "WrittenE equivalent L",
            ...["D", "C", "WrittenD", "WrittenC", "WrittenE"].map(
              (one) => `${one} is deterministic`,
            ),
          ];
          for (const { holds, text } of await decided(ONE_NESTING, written, claims))
            expect(holds, text).toBe(true);
        },
      ),
      runs(0.1),
    ));

  test("and their complements share out the infinite words", () =>
    fc.assert(
      fc.asyncProperty(
        oracle.automata(ONE_NESTING),
        oracle.words(ONE_NESTING, 0, 2),
        oracle.words(ONE_NESTING, 1, 3),
        async (automaton, prefix, loop) => {
          const definitions = `${lines(automaton, ONE_NESTING)}word w = ${prefix.join(" ")} loop ${loop.join(" ")}\n${only("W", prefix, loop)}`;
          const searches = ["L & W", "!L & W", "L", "!L"].map(
            (one) => `nonempty ${one} on infinite words`,
          );
          const [has, found, foundOutside] = await decided(ONE_NESTING, definitions, [
            "L accepts w",
            ...searches,
          ]);
          expect([found.holds, !foundOutside.holds], has.text).toEqual([has.holds, has.holds]);
        },
      ),
      runs(0.4),
    ));
});

test.each([THREADS, TWO_NESTINGS])(
  "a trace has the reorderings that keep order and matching",
  (setting) =>
    fc.assert(
      fc.asyncProperty(
        oracle.words(setting, 2, 5).chain((word) =>
          fc.tuple(
            fc.constant(word),
            fc.array(fc.shuffledSubarray(word, { minLength: word.length }), {
              minLength: 3,
              maxLength: 3,
            }),
          ),
        ),
        ([word, others]) => {
          const schedules = oracle.schedulesOf(word, setting);
          const options = { phases: 2, shortest: 0, longest: 4 };
          return agrees(
            setting,
            `word v = ${spelled(word)}\nlet L = trace(v)\n`,
            (one) => schedules.has(one.join(" ")),
            others,
            options,
          );
        },
      ),
      runs(0.15),
    ),
);

describe("expressions", () => {
  const LONGEST = 5;
  const eventsOf = (text) => [...text].map((letter) => oracle.LETTERS[letter]);
  const wordsOf = (expression) =>
    new Set([...oracle.expressionWords(expression, LONGEST)].map((one) => eventsOf(one).join(" ")));
  const balanced = oracle
    .wordsUpTo(ONE_NESTING.events, LONGEST)
    .filter((word) => oracle.isBalanced(word, ONE_NESTING.nestings));
  const line = (expression, name = "L") =>
    `expression ${name} = ${oracle.expressionText(expression)}\n`;
  const SHORT = `automaton Short { initial 0; for i in 0..${LONGEST - 1} { ${"q{i} -> q{i+1} on _"} }; 0 -> q0 }\n`;
  /** A trie, which has exactly the listed words. */
  const listed = (words) => {
    const prefixes = new Set(
      words.flatMap((word) => word.map((_, at) => word.slice(0, at + 1).join(""))),
    );
    const steps = [...prefixes].map((one) => `q${one.slice(0, -1)} -> q${one} on ${one.at(-1)}`);
    return `automaton Listed { initial q; final none${words.map((word) => `, q${word.join("")}`).join("")}; ${steps.join("; ")} }\n`;
  };
  const hasExactly = async (definitions, words, more = []) => {
    const all = await decided(ONE_NESTING, definitions + SHORT + listed(words), [
      "(L & Short) equivalent Listed",
      ...more,
    ]);
    expect(
      all.map(({ holds }) => holds),
      all[0].text,
    ).not.toContain(false);
  };

  test("have the words that their operators build", () =>
    fc.assert(
      fc.asyncProperty(
        oracle.expressions(3),
        fc.array(fc.constantFrom(...balanced), { minLength: 4, maxLength: 4 }),
        (expression, samples) => {
          const own = wordsOf(expression);
          const members = balanced.filter((word) => own.has(word.join(" ")));
          const given = [...samples, ...members.slice(-2)];
          const definitions =
            line(expression) + given.map((word, at) => `word w${at} = ${spelled(word)}\n`).join("");
          return hasExactly(
            definitions,
            members,
            given.map((word, at) => `L ${own.has(word.join(" ")) ? "accepts" : "rejects"} w${at}`),
          );
        },
      ),
      runs(0.3),
    ));

  test("become formulas, which need sets only for a star", () =>
    fc.assert(
      fc.asyncProperty(oracle.expressions(2), async (expression) => {
        const definitions = `${line(expression)}let M = toMso(L)\n`;
        const text = await open(oracle.headerText(ONE_NESTING) + definitions).render("myr", {
          model: "M",
        });
        if (!line(expression).includes("*")) expect(text).not.toContain("set");
        const [{ holds }] = await decided(
          ONE_NESTING,
          definitions + text.replace(/^[^]*mso M/, "mso Written"),
          ["Written equivalent L"],
        );
        expect(holds).toBe(true);
      }),
      runs(0.2),
    ));

  test("without a star are written for first-order formulas", () =>
    fc.assert(
      fc.asyncProperty(oracle.msoFormulas(ONE_NESTING, 2, [], null), async (formula) => {
        const definitions = `mso M = ${oracle.msoText(formula)}\nlet E = toExpression(M)\n`;
        const text = await open(oracle.headerText(ONE_NESTING) + definitions).render("myr", {
          model: "E",
          budget: { seconds: 20 },
        });
        expect(text).not.toContain("*");
        const members = balanced.filter(
          (word) => word.length > 0 && oracle.msoHolds(formula, word, {}, ONE_NESTING),
        );
        await hasExactly(
          definitions + text.replace(/^[^]*?\n\n/, "").replace("expression E ", "expression L "),
          members,
          ["L equivalent E"],
        );
      }),
      runs(0.08),
    ));

  test("have quotients and preimages", () =>
    fc.assert(
      fc.asyncProperty(
        oracle.expressions(3),
        fc.uniqueArray(fc.constantFrom(...balanced.filter(({ length }) => length <= 2)), {
          minLength: 1,
          maxLength: 2,
        }),
        async (expression, words) => {
          const own = wordsOf(expression);
          const has = (word) => own.has(word.join(" "));
          const meanings = {
            "leftQuotient(E, Listed)": (word) => words.some((one) => has([...one, ...word])),
            "rightQuotient(E, Listed)": (word) => words.some((one) => has([...word, ...one])),
            "preimage(E, a, w)": (word) =>
              has(word.flatMap((event) => (event === "a" ? words[0] : event))),
          };
          const short = balanced.filter(
            (word) => word.length <= 3 && word.filter((event) => event === "a").length < 3,
          );
          for (const [construction, meaning] of Object.entries(meanings)) {
            const sets = [short, short.filter(meaning)]
              .map((some, at) => listed(some).replace("Listed", `Set${at}`))
              .join("");
            const definitions = `${line(expression, "E")}${listed(words)}word w = ${spelled(words[0])}\n${sets}`;
            const [{ holds, text }] = await decided(ONE_NESTING, definitions, [
              `(${construction} & Set0) equivalent Set1`,
            ]);
            expect(holds, text).toBe(true);
          }
        },
      ),
      runs(0.15),
    ));
});
