import {
  clausesOf,
  evaluateCombination,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  Rational,
  TRUE,
} from "@myriad/core";
import { type Affine, isOrder, negated, ONE, scaled, signOf, valueOf, ZERO } from "./affine.js";
import {
  type AccumulatorAutomaton,
  type Condition,
  type Configuration,
  formsIn,
  outgoingOf,
  passes,
  type Test,
  updated,
  type Valuation,
  variablesOf,
} from "./automaton.js";
import { cut } from "./hull.js";
import { workOf } from "./runs.js";

/** The question whether an automaton can meet a condition. */
export interface Goal {
  readonly automaton: AccumulatorAutomaton;
  /** One for each location. */
  readonly conditions: readonly Condition[];
  /** Tests that are left to the hulls, though the order of the registers would settle them. */
  readonly unordered?: ReadonlySet<Test>;
}

/** The signs that a form may have. */
export interface Demand {
  readonly form: Affine;
  readonly signs: ">" | ">=" | "==" | "!=";
}

export interface Move extends Configuration {
  readonly index: number;
  readonly inputs: readonly Rational[];
}

export function sortedValues(values: Iterable<Rational>): Rational[] {
  const sorted = [...values].sort((a, b) => a.compare(b));
  return sorted.filter((value, at) => at === 0 || value.compare(sorted[at - 1]) !== 0);
}

/** A value in a gap: an integer if there is one, and near 0. */
function within(low: Rational | undefined, high: Rational | undefined): Rational {
  if (high !== undefined && signOf(high) <= 0)
    return negated(within(negated(high), low && negated(low)));
  if (low === undefined || signOf(low) < 0) return ZERO;
  const next = Rational.of(low.floor() + 1n);
  return high === undefined || next.compare(high) < 0
    ? next
    : low.plus(high).dividedBy(Rational.of(2));
}

/** Each of some sorted values, and two different ones from each gap. Two span all that a gap leads to. */
export function samplesAround(values: readonly Rational[]): Rational[] {
  return [undefined, ...values].flatMap((low, at) => {
    const first = within(low, values[at]);
    const [above, below] = [within(first, values[at]), within(low, first)];
    return [...(low ? [low] : []), first, above.isInteger || !below.isInteger ? above : below];
  });
}

function meets({ form, signs }: Demand, valuation: Valuation): boolean {
  const sign = signOf(valueOf(form, valuation)!);
  return signs === "!=" ? sign !== 0 : signs.includes("<=>"[sign + 1]);
}

/** Whether linear algebra shows that no point in the hull of some points meets all demands. */
export function refutes(points: readonly Valuation[], demands: readonly Demand[]): boolean {
  const rest = demands.reduce(
    (left, { form, signs }) => (signs === "==" ? cut(left, form) : left),
    points,
  );
  const isFixed = ({ form }: Demand): boolean =>
    rest.every((point) => valueOf(form, point)!.compare(valueOf(form, rest[0])!) === 0);
  return rest.length === 0 || demands.some((demand) => isFixed(demand) && !meets(demand, rest[0]));
}

/**
 * Sorts configurations into cells, by location and by the order of the constants and of the registers
 * that may still be compared. All configurations of a cell can take the same steps.
 */
export class Cells {
  readonly constants: readonly Rational[];
  private readonly outgoing: readonly (readonly number[])[];
  private readonly live: readonly (readonly number[])[];
  /** For each transition, whether it reads each of its event's values. */
  readonly reads: readonly (readonly boolean[])[];

  /** @param isExact Whether registers that are only added up, and their first values, are ordered too. */
  constructor(
    readonly goal: Goal,
    private readonly meter: Meter,
    private readonly isExact = false,
    /** What an event carries where the automaton does not look. */
    private readonly filler = ZERO,
  ) {
    const { automaton, conditions } = goal;
    const { variables, transitions, events } = automaton;
    this.outgoing = outgoingOf(automaton);
    const asked = conditions.map((condition) => this.orderedIn(condition));
    const copies = transitions.flatMap(({ updates }) =>
      [...updates].filter(([at]) => variables[at].isRegister),
    );
    const tested = [...asked.flat(), ...transitions.flatMap(({ guard }) => formsIn(guard))];
    this.constants = sortedValues([
      ...tested.flatMap(({ terms, constant }) =>
        terms.length === 1 ? negated(constant).dividedBy(terms[0][1]) : [],
      ),
      ...copies.flatMap(([, { terms, constant }]) => (terms.length === 0 ? constant : [])),
      ...(isExact
        ? [
            ZERO,
            filler,
            ...variables.flatMap(({ isRegister, start }) => (isRegister && start) || []),
          ]
        : []),
    ]);
    this.reads = transitions.map(({ event, guard, updates }) => {
      const read = [...formsIn(guard), ...updates.values()].flatMap(variablesOf);
      return (events[event ?? -1]?.parameters ?? []).map((_, at) => read.includes(-1 - at));
    });
    this.live = this.liveness(isExact ? conditions.map(formsIn) : asked);
  }

