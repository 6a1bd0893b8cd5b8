import { readdirSync, readFileSync } from "node:fs";
import { decodeSource } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/counters/index.js";
import { writeNet } from "../src/areas/counters/myr.js";
import { certifyEvidence, Document, parseEvidence, runCheck } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

test.each(
  Object.entries({
    "actions see what the left side leaves, and come before the right side": `
      const K = 2
      net N { places a = 5, b, c, go = 1
        t: go + K a -> 2*K b + a do c := a + 1, a := 0 }
      check holds: N reaches a == 1 & b == 4 & c == 4`,
    "a sum that would be negative blocks, whatever the right side adds": `
      net N { places a, b, done; t: 0 -> 5 a + done do a := b - 1 }
      check holds: N never done >= 1`,
    "locations and variables are settled for each state": `
      automaton A { counters n; var on: bool, k: 0..2
        initial p, q
        p -> r if !on do on := true, n += 2*k + 1
        q -> q do k += 1, n += k }
      check holds: A reaches !p & !q & on & n >= 1
      check holds2: A never q & n >= 2
      check holds3: A is bounded`,
    "numbers beyond 2^53 stay exact": `
      net N { places a = 36028797018963969, b; t: 2 a -> b }
      check holds: N reaches b >= 18014398509481984
      check holds2: N never b >= 18014398509481985`,
    "a run with pumped loops is found and replayed without being spelled out": `
      net N { places idle = 1, busy, small, large
        start: idle -> busy; stop: busy -> idle + small; pack: 1000000000 small -> large }
      check holds: N reaches large >= 1000000000000`,
    "a range of start values is no endless supply": `
      net N { places a: 1..any, b: 2..3; t: a -> 0 }
      check holds: N is terminating
      check fails: N is bounded
      check holds2: N never b >= 4`,
    "lossy counters can drop to a condition": `
      automaton A { lossy counters n = 5; initial p; p -> q if n == 2 }
      check holds: A reaches q & n == 1
      check holds2: A never q & n >= 3`,
  }),
)("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

test("a coverability set lists a limit on each line", async () => {
  const [{ value }] = await results(
    "automaton A { counters n, m = 1; initial p; p -> q do m -= 1; q -> q do n += 1 }; show s: coverabilitySet(A)",
  );
  expect(value).toEqual(["p: m = 1", "q: n = any"]);
});

test("a witness shows the start that it chose, and repeats", async () => {
  const [{ witness }] = await results(
    "net N { places a = any, b; t: 2 a -> b }; check c: N reaches b >= 300",
  );
  expect(witness.table).toEqual({
    columns: ["step", "fires", "a", "b"],
    rows: [
      ["0", "(start)", "600", "0"],
      ["1", "t^300", "0", "300"],
    ],
  });
});

test("a written net reads back with the same markings", () => {
  const reachable = (net) => oracle.explore(net, 4).markings.map(String).sort();
  fc.assert(
    fc.property(oracle.nets(oracle.FLAVOURS.everything), (net) => {
      const [check] = open(writeNet({ net }, "M"), { claims: ["M is bounded"] }).checks;
      expect(reachable(check.task.problems[0]().input.net)).toEqual(reachable(net));
    }),
  );
});

test("a spec may have any bytes in a comment, and a .myr file may not", async () => {
  const read = (text) =>
    new Document(decodeSource("f", Buffer.from(text, "latin1"), { tolerant: true }));
  const [check] = read("# caf\xe9\nvars a rules init a = 0 target a >= 1").checks;
  expect((await runCheck(check)).result.verdict).toBe("holds");
  expect(() => read('const S = "caf\xe9"')).toThrow("not valid UTF-8");
});

test.each([
  ["net N { places busy; t: bussy -> 0 }", "unknown place `bussy`"],
  ["net N { places a, a }", "declared twice"],
  ["net N { places a = -1 }", "cannot be negative"],
  ["net N { places a, b; t: 0 -> 0 do a := b - a }", "not subtracted"],
  ["net N { places a; t: 0 -> 0 if a * a >= 1 }", "not linear"],
  ["net N { places a }; check c: N reaches a", "neither true nor false"],
  ["net N { places a }; check c: N is deterministic", "no procedure"],
  ["automaton A { counters n; initial p; q -> q do m += 1 }", "unknown counter or place `m`"],
  ["automaton A { counters n; initial p }; check c: A never pp", "unknown location `pp`"],
  [
    "automaton A { counters n; var k: 0..1; initial p; p -> p do k := n }",
    "must not depend on a counter",
  ],
  ["automaton A { counters n; registers x; initial p }", "no automaton can have all of"],
])("%s is refused", (text, message) => expect(() => open(text)).toThrow(message));

const folder = new URL("counter-evidence/", import.meta.url);

test.each(readdirSync(folder).filter((name) => name.endsWith(".json")))(
  "%s still opens",
  async (name) => {
    const read = (file) => readFileSync(new URL(file, folder), "utf8");
    const file = parseEvidence({ name, text: read(name) });
    const check = open(read("model.myr")).checks.find((one) => one.name === file.name);
    expect(await certifyEvidence(check, file)).toMatchObject({ accepted: true });
  },
);
