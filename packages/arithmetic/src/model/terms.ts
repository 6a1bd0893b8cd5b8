import { getOrCreate, InputError, type Meter } from "@myriad/core";
import { type CountedUntil, dualOf, type Formula, type PastRatio, quotaOf } from "@myriad/logics";

/** Terms of which exactly one holds at each position, and what the position then weighs. */
export type Weighing = readonly (readonly [term: number, weight: bigint])[];

export interface Counted {
  readonly kind: "counted";
  readonly mode: "any" | "first" | "noDebt";
  readonly weighing: Weighing;
  readonly goal: number;
  /** The weights on the way to the goal, with this added, must not be negative. */
  readonly credit: bigint;
}

/** The positions before this one weigh at least `least`. */
export interface Balance {
  readonly kind: "balance";
  readonly weighing: Weighing;
  readonly least: bigint;
}

/** A term that looks at no other position. */
export type Local =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "and"; readonly operands: readonly number[] }
  | { readonly kind: "not"; readonly operand: number };

export type Term =
  | Local
  | { readonly kind: "X" | "Y"; readonly operand: number }
  | { readonly kind: "U" | "S"; readonly way: number; readonly goal: number }
  | Counted
  | Balance;

export function isLocal(term: Term): term is Local {
  return term.kind === "name" || term.kind === "not" || term.kind === "and";
}

export function inputsOf(term: Term): readonly number[] {
  if ("weighing" in term)
    return [...term.weighing.map(([one]) => one), ...("goal" in term ? [term.goal] : [])];
  if ("way" in term) return [term.way, term.goal];
  return "operands" in term ? term.operands : "operand" in term ? [term.operand] : [];
}

/** Whether the other is the same until with no higher ratio, no less bias and no stricter mode. */
function implies(one: Counted, other: Term): boolean {
  if (other.kind !== "counted" || `${inputsOf(one)}` !== `${inputsOf(other)}`) return false;
  const [own, its] = [one, other].map(({ weighing: [[, hit], [, miss]], credit, mode }) => ({
    gain: hit - miss,
    miss,
    credit,
    rigour: ["any", "first", "noDebt"].indexOf(mode),
  }));
  return (
    own.rigour >= its.rigour &&
    own.miss * its.gain <= its.miss * own.gain &&
    own.credit * its.gain <= its.credit * own.gain
  );
}

/** A formula without values, in few operators and integer weights, with equal parts shared. */
export class Terms {
  /** The inputs of a term come before it. */
  readonly list: Term[] = [];
  readonly root: number;
  /** For each term, whether it or a part of it counts, and whether it looks at other positions. */
  readonly counts: boolean[] = [];
  readonly isTemporal: boolean[] = [];
  /** The formula that a counting term stands for. */
  readonly origins = new Map<number, Formula>();
  private readonly numbers = new Map<string, number>();
  private readonly translated = new Map<Formula, number>();

  /** @param declared The names that `mostFrequent` compares. */
  constructor(
    formula: Formula,
    private readonly declared: readonly string[],
    private readonly meter: Meter,
  ) {
    this.root = this.translate(formula);
  }

  get names(): string[] {
    return this.list.flatMap((term) => (term.kind === "name" ? term.name : []));
  }

  private translate(formula: Formula): number {
    return getOrCreate(this.translated, formula, () => this.build(formula));
  }

  private build(formula: Formula): number {
    const of = (part: Formula): number => this.translate(part);
    const not = (part: Formula): number => this.not(of(part));
    if ("bound" in formula && formula.bound !== undefined)
      throw new InputError("a time bound needs a log: words and runs have no time");
    switch (formula.kind) {
      case "truth":
        return formula.value ? this.and([]) : this.or([]);
      case "event":
        return this.add({ kind: "name", name: formula.name });
      case "not":
        return not(formula.operand);
      case "and":
      case "or":
        return this[formula.kind](formula.operands.map(of));
      case "implies":
        return this.or([not(formula.left), of(formula.right)]);
      case "iff":
        return this.same(of(formula.left), of(formula.right));
      case "X":
      case "Y":
        return this.add({ kind: formula.kind, operand: of(formula.operand) });
      case "WX":
        return this.not(this.add({ kind: "X", operand: not(formula.operand) }));
      case "F":
      case "O":
        return this.reach(formula.kind === "F" ? "U" : "S", this.and([]), of(formula.operand));
      case "G":
      case "H":
        return this.not(
          this.reach(formula.kind === "G" ? "U" : "S", this.and([]), not(formula.operand)),
        );
      case "U":
      case "S":
        return this.reach(formula.kind, of(formula.left), of(formula.right));
      case "R":
        return this.not(this.reach("U", not(formula.left), not(formula.right)));
      case "W": {
        const neither = this.and([not(formula.left), not(formula.right)]);
        return this.not(this.reach("U", not(formula.right), neither));
      }
      case "Z": {
        const since = of({ ...formula, kind: "S" });
        return this.and([of(formula.left), this.add({ kind: "Y", operand: since })]);
      }
      case "ratioU":
        return this.counted(formula, formula);
      case "ratioR":
        return this.not(this.counted(dualOf(formula), formula));
      case "ratioBefore":
        return this.compared(formula);
      case "mostFrequent":
        return this.leads(formula);
      default:
        throw new InputError(`\`${formula.kind}\` has no place in a formula without values`);
    }
  }

