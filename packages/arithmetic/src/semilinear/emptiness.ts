import { and, BudgetExhausted, type Meter, not, Ration } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type Cell, cellsOf, pinned } from "./cells.js";
import { Encoding, split } from "./encoding.js";
import { basisOf } from "./hilbert.js";
import type { Machine } from "./machine.js";
import type { Universe } from "./model/claims.js";
import { atLeast, type Condition, equal, type Linear } from "./model/terms.js";
import { profilesOf } from "./profiles.js";
import { type Solution, valueIn } from "./query.js";
import { namingOf } from "./sharing.js";
import { type Class, interleave, spellAlong } from "./spelling.js";
import { findByTokens, LONGEST_WITNESS, testsOnlyTotals, tooLong } from "./tokens.js";

/** Limits on the search where the problem is undecidable. */
const MOST_ROUNDS = 24;
const FREE_ROUNDS = 2;
const WORK_OF_A_SEARCH = 2_500_000;
const MOST_FURTHER_NAMES = 6;

const WORK_ON_FEW_CELLS = 30_000;
const FEW_CELLS = 60;
const FEW_VALUES = [1, 3];
const SHORT = 12;

/** How often an order is looked for before the vector addition system takes over. */
const TRIES_BEFORE_TOKENS = 3;

const MULTIPLIES =
  "a comparison of `countSame` or `c[]` with a total or a parameter is needed at unboundedly many values, which can multiply and is undecidable";
const ORDERS = "a `memory` together with a test of each value's counts is undecidable";

export type Finding =
  | { readonly kind: "none" }
  | { readonly kind: "word"; readonly word: Word }
  /** Without a reason, the machine has words, but none of those tried was wanted. */
  | { readonly kind: "open"; readonly reason?: string };

export function cellsFor(
  machine: Machine,
  universe: Universe,
  meter: Meter,
): { cells: Cell[]; named: number } {
  const { named, rare, unnamed } = namingOf(machine, meter);
  const common = new Map([...machine.letters.entries()].filter(([letter]) => !rare.has(letter)));
  return {
    named,
    cells: profilesOf(common, universe, meter).flatMap((profile) =>
      cellsOf(machine, unnamed, profile, meter),
    ),
  };
}

