import {
  type Cell,
  type Cube,
  type Relation,
  type Residual,
  Split,
} from "../relations/relation.js";
import type { Sighting } from "../violation.js";
import type { Machine } from "./machine.js";
import type { Instance, Obligations } from "./obligations.js";

type Encoded = boolean | readonly [kind: string, ...unknown[]];
type SavedCube = readonly (string | null)[];

/** The state of one formula between two events, as JSON. */
export interface MachineState {
  readonly position: number;
  readonly time: string;
  readonly type: number;
  readonly values: readonly string[];
  readonly tables: readonly (readonly [Encoded, readonly SavedCube[]])[];
  readonly pending: readonly (readonly [
    Sighting,
    Instance["values"],
    [number, string[]][],
    Encoded,
  ])[];
}

const savedCube = (cube: Cube): SavedCube => cube.map((value) => value ?? null);
const cubeOf = (cube: SavedCube): Cube => cube.map((value) => value ?? undefined);

export function saveMachine(machine: Machine, { pending }: Obligations): MachineState {
  const owners: unknown[] = [...machine.cells.values()];
  const encode = (relation: Relation): Encoded => {
    if (typeof relation === "boolean") return relation;
    if (relation instanceof Split) {
      const entries: unknown[] = [];
      relation.forEach((branch, key) => entries.push(key, encode(branch)));
      return ["split", relation.variable, encode(relation.otherwise), entries];
    }
    if ("parts" in relation) return [relation.kind, relation.parts.map(encode)];
    if ("time" in relation) return [relation.kind, `${relation.time}`];
    if ("left" in relation) return [relation.kind, relation.left, relation.right];
    if (relation.kind === "not") return ["not", encode(relation.operand)];
    if (relation.kind === "exists") {
      return ["exists", relation.variable, [...relation.excluded], encode(relation.body)];
    }
    const { owner, values, deadline } = relation;
    return ["cell", owners.indexOf(owner), savedCube(values), deadline?.toString() ?? null];
  };
  return {
    position: machine.position,
    time: `${machine.now}`,
    type: machine.type,
    values: machine.values,
    tables: [...machine.tables.values()].map((table) => [
      encode(table.root),
      table.previousChanges.map(savedCube),
    ]),
    pending: [...pending].map(({ at, values, excluded, residual }) => [
      at,
      values,
      [...(excluded ?? [])].map(([variable, keys]) => [variable, [...keys]]),
      encode(residual),
    ]),
  };
}

export function restoreMachine(
  state: MachineState,
  machine: Machine,
  obligations: Obligations,
): void {
  const owners = [...machine.cells.values()];
  const decode = (encoded: unknown): Relation => {
    if (typeof encoded === "boolean") return encoded;
    const [kind, first, second, third] = encoded as [
      Residual["kind"] | "split",
      never,
      never,
      never,
    ];
    switch (kind) {
      case "split": {
        const [split, entries] = [new Split(first, decode(second)), third as string[]];
        for (let at = 0; at < entries.length; at += 2)
          split.add(entries[at], decode(entries[at + 1]));
        return split;
      }
      case "and":
      case "or":
        return { kind, parts: (first as unknown[]).map(decode) as Residual[] };
      case "until":
      case "after":
        return { kind, time: BigInt(first) };
      case "not":
        return { kind, operand: decode(first) as Residual };
      case "exists":
        return {
          kind,
          variable: first,
          excluded: new Set(second),
          body: decode(third) as Residual,
        };
      case "cell":
        return owners[first].cell(
          cubeOf(second),
          third === null ? undefined : BigInt(third),
        ) as Cell;
      default:
        return { kind, left: first, right: second };
    }
  };
  const { position, type, values } = state;
  Object.assign(machine, { position, type, values, now: BigInt(state.time) });
  [...machine.tables.values()].forEach((table, at) => {
    table.root = decode(state.tables[at][0]);
    table.previousChanges = state.tables[at][1].map(cubeOf);
    table.restartTimers();
  });
  for (const [at, values, lists, residual] of state.pending) {
    const excluded = new Map(lists.map(([variable, keys]) => [variable, new Set(keys)]));
    obligations.keep({ at, values, excluded }, decode(residual) as Residual);
  }
}
