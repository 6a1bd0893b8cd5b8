import { getOrCreate, InputError, type Meter } from "@myriad/core";
import type { Formula } from "@myriad/logics";

/** `Z` is true at the first position and else as `Y`. `T` is to `S` what `R` is to `U`. */
export type Gate =
  | { readonly kind: "atom"; readonly atom: number; readonly positive: boolean }
  | {
      readonly kind: "and" | "or" | "X" | "WX" | "U" | "R" | "Y" | "Z" | "S" | "T";
      readonly inputs: readonly number[];
    };

export type Atom = Formula & { readonly kind: "event" | "compare" };

/** The empty conjunction and the empty disjunction are the first two gates. */
export const YES = 0;
const NO = 1;

/** A formula without quantifiers, in negation normal form, with equal parts shared. */
export class Circuit {
  /** The inputs of a gate come before it. */
  readonly gates: Gate[] = [];
  readonly atoms: Atom[] = [];
  readonly root: number;
  private readonly gateNumbers = new Map<string, number>();
  private readonly atomNumbers = new Map<string, number>();
  private readonly translated = [new Map<Formula, number>(), new Map<Formula, number>()];

  constructor(
    formula: Formula,
    readonly finite: boolean,
    private readonly meter: Meter,
  ) {
    this.gate("and", []);
    this.gate("or", []);
    this.root = this.translate(formula, true);
  }

  /** The gates that the root depends on, each after its inputs. */
  get live(): number[] {
    const needed = new Set([this.root]);
    for (const at of needed) for (const input of this.inputsOf(at)) needed.add(input);
    return [...needed].sort((one, other) => one - other);
  }

  inputsOf(at: number): readonly number[] {
    const gate = this.gates[at];
    return gate.kind === "atom" ? [] : gate.inputs;
  }

  /** The gate whose truth at the previous position a gate of the past asks for. */
  recalled(at: number): number | undefined {
    const { kind } = this.gates[at];
    if (kind === "Y" || kind === "Z") return this.inputsOf(at)[0];
    return kind === "S" || kind === "T" ? at : undefined;
  }

  /** The φ of `G φ` (for `R`) or of `F φ` (for `U`). */
  bodyOf(at: number, kind: "R" | "U"): number | undefined {
    const [left, right] = this.gates[at].kind === kind ? this.inputsOf(at) : [];
    return left === (kind === "R" ? NO : YES) ? right : undefined;
  }

  private translate(formula: Formula, positive: boolean): number {
    const known = this.translated[Number(positive)];
    let gate = known.get(formula);
    if (gate === undefined) known.set(formula, (gate = this.build(formula, positive)));
    return gate;
  }

  private build(formula: Formula, positive: boolean): number {
    this.meter.tick();
    const same = (part: Formula): number => this.translate(part, positive);
    const opposite = (part: Formula): number => this.translate(part, !positive);
    const dual = <const Item>(one: Item, other: Item): Item => (positive ? one : other);
    const [all, some] = [dual("and", "or"), dual("or", "and")];
    const [yes, no] = [dual(YES, NO), dual(NO, YES)];
    if ("bound" in formula && formula.bound !== undefined)
      throw new InputError("a time bound needs a log: words and runs have no time");
    switch (formula.kind) {
      case "truth":
        return formula.value ? yes : no;
      case "compare":
        if (formula.comparator !== "!=") return this.atom(formula, positive);
        return this.atom({ ...formula, comparator: "==" }, !positive);
      case "event":
        return this.atom(formula, positive);
      case "not":
        return opposite(formula.operand);
      case "and":
      case "or":
        return this.junction(formula.kind === "and" ? all : some, formula.operands.map(same));
      case "implies":
        return this.junction(some, [opposite(formula.left), same(formula.right)]);
      case "iff":
        return this.junction("and", [
          this.junction("or", [this.translate(formula.left, false), same(formula.right)]),
          this.junction("or", [this.translate(formula.left, true), opposite(formula.right)]),
        ]);
      case "X":
        return this.step(dual("X", "WX"), same(formula.operand));
      case "WX":
        return this.step(dual("WX", "X"), same(formula.operand));
      case "Y":
        return this.step(dual("Y", "Z"), same(formula.operand));
      case "F":
        return this.fixpoint(dual("U", "R"), yes, same(formula.operand));
      case "G":
        return this.fixpoint(dual("R", "U"), no, same(formula.operand));
      case "O":
        return this.fixpoint(dual("S", "T"), yes, same(formula.operand));
      case "H":
        return this.fixpoint(dual("T", "S"), no, same(formula.operand));
      case "U":
        return this.fixpoint(dual("U", "R"), same(formula.left), same(formula.right));
      case "R":
        return this.fixpoint(dual("R", "U"), same(formula.left), same(formula.right));
      case "S":
        return this.fixpoint(dual("S", "T"), same(formula.left), same(formula.right));
      case "W": {
        const [left, right] = [same(formula.left), same(formula.right)];
        return this.fixpoint(dual("R", "U"), right, this.junction(some, [left, right]));
      }
      case "Z": {
        const since = same({ ...formula, kind: "S" });
        return this.junction(all, [same(formula.left), this.step(dual("Y", "Z"), since)]);
      }
      default:
        throw new InputError(`\`${formula.kind}\` has no place in a propositional formula`);
    }
  }

