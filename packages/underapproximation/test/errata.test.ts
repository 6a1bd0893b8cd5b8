import { expect, test } from "vitest";
import { measureOf, pdlHolds } from "../../../tooling/oracles/concurrency/index.js";
import { nestedWord, not } from "./support.js";

const [next, anyEdge] = [{ kind: "next" }, { kind: "edge" }];
const sequence = (...paths) => ({ kind: "sequence", paths });
const union = (...paths) => ({ kind: "union", paths });
const star = (path) => ({ kind: "star", path });
const plus = (path) => sequence(path, star(path));
const back = (path) => ({ kind: "converse", path });
const can = (path) => ({ kind: "diamond", path, body: { kind: "and", operands: [] } });
const where = (formula) => ({ kind: "test", formula });
const noLoop = (path) => not({ kind: "somewhere", body: { kind: "loop", path } });

test("Bollig and Gastin's Lemma 5.31 puts a word of scope 3 in scope 1", () => {
  const { events, architecture } = nestedWord("ABba");
  const [a, b] = ["a", "b"].map((structure) => {
    const edge = { kind: "edge", structure };
    return where(can(union(edge, back(edge))));
  });
  const change = union(sequence(a, plus(next), b), sequence(b, plus(next), a));
  const holds = (...paths) => pdlHolds(noLoop(sequence(...paths)), events, architecture);
  expect(measureOf("scope", events)).toBe(3);
  expect(holds(change, back(anyEdge))).toBe(true);
  expect(holds(change, star(next), back(anyEdge))).toBe(false);
});

test("their Lemma 5.38 rejects a stack that never holds more than 2", () => {
  const nextWrite = sequence(
    next,
    star(sequence(where(not(can(anyEdge))), next)),
    where(can(anyEdge)),
  );
  const formula = noLoop(plus(union(next, anyEdge, sequence(back(anyEdge), nextWrite, nextWrite))));
  const holds = ({ events, architecture }) => pdlHolds(formula, events, architecture);
  expect(measureOf("buffers", nestedWord("AAaAaa").events)).toBe(2);
  expect(holds(nestedWord("AAaAaa"))).toBe(false);
  expect(holds(nestedWord("AAaAaa", "queue"))).toBe(true);
});
