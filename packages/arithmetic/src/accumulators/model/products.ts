import {
  and,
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
import { type EventType, signatureOf } from "@myriad/register-automata/model";
import { type Affine, difference, substituted, variableOf, ZERO } from "./affine.js";
import {
  type AccumulatorAutomaton,
  type Condition,
  outgoingOf,
  type Test,
  type Transition,
  type Variable,
  variablesOf,
} from "./automaton.js";
import type { Goal } from "./cells.js";

type Step = Pick<Transition, "to" | "guard" | "updates">;

/** Where a run goes that has no step. */
const STUCK = -1;

/** An automaton within a product, whose variables begin at an offset. */
class Copy {
  private readonly outgoing: number[][];
  private readonly known = new Map<string, Step[]>();
  private readonly canBeEmpty: boolean;

  /** @param held The first of some registers that stand in for the event's values. */
  constructor(
    readonly automaton: AccumulatorAutomaton,
    private readonly offset: number,
    private readonly held?: number,
  ) {
    this.outgoing = outgoingOf(automaton);
    this.canBeEmpty = automaton.variables.some(({ start }) => start === null);
  }

  steps(location: number, type: EventType | null): Step[] {
    const { transitions, events, variables } = this.automaton;
    const signature = type && signatureOf(type);
    return getOrCreate(this.known, `${location} ${signature}`, () =>
      (this.outgoing[location] ?? [])
        .map((index) => transitions[index])
        .filter(({ event }) => (event === null ? null : signatureOf(events[event])) === signature)
        .map(({ to, guard, updates }) => ({
          to,
          guard: and([
            this.condition(guard),
            this.filled(
              [...updates].flatMap(([at, form]) => (variables[at].isRegister ? [] : form)),
            ),
          ]),
          updates: new Map([...updates].map(([at, form]) => [at + this.offset, this.form(form)])),
        })),
    );
  }

  /** The steps, and one more for where none applies. */
  completeSteps(location: number, type: EventType): Step[] {
    const steps = this.steps(location, type);
    const guard = not(or(steps.map((step) => step.guard)));
    return guard === FALSE || steps.some((step) => step.guard === TRUE)
      ? steps
      : [...steps, { to: STUCK, guard, updates: new Map() }];
  }

  result(location: number): { isDefined: Condition; forms: Affine[] } {
    const { final = FALSE, output } = this.automaton.locations[location] ?? {};
    if (output === undefined) return { isDefined: FALSE, forms: [] };
    return {
      isDefined: and([this.condition(final), this.filled(output)]),
      forms: output.map((form) => this.form(form)),
    };
  }

  private filled(forms: readonly Affine[]): Condition {
    const read = forms
      .flatMap(variablesOf)
      .filter((at) => this.canBeEmpty && this.automaton.variables[at]?.isRegister);
    return and(read.map((at): Test => ({ kind: "filled", variable: at + this.offset })));
  }

  private form(form: Affine): Affine {
    const { offset, held } = this;
    return substituted(form, (at) =>
      variableOf(at >= 0 ? at + offset : held === undefined ? at : held - 1 - at),
    );
  }

  private condition(condition: Condition): Condition {
    return mapAtoms<Test, Test>(condition, (test) =>
      "form" in test
        ? { ...test, form: this.form(test.form) }
        : { ...test, variable: test.variable + this.offset },
    );
  }
}

/** The locations of two copies, and what else a product remembers. */
type Pair = readonly [one: number, other: number, ...phase: number[]];
type Joint = Omit<Transition, "from" | "to"> & { readonly to: Pair };

function together(event: number | null, to: Pair, ...steps: readonly Omit<Step, "to">[]): Joint {
  return {
    event,
    to,
    guard: and(steps.map(({ guard }) => guard)),
    updates: new Map(steps.flatMap(({ updates }) => [...updates])),
  };
}

class Product {
  readonly unordered = new Set<Test>();
  readonly events: EventType[];
  readonly copies: readonly [Copy, Copy];
  readonly variables: Variable[];

  constructor(
    one: AccumulatorAutomaton,
    other: AccumulatorAutomaton,
    private readonly meter: Meter,
  ) {
    this.events = [
      ...new Map(
        [...one.events, ...other.events].map((type) => [signatureOf(type), type]),
      ).values(),
    ];
    this.copies = [new Copy(one, 0), new Copy(other, one.variables.length)];
    this.variables = [...one.variables, ...other.variables];
  }

  get starts(): Pair[] {
    const [one, other] = this.copies.map(({ automaton }) => automaton.initial);
    return one.flatMap((first) => other.map((second): Pair => [first, second]));
  }

  /** Both copies read one event. Those that are `complete` may get stuck. */
  lockstep([one, other, ...phase]: Pair, complete: readonly boolean[]): Joint[] {
    return this.events.flatMap((type, event) => {
      const [firsts, seconds] = [one, other].map((location, side) =>
        complete[side]
          ? this.copies[side].completeSteps(location, type)
          : this.copies[side].steps(location, type),
      );
      return firsts.flatMap((first) =>
        seconds.flatMap((second) =>
          first.to === STUCK && second.to === STUCK
            ? []
            : together(event, [first.to, second.to, ...phase], first, second),
        ),
      );
    });
  }

  silent([one, other]: Pair): Joint[] {
    return [
      ...this.copies[0].steps(one, null).map((step) => together(null, [step.to, other], step)),
      ...this.copies[1].steps(other, null).map((step) => together(null, [one, step.to], step)),
    ];
  }

  differ(one: Affine, other: Affine): Condition {
    const test: Test = { kind: "==", form: difference(one, other) };
    this.unordered.add(test);
    return not(test);
  }

  /** Both copies have outputs that differ, or one that `counts` has an output and the other none. */
  disagree(pair: Pair, counts: readonly boolean[]): Condition {
    const [one, other] = this.copies.map((copy, side) => copy.result(pair[side]));
    const unlike =
      one.forms.length === other.forms.length
        ? or(one.forms.map((form, at) => this.differ(form, other.forms[at])))
        : TRUE;
    return or([
      and([one.isDefined, other.isDefined, unlike]),
      counts[0] ? and([one.isDefined, not(other.isDefined)]) : FALSE,
      counts[1] ? and([other.isDefined, not(one.isDefined)]) : FALSE,
    ]);
  }

  goal(
    starts: readonly Pair[],
    stepsOf: (pair: Pair) => Joint[],
    conditionAt: (pair: Pair) => Condition,
  ): Goal {
    const names = new Interner<string>();
    const numberOf = (pair: Pair): number => names.intern(`${pair}`);
    const initial = starts.map(numberOf);
    const [transitions, conditions]: [Transition[], Condition[]] = [[], []];
    for (const [from, name] of names.keys.entries()) {
      const pair = name.split(",").map(Number) as unknown as Pair;
      conditions.push(conditionAt(pair));
      for (const joint of stepsOf(pair)) {
        this.meter.tick(10);
        transitions.push({ ...joint, from, to: numberOf(joint.to) });
      }
    }
    const { events, variables, unordered } = this;
    const locations = names.keys.map((name) => ({ name, final: FALSE }));
    return {
      automaton: { events, variables, locations, initial, transitions },
      conditions,
      unordered,
    };
  }
}

/** Two runs on one word are in different configurations, or one takes a silent step. */
export function divergence(automaton: AccumulatorAutomaton, meter: Meter): Goal {
  const product = new Product(automaton, automaton, meter);
  const size = automaton.variables.length;
  const unlike = or(
    range(size).map((at) =>
      and([
        or([at, at + size].map((variable): Test => ({ kind: "filled", variable }))),
        product.differ(variableOf(at), variableOf(at + size)),
      ]),
    ),
  );
  const stepsOf = (pair: Pair): Joint[] => {
    if (pair[0] !== pair[1]) return [];
    const silent = product.copies[0]
      .steps(pair[0], null)
      .map((step) => together(null, [step.to, STUCK], step));
    return [...product.lockstep(pair, []), ...silent];
  };
  return product.goal(product.starts, stepsOf, ([one, other]) => (one === other ? unlike : TRUE));
}

/** Two runs on one word have different outputs. */
export function ambiguity(automaton: AccumulatorAutomaton, meter: Meter): Goal {
  const product = new Product(automaton, automaton, meter);
  const stepsOf = (pair: Pair): Joint[] => [...product.lockstep(pair, []), ...product.silent(pair)];
  return product.goal(product.starts, stepsOf, (pair) => product.disagree(pair, []));
}

/** The first automaton has an output that the second, which must be deterministic, lacks. */
export function surplus(
  one: AccumulatorAutomaton,
  other: AccumulatorAutomaton,
  meter: Meter,
): Goal {
  const product = new Product(one, other, meter);
  const stepsOf = (pair: Pair): Joint[] => [
    ...product.lockstep(pair, [false, true]),
    ...product.silent(pair),
  ];
  const starts =
    other.initial.length > 0 ? product.starts : one.initial.map((first): Pair => [first, STUCK]);
  return product.goal(starts, stepsOf, (pair) => product.disagree(pair, [true]));
}

const [BEFORE, HOLDING, BEHIND, AFTER] = [0, 1, 2, 3];

/**
 * Exchanging two neighbours changes the output of a deterministic automaton. The second copy lets one
 * event wait in registers, and takes it in the run's only silent step, just after the next.
 */
export function exchange(automaton: AccumulatorAutomaton, meter: Meter): Goal {
  const product = new Product(automaton, automaton, meter);
  const { events, variables, copies } = product;
  const held = variables.length;
  const late = new Copy(automaton, automaton.variables.length, held);
  const width = events.reduce((most, { parameters }) => Math.max(most, parameters.length), 0);
  variables.push(...range(width).map(() => ({ name: "held", isRegister: true, start: ZERO })));
  const stepsOf = (pair: Pair): Joint[] => {
    const [one, other, phase, waiting] = pair;
    if (phase === AFTER) return product.lockstep(pair, [true, true]);
    if (phase === HOLDING) return product.lockstep([one, other, BEHIND, waiting], [true, true]);
    if (phase === BEHIND)
      return late
        .completeSteps(other, events[waiting])
        .map((step) => together(null, [one, step.to, AFTER], step));
    return events.flatMap((type, event) => {
      const [firsts, seconds] = copies.map((copy) => copy.steps(one, type));
      const keep = {
        guard: TRUE,
        updates: new Map(type.parameters.map((_, at) => [held + at, variableOf(-1 - at)])),
      };
      return [
        ...firsts.map((step, at) =>
          together(event, [step.to, step.to, BEFORE], step, { ...seconds[at], guard: TRUE }),
        ),
        ...copies[0]
          .completeSteps(one, type)
          .map((step) => together(event, [step.to, other, HOLDING, event], step, keep)),
      ];
    });
  };
  const starts = automaton.initial.map((first): Pair => [first, first, BEFORE]);
  return product.goal(starts, stepsOf, (pair) =>
    pair[2] === AFTER ? product.disagree(pair, [true, true]) : FALSE,
  );
}
