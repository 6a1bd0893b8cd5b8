import { and, constantTruth, getOrCreate, type Meter, TRUE } from "@myriad/core";
import { formatPdl, type Pdl } from "@myriad/logics/pdl";
import type { EventType } from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import type { Heirs, Letter } from "./followers.js";
import { eventsOf, hasLabel } from "./letters.js";
import { PdlPlan, type Role } from "./pdl-plan.js";
import { ENDED, type Past, Position, standOf } from "./pdl-position.js";
import { type Held, isAnonymous } from "./scale.js";
import { START } from "./walks.js";

/** What the finite control settles at a position, for all threads to see. */
export interface Settled {
  readonly past: Past;
  /** The guessed truths, by role. */
  readonly truths: Readonly<Record<number, boolean>>;
  /** Values of the past from which a walk of an "across" comparison has to start. */
  readonly launches: readonly (readonly [value: Held, role: number, truth: boolean])[];
}

/** The state of the thread that starts the formula. */
const WHOLE = "whole";

/** All results of a function, over all answers to its questions. */
function allOutcomes<Result>(run: (choose: (count: number) => number) => Result): Result[] {
  const results: Result[] = [];
  const scripts: number[][] = [[]];
  for (const script of scripts) {
    let asked = 0;
    const result = run((count) => {
      if (asked === script.length) {
        for (let other = 1; other < count; other++) scripts.push([...script, other]);
        script.push(0);
      }
      return script[asked++];
    });
    results.push(result);
  }
  return results;
}

/**
 * A PDL formula as threads under a finite control. Walks to the right are threads. What a walk finds
 * to the left is summed up in the control, which guesses the tests that such walks pass.
 */
export class PdlFollower {
  readonly start: Heirs = { kind: "heir", state: WHOLE, register: null };
  private readonly plan: PdlPlan;
  private readonly roles: readonly Role[];
  private readonly events: readonly EventType[];

  constructor(
    formula: Pdl,
    private readonly alphabet: Alphabet,
    private readonly meter: Meter,
  ) {
    this.plan = new PdlPlan(formula, meter);
    this.roles = [...this.plan.roles.values()];
    this.events = eventsOf(alphabet);
  }

  /** Why it has more words than the formula. That may only show as positions are settled. */
  get relaxation(): string | undefined {
    return this.plan.relaxation;
  }

  /** Each way to settle a position, with the threads that check the guesses, and the next past. */
  settle(past: Past, letter: Letter): { settled: Settled; duties: Heirs; future: Past }[] {
    const { plan } = this;
    const outcomes = allOutcomes((choose) => {
      const truths = new Map<number, boolean>();
      const truthOf = ({ id }: Role, isOpen: boolean): boolean => {
        if (isOpen) this.relax(id);
        return getOrCreate(truths, id, () => choose(2) === 1);
      };
      const position = this.at(past, letter, truthOf);
      const launches: Settled["launches"][number][] = [];
      const duties: Heirs[] = [];
      for (const [atom, checked] of plan.guessed) {
        const role = plan.roles.get(atom)!;
        const truth = truthOf(role, false);
        if (!checked.includes(truth)) continue;
        if (role.kind !== "across") {
          duties.push(position.dutyOf(role, truth));
          if (constantTruth(duties.at(-1)!) === false) return [];
          continue;
        }
        const { values, hasMore } = position.echo(role, 0, START);
        if (hasMore) this.relax(role.id);
        if (truth && values.length === 0) return [];
        const chosen = !truth ? values : hasMore ? [] : [values[choose(values.length)]];
        for (const value of chosen) launches.push([value, role.id, truth]);
      }
      // Open comparisons are settled now, since a thread may ask for any of them.
      for (const role of this.roles) if (role.kind === "behind") position.dutyOf(role, true);
      const { future } = position;
      const isAtHand = (value: Held): boolean => !isAnonymous(value) || value === letter.datum;
      const own = launches.filter(([value]) => isAtHand(value));
      const settled = {
        past,
        truths: Object.fromEntries(truths),
        launches: launches.filter(([value]) => !isAtHand(value)),
      };
      const started = own.map(([value, id, truth]) =>
        position.resume(this.roles[id], truth, [ENDED, START], value),
      );
      return [{ settled, duties: and([...duties, ...started]), future }];
    });
    return outcomes.flat();
  }

  step(state: string, register: Held, letter: Letter, settled: Settled): Heirs {
    const position = this.after(settled, letter);
    if (state === WHOLE) return position.duty(this.plan.formula, true);
    const [id, truth, ...states] = standOf(state);
    return position.resume(this.roles[id], truth, states, register);
  }

  /** The threads that start from a value of the past. */
  launch(value: number, letter: Letter, settled: Settled): Heirs {
    const own = settled.launches.filter(([other]) => other === value);
    if (own.length === 0) return TRUE;
    const position = this.after(settled, letter);
    return and(
      own.map(([, id, truth]) => position.resume(this.roles[id], truth, [ENDED, START], value)),
    );
  }

  isFinal(state: string): boolean {
    return state !== WHOLE && !standOf(state)[1];
  }

  private relax(id: number): void {
    const atom = [...this.plan.roles.keys()][id];
    this.plan.relaxation ??= `\`${formatPdl(atom)}\` looks back at any number of values`;
  }

  private after({ past, truths }: Settled, letter: Letter): Position {
    return this.at(past, letter, ({ id }) => truths[id]);
  }

  private at(
    past: Past,
    { event, datum }: Letter,
    choose: (role: Role, isOpen: boolean) => boolean,
  ): Position {
    const has = (name: string): boolean => hasLabel(this.alphabet, this.events[event], name);
    return new Position(this.plan, { hasLabel: has, datum, past, choose }, this.meter);
  }
}
