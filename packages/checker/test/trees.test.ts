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
