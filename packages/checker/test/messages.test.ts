import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

const LINK = (channel) => `
  events put, get
  system S {
    ${channel}
    process p { initial 0; final 2; 0 -> 1 on put do send c one; 1 -> 2 on put do send c two }
    process q { initial 0; 0 -> first on get recv c one; 0 -> second on get recv c two
      first -> done on get recv c two; second -> done on get recv c one }
  }`;

test("the cuts of a chart go beyond its capacities", async () => {
  const text = `${LINK("queue c: p -> q capacity 1")}
    ltl both = <put> <put> true
    ltl later = F !both
    ltl any = for i in 1..2 { <_> true }
    check holds1: S satisfies both & later & any
    check holds2: S never p.2 & q.0
    check holds3: S is terminating
    check holds4: empty S on infinite words`;
  expect(await unexpected(text)).toEqual([]);
});

test("words, finite automata and given charts meet systems with capacities", async () => {
  const text = `${LINK("lossy stack c: p -> q capacity 2")}
    word prompt = put get put
    word greedy = put get get put
    automaton Short { initial 0; 0 -> 0 on put; 0 -> 1 on get; 1 -> 1 on put }
    behaviour reversed { stack c: p -> q; p: on put send c x, on put send c y; q: on get recv c y, on get recv c x }
    architecture Any { lossy stack c: p -> q capacity 2 }
    ltl twice = F <get> <get> true
    check holds1: S accepts prompt
    check holds2: S rejects greedy
    check fails3: S satisfies Short
    check holds4: S & !twice satisfies Short
    check holds5: S accepts reversed
    check fails6: S accepts reversed within buffers 1
    check holds7: S satisfies Any
    check fails8: Any satisfies S
    check holds9: satisfiable Any & twice on infinite words
    check fails10: twice accepts reversed within buffers 1`;
  expect(await unexpected(text)).toEqual([]);
});

test("a process stops only where it is final, and goes on only through recurring locations", async () => {
  const system = (name, lines) => `system ${name} {
    process p { initial 0; ${lines}; 0 -> 1 on a; 1 -> 1 on a }
    process q { initial 0; 0 -> 0 on b }
  }`;
  const text = `events a, b
    ${system("Stops", "final 1; recurring 0")}
    ${system("Goes", "final none; recurring 1")}
    ${system("Neither", "final none")}
    ltl busy = G F <a> true
    check holds1: Stops satisfies !busy on infinite words
    check holds2: nonempty Stops on infinite words
    check holds3: Goes satisfies busy on infinite words
    check holds4: empty Neither on infinite words`;
  expect(await unexpected(text)).toEqual([]);
});

test("a message that stays in a reliable channel for ever is unmatched", async () => {
  const text = `events put, get
    system S {
      bag c: p -> q capacity 2
      process p { initial 0; 0 -> 0 on put do send c m }
      process q { initial 0; 0 -> 0 on get recv c m }
    }
    ltl starved = F <put unmatched> true
    check holds1: satisfiable S & starved on infinite words
    check fails2: satisfiable S & starved on infinite words within buffers 1
    check fails3: satisfiable S & starved
    ltl often = G F <put unmatched> true
    check fails4: satisfiable S & often on infinite words`;
  expect(await unexpected(text)).toEqual([]);
});

test("the order of the lines can tell a lost message from a delivered one", async () => {
  const text = `events a, b
    behaviour acked {
      lossy queue c: p -> q; queue d: q -> p
      p: on a send c m, recv d ok, on b send c m
      q: recv c m, send d ok
    }
    ltl f = <a matched> true & F <b unmatched> true
    system Unbounded {
      lossy queue c: p -> q; queue d: q -> p
      process p { initial 0; 0 -> 0 on a do send c m }
      process q { initial 0 }
    }
    behaviour unheard { queue c: p -> q; queue d: q -> p; p: on a, on a }
    check holds1: f accepts acked
    check holds2: Unbounded accepts unheard
    check holds3: Unbounded rejects acked`;
  expect(await unexpected(text)).toEqual([]);
});

test("a long chart with distinct messages is matched and evaluated", async () => {
  const text = `events a, b
    behaviour long {
      lossy queue c: p -> q capacity 2
      for i in 1..1000 { p: on a send c m{i}; q: on b recv c m{i} }
    }
    ltl f = <a matched> <b> true & G(<a> true -> F <b> true)
    ltl g = F(<b> <b> <b> true & <a> true)
    ltl h = F <a unmatched> true | <a> <b> <b> true
    check holds1: f & g accepts long
    check fails2: h accepts long`;
  expect(await unexpected(text)).toEqual([]);
});

test("a witness is drawn with its lost messages and its loop", async () => {
  const { witness } = (await results(storedEvidence("message-evidence").MODEL))[1];
  expect(witness.chart.messages.map(({ to }) => to)).toContain("lost");
  expect(witness.chart.loop).toBeLessThan(witness.chart.rows.length);
});

test.each([
  ["ltl f = X <get> true", "cuts, where `X` has no meaning"],
  ["ltl f = <get> true W false", "cuts, where `W` has no meaning"],
  ["ltl f = <get> put", "cuts, where the event `put` by itself"],
  ["ltl f = <get> true; ltl g = Y f", "cuts, where `Y` has no meaning"],
  ["ltl f = <got> true", "unknown event `got`"],
  ["ltl f = <get> true; check c: valid f", "needs a `system`"],
  ["watch f: <get> true", "cuts of a chart"],
  ["pdl f = E put; check c: S satisfies f", "`f` cannot be part of a claim about cuts"],
  [
    "architecture A { queue c: p -> q capacity 2 }; check c: S satisfies A",
    "declares `c` differently",
  ],
  ["architecture A { queue c: p -> q capacity 0 - 1 }", "cannot be negative"],
  ["check c: empty S within phases 2", "within phases"],
  [
    "behaviour b { lossy bag c: p -> q; p: send c m, send c m; q: recv c m }",
    "more than one message",
  ],
  [
    "behaviour b { stack c: p -> q capacity 1; p: send c m, send c n; q: recv c n, recv c m }",
    "room for this send",
  ],
  ["behaviour b { stack c: p -> q; p: push c m }", "takes `send` and `recv`"],
  ["system T { process p { initial 0; recurring 1 } }", "unknown location `1`"],
])("%s is refused", (line, message) => {
  expect(() => open(`${LINK("queue c: p -> q capacity 1")}\n${line}`)).toThrow(message);
});

describe("stored evidence", () => {
  const { MODEL, accepts } = storedEvidence("message-evidence");

  test.each(["run", "loop", "closure", "ranks", "given", "evaluation"])(
    "%s still opens",
    async (name) => {
      expect(await accepts(name, MODEL)).toBe(true);
    },
  );

  test.each([
    ["run", (evidence) => evidence.steps.forEach((step) => delete step.dropped)],
    ["loop", (evidence) => (evidence.loop = evidence.steps.length)],
    ["closure", ({ proofs }) => proofs[0].origins.pop()],
    ["ranks", ({ proofs }) => proofs[0].ranks.reverse()],
  ])("damaged %s is rejected", async (name, change) => {
    expect(await accepts(name, MODEL, change)).toBe(false);
  });

  test.each(["closure", "ranks", "given", "evaluation"])(
    "%s proves no other claim",
    async (name) => {
      expect(await accepts(name, MODEL.replace("F <serve> true", "<serve> true"))).toBe(false);
    },
  );
});
