import { getOrCreate, type Strategy } from "@myriad/core";
import type { Gate, Source, Wire } from "../model/circuit.js";
import type { Specimen } from "../model/claims.js";
import { isBackward, Survey } from "../model/survey.js";
import type { Task } from "../model/task.js";
import { type Cell, Frame } from "./frame.js";

const MOST_NODES = 40;
const CONFLICTS_IN_A_TURN = 200;
/** Of the trees of one size that fit the circuit, so many are tried on the claim. */
const MOST_CANDIDATES = 100;

type Valuation = readonly (Cell | undefined)[];

/** A thread, and how often it went back within a cycle that it may not follow for ever. */
type Position = readonly [node: number, wire: Wire, valuation: Valuation, turns: number];

/** Demands that some case holds on the frame. A register holds the cell that its value came from. */
function* constrain(frame: Frame, { circuit, cases }: Task, survey: Survey): Generator<void, void> {
  const { logic } = frame;
  const { solver } = logic;
  const cells = [...frame.literals, ...frame.slots.flat()];
  const read = (source: Source | undefined, node: number, valuation: Valuation): Cell | undefined =>
    source &&
    { data: frame.slots[node], register: valuation, literal: frame.literals }[source.kind][
      source.index
    ];
  const positions = new Map<string, readonly [number, Position]>();
  const literalOf = (...position: Position): number => {
    const [node, wire, valuation, turns] = position;
    const gate = circuit.gate(wire);
    const signed = (literal: number): number => ((gate as { is: boolean }).is ? literal : -literal);
    if (gate.kind === "unknown" || ("parts" in gate && gate.parts.length === 0))
      return logic.truth(gate.kind !== "or");
    if (gate.kind === "label") return signed(frame.label(node, gate.name));
    if ("left" in gate) {
      const [left, right] = [gate.left, gate.right].map((side) => read(side, node, valuation));
      return signed(frame.compare(gate.kind, left, right));
    }
    if (turns > frame.size) return -logic.yes;
    const key = `${node} ${wire} ${turns} ${survey.live(wire).map((at) => valuation[at]?.id)}`;
    return getOrCreate(positions, key, () => [logic.fresh(), position] as const)[0];
  };
  const clausesOf = (gate: Gate, [node, wire, valuation, turns]: Position): number[][] => {
    const cycle = survey.cycleOf(wire);
    const next = (to: Wire, at = node, values = valuation, spent = turns): number =>
      literalOf(at, to, values, survey.cycleOf(to) === cycle ? spent : 0);
    if ("parts" in gate) {
      const parts = gate.parts.map((part) => next(part));
      return gate.kind === "and" ? parts.map((part) => [part]) : [parts];
    }
    if (gate.kind === "step") {
      const isTurn = isBackward(gate) && gate.rank % 2 === 1 && !!cycle?.goesOn;
      const ways = frame.neighbours(node, gate.direction);
      return [
        ...ways.map(([to, is]) => [-is, next(gate.to, to, valuation, turns + Number(isTurn))]),
        ...(gate.isBox ? [] : [ways.map(([, is]) => is)]),
      ];
    }
    if (gate.kind === "guess") {
      const each = cells.map((cell) => next(gate.to, node, valuation.with(gate.register, cell)));
      return gate.isUniversal ? each.map((one) => [one]) : [each];
    }
    const values = (gate.kind === "assign" ? gate.updates : []).reduce(
      (so, [register, source]) => so.with(register, read(source, node, valuation)),
      valuation,
    );
    return [[next((gate as { to: Wire }).to, node, values)]];
  };
  const empty = Array<undefined>(circuit.registers).fill(undefined);
  solver.addClause(cases.map(({ root }) => literalOf(0, root, empty, 0)));
  for (const [literal, position] of positions.values()) {
    circuit.meter.tick(4);
    for (const clause of clausesOf(circuit.gate(position[1]), position))
      solver.addClause([-literal, ...clause]);
    if (literal % 64 === 0) yield;
  }
}

/** Looks for a tree of 1, 2, 3, … nodes with a SAT solver. It may miss some, and proves nothing. */
export function* searchSmallTrees(
  task: Task,
  isWitness: (specimen: Specimen) => boolean,
): Strategy<Specimen> {
  const survey = new Survey(
    task.circuit,
    task.cases.map(({ root }) => root),
  );
  const isOrdered = survey.gates.some(({ kind }) => kind === "less");
  for (let size = 1; size <= MOST_NODES; size++) {
    const frame = new Frame(task, size, isOrdered);
    yield* constrain(frame, task, survey);
    for (let candidates = 0; candidates < MOST_CANDIDATES; yield) {
      const isFound = frame.logic.solver.solve([], { conflicts: CONFLICTS_IN_A_TURN });
      if (isFound === false) break;
      if (isFound === undefined) continue;
      const specimen = task.decode(frame.sketch());
      if (specimen && isWitness(specimen)) return specimen;
      frame.exclude();
      candidates++;
    }
  }
  return undefined;
}
