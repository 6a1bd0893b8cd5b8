import { getOrCreate, InputError, range } from "@myriad/core";
import {
  type DataValue,
  distinctValues,
  type Forest,
  formatValue,
  neighboursOf,
} from "@myriad/data-words";
import { hasLabel } from "@myriad/logics/mso";
import type { Circuit, Gate, Source, Wire } from "./circuit.js";
import { winningPositions } from "./games.js";
import { Survey } from "./survey.js";

const EMPTY = -1;
const [WON, LOST] = [0, 1];

type Valuation = readonly number[];

/** Whether a circuit without unknown parts holds at the first root, as the winner of its game. */
export function holdsOn(circuit: Circuit, root: Wire, { nodes, parents }: Forest): boolean {
  const { meter, literals } = circuit;
  const survey = new Survey(circuit, [root]);
  const has = (kind: Gate["kind"]): boolean => survey.gates.some((gate) => gate.kind === kind);
  if (has("less") && has("guess"))
    throw new InputError("on trees, `any` and `every` cannot be used together with `<`");
  const all = [...literals, ...nodes.flatMap(({ values }) => values)];
  if (has("less") && all.some((value) => typeof value === "string"))
    throw new InputError("`<` compares numbers, and this tree has a string");
  const domain = distinctValues(all, has("less") ? "order" : "equality");
  const numbers = new Map(domain.map((value, at) => [formatValue(value), at]));
  const numberOf = (value: DataValue): number => numbers.get(formatValue(value))!;
  const constants = literals.map(numberOf);
  const data = nodes.map(({ values }) => values.map(numberOf));
  const neighbours = neighboursOf(parents);

  const read = (source: Source | undefined, node: number, valuation: Valuation): number => {
    if (source === undefined) return EMPTY;
    const values = { data: data[node], register: valuation, literal: constants }[source.kind];
    return values[source.index] ?? EMPTY;
  };
  const test = (gate: Gate, node: number, valuation: Valuation): boolean | undefined => {
    if (gate.kind === "label") return hasLabel(nodes[node], gate.name) === gate.is;
    if (gate.kind === "step") return neighbours[gate.direction][node] < 0 ? gate.isBox : undefined;
    if (!("left" in gate)) return undefined;
    const [left, right] = [read(gate.left, node, valuation), read(gate.right, node, valuation)];
    return (left !== EMPTY && (gate.kind === "less" ? left < right : left === right)) === gate.is;
  };

  const game = { owners: [1, 0], ranks: [0, 0], moves: [[], []] as number[][] };
  const positions = new Map<string, number>();
  const waiting: [position: number, node: number, gate: Gate, valuation: Valuation][] = [];
  const positionOf = (node: number, wire: Wire, valuation: Valuation): number => {
    const gate = circuit.gate(wire);
    const truth = test(gate, node, valuation);
    if (truth !== undefined) return truth ? WON : LOST;
    const key = `${node} ${wire} ${survey.live(wire).map((register) => valuation[register])}`;
    return getOrCreate(positions, key, () => {
      game.owners.push(Number(gate.kind === "and" || (gate.kind === "guess" && gate.isUniversal)));
      game.ranks.push(gate.kind === "step" ? gate.rank : 0);
      waiting.push([game.moves.length, node, gate, valuation]);
      return game.moves.push([]) - 1;
    });
  };
  const movesOf = (node: number, gate: Gate, valuation: Valuation): number[] => {
    if ("parts" in gate) {
      const decisive = gate.kind === "or";
      if (gate.parts.some((part) => test(circuit.gate(part), node, valuation) === decisive))
        return [decisive ? WON : LOST];
      return gate.parts.map((part) => positionOf(node, part, valuation));
    }
    if (!("to" in gate)) throw new Error("a part without a translation was evaluated");
    // Beyond the values of the tree, one more than the registers can hold stands for all others.
    if (gate.kind === "guess")
      return range(domain.length + circuit.registers + 1).map((value) =>
        positionOf(node, gate.to, valuation.with(gate.register, value)),
      );
    if (gate.kind === "step")
      return [positionOf(neighbours[gate.direction][node], gate.to, valuation)];
    const next = (gate.kind === "assign" ? gate.updates : []).reduce(
      (so, [register, source]) => so.with(register, read(source, node, valuation)),
      valuation,
    );
    return [positionOf(node, gate.to, next)];
  };
  const start = positionOf(0, root, Array<number>(circuit.registers).fill(EMPTY));
  for (let next; (next = waiting.pop());) {
    const [position, ...place] = next;
    game.moves[position] = [...new Set(movesOf(...place))];
    meter.tick(2 + game.moves[position].length);
  }
  return winningPositions(game, meter).has(start);
}
