import {
  and,
  asExhaustion,
  type Budget,
  FALSE,
  getOrCreate,
  Meter,
  or,
  type Outcome,
  TRUE,
} from "@myriad/core";
import { add, leq, maximum, monus } from "../analysis/vectors.js";
import { atLeast } from "../model/conditions.js";
import type { Step } from "../model/evidence.js";
import {
  type Condition,
  type Count,
  entriesOf,
  type Net,
  type Rule,
  type Vector,
  vectorOf,
} from "../model/net.js";
import { refutes } from "../model/witness.js";
import { replay, satisfies, timesOf } from "../model/semantics.js";
import { finish, Turns } from "../reachability/turns.js";
import { type Answer, runOf } from "./answer.js";
import { searchNever } from "./never.js";

export interface ImplicitStep<Control, Label> {
  readonly label: Label;
  readonly to: Control;
  /** Counters in rising order and their changes, in turn. A step that would go below zero is blocked. */
  readonly delta?: Vector;
  /** What must be there besides what `delta` takes. */
  readonly needs?: Vector;
}

/** A vector addition system whose control states are worked out on demand. */
export interface ImplicitNet<Control, Label> {
  /** The counters' initial values. */
  readonly counters: readonly Count[];
  readonly initial: Control;
  /** Equal for equal controls, and only for those. */
  key(control: Control): string | number;
  successors(control: Control): Iterable<ImplicitStep<Control, Label>>;
  /** The values of the counters with which a control is the goal, if it ever is. */
  goal(control: Control): Condition | boolean;
}

/** A label, or a sequence that is done some number of times. */
export type ImplicitRun<Label> = readonly (
  { readonly label: Label } | { readonly repeat: ImplicitRun<Label>; readonly times: bigint }
)[];

interface Node<Control> {
  readonly control: Control;
  readonly place: number;
  readonly goal: Condition;
  /** The numbers of its rules, once it has been expanded. */
  rules?: number[];
}

/** The part of an implicit net that has been worked out. Its places are the counters, and then the controls. */
class Unfolding<Control, Label> {
  private readonly nodes = new Map<string | number, Node<Control>>();
  private readonly rules: (Rule & {
    readonly label: Label;
    readonly to: Node<Control>;
    readonly own: [needs: Vector, delta: Vector];
  })[] = [];
  private readonly root: Node<Control>;

  constructor(
    private readonly given: ImplicitNet<Control, Label>,
    private readonly meter: Meter,
  ) {
    this.root = this.nodeOf(given.initial);
  }

  /** Breadth-first search of configurations, which touches only the controls that they reach. */
  *search(): Generator<void, Answer> {
    const { counters } = this.given;
    type State = { node: Node<Control>; tokens: Vector; origin?: [State, number] };
    const states = new Map<string, State>([
      ["", { node: this.root, tokens: vectorOf(counters.entries()) }],
    ]);
    for (const state of states.values()) {
      const { node, tokens } = state;
      const marking = counters.map(() => 0n);
      for (const [counter, count] of entriesOf(tokens)) marking[counter] = count;
      if (satisfies(marking, node.goal)) {
        const steps: Step[] = [];
        for (let { origin } = state; origin; { origin } = origin[0]) steps.push({ do: origin[1] });
        return {
          verdict: "fails",
          method: "marking-search",
          evidence: { kind: "run", run: { initial: [], steps: steps.reverse() } },
        };
      }
      for (const index of this.expand(node)) {
        this.meter.tick(2);
        const { to, own } = this.rules[index];
        const next = leq(own[0], tokens) && add(tokens, own[1]);
        if (next)
          getOrCreate(states, `${to.place} ${next}`, () => ({
            node: to,
            tokens: next,
            origin: [state, index] as [State, number],
          }));
      }
      yield;
    }
    return { verdict: "holds", method: "marking-search" };
  }

