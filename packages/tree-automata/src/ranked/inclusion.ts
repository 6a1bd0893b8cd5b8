import { type Budget, Interner, Meter, PriorityQueue, range } from "@myriad/core";
import type { Antichain, Rule, SharedTree, TreeAutomaton } from "../model/ranked.js";
import { type Derivation, treeOf } from "./derivations.js";
import { rulesAbove, union } from "./operations.js";
import { upwardSimulation } from "./simulation.js";
import { StateSets } from "./state-sets.js";

export interface InclusionOptions {
  /**
   * Whether to compare states by upward simulation and not only by identity. That pays on automata
   * with many similar states, above all on words, and gives no antichain. @defaultValue false
   */
  readonly simulation?: boolean;
  readonly budget?: Budget | Meter;
}

export type Inclusion =
  | { readonly kind: "included"; readonly antichain?: Antichain }
  | { readonly kind: "different"; readonly tree: SharedTree };

/** A state of the smaller automaton, and all states of the larger one on the same tree. */
interface Pair extends Derivation {
  readonly state: number;
  readonly set: number;
  superseded: boolean;
}

/** What simulation tells about the states of the two automata. */
interface Order {
  /** For each state of the smaller automaton, those of it that simulate it. */
  readonly stronger: readonly (readonly number[])[];
  readonly implied?: readonly (readonly number[])[];
  /** Whether some state in the list simulates one of the smaller automaton. */
  covers(states: readonly number[], state: number): boolean;
}

function simulationOrder(smaller: TreeAutomaton, larger: TreeAutomaton, meter: Meter): Order {
  const below = upwardSimulation(union(smaller, larger), meter);
  const [own, other] = [range(smaller.states.length), range(larger.states.length)];
  const shift = own.length;
  return {
    stronger: own.map((p) => own.filter((q) => below[p][q])),
    implied: other.map((q) => other.filter((p) => below[shift + p][shift + q])),
    covers: (states, state) => states.some((q) => below[state][shift + q]),
  };
}

/**
 * Whether `larger` accepts every tree of `smaller`. It explores the subset construction of `larger`
 * from the leaves up, and keeps only the least sets for each state of `smaller`.
 *
 * @throws BudgetExhausted
 */
export function checkInclusion(
  smaller: TreeAutomaton,
  larger: TreeAutomaton,
  { simulation = false, budget }: InclusionOptions = {},
): Inclusion {
  const meter = Meter.of(budget);
  const order = simulation ? simulationOrder(smaller, larger, meter) : undefined;
  const sets = new StateSets(larger, smaller.symbols, meter, order?.implied);
  const above = rulesAbove(smaller);
  const final = new Set(smaller.final);
  const least = smaller.states.map((): Pair[] => []);
  const settled = smaller.states.map((): Pair[] => []);
  const queue = new PriorityQueue<Pair>();
  const chosen: Pair[] = [];
  const chosenSets: number[] = [];
  let counterexample: Pair | undefined;
  meter.status = () => `${sets.members.length} sets of states`;

  const isSubsumed = (state: number, set: number): boolean => {
    const rivals = least[state];
    meter.tick(1 + (rivals.length >> 3));
    for (let at = 0; at < rivals.length; at++) if (sets.includes(set, rivals[at].set)) return true;
    return false;
  };
  const fire = ({ symbol, target: state }: Rule): void => {
    const set = sets.step(symbol, chosenSets);
    if (isSubsumed(state, set)) return;
    if (order?.covers(sets.members[set], state)) return;
    if (order?.stronger[state].some((rival) => isSubsumed(rival, set))) return;
    const { name } = smaller.symbols[symbol];
    const pair = { state, set, superseded: false, symbol: name, children: [...chosen] };
    if (final.has(state) && !sets.accepting[set]) counterexample ??= pair;
    for (const rival of least[state]) rival.superseded = sets.includes(rival.set, set);
    least[state] = [...least[state].filter((rival) => !rival.superseded), pair];
    settled[state] = settled[state].filter((rival) => !rival.superseded);
    // Small sets supersede large ones, which then need never be combined.
    queue.push(pair, sets.members[set].length);
  };
  const fill = (rule: Rule, fixed: number, place: number): void => {
    if (place === fixed) place++;
    if (place === rule.children.length) return fire(rule);
    for (const pair of settled[rule.children[place]]) {
      chosen[place] = pair;
      chosenSets[place] = pair.set;
      fill(rule, fixed, place + 1);
    }
  };

  for (const rule of smaller.rules) if (rule.children.length === 0) fire(rule);
  for (let pair; counterexample === undefined && (pair = queue.pop());) {
    if (pair.superseded) continue;
    settled[pair.state].push(pair);
    for (const [rule, place] of above[pair.state]) {
      if (chosen.length !== rule.children.length) {
        chosen.length = chosenSets.length = rule.children.length;
      }
      chosen[place] = pair;
      chosenSets[place] = pair.set;
      fill(rule, place, 0);
    }
  }
  if (counterexample !== undefined) return { kind: "different", tree: treeOf(counterexample) };
  if (simulation) return { kind: "included" };
  const used = new Interner<number>();
  const pairs = least.map((own) => own.map(({ set }) => used.intern(set)));
  return {
    kind: "included",
    antichain: { sets: used.keys.map((set) => sets.members[set]), pairs },
  };
}
