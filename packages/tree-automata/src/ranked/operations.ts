import { type Budget, getOrCreate, Interner, Meter, range } from "@myriad/core";
import { AutomatonBuilder } from "../model/builder.js";
import {
  type RankedSymbol,
  type Rule,
  rulesBySymbol,
  symbolKey,
  type TreeAutomaton,
} from "../model/ranked.js";
import { lazy, lazyProjection } from "./lazy-constructions.js";
import { explore, type LazyAutomaton } from "./lazy.js";

/** The trees of any of them. The states of each follow those of the one before. */
export function union(...automata: readonly TreeAutomaton[]): TreeAutomaton {
  const builder = new AutomatonBuilder();
  automata.forEach(({ symbols, states, final, rules }, side) => {
    const names = states.map((_, state) => `q${side}_${state}`);
    for (const symbol of symbols) builder.symbol(symbol);
    for (const name of names) builder.state(name);
    for (const state of final) builder.accept(names[state]);
    for (const { symbol, children, target } of rules) {
      builder.rule(
        symbols[symbol].name,
        children.map((child) => names[child]),
        names[target],
      );
    }
  });
  return builder.build();
}

/** The trees of both. @throws BudgetExhausted */
export function intersection(
  left: TreeAutomaton,
  right: TreeAutomaton,
  budget?: Budget | Meter,
): TreeAutomaton {
  const meter = Meter.of(budget);
  const [first, second] = [left, right].map(({ symbols, states, rules }) => {
    const byTarget = states.map(() => new Map<string, Rule[]>());
    for (const rule of rules) {
      getOrCreate(byTarget[rule.target], symbolKey(symbols[rule.symbol]), () => []).push(rule);
    }
    return byTarget;
  });
  const width = right.states.length;
  const pairs = new Interner<number>();
  const pair = (p: number, q: number): number => {
    meter.tick();
    return pairs.intern(p * width + q);
  };
  const final = left.final.flatMap((p) => right.final.map((q) => pair(p, q)));
  const rules: Rule[] = [];
  for (const [target, code] of pairs.keys.entries()) {
    for (const [key, own] of first[Math.floor(code / width)]) {
      for (const other of second[code % width].get(key) ?? []) {
        for (const { symbol, children } of own) {
          const below = children.map((child, at) => pair(child, other.children[at]));
          rules.push({ symbol, children: below, target });
        }
      }
    }
  }
  const { symbols } = union({ ...left, rules: [] }, { ...right, rules: [] });
  return trim({ symbols, states: pairs.keys.map((_, at) => `q${at}`), final, rules });
}

/** For each state, the rules that have it as a child, once for each place. */
export function rulesAbove({ states, rules }: TreeAutomaton): [rule: Rule, place: number][][] {
  const above = states.map((): [Rule, number][] => []);
  for (const rule of rules) rule.children.forEach((child, at) => above[child].push([rule, at]));
  return above;
}

/** Keeps the states that some accepting run uses. */
export function trim(automaton: TreeAutomaton): TreeAutomaton {
  const { symbols, states, rules } = automaton;
  const above = rulesAbove(automaton);
  const lacking = new Map(rules.map((rule) => [rule, rule.children.length]));
  const below = states.map((): Rule[] => []);
  const reached = new Set<number>();
  const fire = (rule: Rule): void => {
    below[rule.target].push(rule);
    reached.add(rule.target);
  };
  for (const rule of rules) if (rule.children.length === 0) fire(rule);
  for (const state of reached) {
    for (const [rule] of above[state]) {
      lacking.set(rule, lacking.get(rule)! - 1);
      if (lacking.get(rule) === 0) fire(rule);
    }
  }
  const useful = new Interner(automaton.final.filter((state) => reached.has(state)));
  const final = range(useful.keys.length);
  const kept: Rule[] = [];
  for (const [target, state] of useful.keys.entries()) {
    for (const { symbol, children } of below[state]) {
      kept.push({ symbol, children: children.map((child) => useful.intern(child)), target });
    }
  }
  return { symbols, states: useful.keys.map((state) => states[state]), final, rules: kept };
}

