import { getOrCreate, InputError } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import type { Term } from "@myriad/logics";
import {
  type PathOperator,
  type TreeAtom,
  type TreeEquation,
  type TreeFormula,
  treeSystemFlaw,
} from "@myriad/logics/trees";
import { type Circuit, DATA, RANKS, type Source, type Wire, YES } from "./circuit.js";

/** The variables and registers of one system, or the registers of a formula outside any. */
class Translation {
  private readonly variables = new Map<string, Wire>();
  private readonly registers = new Map<string, number>();
  private readonly done = new Map<number, Map<TreeAtom, Wire>>();

  constructor(private readonly circuit: Circuit) {}

  /** @param rank That of the steps, which is the kind of the equation that they stand in. */
  formula(formula: TreeFormula, rank: number): Wire {
    const done = getOrCreate(this.done, rank, () => new Map());
    return this.circuit.combination<TreeAtom>(formula, (atom) =>
      getOrCreate(done, atom, () => this.atom(atom, rank)),
    );
  }

  private system(equations: readonly TreeEquation[]): Wire {
    const { circuit, variables } = this;
    const flaw = treeSystemFlaw(equations)?.reason;
    if (flaw !== undefined || equations.length === 0)
      throw new InputError(flaw ?? "a system needs at least one equation");
    for (const { name } of equations) variables.set(name, circuit.variable());
    for (const { fixpoint, name, body } of equations) {
      const rank = fixpoint === "mu" ? RANKS.LEAST : RANKS.GREATEST;
      circuit.define(variables.get(name)!, this.formula(body, rank));
    }
    return variables.get(equations.at(-1)!.name)!;
  }

  private register(name: string): number {
    return getOrCreate(this.registers, name, () => this.circuit.registers++);
  }

  private source(term: Term): Source {
    if (term.kind === "data") return DATA;
    if (term.kind === "literal") return this.circuit.literal(term.value);
    return { kind: "register", index: this.register(term.name) };
  }

  private atom(atom: TreeAtom, rank: number): Wire {
    const { circuit } = this;
    const inner = (part: TreeFormula): Wire => this.formula(part, rank);
    switch (atom.kind) {
      case "label":
        return circuit.label(atom.name);
      case "equal":
      case "less":
        return circuit.compare(atom.kind, this.source(atom.left), this.source(atom.right));
      case "step":
        return circuit.step(atom.direction, atom.isBox, rank, inner(atom.operand));
      case "freeze":
        return circuit.assign([[this.register(atom.register), DATA]], inner(atom.operand));
      case "path":
        return this.path(atom.operator, inner(atom.operand));
      case "EU":
        return this.until(inner(atom.left), inner(atom.right));
      case "system":
        return new Translation(circuit).system(atom.equations);
      case "variable":
        if (this.variables.has(atom.name)) return this.variables.get(atom.name)!;
        throw new InputError(`\`${atom.name}\` has no equation`);
    }
  }

  private seek(direction: Direction, to: Wire): Wire {
    return this.circuit.step(direction, false, RANKS.LEAST, to);
  }

  private repeated(direction: Direction, goal: Wire): Wire {
    return this.circuit.recursive((itself) =>
      this.circuit.or([goal, this.seek(direction, itself)]),
    );
  }

  private until(left: Wire, right: Wire): Wire {
    const { circuit } = this;
    return circuit.recursive((itself) =>
      circuit.or([right, circuit.and([left, this.seek("down", this.repeated("right", itself))])]),
    );
  }

  private path(operator: PathOperator, operand: Wire): Wire {
    const { circuit } = this;
    if (operator === "EX") return this.seek("down", this.repeated("right", operand));
    if (operator === "EF") return this.until(YES, operand);
    if (operator !== "EG") return this.repeated(operator.slice(1, -2) as Direction, operand);
    // The path may go down for ever, but may not look for a child for ever.
    return circuit.recursive((itself) =>
      circuit.and([
        operand,
        circuit.step("down", true, RANKS.FINAL, this.repeated("right", itself)),
      ]),
    );
  }
}

/** @throws InputError for a system that has no meaning. */
export const wireOfFormula = (circuit: Circuit, formula: TreeFormula): Wire =>
  new Translation(circuit).formula(formula, RANKS.GREATEST);
