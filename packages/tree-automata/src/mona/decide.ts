import { atomsOf, type Budget, InputError, Meter, not, type Outcome } from "@myriad/core";
import { compile } from "../compiler/compile.js";
import { smallestExample } from "../compiler/examples.js";
import { type Formula, Formulas } from "../compiler/formulas.js";
import type { Use } from "../compiler/machine.js";
import { planOf } from "../compiler/planner.js";
import {
  exampleOf,
  type MonaClaim,
  type MonaEvidence,
  type MonaPlan,
  type MonaProgram,
  type MonaValue,
} from "../model/mona.js";
import { type Example, satisfies } from "../model/plan.js";
import { Translation } from "./translate.js";

/** The free variables of all the programs, which share those of one name. */
function variablesOf(programs: readonly MonaProgram[]): MonaPlan["variables"] {
  const sorts = new Map<string, MonaPlan["variables"][number]["sort"]>();
  for (const { arity, universes, variables } of programs) {
    if (arity !== programs[0].arity || `${universes}` !== `${programs[0].universes}`) {
      throw new InputError("the MONA files must have the same logic and universes");
    }
    for (const { name, sort } of variables) {
      if ((sorts.get(name) ?? sort) !== sort) {
        throw new InputError(`\`${name}\` has different orders in the MONA files`);
      }
      sorts.set(name, sort);
    }
  }
  return [...sorts].map(([name, sort]) => ({ name, sort }));
}

/** One plan with a goal for each claim, so that they share their steps. */
function planAll(claims: readonly MonaClaim[], meter: Meter): MonaPlan {
  const programs = [
    ...new Set(claims.flatMap((claim) => atomsOf(claim)).map(({ program }) => program)),
  ];
  const variables = variablesOf(programs);
  const names = variables.map(({ name }) => name);
  const f = new Formulas({ arity: programs[0]?.arity ?? 1, padded: true }, meter);
  const meanings = programs.map((program) => new Translation(f, program, names).meaning());
  const truthOf = (part: MonaClaim): Formula => {
    if (part.kind === "mona") return meanings[programs.indexOf(part.program)].truth;
    return part.kind === "not"
      ? f.not(truthOf(part.operand))
      : f[part.kind](part.operands.map(truthOf));
  };
  const assumed = [
    ...meanings.flatMap(({ restrictions }) => restrictions),
    ...variables.flatMap(({ sort }, variable) => (sort === "position" ? f.single(variable) : [])),
  ];
  const goals = claims.map((claim) => f.and([truthOf(claim), ...assumed]));
  return { plan: planOf(f, goals), variables };
}

/** Translates and rewrites a claim. @throws BudgetExhausted, InputError */
export function planMona(claim: MonaClaim, budget?: Budget | Meter): MonaPlan {
  return planAll([claim], Meter.of(budget));
}

function valuesOf(
  { nodes, truths }: Example,
  { plan, variables }: MonaPlan,
  meter: Meter,
): MonaValue[] {
  const places = variables.map((): (number | string)[] => []);
  const pending: [node: number, path: string][] = [[nodes.length - 1, ""]];
  for (const [node, path] of pending) {
    if (node < 0) continue;
    meter.tick();
    for (const variable of nodes[node].ones) places[variable].push(plan.arity === 1 ? node : path);
    nodes[node].children.forEach((child, step) =>
      pending.push([child, plan.arity === 1 ? "" : path + step]),
    );
  }
  return variables.map(({ sort }, variable) => {
    if (sort === "boolean") return truths.includes(variable);
    const own = plan.arity === 1 ? places[variable].reverse() : places[variable];
    return sort === "position" ? own[0] : own;
  });
}

/** The values of an example, once the automaton has accepted them. */
function replayed(example: Example, goal: Use, translated: MonaPlan, meter: Meter): MonaValue[] {
  const { arity } = translated.plan;
  const values = valuesOf(example, translated, meter);
  if (satisfies(exampleOf(values, arity, meter), goal, goal.machine, arity)) return values;
  throw new Error("an assignment does not replay");
}

/** Holds if the combination has no model. Otherwise the evidence is a shortest one. */
export function decideMona(claim: MonaClaim, budget?: Budget | Meter): Outcome<MonaEvidence> {
  const meter = Meter.of(budget);
  const method = "mso-compiler";
  return meter.attempt(method, (): Outcome<MonaEvidence> => {
    const translated = planMona(claim, meter);
    const { plan, variables } = translated;
    const [goal] = compile(plan, meter);
    const example = smallestExample(goal, plan.arity, meter);
    if (example === undefined)
      return { verdict: "holds", method, evidence: { kind: "derivation" } };
    const found = replayed(example, goal, translated, meter);
    const values = variables.map(({ name }, at) => ({ name, value: found[at] }));
    return { verdict: "fails", method, evidence: { kind: "assignment", values } };
  });
}

export type Assignment = ReadonlyMap<string, MonaValue>;

/**
 * A shortest example and counterexample, as far as they exist. A valid program has no counterexample.
 *
 * @throws BudgetExhausted
 */
export function analyzeMona(
  program: MonaProgram,
  budget?: Budget | Meter,
): { readonly example?: Assignment; readonly counterexample?: Assignment } {
  const meter = Meter.of(budget);
  const claim = { kind: "mona", program } as const;
  const translated = planAll([claim, not(claim)], meter);
  const [example, counterexample] = compile(translated.plan, meter).map((goal) => {
    const found = smallestExample(goal, program.arity, meter);
    const values = found && replayed(found, goal, translated, meter);
    return values && new Map(translated.variables.map(({ name }, at) => [name, values[at]]));
  });
  return { example, counterexample };
}
