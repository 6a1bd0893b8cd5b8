import { components } from "@myriad/core";
import { type TreeEquation, type TreeFormula, treePartsOf, treeSubformulas } from "./formula.js";

const variablesIn = (formula: TreeFormula): string[] =>
  [...treeSubformulas(formula)].flatMap((part) => (part.kind === "variable" ? part.name : []));

function unguardedIn(formula: TreeFormula): string[] {
  if (formula.kind === "variable") return [formula.name];
  return formula.kind === "step" ? [] : treePartsOf(formula).flatMap(unguardedIn);
}

function cyclesOf(
  equations: readonly TreeEquation[],
  uses: (body: TreeFormula) => string[],
): ReturnType<typeof components> {
  const numbers = new Map(equations.map(({ name }, at) => [name, at]));
  return components(equations.map(({ body }) => uses(body).map((name) => numbers.get(name)!)));
}

/** Why a system has no meaning, if it has none, and the variable at fault. */
export function treeSystemFlaw(
  equations: readonly TreeEquation[],
): { name: string; reason: string } | undefined {
  const names = new Set(equations.map(({ name }) => name));
  for (const { name, body } of equations) {
    const stray = variablesIn(body).find((used) => !names.has(used));
    if (stray !== undefined) return { name, reason: `\`${stray}\` has no equation` };
    for (const part of treeSubformulas(body)) {
      const [hidden] = /^(not|path|EU)$/.test(part.kind) ? variablesIn(part) : [];
      const where = part.kind === "not" ? "be negated" : "stand under a path operator";
      if (hidden !== undefined)
        return { name, reason: `the variable \`${hidden}\` cannot ${where}` };
    }
  }
  const [near, far] = [unguardedIn, variablesIn].map((uses) => cyclesOf(equations, uses));
  const firsts = new Map<number, TreeEquation>();
  for (const [at, { name, fixpoint }] of equations.entries()) {
    if (near.isCyclic[at]) return { name, reason: `\`${name}\` depends on itself without a step` };
    const first = firsts.get(far.part[at]) ?? equations[at];
    firsts.set(far.part[at], first);
    if (first.fixpoint === fixpoint) continue;
    const reason = `\`${first.fixpoint} ${first.name}\` and \`${fixpoint} ${name}\` depend on each other, and the calculus is alternation-free`;
    return { name, reason };
  }
  return undefined;
}

/** A `mu` variable that depends on itself. A system without one is a safety system. */
export function unsafeVariable(equations: readonly TreeEquation[]): string | undefined {
  const { isCyclic } = cyclesOf(equations, variablesIn);
  return equations.find(({ fixpoint }, at) => fixpoint === "mu" && isCyclic[at])?.name;
}
