import { expect, test } from "vitest";
import * as checker from "../../../packages/checker/src/index.js";
import * as core from "../../../packages/core/src/index.js";
import { crossExamine, describe } from "../campaign.js";
import { FAMILIES } from "../families/index.js";
import { FAULTS } from "../faults.js";
import { loadProduct } from "../product.js";
import { Tally } from "../tally.js";
import { parseWord, wordText } from "../text/words.js";

const seed = process.env.MYRIAD_SEED ?? "1";
/** These take more claims to reach their rarest rows. */
const LONGER = { nesting: 60, concurrency: 80, semilinear: 40 };
const familyOf = (name) => FAMILIES.find((family) => family.name === name);

test("a short campaign reaches every row of the routing table, and finds no disagreement", async () => {
  const whole = new Tally();
  for (const family of FAMILIES) {
    const tally = new Tally();
    const settings = { seed, claims: LONGER[family.name] ?? Math.ceil(10 + 4 * family.share) };
    for await (const { found } of crossExamine({ ...core, ...checker }, family, tally, settings))
      expect.fail(describe(found));
    expect(tally.total("claims"), family.name).toBeGreaterThan(tally.total("refused"));
    whole.add(tally);
  }
  const idle = checker.routingTable().filter(({ method }) => !whole.topics.rows[method]);
  if (seed === "1") expect(idle.map(({ method }) => method)).toEqual([]);
  for (const topic of ["oracle", "witnesses", "certified", "rivalled", "restated"])
    expect(whole.total(topic), topic).toBeGreaterThan(20);
});

test("a planted fault is caught, and its case is shrunk", async () => {
  const fault = FAULTS.find(({ family }) => family === "channels");
  const product = await loadProduct(fault);
  const [raw, shrunk] = await Promise.all(
    [0, 60].map(async (attempts) => {
      const settings = { seed: "1", claims: 2000, attempts };
      const { value } = await crossExamine(
        product,
        familyOf(fault.family),
        new Tally(),
        settings,
      ).next();
      return value.found;
    }),
  );
  expect(shrunk.kind).toBe(raw.kind);
  expect(shrunk.sources[0].text.length).toBeLessThan(raw.sources[0].text.length);
});

test.each([
  ["()", "()"],
  ['a(1) [b^2 a("x")]^2', "a(1) b b a(1000) b b a(1000)"],
  ["{a, b}(1/2) loop {}^2", "{a,b}(0.5) loop {} {}"],
])("the witness %s is read", (text, expected) => {
  expect(wordText(parseWord(text), String)).toBe(expected);
});