/** Scans a symbol's rules, which beats trying each choice of children as `lazySubsets` must. */
function subsets(automaton: TreeAutomaton, meter: Meter): LazyAutomaton<ReadonlySet<number>> {
  const groups = rulesBySymbol(automaton);
  return {
    symbols: automaton.symbols,
    step(symbol, children) {
      const rules = groups.get(symbolKey(symbol)) ?? [];
      meter.tick(rules.length);
      const fitting = rules.filter((rule) => rule.children.every((q, at) => children[at].has(q)));
      return [new Set(fitting.map(({ target }) => target).sort((a, b) => a - b))];
    },
    accepts: (subset) => automaton.final.some((state) => subset.has(state)),
    key: (subset) => [...subset].join(),
  };
}

/** At most one rule for each symbol and children. Exponential. @throws BudgetExhausted */
export function determinize(automaton: TreeAutomaton, budget?: Budget | Meter): TreeAutomaton {
  const meter = Meter.of(budget);
  const trimmed = trim(automaton);
  const complete = subsets(trimmed, meter);
  const step: typeof complete.step = (symbol, children) =>
    [...complete.step(symbol, children)].filter((subset) => subset.size > 0);
  return explore({ ...complete, step }, meter);
}

export interface ComplementOptions {
  /** Further symbols that trees may use. @defaultValue none */
  readonly symbols?: readonly RankedSymbol[];
  readonly budget?: Budget | Meter;
}

/** The trees over its symbols that it rejects. @throws BudgetExhausted */
export function complement(
  automaton: TreeAutomaton,
  { symbols = [], budget }: ComplementOptions = {},
): TreeAutomaton {
  const meter = Meter.of(budget);
  const widened = union(trim(automaton), { symbols, states: [], final: [], rules: [] });
  const complete = subsets(widened, meter);
  return explore({ ...complete, accepts: (subset) => !complete.accepts(subset) }, meter);
}

/** The accepted trees with each symbol renamed. @throws BudgetExhausted */
export function project(
  automaton: TreeAutomaton,
  rename: (symbol: RankedSymbol) => string,
  budget?: Budget | Meter,
): TreeAutomaton {
  return explore(lazyProjection(lazy(automaton), rename), budget);
}

/** The deterministic automaton with the fewest states, without a sink. @throws BudgetExhausted */
export function minimize(automaton: TreeAutomaton, budget?: Budget | Meter): TreeAutomaton {
  const meter = Meter.of(budget);
  const { symbols, states, final, rules } = trim(determinize(automaton, meter));
  const contexts = new Interner<string>();
  const moves = rulesAbove({ symbols, states, final, rules }).map((uses) =>
    uses
      .map(([{ symbol, children, target }, place]) => {
        meter.tick();
        return [contexts.intern(`${symbol} ${children.with(place, -1)}`), target];
      })
      .sort(([a], [b]) => a - b),
  );
  const accepting = new Set(final);
  let classes = states.map((_, state) => Number(accepting.has(state)));
  let count = 0;
  for (let previous = -1; count !== previous;) {
    const signatures = new Interner<string>();
    const old = classes;
    classes = moves.map((own, state) => {
      meter.tick(1 + own.length);
      return signatures.intern(`${old[state]} ${own.map(([hole, to]) => [hole, old[to]])}`);
    });
    [previous, count] = [count, signatures.keys.length];
  }
  const merged = new Map<string, Rule>();
  for (const { symbol, children, target } of rules) {
    const below = children.map((child) => classes[child]);
    merged.set(`${symbol} ${below}`, { symbol, children: below, target: classes[target] });
  }
  return {
    symbols,
    states: range(count).map((state) => `q${state}`),
    final: [...new Set(final.map((state) => classes[state]))],
    rules: [...merged.values()],
  };
}