  private weighing(hit: Formula, whole: CountedUntil | PastRatio): Weighing {
    const { gain, cost } = quotaOf(whole);
    const among = whole.among ? this.translate(whole.among) : this.and([]);
    return [
      [this.and([among, this.translate(hit)]), gain - cost],
      [this.and([among, this.not(this.translate(hit))]), -cost],
      ...(whole.among ? [[this.not(among), 0n] as const] : []),
    ];
  }

  private counted(until: CountedUntil, origin: Formula): number {
    const { gain, cost, credit } = quotaOf(until);
    const [weighing, goal] = [this.weighing(until.left, until), this.translate(until.right)];
    if (until.noDebt && credit < 0n) return this.or([]);
    if (cost === 0n && credit >= 0n) return this.reach("U", this.and([]), goal);
    if (cost === gain && credit === 0n) return this.reach("U", this.not(weighing[1][0]), goal);
    const mode = until.noDebt ? "noDebt" : until.first ? "first" : "any";
    return this.add({ kind: "counted", mode, weighing, goal, credit }, origin);
  }

  private compared(ratio: PastRatio): number {
    const weighing = this.weighing(ratio.operand, ratio);
    const atLeast = (least: bigint): number =>
      this.add({ kind: "balance", weighing, least }, ratio);
    const { comparator } = ratio;
    if (comparator === "==" || comparator === "!=") {
      const equal = this.and([atLeast(0n), this.not(atLeast(1n))]);
      return comparator === "==" ? equal : this.not(equal);
    }
    const reaches = atLeast(comparator === ">=" || comparator === "<" ? 0n : 1n);
    return comparator.startsWith(">") ? reaches : this.not(reaches);
  }

  private leads(formula: Formula & { kind: "mostFrequent" }): number {
    const own = this.add({ kind: "name", name: formula.name });
    const rivals = this.declared.filter((name) => name !== formula.name);
    return this.and(
      rivals.map((name) => {
        const rival = this.add({ kind: "name", name });
        const weighing: Weighing = [
          [this.and([own, this.not(rival)]), 1n],
          [this.and([rival, this.not(own)]), -1n],
          [this.same(own, rival), 0n],
        ];
        return this.add({ kind: "balance", weighing, least: 0n }, formula);
      }),
    );
  }

  private reach(kind: "U" | "S", way: number, goal: number): number {
    return this.add({ kind, way, goal });
  }

  private same(one: number, other: number): number {
    return this.or([this.and([one, other]), this.and([this.not(one), this.not(other)])]);
  }

  private not(operand: number): number {
    const term = this.list[operand];
    return term.kind === "not" ? term.operand : this.add({ kind: "not", operand });
  }

  private and(parts: readonly number[]): number {
    const { list } = this;
    const operands = [
      ...new Set(parts.flatMap((part) => (list[part].kind === "and" ? list[part].operands : part))),
    ];
    const untils = operands.filter((part) => list[part].kind === "counted");
    const clashes = (term: Term): boolean =>
      term.kind === "not" &&
      untils.some((until) => implies(list[until] as Counted, list[term.operand]));
    this.meter.tick(operands.length * (1 + untils.length));
    if (operands.some((part) => clashes(list[part]))) return this.or([]);
    return operands.length === 1 ? operands[0] : this.add({ kind: "and", operands });
  }

  private or(parts: readonly number[]): number {
    return this.not(this.and(parts.map((part) => this.not(part))));
  }

  private add(term: Term, origin?: Formula): number {
    this.meter.tick();
    const key = JSON.stringify(term, (_, part: unknown) =>
      typeof part === "bigint" ? `${part}` : part,
    );
    return getOrCreate(this.numbers, key, () => {
      const inputs = inputsOf(term);
      if (origin !== undefined) this.origins.set(this.list.length, origin);
      this.counts.push(origin !== undefined || inputs.some((input) => this.counts[input]));
      this.isTemporal.push(!isLocal(term) || inputs.some((input) => this.isTemporal[input]));
      return this.list.push(term) - 1;
    });
  }
}
