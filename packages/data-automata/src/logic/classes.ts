import { FALSE, getOrCreate, type Meter, TRUE } from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import { NO, YES } from "@myriad/solvers/diagrams";
import type { Local, Part, PartStep, Stage } from "../classes/part.js";
import type { Goal } from "../model/graph.js";
import type { Letter } from "../model/language.js";
import { Circuit, type Geometry, type OrderType } from "./circuit.js";
import { ADJACENT, FAR, Ledger } from "./ledger.js";
import { merged, Promises } from "./promises.js";
import { POSITIONS } from "../model/relations.js";
import { padding } from "./sweep.js";

/** The set of the elements that have the value of the one before. It is known, and not guessed. */
const REPEATS = "(repeats)";

export interface Roles {
  /** A linear order, with its successor. */
  readonly line: number;
  /** A dimension of values, which are only compared for equality. */
  readonly classes?: number;
}

export const seesClasses =
  ({ line, classes }: Roles): Geometry["sees"] =>
  (dimension, sign) =>
    dimension === line
      ? sign !== "nextSame"
      : dimension === classes &&
        (sign === "equality" || (sign === "nextSame" && line === POSITIONS));

/**
 * "Some element of another class satisfies `body`". The class of the furthest such element is guessed:
 * if that is not the own class, its element will do, and otherwise one outside it is needed.
 */
function elsewhere(
  circuit: Circuit,
  isFuture: boolean,
  ages: number,
  body: number,
  isPositive: boolean,
): number {
  const { diagrams } = circuit;
  const chosen = circuit.set(`(class ${isFuture} ${body})`);
  const before = (keeper: "sweep" | "class", among: number, what: number): number =>
    circuit.modality({ keeper, isFuture: false, ages: among, body: what });
  const isFirst = diagrams.not(
    circuit.any([before("class", ADJACENT | FAR, YES), before("sweep", ADJACENT | FAR, chosen)]),
  );
  const inherited = before("class", ADJACENT | FAR, chosen);
  circuit.require(
    diagrams.choose(chosen, diagrams.or(inherited, isFirst), diagrams.not(inherited)),
  );
  const beyond = (what: number): number =>
    circuit.modality({ keeper: "sweep", isFuture, ages, body: what });
  return diagrams.choose(
    chosen,
    beyond(diagrams.without(body, chosen)),
    beyond(isPositive ? diagrams.and(body, chosen) : body),
  );
}

function geometryOf(roles: Roles): Geometry {
  const { line, classes = -2 } = roles;
  const sides = [false, true].map((isFuture) => {
    const type = (distance: number, offset: number, follows?: boolean): OrderType => ({
      offsets: { [line]: isFuture ? distance : -distance, [classes]: offset },
      follows,
    });
    return [type(1, 2), type(1, 0, true), type(2, 2), type(2, 0, true), type(2, 0)];
  });
  const lower: Geometry["lower"] = (circuit, types, body, isPositive) => {
    const { diagrams } = circuit;
    const terms = sides.flatMap((side, at) => {
      const isFuture = at === 1;
      const [nearOther, nearSame, farOther, farFollowing, farSame] = side.map((type) =>
        types.has(type),
      );
      const along = (keeper: "sweep" | "class", ages: number, what = body): number =>
        circuit.modality({ keeper, isFuture, ages, body: what });
      const near = (isSame: boolean, what = body): number => {
        const fits = isSame ? circuit.set(REPEATS) : diagrams.not(circuit.set(REPEATS));
        return isFuture
          ? along("sweep", ADJACENT, diagrams.and(fits, what))
          : diagrams.and(fits, along("sweep", ADJACENT, what));
      };
      const isAllFar = farOther && farFollowing && farSame;
      const onLine = (nearOther && nearSame ? ADJACENT : 0) | (isAllFar ? FAR : 0);
      const inClass = isAllFar
        ? 0
        : (nearSame && farFollowing ? ADJACENT : 0) | (farSame ? FAR : 0);
      const isElsewhere = farOther && !isAllFar;
      return [
        along("sweep", onLine),
        along("class", inClass),
        isElsewhere
          ? elsewhere(circuit, isFuture, FAR | (nearOther ? ADJACENT : 0), body, isPositive)
          : NO,
        nearOther && !nearSame && !isElsewhere ? near(false) : NO,
        nearSame && !nearOther && !(inClass & ADJACENT) ? near(true) : NO,
        farFollowing && !nearSame && !isAllFar
          ? diagrams.and(near(false, YES), along("class", ADJACENT))
          : NO,
      ];
    });
    return circuit.any(terms);
  };
  return { types: sides.flat(), sees: seesClasses(roles), lower };
}