  /** The constants and the live registers, whose order makes the cell. */
  marks({ location, valuation }: Configuration): Rational[] {
    return [...this.constants, ...this.live[location].flatMap((at) => valuation[at] ?? [])];
  }

  isLive(location: number, variable: number): boolean {
    return this.live[location].includes(variable);
  }

  /** With `inputs`, it also says where these lie. */
  keyOf({ location, valuation }: Configuration, inputs: readonly Rational[] = []): string {
    const own = [...this.live[location].flatMap((at) => valuation[at] ?? []), ...inputs];
    const places = own.map((value) => {
      const above = this.constants.findIndex((constant) => constant.compare(value) >= 0);
      const rank = own.filter((other) => other.compare(value) < 0).length;
      return `${above}${this.constants[above]?.compare(value) ?? 1}:${rank}`;
    });
    return `${location} ${places} ${valuation.map((value) => (value === null ? "-" : ""))}`;
  }

  /** The steps on sample values. Their results span those on all values. */
  *movesFrom(from: Configuration): Generator<Move> {
    const { automaton } = this.goal;
    const { location, valuation } = from;
    const samples = new Map<string, [inputs: Rational[], truths: Map<Test, boolean>][]>();
    for (const index of this.outgoing[location]) {
      const step = automaton.transitions[index];
      const tried = getOrCreate(samples, `${this.reads[index]}`, () =>
        this.samplesFor(from, this.reads[index]).map((inputs) => [inputs, new Map()]),
      );
      this.meter.tick(tried.length);
      for (const [inputs, truths] of tried) {
        const isOpen = evaluateCombination(step.guard, (test) =>
          getOrCreate(truths, test, () => passes(test, valuation, inputs)),
        );
        const next = isOpen && updated(automaton, step, valuation, inputs);
        if (!next) continue;
        this.meter.tick(3 * workOf(next));
        yield { index, inputs, location: step.to, valuation: next };
      }
    }
  }

  /** The ways to meet the goal in a configuration's cell, beyond what the cell settles. */
  demandsAt({ location, valuation }: Configuration): Demand[][] {
    const open = mapAtoms<Test, Test>(this.goal.conditions[location], (test) => {
      const isSettled =
        test.kind === "filled" || this.isOrdered(test) || valueOf(test.form, valuation) === null;
      return isSettled ? (passes(test, valuation) ? TRUE : FALSE) : test;
    });
    const demandOf = (test: Test, isTrue: boolean): Demand => {
      const { kind, form } = test as Test & { form: Affine };
      if (kind === "==") return { form, signs: isTrue ? "==" : "!=" };
      return {
        form: isTrue ? scaled(form, negated(ONE)) : form,
        signs: (kind === "<") === isTrue ? ">" : ">=",
      };
    };
    return clausesOf(open, this.meter).map(({ positive, negative }) => [
      ...positive.map((test) => demandOf(test, true)),
      ...negative.map((test) => demandOf(test, false)),
    ]);
  }

  private isOrdered(test: Test): boolean {
    const { automaton, unordered } = this.goal;
    return (
      "form" in test &&
      !unordered?.has(test) &&
      isOrder(test.form) &&
      variablesOf(test.form).every((at) => automaton.variables[at].isRegister)
    );
  }

  private orderedIn(condition: Condition): Affine[] {
    return formsIn(
      mapAtoms<Test, Test>(condition, (test) =>
        this.isOrdered(test) ? test : { kind: "filled", variable: 0 },
      ),
    );
  }

  private samplesFor(from: Configuration, reads: readonly boolean[]): Rational[][] {
    const marks = this.marks(from);
    return reads.reduce<Rational[][]>(
      (tuples, isRead) =>
        tuples.flatMap((some) => {
          const values = isRead ? samplesAround(sortedValues([...marks, ...some])) : [this.filler];
          this.meter.tick(values.length);
          return values.map((value) => [...some, value]);
        }),
      [[]],
    );
  }

  private liveness(asked: readonly (readonly Affine[])[]): number[][] {
    const { variables, transitions } = this.goal.automaton;
    const live = asked.map(() => new Set<number>());
    const entering = asked.map((): number[] => []);
    const waiting: [location: number, register: number][] = [];
    const need = (location: number, forms: readonly Affine[]): void => {
      for (const at of forms.flatMap(variablesOf))
        if (variables[at]?.isRegister && live[location].size < live[location].add(at).size)
          waiting.push([location, at]);
    };
    asked.forEach((forms, location) => need(location, forms));
    transitions.forEach(({ from, to, guard, updates }, index) => {
      entering[to].push(index);
      const sums = this.isExact
        ? [...updates].flatMap(([at, form]) => (variables[at].isRegister ? [] : form))
        : [];
      need(from, [...formsIn(guard), ...sums]);
    });
    for (const [location, at] of waiting) {
      this.meter.tick(entering[location].length);
      for (const { from, updates } of entering[location].map((index) => transitions[index]))
        need(from, [updates.get(at) ?? { terms: [[at, ONE]], constant: ZERO }]);
    }
    return live.map((registers) => [...registers].sort((a, b) => a - b));
  }
}