  private atom(formula: Atom, positive: boolean): number {
    const key = JSON.stringify(formula);
    const atom = getOrCreate(this.atomNumbers, key, () => this.atoms.push(formula) - 1);
    const create = (): number => this.gates.push({ kind: "atom", atom, positive }) - 1;
    return getOrCreate(this.gateNumbers, `${positive} ${atom}`, create);
  }

  private gate(kind: Exclude<Gate["kind"], "atom">, inputs: readonly number[]): number {
    this.meter.tick(inputs.length);
    const create = (): number => this.gates.push({ kind, inputs }) - 1;
    return getOrCreate(this.gateNumbers, `${kind} ${inputs}`, create);
  }

  private step(kind: "X" | "WX" | "Y" | "Z", input: number): number {
    const looksAhead = kind === "X" || kind === "WX";
    if (looksAhead && !this.finite) return input <= NO ? input : this.gate("X", [input]);
    return input === (kind === "X" || kind === "Y" ? NO : YES) ? input : this.gate(kind, [input]);
  }

  private fixpoint(kind: "U" | "R" | "S" | "T", left: number, right: number): number {
    const absorbs = this.gates[right].kind === kind && this.inputsOf(right)[0] === left;
    const cannotWait = left === (kind === "U" || kind === "S" ? NO : YES);
    if (right <= NO || left === right || absorbs || cannotWait) return right;
    return this.gate(kind, [left, right]);
  }

  /** Also turns `G a & G b` into `G(a & b)` and `F G a & F G b` into `F G(a & b)`, and dually. */
  private junction(kind: "and" | "or", parts: readonly number[]): number {
    const [neutral, decisive] = kind === "and" ? [YES, NO] : [NO, YES];
    const [near, far] = kind === "and" ? (["R", "U"] as const) : (["U", "R"] as const);
    const inputs = new Set(
      parts.flatMap((part) => (this.gates[part].kind === kind ? this.inputsOf(part) : part)),
    );
    const merge = (
      bodyOf: (at: number) => number | undefined,
      wrap: (at: number) => number,
    ): void => {
      const members = [...inputs].filter((input) => bodyOf(input) !== undefined);
      if (members.length < 2) return;
      for (const member of members) inputs.delete(member);
      inputs.add(
        wrap(
          this.junction(
            kind,
            members.map((member) => bodyOf(member)!),
          ),
        ),
      );
    };
    const wrapNear = (body: number): number => this.fixpoint(near, decisive, body);
    merge((at) => this.bodyOf(at, near), wrapNear);
    merge(
      (at) => this.bodyOf(this.bodyOf(at, far) ?? YES, near),
      (body) => this.fixpoint(far, neutral, wrapNear(body)),
    );
    inputs.delete(neutral);
    const clashes = (input: number): boolean => {
      const gate = this.gates[input];
      return (
        gate.kind === "atom" &&
        gate.positive &&
        inputs.has(this.gateNumbers.get(`false ${gate.atom}`)!)
      );
    };
    const sorted = [...inputs].sort((one, other) => one - other);
    if (inputs.has(decisive) || sorted.some(clashes)) return decisive;
    return sorted.length === 1 ? sorted[0] : this.gate(kind, sorted);
  }
}