/**
 * Two-variable sentences as a part of a class machine. One ledger runs along the word, and one along
 * each class. The latter is what the machine remembers of a value.
 */
export class SentencePart implements Part {
  readonly tests = 1;
  private readonly promises: Promises;
  private readonly line: Ledger;
  private readonly classes: Ledger;
  private readonly watchesRepeats: boolean;
  private readonly conditions = new Map<string, number>();

  constructor(
    sentences: readonly Formula[],
    letters: readonly Letter[],
    readonly track: number,
    private readonly roles: Roles & { isLinear(dimension: number): boolean },
    private readonly meter: Meter,
  ) {
    const circuit = new Circuit(letters, geometryOf(roles), roles.isLinear, meter);
    for (const sentence of sentences) circuit.assert(sentence);
    padding(circuit, roles.line);
    const { claims, somewhere } = (this.promises = new Promises(circuit));
    this.line = new Ledger(
      claims.filter(({ keeper }) => keeper === "sweep"),
      somewhere,
    );
    this.classes = new Ledger(claims.filter(({ keeper }) => keeper === "class"));
    const used = circuit.diagrams.support([
      circuit.root,
      ...circuit.somewhere,
      ...claims.map(({ body }) => body),
    ]);
    this.watchesRepeats = used.includes(circuit.diagrams.top(circuit.set(REPEATS)));
  }

  starts(stage: Stage): PartStep[] {
    return [{ to: { core: this.line.initial, held: this.watchesRepeats ? [null] : [] }, stage }];
  }

  *steps({ core, held }: Local, letter: Letter | null, given: Stage): Generator<PartStep> {
    if (letter === null) return;
    const { line, classes, watchesRepeats } = this;
    const { classes: index = Infinity } = this.roles;
    const isRead = index < letter.arity && (watchesRepeats || !classes.isIdle);
    for (const stage of given.reading(isRead ? [index] : [])) {
      const value = isRead ? stage.values[index]! : null;
      const memory = value === null ? 0 : stage.memoryOf(value, this);
      const condition = this.conditionOf(letter, value !== null && value === held[0]);
      const situation = merged(line.situation(core), classes.situation(memory));
      for (const choice of this.promises.choices(condition, situation)) {
        this.meter.tick();
        const next = line.advance(line.record(core, choice));
        const remembered = classes.advance(classes.record(memory, choice));
        if (next === undefined || remembered === undefined) continue;
        if (value === null && !classes.isSettled(remembered)) continue;
        yield {
          to: { core: next, held: watchesRepeats ? [value] : [] },
          stage,
          writes: value === null ? [] : [[value, remembered]],
          sets: () => choice.element().sets,
        };
      }
    }
  }

  goal({ core }: Local): Goal {
    if (!this.line.isSettled(core)) return FALSE;
    return this.classes.isIdle ? TRUE : { kind: "tokens", test: 0 };
  }

  violates(_: number, memory: number): boolean {
    return !this.classes.isSettled(memory);
  }

  private conditionOf({ name, arity }: Letter, repeats: boolean): number {
    const { circuit } = this.promises;
    return getOrCreate(this.conditions, `${repeats} ${arity} ${name}`, () => {
      const letter = circuit.letterIs((one) => one.name === name && one.arity === arity);
      const { diagrams } = circuit;
      return repeats
        ? diagrams.and(letter, circuit.set(REPEATS))
        : diagrams.without(letter, circuit.set(REPEATS));
    });
  }
}
