import { describe, expect, test } from "vitest";
import { open, results, storedEvidence } from "./support.js";

const { MODEL, accepts } = storedEvidence("data-stack-evidence");
const REVERSE = MODEL.replace(/^check .*/gm, "");

/** Each check is named after its verdict, which may be `unknown`. */
async function expectVerdicts(text) {
  const all = await results(text);
  expect(all.map(({ name, verdict }) => name.startsWith(verdict) || name)).toEqual(
    all.map(() => true),
  );
  expect(all.filter(({ verdict, certified }) => verdict !== "unknown" && !certified)).toEqual([]);
  return all;
}

test("values keep their identity from one stack to the next", () =>
  expectVerdicts(`${REVERSE}
    mso takesLast = forall y. take(y) -> exists x. next(x, y) & x ~ y
    mso even = exists set S. (forall x. forall y. next(x, y) -> (x in S <-> !(y in S))) & (forall x. take(x) | !(exists z. z < x) -> x in S)
    ltl once = G freeze i. put -> WX G !put(i)
    word good = put(7) put("a") take("a")
    word again = put(7) put(7) take(7)
    check holds1: Reverse satisfies takesLast within phases 2
    check holds2: Reverse satisfies once
    check fails3: Reverse satisfies even within phases 2
    check holds4: satisfiable Reverse & even & !takesFirst within phases 2
    check holds5: Reverse accepts good
    check holds6: Reverse rejects again
    check holds7: Reverse rejects good within phases 1
    check holds8: Reverse never moving & !peek second item(id) within phases 2
    check holds9: Reverse reaches done & empty first & empty second
    check fails10: Reverse satisfies takesFirst`));

test("a fresh value may be a literal of the formula, but only once", () =>
  expectVerdicts(`${REVERSE}
    mso root = exists x. data(x) == "root"
    mso twice = exists x. exists y. x < y & put(y) & data(x) == "root" & data(y) == "root"
    check holds1: satisfiable Reverse & root within phases 2
    check fails2: satisfiable Reverse & twice within phases 2`));

test("values that are not generated are only searched", async () => {
  const [, unknown] = await expectVerdicts(`events a(d)
    automaton Keeps { stack s; initial 0; 0 -> 0 on a(d) do push s cell(d) }
    mso distinct = forall x. forall y. x ~ y -> x == y
    mso some = exists x. data(x) == 1
    check fails1: Keeps satisfies !some
    check unknown2: Keeps satisfies distinct
    check holds3: nonempty Keeps within phases 1`);
  expect(unknown.reason).toContain("`fresh`");
});

test.each([
  ["check c: empty Reverse within phases 0", "at least one phase"],
  ["check c: empty Reverse within contexts 2", "within contexts"],
  ["mso f = most x. put(x); check c: Reverse satisfies f", "`most` cannot be checked"],
  [
    "data order; mso f = exists x. data(x) < 3; check c: Reverse satisfies f",
    "compared for equality",
  ],
  ["check c: Reverse never empty third", "unknown stack `third`"],
  ["check c: Reverse is terminating", "no procedure"],
])("%s is refused", (line, message) => {
  expect(() => open(`${REVERSE}\n${line}`)).toThrow(message);
});

describe("stored evidence", () => {
  test.each(["run", "outline"])("%s opens, for its own model only", async (name) => {
    expect(await accepts(name, MODEL)).toBe(true);
    expect(await accepts(name, MODEL.replace("pop second", "pop first"))).toBe(false);
  });

  test("pieces open, but not with one missing, and not for another formula", async () => {
    expect(await accepts("pieces", MODEL)).toBe(true);
    expect(await accepts("pieces", MODEL, ({ maximal }) => maximal.shift())).toBe(false);
    expect(await accepts("pieces", MODEL.replace("put(x) & x ~ y", "put(x) & !(x ~ y)"))).toBe(
      false,
    );
  });

  test("a run whose fresh value is an old one is rejected", async () => {
    const merged = ({ run }) =>
      Object.assign(run, JSON.parse(JSON.stringify(run).replaceAll("[2]", "[1]")));
    expect(await accepts("run", MODEL.replace("takesFirst =", "takesFirst = false &"))).toBe(true);
    expect(
      await accepts("run", MODEL.replace("takesFirst =", "takesFirst = false &"), merged),
    ).toBe(false);
  });
});