class Search {
  private cells: Cell[] = [];
  private named = 0;
  /** The uses of the letters in solutions that gave no wanted word. Other words may have them too. */
  private readonly discarded: bigint[][] = [];
  private rounds = 0;
  reason: string | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly universe: Universe,
    private readonly isWanted: (word: Word) => Promise<boolean>,
  ) {}

  /** Finds the cells. If they are many, a word with few values may make them needless. */
  private async prepare(meter: Meter): Promise<Word | undefined> {
    const { machine, universe } = this;
    const found = new Ration(meter, WORK_ON_FEW_CELLS).run((ration) =>
      cellsFor(machine, universe, ration),
    );
    for (const named of found === undefined || found.cells.length > FEW_CELLS ? FEW_VALUES : []) {
      const encoding = new Encoding(machine, [], named, universe, meter);
      const solution = await encoding.query.solve(meter, atLeast(SHORT, encoding.length));
      const word = solution && (await this.realise(encoding, solution, new Map(), meter));
      if (word !== undefined) return word;
    }
    ({ cells: this.cells, named: this.named } = found ?? cellsFor(machine, universe, meter));
    this.discarded.length = this.rounds = 0;
    return undefined;
  }

  /** Whether it has met something that may keep it from ever ending. */
  get isUnbounded(): boolean {
    return this.rounds > FREE_ROUNDS;
  }

  /** Within the fragment, each turn that settles nothing gives one more cell its basis. */
  async run(meter: Meter, mostRounds: number): Promise<Finding> {
    const early = await this.prepare(meter);
    if (early !== undefined) return { kind: "word", word: early };
    while (this.rounds < mostRounds) {
      const further = this.reason === MULTIPLIES ? Math.min(this.rounds, MOST_FURTHER_NAMES) : 0;
      const encoding = new Encoding(
        this.machine,
        this.cells,
        this.named + further,
        this.universe,
        meter,
      );
      const isNew = this.discarded.map((counts) =>
        not(and(counts.map((count, at) => equal(encoding.uses[at], count)))),
      );
      const solution = await this.shortSolution(encoding, isNew, meter);
      if (solution === undefined)
        return isNew.length === 0 ? { kind: "none" } : { kind: "open", reason: this.reason };
      const refinements = new Map<Cell, Cell[]>();
      let word = await this.realise(encoding, solution, refinements, meter);
      if (word === undefined && [...refinements.keys()].some(({ shared }) => shared.length > 0)) {
        [this.reason, this.rounds] = [MULTIPLIES, this.rounds + 1];
        const modest = await this.shortSolution(encoding, [...isNew, encoding.closed], meter);
        word = modest && (await this.realise(encoding, modest, refinements, meter));
      }
      if (word !== undefined) return { kind: "word", word };
      this.cells = this.cells.flatMap((cell) => refinements.get(cell) ?? [cell]);
    }
    return { kind: "open", reason: this.reason };
  }

  private async shortSolution(
    { query, length }: Encoding,
    conditions: Condition[],
    meter: Meter,
  ): Promise<Solution | undefined> {
    const solution = await query.solve(meter, ...conditions);
    if (solution === undefined) return undefined;
    for (const most of [SHORT, 400, LONGEST_WITNESS].filter(
      (most) => most < valueIn(solution, length),
    )) {
      const shorter = await query.solve(meter, ...conditions, atLeast(most, length));
      if (shorter !== undefined) return shorter;
    }
    return solution;
  }

  /** A wanted word for a solution. Failing that, it refines some cells or discards the solution. */
  private async realise(
    encoding: Encoding,
    solution: Solution,
    refinements: Map<Cell, Cell[]>,
    meter: Meter,
  ): Promise<Word | undefined> {
    const { machine } = this;
    const read = (term: Linear): bigint => valueIn(solution, term);
    const parts = [];
    let isSplit = true;
    for (const crowd of encoding.crowds.filter(({ size }) => read(size) > 0n)) {
      const { cell } = crowd;
      const cases = cell.shared.length > 0 ? pinned(cell, read(crowd.size), solution) : undefined;
      const groups = await split(crowd, cases?.[0] ?? cell, solution, meter);
      if (groups !== undefined) parts.push({ cell, groups });
      else
        refinements.set(
          cell,
          cases ?? [{ ...cell, basis: basisOf(cell.rows, cell.unknowns, meter) }],
        );
      isSplit &&= groups !== undefined;
    }
    if (!isSplit) return undefined;
    if (read(encoding.length) > LONGEST_WITNESS) throw tooLong();
    const classes: Class[] = encoding.named
      .map(({ value, uses }) => ({
        value: read(value),
        uses: uses.map((count) => Number(read(count))),
      }))
      .filter(({ uses }) => uses.some((count) => count > 0));
    const taken = new Set(classes.map(({ value }) => value));
    const supplies = new Map(
      [...encoding.supplies].map(([profile, supply]) => [profile, supply(solution)]),
    );
    for (const { cell, groups } of parts) {
      for (const [vector, count] of groups) {
        const uses = machine.letters.map((_, letter) =>
          Number(vector[cell.unknowns.indexOf(letter)] ?? 0n),
        );
        for (const goal = classes.length + Number(count); classes.length < goal;) {
          meter.tick();
          const value: bigint = supplies.get(cell.profile)!.next().value;
          if (!taken.has(value)) classes.push({ value, uses });
        }
      }
    }
    const word =
      machine.every.length > 1
        ? interleave(machine, classes, meter)
        : spellAlong(encoding.image.path(solution), classes);
    if (word !== undefined && (await this.isWanted(word))) return word;
    if (word === undefined) this.reason ??= ORDERS;
    this.discarded.push(encoding.uses.map(read));
    this.rounds++;
    return undefined;
  }
}

/** Looks for a wanted word, other than the empty one, among those of a machine. */
export async function findWord(
  machine: Machine,
  universe: Universe,
  isWanted: (word: Word) => Promise<boolean>,
  meter: Meter,
): Promise<Finding> {
  const search = new Search(machine, universe, isWanted);
  const hasTokens = machine.every.length > 1 && testsOnlyTotals(machine);
  let start: number | undefined;
  // Only the work after the search has left the fragment is rationed.
  const ration: Ration = new Ration(
    meter,
    0,
    () => search.isUnbounded && ration.work - (start ??= ration.work) > WORK_OF_A_SEARCH,
  );
  const finding = await search
    .run(ration, hasTokens ? TRIES_BEFORE_TOKENS : MOST_ROUNDS)
    .catch((error): Finding => {
      if (ration.isSpent && error instanceof BudgetExhausted)
        return { kind: "open", reason: search.reason };
      throw error;
    });
  if (finding.kind !== "open" || !hasTokens) return finding;
  const word = await findByTokens(machine, universe, meter);
  if (word === undefined) return { kind: "none" };
  return (await isWanted(word)) ? { kind: "word", word } : { kind: "open" };
}
