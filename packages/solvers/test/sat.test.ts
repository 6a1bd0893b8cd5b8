import { range } from "@myriad/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SatSolver } from "../src/sat/index.js";

const VARIABLES = 8;
const literal = fc.integer({ min: -VARIABLES, max: VARIABLES - 1 }).map((n) => (n < 0 ? n : n + 1));
const clause = fc.array(literal, { minLength: 2, maxLength: 3 });
const call = fc.record({
  added: fc.array(clause, { maxLength: 12 }),
  assumptions: fc.array(literal, { maxLength: 3 }),
  constraint: fc.option(fc.array(literal, { maxLength: 3 }), { nil: undefined }),
  wishes: fc.array(literal, { maxLength: 3 }),
});

const satisfiable = (clauses) =>
  range(2 ** VARIABLES).some((bits) =>
    clauses.every((one) => one.some((l) => ((bits >> (Math.abs(l) - 1)) & 1) === Number(l > 0))),
  );

test("a series of calls agrees with truth tables, and so do its models and cores", () => {
  fc.assert(
    fc.property(fc.array(call, { maxLength: 6 }), (calls) => {
      const solver = new SatSolver();
      solver.addVariables(VARIABLES);
      const clauses = [];
      for (const { added, assumptions, constraint, wishes } of calls) {
        added.forEach((one) => solver.addClause(one));
        clauses.push(...added);
        const given = (units) => [...clauses, ...units.map((l) => [l]), constraint ?? [1, -1]];
        const answer = solver.solve(assumptions, { constraint, wishes });
        expect(answer).toBe(satisfiable(given(assumptions)));
        if (answer) {
          expect(given(assumptions).every((one) => one.some((l) => solver.isTrue(l)))).toBe(true);
        } else {
          expect(assumptions).toEqual(expect.arrayContaining(solver.core));
          expect(satisfiable(given(solver.core))).toBe(false);
        }
      }
    }),
    { numRuns: 300 },
  );
});

test("a hard problem can be paused, and outlasts the clearing of learnt clauses", () => {
  const holes = 7;
  const solver = new SatSolver();
  solver.addVariables((holes + 1) * holes);
  const sits = (pigeon, hole) => 1 + pigeon * holes + hole;
  const escapes = solver.addVariables();
  for (const pigeon of range(holes + 1)) {
    solver.addClause([
      ...range(holes).map((hole) => sits(pigeon, hole)),
      ...(pigeon ? [] : [escapes]),
    ]);
    for (const other of range(pigeon))
      for (const hole of range(holes)) solver.addClause([-sits(pigeon, hole), -sits(other, hole)]);
  }
  expect(solver.solve([-escapes], { conflicts: 10 })).toBeUndefined();
  expect(solver.solve([-escapes])).toBe(false);
  expect(solver.solve()).toBe(true);
  expect(() => solver.addClause([0])).toThrow("no literal");
});
