// A worker that is built like the playground's, and calls both solvers whatever the routing prefers.
import { openCone } from "../../../packages/solvers/src/index.js";
import { atLeast, equal, solvePresburger } from "../../../packages/solvers/src/smt/index.js";

async function solve() {
  const rows = [
    [0, 3, 1, -2],
    [0, -3, 1, 2],
  ];
  const cone = await openCone({ variables: 2, rows }, { engine: "highs" });
  const sum = [
    ["x", 7],
    ["y", 11],
  ];
  const operands = [equal({ sum }, 58), atLeast("x", 0), atLeast("y", 0)];
  const values = await solvePresburger({ kind: "and", operands });
  return `${cone.findPositive([0, 1])} ${values.get("x")},${values.get("y")}`;
}

solve()
  .catch(({ message }) => message)
  .then((answer) => globalThis.postMessage(answer));
