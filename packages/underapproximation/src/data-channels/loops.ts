import { findAcceptingCycle, getOrCreate, Interner, range } from "@myriad/core";
import type { Control } from "@myriad/counter-systems/channels/model";
import { type Item, type Step, valuesOf } from "./model/runs.js";
import { ANY, type Atom, type ConfigurationSet, headOf, namesIn } from "./model/sets.js";
import type { Value, Values } from "./model/values.js";

export interface Head {
  readonly control: Control;
  readonly registers: readonly Value[];
}

/** A transition without a receive. */
interface Turn {
  readonly step: Step;
  readonly sent: readonly (readonly [channel: number, Item])[];
  readonly to: Head;
  readonly before?: Turn;
}

/** What the loops through a head can do, with its values renamed to the smallest ones. */
interface Summary {
  /** The values that stay in some register however the loops go. */
  readonly permanent: readonly Value[];
  readonly heads: readonly Head[];
  readonly items: readonly (readonly Item[])[];
}

/**
 * The loops of a sending phase. Heads that can reach one another, up to renaming, form a component.
 * Within it, each value that is not permanent can be replaced by any other that is not, so one tour
 * for each message, with all the others lost, sends any word of a star.
 */
export class Loops {
  private readonly components = new Map<string, string>();
  private readonly summaries = new Map<string, Summary>();

  constructor(private readonly values: Values) {}

  /** All that the loops through a set's head lead to, and the star of each channel, if they send. */
  closure(
    from: ConfigurationSet,
  ): { sets: ConfigurationSet[]; stars: (Atom | undefined)[] } | undefined {
    const { values } = this;
    const small = from.registers.map(values.renamer());
    const summary = getOrCreate(this.summaries, headOf(from, values), () =>
      this.summarize({ ...from, registers: small }),
    );
    if (summary.items.every(({ length }) => length === 0)) return undefined;
    const actual = (value: Value): Value =>
      values.isName(value) ? from.registers[small.indexOf(value)] : value;
    const avoided = summary.permanent.map(actual);
    const stars = summary.items.map((items): Atom | undefined =>
      items.length === 0
        ? undefined
        : { items: items.map((item) => [item[0], ...valuesOf(item).map(actual)]), avoided },
    );
    const contents = from.contents.map((atoms, at) => (stars[at] ? [...atoms, stars[at]] : atoms));
    const others = namesIn(from, values).filter((one) => !avoided.includes(one));
    const sets = summary.heads.flatMap(({ control, registers }) => {
      const loose = [...new Set(registers)].filter(
        (one) => values.isName(one) && !summary.permanent.includes(one),
      );
      let fillings: Value[][] = [[]];
      for (const drawn of loose.map(() => values.draw())) {
        values.meter.tick(fillings.length * others.length);
        fillings = fillings.flatMap((chosen) =>
          [drawn, ...others.filter((one) => !chosen.includes(one))].map((one) => [...chosen, one]),
        );
      }
      return fillings.map((filling) => ({
        control: { ...control, phase: from.control.phase },
        registers: registers.map((one) => filling[loose.indexOf(one)] ?? actual(one)),
        contents,
      }));
    });
    return { sets, stars };
  }

  /**
   * Steps within a component that send just the wanted items, and end in a head of its closure.
   * `undefined` if the closure was not exact.
   */
  tour(
    from: Head,
    wanted: readonly (readonly [channel: number, Item])[],
    to: Head,
  ): Step[] | undefined {
    const steps: Step[] = [];
    let here = from;
    const follow = (last: Turn, kept = -1): void => {
      const turns: Turn[] = [];
      for (let turn: Turn | undefined = last; turn; turn = turn.before) turns.push(turn);
      for (const turn of turns.reverse()) {
        const dropped = range(turn.sent.length).filter((at) => turn !== last || at !== kept);
        steps.push({ ...turn.step, dropped });
      }
      here = last.to;
    };
    const find = (fixed: readonly Value[], isGoal: (turn: Turn) => boolean): Turn | undefined => {
      for (const turn of this.explore(here, fixed, true)) if (isGoal(turn)) return turn;
      return undefined;
    };
    for (const use of wanted) {
      const placeIn = ({ sent }: Turn): number =>
        sent.findIndex((one) => JSON.stringify(one) === JSON.stringify(use));
      const last = find(valuesOf(use[1]), (turn) => placeIn(turn) >= 0);
      if (last === undefined) return undefined;
      follow(last, placeIn(last));
    }
    const keyOf = ({ control, registers }: Head): string =>
      `${control.locations};${control.variables};${registers}`;
    if (keyOf(here) === keyOf(to)) return steps;
    const last = find(to.registers, (turn) => keyOf(turn.to) === keyOf(to));
    return last && (follow(last), steps);
  }

