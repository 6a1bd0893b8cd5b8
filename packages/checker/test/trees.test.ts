import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { certifyEvidence, parseEvidence } from "../src/index.js";
import { open, results, unexpected } from "./support.js";

const stored = (name) => ({
  name,
  text: readFileSync(new URL(`tree-evidence/${name}`, import.meta.url), "utf8"),
});
const names = readdirSync(new URL("tree-evidence", import.meta.url));
const files = Object.fromEntries(names.map((name) => [name, stored(name).text]));
const IMPORTS = files["model.myr"].replace(/check[^]*/, "");

test("imported tree automata and MONA files combine", async () => {
  const claims = `
    check holds1: Combs implies All
    check holds2: valid All on finite trees
    check fails3: valid Combs
    check holds4: Combs | All & !Combs equivalent All
    check fails5: empty All & !Combs
    check holds6: Far implies Later
    check fails7: Far equivalent Later
    check holds8: satisfiable Later & !Far`;
  expect(await unexpected(IMPORTS + claims, { files })).toEqual([]);
});

test("a file of either format has its own claim and witness", async () => {
  const [[trees], [formula]] = [await results(files.combs), await results(files["far.mona"])];
  expect([trees.verdict, trees.witness.word]).toEqual(["holds", "a"]);
  expect([formula.verdict, formula.witness.word]).toEqual(["fails", "x = 0; y = 0"]);
  expect(open(open(files.combs).write("timbuk")).write("timbuk")).toContain("f(q,leaf) -> q");
});

test.each(names.filter((name) => name.endsWith(".json")))("%s is still accepted", async (name) => {
  const evidence = parseEvidence(stored(name));
  const check = open(files["model.myr"], { files }).checks.find(
    (one) => one.name === evidence.name,
  );
  expect((await certifyEvidence(check, evidence)).accepted).toBe(true);
});

const SHAPES = "tree comb = f[f[a a] a]\ntree bush = f[a f[a a]]\ntree thin = f[a]\n";

test("tree automata are tested on trees, and go through constructions", async () => {
  const claims = `
    check holds1: Combs accepts comb
    check fails2: Combs accepts bush
    check holds3: All rejects thin
    check holds4: !All accepts thin
    check holds5: complement(Combs) accepts bush
    check holds6: complement(Combs) equivalent All & !Combs
    check holds7: minimize(Combs | All) equivalent determinize(All)
    check fails8: All implies minimize(Combs)
    let Renamed = project(Combs, f, a, node)
    tree plain = node[node[node node] node]
    check holds9: Renamed accepts plain
    check holds10: empty Renamed & All`;
  expect(await unexpected(IMPORTS + SHAPES + claims, { files })).toEqual([]);
});

test("a construction on tree automata is shown as Timbuk, and taken on trust", async () => {
  const text = `${IMPORTS} show small: minimize(Combs | All); check same: minimize(All) implies All`;
  const [{ value }, { trusts }] = await results(text, { files });
  expect(value).toContain("States q0\nFinal States q0\nTransitions\na -> q0\nf(q0,q0) -> q0\n");
  expect(trusts).toEqual(["constructions on tree automata"]);
});

test.each([
  ["tree two = a a; check c: All accepts two", "one tree, not a forest"],
  ["let P = project(All, g, h)", "unknown symbol `g`"],
  ["let P = project(All, f)", "some symbols and their new name"],
  ["let P = minimize(Far)", "this takes a tree automaton"],
])("%s is refused", (text, message) => {
  expect(() => open(IMPORTS + text, { files })).toThrow(message);
});
