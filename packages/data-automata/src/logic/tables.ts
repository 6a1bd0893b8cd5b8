import {
  and,
  constantTruth,
  FALSE,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import { type Local, type Part, Stage } from "../classes/part.js";
import type { Goal } from "../model/graph.js";
import type { Letter } from "../model/language.js";
import { Code, compared, every, hasValue, implies, related, some } from "./writing.js";

interface Row {
  readonly from: number;
  readonly to: number;
  readonly letter: Letter;
  readonly output?: string;
  /** What is remembered of the event's first value, before and after. */
  readonly memories: readonly [number, number];
  readonly jumps: (readonly number[])[];
}

/** All steps of a part that holds no value, has no counter, and looks only at an event's first value. */
export class Table {
  readonly rows: Row[] = [];
  readonly initial: readonly number[];
  readonly goals: Goal[] = [];
  readonly memories = new Interner([0]);
  private readonly cores = new Interner<number>();

  /** @param vectors The changes of rank that it tells apart. */
  constructor(
    readonly part: Part,
    letters: readonly Letter[],
    readonly vectors: readonly (readonly number[])[],
    meter: Meter,
  ) {
    const { cores, memories } = this;
    this.initial = this.closure([...part.starts(this.stageOf(0))].map(({ to }) => to));
    const known = new Map<string, Row>();
    const done: number[] = [];
    while (cores.keys.some((_, from) => done[from] !== memories.keys.length)) {
      for (const [from, core] of cores.keys.entries()) {
        this.goals[from] ??= part.goal({ core, held: [] }, this.stageOf(0));
        for (done[from] ??= 0; done[from] < memories.keys.length; done[from]++) {
          const before = done[from];
          for (const letter of letters.filter(({ arity }) => arity > 0 || before === 0)) {
            for (const jumps of vectors) {
              for (const step of part.steps(
                { core, held: [] },
                letter,
                this.stageOf(before, jumps),
              )) {
                meter.tick();
                const after = step.writes?.length ? memories.intern(step.writes[0][1]) : before;
                const output = part.output === undefined ? undefined : step.output;
                for (const to of this.closure([step.to])) {
                  const row = { from, to, letter, output, memories: [before, after] as const };
                  getOrCreate(known, JSON.stringify(row), () => ({ ...row, jumps: [] })).jumps.push(
                    jumps,
                  );
                }
              }
            }
          }
        }
      }
    }
    this.rows = [...known.values()];
  }

  private stageOf(memory: number, jumps?: readonly number[]): Stage {
    const tokens = new Map([["value", this.memories.keys[memory]]]);
    return new Stage(tokens, { pool: [], jumps, memoryOf: (token) => token }, ["value"]);
  }

  private closure(locals: readonly Local[]): number[] {
    const found = new Set(locals.map(({ core }) => core));
    for (const core of found)
      for (const { to } of this.part.steps({ core, held: [] }, null, this.stageOf(0)))
        found.add(to.core);
    return [...found].map((core) => this.cores.intern(core));
  }
}

/** The change of rank from the event before to x is one of some. It names no atom that it can do without. */
function jumpsAmong(jumps: readonly number[], index: number): Formula {
  if (jumps.includes(0))
    return not(
      jumpsAmong(
        [-2, -1, 1, 2].filter((jump) => !jumps.includes(jump)),
        index,
      ),
    );
  const [up, down] = [related("nextValue", "y", "x", index), related("nextValue", "x", "y", index)];
  const differ = and([hasValue(index), hasValue(index, "y"), not(compared("x", "==", "y", index))]);
  const direction = jumps.includes(2)
    ? jumps.includes(-2)
      ? differ
      : compared("y", "<", "x", index)
    : jumps.includes(-2)
      ? compared("x", "<", "y", index)
      : FALSE;
  const near = [
    [up, 1],
    [down, -1],
  ] as const;
  const relation = or([
    and([
      direction,
      ...near.flatMap(([one, jump]) =>
        jumps.includes(2 * jump) && !jumps.includes(jump) ? [not(one)] : [],
      ),
    ]),
    ...near.flatMap(([one, jump]) =>
      jumps.includes(jump) && !jumps.includes(2 * jump) ? [one] : [],
    ),
  ]);
  return some("y", and([related("next", "y", "x"), relation]));
}

function jumpCondition(
  allowed: readonly (readonly number[])[],
  all: Table["vectors"],
  index = 0,
): Formula {
  if (index === all[0].length) return TRUE;
  const groups = new Map<string, { jumps: number[]; rest: typeof allowed }>();
  for (const jump of new Set(allowed.map((vector) => vector[index]))) {
    const rest = allowed.filter((vector) => vector[index] === jump);
    const key = [...new Set(rest.map((vector) => `${vector.slice(index + 1)}`))].sort().join(";");
    getOrCreate(groups, key, () => ({ jumps: [], rest })).jumps.push(jump);
  }
  const isTested = all.some((vector) => vector[index] !== 0);
  return or(
    [...groups.values()].map(({ jumps, rest }) =>
      and([isTested ? jumpsAmong(jumps, index) : TRUE, jumpCondition(rest, all, index + 1)]),
    ),
  );
}

/** Sentences which say that some sets spell an accepting run of a table. */
export function runSentences(
  table: Table,
  name: string,
  reading: (letter: Letter, output?: string) => Formula,
): { sentences: Formula[]; codes: Code[] } {
  const { rows, initial, goals, memories, part } = table;
  const [before, after] = ["From", "To"].map((side) => new Code(`${side}${name}`, goals.length));
  const [recalled, stored] = ["Old", "New"].map(
    (side) => new Code(`${side}${name}`, memories.keys.length),
  );
  const conditions = new Map<string, Formula>();
  const steps = rows.map((row) =>
    and([
      reading(row.letter, row.output),
      before.is(row.from),
      after.is(row.to),
      recalled.is(row.memories[0]),
      stored.is(row.memories[1]),
      getOrCreate(conditions, row.jumps.join(";"), () => jumpCondition(row.jumps, table.vectors)),
    ]),
  );
  const unless = (relation: Formula, condition: Formula): Formula =>
    every("x", or([some("y", relation), condition]));
  const ending = (goal: Goal): Formula =>
    mapAtoms(goal, (atom) => {
      const test = atom.kind === "tokens" ? atom.test : 0;
      const bad = range(memories.keys.length).filter((at) =>
        part.violates!(test, memories.keys[at]),
      );
      return unless(related("nextSame", "x", "y"), implies(hasValue(0), not(stored.isAmong(bad))));
    });
  const endings = new Map<string, number[]>();
  goals.forEach((goal, state) => {
    if (constantTruth(goal) !== false)
      getOrCreate(endings, JSON.stringify(goal), () => []).push(state);
  });
  const alike = [...endings.values()];
  const isLast = related("next", "x", "y");
  const sentences = [
    every("x", or(steps)),
    unless(related("next", "y", "x"), before.isAmong(initial)),
    ...after.handsTo(before, isLast),
    unless(related("nextSame", "y", "x"), recalled.is(0)),
    ...stored.handsTo(recalled, related("nextSame", "x", "y")),
    ...(alike.length === 1
      ? [unless(isLast, after.isAmong(alike[0])), ending(goals[alike[0][0]])]
      : [
          unless(
            isLast,
            or(alike.map((states) => and([after.isAmong(states), ending(goals[states[0]])]))),
          ),
        ]),
  ];
  return { sentences, codes: [before, after, recalled, stored] };
}