  private turns({ control, registers }: Head, offered: readonly Value[] = []): Turn[] {
    const { values } = this;
    const { transitions } = values.claim.system.plain;
    const foreign = range(values.literals.length).filter((one) => values.isForeign(one));
    const unused = [...foreign, ...offered.filter((one) => values.isName(one))];
    return values.control.leaving(control).flatMap((transition) => {
      const { receives = [], sends = [] } = transitions[transition];
      const effect =
        receives.length === 0 && values.control.fire({ ...control, phase: 0 }, transition, []);
      if (!effect) return [];
      return values.outcomes(transition, registers, [], offered, unused).map((outcome) => ({
        step: { transition, choices: outcome.choices },
        sent: sends.map(
          ({ channel }, at) => [channel, [effect.sent[at], ...outcome.given[at]] as Item] as const,
        ),
        to: { control: effect.control, registers: outcome.registers },
      }));
    });
  }

  private componentOf(first: Head): string {
    const { components, values } = this;
    const key = headOf(first, values);
    if (components.has(key)) return components.get(key)!;
    const [keys, heads] = [new Interner([key]), [first]];
    const successors = (node: number): { to: number; misses: bigint }[] =>
      this.turns(heads[node]).flatMap(({ to: head }) => {
        if (components.has(headOf(head, values))) return [];
        const to = keys.intern(headOf(head, values));
        heads[to] ??= head;
        return [{ to, misses: 1n }];
      });
    const result = findAcceptingCycle({ initial: [0], successors }, values.meter);
    if (result.kind === "none")
      result.ranks.forEach((rank, node) => components.set(keys.keys[node], `${key} ${rank}`));
    return components.get(key)!;
  }

  /** The turns within a component, breadth first, up to renamings that leave the `fixed` values. */
  private *explore(first: Head, fixed: readonly Value[], mayChooseFixed = false): Generator<Turn> {
    const component = this.componentOf(first);
    const keyOf = ({ control, registers }: Head): string =>
      `${control.locations};${control.variables};${registers.map(this.values.renamer(fixed))}`;
    const seen = new Map<string, [Head, Turn?]>([[keyOf(first), [first]]]);
    for (const [head, before] of seen.values()) {
      for (const own of this.turns(head, mayChooseFixed ? fixed : [])) {
        if (this.componentOf(own.to) !== component) continue;
        const turn = { ...own, before };
        yield turn;
        getOrCreate(seen, keyOf(turn.to), (): [Head, Turn] => [turn.to, turn]);
      }
    }
  }

  private summarize(first: Head): Summary {
    const { values } = this;
    values.draw(first.registers);
    const permanent = [...new Set(first.registers)].filter((value) => {
      if (!values.isName(value)) return false;
      for (const { to } of this.explore(first, [value]))
        if (!to.registers.includes(value)) return false;
      return true;
    });
    const heads = new Map<string, Head>();
    const items = values.claim.system.plain.channels.map(() => new Map<string, Item>());
    const blurred = (value: Value): Value =>
      values.isName(value) && !permanent.includes(value) ? ANY : value;
    for (const { to, sent } of this.explore(first, permanent)) {
      const registers = to.registers.map(values.renamer(permanent));
      heads.set(`${to.control.locations};${to.control.variables};${registers}`, {
        control: to.control,
        registers,
      });
      for (const [channel, item] of sent) {
        const general: Item = [item[0], ...valuesOf(item).map(blurred)];
        items[channel].set(JSON.stringify(general), general);
      }
    }
    return { permanent, heads: [...heads.values()], items: items.map((own) => [...own.values()]) };
  }
}
