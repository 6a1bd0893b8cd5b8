import { Interner, range } from "@myriad/core";
import type { Circuit } from "./circuit.js";

/**
 * A formula's tableau as clauses. A state is a set of burdens: an obligation to make a gate true
 * now, a ban on recalling a gate as true just before, or a debt. More burdens never help, since
 * the clauses have the present ones only negatively and the next ones only positively.
 *
 * On infinite words there is a debt for each `U`. It is paid once the `U` is not put off, and a
 * word is a model if all debts are paid again and again. On finite words the one debt says that
 * the word has to go on.
 */
export interface BurdenSystem {
  readonly finite: boolean;
  /** Variables `1..size` are the present burdens, and `size + b` is burden `b` in the next state. */
  readonly size: number;
  /** Burdens `1..debts` are the debts. */
  readonly debts: number;
  /** Variable `2 * size + 1 + i` is atom `i`. The further ones stand for gates. */
  readonly atoms: number;
  readonly variables: number;
  readonly clauses: readonly (readonly number[])[];
  /** The first state, with all debts, in rising order. */
  readonly initial: readonly number[];
}

export function burdenSystemOf(circuit: Circuit): BurdenSystem {
  const { gates, live, root, finite } = circuit;
  const untils = new Interner(live.filter((at) => gates[at].kind === "U"));
  const obliged = new Interner([root]);
  for (const at of live) {
    const { kind } = gates[at];
    if (kind === "X" || kind === "WX") obliged.intern(circuit.inputsOf(at)[0]);
    else if (kind === "U" || kind === "R") obliged.intern(at);
  }
  const debts = finite ? 1 : untils.keys.length;
  const obligation = (at: number): number => 1 + debts + obliged.find(at)!;
  // `Y` and `Z` differ at the first position, so each recalled gate has a ban for either.
  const bans = new Interner<string>();
  const ban = (at: number): number => {
    const weak = gates[at].kind === "Z" || gates[at].kind === "T";
    return 1 + debts + obliged.keys.length + bans.intern(`${weak} ${circuit.recalled(at)}`);
  };
  const past = live.filter((at) => circuit.recalled(at) !== undefined);
  past.forEach(ban);
  const size = debts + obliged.keys.length + bans.keys.length;
  let variables = 2 * size + circuit.atoms.length;
  const literals: number[] = [];
  const clauses: number[][] = [];
  for (const at of live) {
    const gate = gates[at];
    if (gate.kind === "atom") {
      literals[at] = (gate.positive ? 1 : -1) * (2 * size + 1 + gate.atom);
      continue;
    }
    literals[at] = ++variables;
    const implies = (...options: number[]): number => clauses.push([-literals[at], ...options]);
    const inputs = gate.inputs.map((input) => literals[input]);
    const [left, right] = inputs;
    switch (gate.kind) {
      case "and":
        for (const input of inputs) implies(input);
        break;
      case "or":
        clauses.push([-literals[at], ...inputs]);
        break;
      case "X":
      case "WX":
        implies(size + obligation(gate.inputs[0]));
        if (finite && gate.kind === "X") implies(size + 1);
        break;
      case "U": {
        const debt = finite ? 1 : 1 + untils.find(at)!;
        implies(right, left);
        implies(right, size + obligation(at));
        implies(right, -debt, size + debt);
        break;
      }
      case "R":
        implies(right);
        implies(left, size + obligation(at));
        break;
      case "Y":
      case "Z":
        implies(-ban(at));
        break;
      case "S":
        implies(right, left);
        implies(right, -ban(at));
        break;
      case "T":
        implies(right);
        implies(left, -ban(at));
    }
  }
  // After the end of a finite word nothing is owed.
  for (const at of obliged.keys)
    clauses.push([-obligation(at), literals[at], ...(finite ? [-1] : [])]);
  for (const at of past) clauses.push([literals[circuit.recalled(at)!], size + ban(at)]);
  const strong = past.filter((at) => gates[at].kind === "Y" || gates[at].kind === "S");
  const initial = [
    ...new Set([...range(debts).map((at) => at + 1), obligation(root), ...strong.map(ban)]),
  ];
  initial.sort((one, other) => one - other);
  return { finite, size, debts, atoms: circuit.atoms.length, variables, clauses, initial };
}
