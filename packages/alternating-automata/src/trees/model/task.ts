import { atomsOf, clausesOf, getOrCreate, InputError, type Meter } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import { toCtl } from "@myriad/logics/trees";
import type { EventType } from "@myriad/register-automata/model";
import { eventsOf } from "../../model/letters.js";
import { Circuit, negated, type Wire } from "./circuit.js";
import type { NoTreeClaim, Specimen, TreeBehaviour, TreeEmptinessClaim } from "./claims.js";
import { DocumentEncoding, type Sketch, type Sort } from "./documents.js";
import { wireOfAutomaton } from "./from-automata.js";
import { wireOfFormula } from "./from-formulas.js";
import type { GainyTreeAutomaton } from "./gainy.js";

/** A claim of emptiness in the terms of the searches: is there a tree for one of the cases? */
export interface Task {
  readonly circuit: Circuit;
  readonly events: readonly EventType[];
  /** If set, each node may have or lack each of so many values, whatever its event. */
  readonly slots?: number;
  /** Events that are missing here may have any value. */
  readonly sorts?: ReadonlyMap<EventType, Sort>;
  readonly cases: readonly { readonly root: Wire; readonly gainy: readonly GainyTreeAutomaton[] }[];
  decode(sketch: Sketch): Specimen | undefined;
}

/** A part as a wire. What has no translation becomes unknown. */
export function wireOf(circuit: Circuit, behaviour: TreeBehaviour): Wire {
  if (behaviour.kind === "formula") return wireOfFormula(circuit, behaviour.formula);
  if (behaviour.kind === "alternating") return wireOfAutomaton(circuit, behaviour.automaton);
  if (behaviour.kind === "gainy") return circuit.unknown("a negated gainy counter automaton");
  try {
    return wireOfFormula(circuit, toCtl(behaviour.formula, circuit.meter));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return circuit.unknown("an `mso` formula beyond two variables");
  }
}

function treeTask({ language, alphabet }: NoTreeClaim, meter: Meter): Task {
  const circuit = new Circuit(meter);
  const events = eventsOf(alphabet);
  const wires = new Map<TreeBehaviour, Wire>();
  const wire = (one: TreeBehaviour): Wire => getOrCreate(wires, one, () => wireOf(circuit, one));
  const cases = atomsOf<TreeBehaviour>(language).some(({ kind }) => kind === "gainy")
    ? clausesOf<TreeBehaviour>(language, meter).map(({ positive, negative }) => ({
        root: circuit.and([
          ...positive.filter(({ kind }) => kind !== "gainy").map(wire),
          ...negative.map(wire).map(negated),
        ]),
        gainy: positive.flatMap((one) => (one.kind === "gainy" ? one.automaton : [])),
      }))
    : [{ root: circuit.combination<TreeBehaviour>(language, wire), gainy: [] }];
  const decode = ({ labels, values, parents }: Sketch): Specimen => {
    const nodes = labels.map((name, at) => ({ name, values: values[at] as readonly DataValue[] }));
    return { nodes, parents };
  };
  return { circuit, events, cases, decode };
}

/** @param isFlat For documents: whether attributes are the values of their element, or its siblings. */
export function taskOf(claim: TreeEmptinessClaim, meter: Meter, isFlat = false): Task {
  if (claim.kind === "noTree") return treeTask(claim, meter);
  const encoding = new DocumentEncoding(claim.language, isFlat, meter);
  const { layout, root, events, sorts } = encoding;
  return {
    circuit: layout.circuit,
    events,
    sorts,
    slots: isFlat ? layout.slots.length : undefined,
    cases: [{ root, gainy: [] }],
    decode: (sketch) => encoding.decode(sketch),
  };
}