  /** Asks whether the goal or an unexpanded control can be reached, and expands more while it is the latter. */
  async *widen(): AsyncGenerator<void, Answer | undefined> {
    for (let batch = 16; ; batch *= 2) {
      let left = batch;
      for (const node of this.nodes.values()) if (!node.rules && left-- > 0) this.expand(node);
      const nodes = [...this.nodes.values()];
      const net = this.net();
      const condition = or([
        this.goal(),
        ...nodes.filter(({ rules }) => !rules).map(({ place }) => atLeast([place, 1], 1)),
      ]);
      const answer = yield* searchNever({ kind: "never", net, condition }, this.meter);
      if (answer?.verdict !== "fails") return answer;
      const end = replay(net, runOf(answer), this.meter)!;
      const last = nodes.find(({ place }) => end[place] > 0n)!;
      if (satisfies(end, last.goal)) return answer;
      this.expand(last);
    }
  }

  /** Replays a run, and gives it in the user's labels. */
  labelled(answer: Answer): ImplicitRun<Label> {
    const run = runOf(answer);
    if (
      !refutes(
        { kind: "never", net: this.net(), condition: this.goal() },
        { kind: "run", run },
        this.meter,
      )
    )
      throw new Error("a run of an implicit net did not replay");
    const translate = (steps: readonly Step[]): ImplicitRun<Label> =>
      steps.flatMap((step): ImplicitRun<Label> => {
        const body =
          typeof step.do === "number" ? [{ label: this.rules[step.do].label }] : translate(step.do);
        return step.times === undefined ? body : [{ repeat: body, times: timesOf(step) }];
      });
    return translate(run.steps);
  }

  private net(): Net {
    const tokens = [
      ...this.given.counters,
      ...[...this.nodes.values()].map((node) => Number(node === this.root)),
    ];
    return {
      places: tokens.map((least, at) => ({ name: `${at}`, least, most: least })),
      rules: [...this.rules],
    };
  }

  private goal(): Condition {
    return or(
      [...this.nodes.values()].map(({ place, goal }) => and([atLeast([place, 1], 1), goal])),
    );
  }

  private nodeOf(control: Control): Node<Control> {
    return getOrCreate(this.nodes, this.given.key(control), () => {
      const goal = this.given.goal(control);
      return {
        control,
        place: this.given.counters.length + this.nodes.size,
        goal: goal === true ? TRUE : goal || FALSE,
      };
    });
  }

  private expand(node: Node<Control>): number[] {
    if (node.rules) return node.rules;
    const rules: number[] = [];
    for (const {
      label,
      to: control,
      delta: change = [],
      needs: read = [],
    } of this.given.successors(node.control)) {
      this.meter.tick(4);
      const [delta, asked] = [change, read].map((vector) => vectorOf(entriesOf(vector)));
      if (
        [...entriesOf(delta), ...entriesOf(asked)].some(
          ([counter]) => this.given.counters[counter] === undefined,
        )
      )
        throw new RangeError("a step names a counter that `counters` does not have");
      const [to, needs] = [this.nodeOf(control), maximum(asked, monus([], delta))];
      const move = vectorOf([
        [node.place, -1],
        [to.place, 1],
      ]);
      rules.push(
        this.rules.push({
          name: "",
          label,
          to,
          own: [needs, delta],
          needs: [...needs, node.place, 1],
          delta: [...delta, ...move],
        }) - 1,
      );
    }
    return (node.rules = rules);
  }
}

/**
 * Decides that an implicit net never reaches its goal. `fails` carries a replayed run. It ends if the
 * controls are finitely many, and otherwise still finds every run in time.
 */
export async function decideImplicit<Control, Label>(
  net: ImplicitNet<Control, Label>,
  budget?: Budget | Meter,
): Promise<Outcome<ImplicitRun<Label>>> {
  const meter = Meter.of(budget);
  try {
    const unfolding = new Unfolding(net, meter);
    const turns = new Turns<Answer>(meter)
      .enter(unfolding.search())
      .enter(unfolding.widen(), { after: 2000, weight: 2 });
    const answer = (await finish(turns.first()))!;
    const { method } = answer;
    return answer.verdict === "fails"
      ? { verdict: "fails", method, evidence: unfolding.labelled(answer) }
      : { verdict: "holds", method };
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    return {
      verdict: "unknown",
      method: "counter-portfolio",
      reason: exhaustion.message,
      exhausted: exhaustion.exhausted,
    };
  }
}
