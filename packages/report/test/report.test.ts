import { readFileSync } from "node:fs";
import { Document, runCheck } from "@myriad/checker";
import { expect, test } from "vitest";
import { layOut } from "../src/graph.js";
import { reportPage, resultHtml, subjectsOf } from "../src/index.js";
import { marksOf } from "../src/marks.js";

const example = (name) =>
  readFileSync(new URL(`../../../examples/${name}`, import.meta.url), "utf8");

async function decided(text, name) {
  const document = new Document({ name: "m.myr", text });
  const { result } = await runCheck(document.checks.find((one) => one.name === (name ?? one.name)));
  return { result, subjects: await subjectsOf(result, document) };
}

/** For each row of the witness, the labels of what is lit, and the tokens. */
async function steps(text, name, side = 0) {
  const { result, subjects } = await decided(text, name);
  const graph = await layOut(subjects[side].dot);
  const marks = marksOf(graph, subjects[side].name, side === 0, result.witness);
  return result.witness.table.rows.map((_, row) =>
    [...graph.nodes, ...graph.edges]
      .flatMap(({ id, lines: [label] }) => {
        const { classes = new Set(), badges = [] } = marks.get(id) ?? {};
        const [count] = [...badges].find(([, when]) => when.includes(`at-${row}`)) ?? [];
        if (classes.has(`maybe-${row}`)) return `${label}?`;
        return count ? `${label}=${count}` : (classes.has(`on-${row}`) && label) || [];
      })
      .sort()
      .join(" "),
  );
}

test("a run lights each automaton's location and transition, until it is stuck", async () => {
  const text = `events a, b
    automaton L { initial p; p -> q on a; p -> q on b; q -> r on b }
    automaton R { initial s; s -> t on a; s -> u on b; u -> u on b }
    check c: L satisfies R`;
  expect(await steps(text)).toEqual(["p", "a q", "b r"]);
  expect(await steps(text, "c", 1)).toEqual(["s", "a t", ""]);
});

test("transitions that a step does not tell apart are both marked as possible", async () => {
  const text = `events a(x)
    automaton A { registers r; initial p; p -> q on a(x) do r := x; p -> q on a(1) }
    check c: A never q`;
  expect(await steps(text)).toEqual(["p", "a(x)? a(x)? q"]);
});

test.each([0, 9])("a net with %i more places shows its firings and tokens", async (more) => {
  const text = `net N { places a = 3, b, c; for i in 1..${more} { places x{i} }
      split: 2 a -> b; join: a + b -> 2 c }
    check c: N never c >= 1`;
  expect((await steps(text)).map((step) => step.replace(/\b2 /, ""))).toEqual([
    "a=3",
    "a=1 b=1 split",
    "c=2 join",
  ]);
});

test("only the process that moves lights a transition", async () => {
  const [start, first, , third] = await steps(example("payment.myr"), "naive");
  expect([start, first, third]).toEqual([
    "asking ready",
    "asking ready up ! pay",
    "asking charge ready",
  ]);
});

test("a tree and a chart are drawn, and a graph that is too large is not", async () => {
  const html = async (...claim) => {
    const { result, subjects } = await decided(...claim);
    return resultHtml(result, { id: "r", subjects });
  };
  expect(await html(example("folders.myr"))).toMatch(
    /Drawing of the tree.*folder\(.*folder\(.*file\(/s,
  );
  expect(await html(example("payment.myr"), "naive")).toMatch(/Drawing of the run.*dot on-4/s);
  const long = "events a\nautomaton A { initial q0; for i in 1..300 { q{i-1} -> q{i} on a } }";
  expect(await html(`${long}\ncheck c: A never q1`)).toContain("Not drawn here");
});

test("names stay text everywhere on a page", async () => {
  const name = `\`<mark a="1">&lt;'\\\``;
  const { result, subjects } = await decided(`events ${name}
    automaton ${name} { initial p; p -> ${name} on ${name} }
    check ${name}: ${name} never ${name}`);
  const html = await resultHtml(result, { id: "r", subjects });
  const page = reportPage({
    entries: [{ result: { ...result, file: name }, html }],
    errors: [{ message: name }],
  });
  expect(page).not.toMatch(/<mark|a="1"|<script|https?:/);
  expect(html).toMatch(/class="node on-1">.*?>&#60;mark a=&#34;1&#34;&#62;&#38;lt;'\\</);
});
