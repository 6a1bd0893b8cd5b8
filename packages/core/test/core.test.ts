import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  and,
  clausesOf,
  decodeSource,
  didYouMean,
  evaluateCombination,
  evaluateInteger,
  formatDiagnostic,
  InputError,
  Meter,
  not,
  or,
  Rational,
  uniqueNamer,
} from "../src/index.js";

describe("rationals", () => {
  const fractions = fc.tuple(
    fc.bigInt(),
    fc.bigInt().filter((n) => n !== 0n),
  );

  test("arithmetic agrees with cross-multiplication", () => {
    fc.assert(
      fc.property(fractions, fractions, ([a, b], [c, d]) => {
        const [x, y] = [Rational.of(a, b), Rational.of(c, d)];
        const is = (result, top, bottom) =>
          expect(result.numerator * bottom).toBe(top * result.denominator);
        is(x.plus(y), a * d + c * b, b * d);
        is(x.minus(y), a * d - c * b, b * d);
        is(x.times(y), a * c, b * d);
        expect(x.compare(y)).toBe(Math.sign(Number((a * d - c * b) * b * d)));
        expect([
          Rational.of(x.floor()).compare(x) <= 0,
          Rational.of(x.floor() + 1n).compare(x),
        ]).toEqual([true, 1]);
        expect(Rational.parse(`${x}`)).toEqual(x);
      }),
    );
  });

  test.each([
    ["0.95", "19/20"],
    ["-4/6", "-2/3"],
    ["-0.5", "-1/2"],
    ["1e-3", "1/1000"],
    ["1/0", undefined],
    ["1,5", undefined],
    ["1e99999999", undefined],
  ])("%s reads as %s", (text, expected) => expect(Rational.parse(text)?.toString()).toBe(expected));
});

test("integer expressions neither overflow nor give negative remainders", () => {
  const big = { operator: "*", left: { variable: 0 }, right: { variable: 0 } };
  expect(evaluateInteger(big, [2 ** 53 - 1])).toBe((2n ** 53n - 1n) ** 2n);
  expect(evaluateInteger({ operator: "%", left: -1, right: 5 }, [])).toBe(4n);
});

test("a normal form has the truth table of its combination", () => {
  const atoms = [0, 1, 2].map((bit) => ({ kind: "bit", bit }));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...atoms),
      tie("tree").map(not),
      fc.array(tie("tree"), { maxLength: 3 }).map(and),
      fc.array(tie("tree"), { maxLength: 3 }).map(or),
    ),
  }));
  fc.assert(
    fc.property(tree, fc.nat(7), (combination, row) => {
      const holds = ({ bit }) => Boolean((row >> bit) & 1);
      const satisfied = ({ positive, negative }) => positive.every(holds) && !negative.some(holds);
      expect(clausesOf(combination, new Meter()).some(satisfied)).toBe(
        evaluateCombination(combination, holds),
      );
    }),
  );
});

describe("decoding", () => {
  const text = "word w = naïve(1)\nnext\n";
  const utf16 = (content) => Buffer.from(content, "utf16le");

  test.each(
    Object.entries({
      "UTF-8 with a mark": Buffer.from(`\uFEFF${text}`),
      CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
      CR: Buffer.from(text.replaceAll("\n", "\r")),
      "UTF-16LE": utf16(`\uFEFF${text}`),
      "UTF-16BE": utf16(`\uFEFF${text}`).swap16(),
      "UTF-16 without a mark": utf16(text),
    }),
  )("%s reads like a clean file", (_, bytes) => expect(decodeSource("f", bytes).text).toBe(text));

  test("XML may name its encoding", () => {
    const xml = '<?xml version="1.0" encoding="ISO-8859-1"?><é/>';
    expect(decodeSource("f", Buffer.from(xml, "latin1")).text).toBe(xml);
  });

  test("an unnamed code page is refused where it first shows", () => {
    expect(() => decodeSource("f", Buffer.from(text, "latin1"))).toThrow(
      expect.objectContaining({ diagnostic: expect.objectContaining({ line: 1, column: 12 }) }),
    );
  });
});

describe("diagnostics", () => {
  test("show the place, the line, carets and a hint", () => {
    const source = { name: "m.myr", text: "first\n\ton logni(u)\n" };
    const error = new InputError(
      "unknown event",
      { source, start: 10, end: 15 },
      didYouMean("logni", ["logout", "login"]),
    );
    expect(formatDiagnostic(error.diagnostic).split("\n")).toEqual([
      "m.myr:2:5: error: unknown event",
      "  2 |  on logni(u)",
      "    |     ^^^^^",
      "  did you mean `login`?",
    ]);
  });

  test("suggest nothing far-fetched", () =>
    expect(didYouMean("x", ["y", "login"])).toBeUndefined());

  test("pass no control character on to the terminal", () => {
    expect(formatDiagnostic({ message: "\x1b[2J" })).toBe("error: \uFFFD[2J");
  });
});

describe("a budget that runs out gives unknown", () => {
  const forever = (budget, work = () => {}) => {
    const meter = new Meter(budget);
    meter.status = () => "7 states";
    return meter.attempt("loop", () => {
      for (;;) meter.tick(work() ?? 1);
    });
  };

  test("time", () => {
    expect(forever({ seconds: 0.01 })).toEqual({
      verdict: "unknown",
      method: "loop",
      exhausted: "time",
      reason: "the time limit of 0.01 s was reached after 7 states",
    });
  });

  test("memory", () => {
    const hoard = [];
    expect(forever({ megabytes: 1 }, () => void hoard.push({})).exhausted).toBe("memory");
  });

  test("a signal", () => {
    const controller = new AbortController();
    expect(
      forever({ signal: controller.signal, onProgress: () => controller.abort() }).exhausted,
    ).toBe("cancelled");
  });

  test("the call stack", () => {
    const descend = () => descend() + 1;
    expect(forever({}, descend).exhausted).toBe("memory");
  });
});

test("unique names never repeat", () => {
  expect(["a", "a_2", "a", "b"].map(uniqueNamer(["b"]))).toEqual(["a", "a_2", "a_3", "b_2"]);
});
