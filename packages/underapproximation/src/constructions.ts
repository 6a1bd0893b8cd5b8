import {
  and,
  type Budget,
  getOrCreate,
  InputError,
  Meter,
  not,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import type { Condition, Transition } from "@myriad/counter-systems/channels/model";
import type { Formula } from "@myriad/logics/mso";
import type { Path, Pdl, PdlAtom } from "@myriad/logics/pdl";
import { msoOfPdl } from "./logic/pdl-to-mso.js";
import { universalSystem } from "./model/claims.js";
import { explicit } from "./model/explicit.js";
import { pdlFault } from "./model/faults.js";
import { labeller, obstacleIn } from "./model/labelling.js";
import { observed } from "./model/machine.js";
import { machineOf } from "./model/semantics.js";
import type { Edge } from "./model/space.js";
import type { Architecture, System } from "./model/system.js";

/** Why `synthesize` would refuse a sentence, if it would. */
export function synthesisFault(sentence: Pdl, architecture: Architecture): string | undefined {
  const obstacle = obstacleIn(sentence);
  return (
    pdlFault(sentence, architecture) ?? (obstacle && `no system can be made to check ${obstacle}`)
  );
}

/**
 * A system with exactly the non-empty behaviours of an architecture that satisfy a sentence.
 *
 * @throws InputError unless each path walks one way, without loops and intersections.
 * @throws BudgetExhausted
 */
export function synthesize(
  sentence: Pdl,
  architecture: Architecture,
  labels: readonly string[],
  budget?: Budget | Meter,
): System {
  const meter = Meter.of(budget);
  const fault = synthesisFault(sentence, architecture);
  if (fault) throw new InputError(fault);
  const universe = machineOf(universalSystem(architecture, labels), meter);
  const { spaces, edges, endings } = explicit(
    observed(universe, labeller(sentence, architecture, meter)),
    meter,
  );
  // Processes on one line share their state, so it is a variable and not a location.
  const isShared = architecture.serial && architecture.processes.length > 1;
  const isAt = (process: number, location: number): Condition =>
    isShared
      ? { kind: "variables", test: { operator: "==", left: { variable: 0 }, right: location } }
      : { kind: "at", process, location };
  const transitions = edges
    .flat()
    .map(({ move, from, to, structure: channel, symbol, writes }): Transition => ({
      process: move.process,
      event: move.label,
      ...(isShared
        ? { from: 0, to: 0, guard: isAt(0, from), updates: [{ variable: 0, value: to }] }
        : { from, to }),
      ...(channel >= 0 &&
        (writes
          ? { sends: [{ channel, name: `m${symbol}`, values: [] }] }
          : { receives: [{ channel, name: `m${symbol}` }] })),
    }));
  return {
    processes: architecture.processes.map((name, process) => {
      const all = range(isShared ? 1 : spaces[process].size);
      return { name, locations: all.map((at) => `q${at}`), initial: [0], final: all };
    }),
    structures: architecture.structures,
    variables: isShared
      ? [{ name: "state", type: "integer", low: 0, high: spaces[0].size - 1, initial: 0 }]
      : [],
    transitions,
    finalIf: or(
      endings.map((ending) =>
        and(ending.map((states, line) => or(states.map((state) => isAt(line, state))))),
      ),
    ),
  };
}

/**
 * A sentence that holds on exactly the non-empty behaviours of a system. It chooses for each event,
 * in binary, the states before and after it and its symbol.
 *
 * @throws BudgetExhausted
 */
export function toPdl(system: System, labels: readonly string[], budget?: Budget | Meter): Pdl {
  const meter = Meter.of(budget);
  const machine = machineOf(system, meter);
  const { architecture } = machine;
  const { spaces, edges, endings } = explicit(machine, meter);
  const unique = uniqueNamer(labels);
  const digits = (stem: string, count: number): string[] =>
    range(Math.ceil(Math.log2(Math.max(1, count)))).map((at) => unique(`${stem}${at}`));
  const states = Math.max(...spaces.map(({ size }) => size));
  const [sources, targets, symbols] = [
    digits("from", states),
    digits("to", states),
    digits("symbol", spaces[0].symbols.keys.length),
  ];
  const label = (name: string): Pdl => ({ kind: "label", name });
  const spells = (names: readonly string[], value: number): Pdl =>
    and(names.map((name, at) => ((value >> at) & 1 ? label(name) : not(label(name)))));
  const some = (path: Path, body: Pdl = TRUE): Pdl => ({ kind: "diamond", path, body });
  const somewhere = (body: Pdl): Pdl => ({ kind: "somewhere", body });
  const back = (path: Path): Path => ({ kind: "converse", path });
  const [next, anyEdge]: Path[] = [{ kind: "next" }, { kind: "edge" }];
  const carried = (path: Path, own: readonly string[], other: readonly string[]): Pdl[] =>
    own.flatMap((name, at) => [
      not(somewhere(and([label(name), some(path, not(label(other[at])))]))),
      not(somewhere(and([not(label(name)), some(path, label(other[at]))]))),
    ]);
  const on = (line: number): Pdl =>
    architecture.serial ? TRUE : { kind: "at", process: architecture.processes[line] };

  const uses = new Map<string, Pdl>();
  const useOf = ({ structure, writes }: Edge): Pdl => {
    if (structure < 0) return not(or([some(anyEdge), some(back(anyEdge))]));
    const edge: Path = { kind: "edge", structure: architecture.structures[structure].name };
    return some(writes ? edge : back(edge));
  };
  const moves = edges.flat().map((edge) => {
    const { move, from, to, symbol, structure, writes } = edge;
    return and<PdlAtom>([
      { kind: "at", process: architecture.processes[move.process] },
      move.label === undefined ? not(or(labels.map(label))) : label(move.label),
      spells(sources, from),
      spells(targets, to),
      spells(symbols, Math.max(0, symbol)),
      getOrCreate(uses, `${structure} ${writes}`, () => useOf(edge)),
    ]);
  });
  const starts = spaces.map(({ initial }, line) =>
    and([on(line), or(initial.map((state) => spells(sources, state)))]),
  );
  const endsIn = (allowed: readonly number[], line: number): Pdl => {
    const isWrong = and([
      on(line),
      not(some(next)),
      not(or(allowed.map((state) => spells(targets, state)))),
    ]);
    const mayRest = spaces[line].initial.some((state) => allowed.includes(state));
    return and([not(somewhere(isWrong)), mayRest ? TRUE : somewhere(on(line))]);
  };
  const body = and([
    not(somewhere(not(or(moves)))),
    not(somewhere(not(or([some(back(next)), ...starts])))),
    ...carried(next, targets, sources),
    ...carried(anyEdge, symbols, symbols),
    or(endings.map((ending) => and(ending.map(endsIn)))),
  ]);
  const names = [...sources, ...targets, ...symbols];
  return names.length === 0 ? body : { kind: "choose", names, body };
}

/** As `toPdl`, with leading `exists set`. @throws BudgetExhausted */
export function toMso(system: System, labels: readonly string[], budget?: Budget | Meter): Formula {
  return msoOfPdl(toPdl(system, labels, budget));
}
