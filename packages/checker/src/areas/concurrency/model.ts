import { InputError, type Meter, type Span } from "@myriad/core";
import {
  type Architecture,
  architectureOf,
  type Atom,
  type Graph,
  type System,
  type Target,
} from "@myriad/underapproximation/model";
import type { Model } from "../../problem.js";
import type { ChannelModel, SystemModel } from "../channels/model.js";
import { isPdlModel } from "../pdl/index.js";
import type { MsoModel } from "../symbolic/model.js";

/** A set of behaviours, in the numbers of its own architecture. */
export interface Meaning {
  /** Absent for a formula that fits any. */
  readonly architecture?: Architecture;
  /** The construction that `atom` runs, which may be costly. */
  readonly construction?: string;
  atom(meter: Meter): Atom;
}

/** An `architecture`, a `behaviour`, or the result of a construction. */
export interface GraphsModel extends Model, Meaning {
  readonly kind: "graphs";
  readonly architecture: Architecture;
}

export interface CographModel extends Model {
  readonly kind: "cograph";
  readonly graph: Graph;
}

export interface CubaModel extends SystemModel {
  /** Reads the `.spec` file. */
  target(): Target;
}

/** The system that a model was written as, if it has no lossy queue. */
export function systemOf(model: { readonly kind: string }): System | undefined {
  return (model as Partial<ChannelModel>).concurrent;
}

/** `undefined` for a model that is no set of graphs with lines and edges. */
export function meaningOf(model: Model, span?: Span): Meaning | undefined {
  if (model.kind === "graphs") return model as GraphsModel;
  if (isPdlModel(model)) return { atom: () => ({ kind: "pdl", formula: model.formula }) };
  if (model.kind === "mso") {
    const { parameters, body: formula } = (model as MsoModel).definition;
    if (parameters.length > 0)
      throw new InputError(`formula \`${model.name}\` has parameters`, span);
    return { atom: () => ({ kind: "mso", formula }) };
  }
  const system = systemOf(model);
  return (
    system && { architecture: architectureOf(system), atom: () => ({ kind: "system", system }) }
  );
}

/** The events that can label a vertex. */
export function labelsOf(events: Model["events"]): string[] {
  return events.filter(({ parameters }) => parameters.length === 0).map(({ name }) => name);
}
