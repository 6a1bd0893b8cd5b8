import type { Extent, TreeBehaviour } from "@myriad/alternating-automata/trees";
import type { Meter } from "@myriad/core";
import type { XmlTree } from "@myriad/data-words";
import type { TreeFormula } from "@myriad/logics/trees";
import type { Dtd, Query } from "@myriad/logics/xml";
import type { Context } from "../../elaboration/context.js";
import type { EventDeclaration, Model } from "../../problem.js";

export type Engine = typeof import("@myriad/alternating-automata/trees");

export const loadEngine = (): Promise<Engine> => import("@myriad/alternating-automata/trees");

/** A `mu` system with steps on trees, or the result of `toCtl`. */
export interface TreeFormulaModel extends Model {
  readonly kind: "treeFormula";
  readonly constructions: readonly string[];
  readonly formula: TreeFormula;
}

export interface Built {
  readonly behaviour: TreeBehaviour;
  /** Set if it speaks of events of its own. */
  readonly events?: readonly EventDeclaration[];
}

/** An automaton on trees, or the result of a construction. It is built when a claim needs it. */
export interface TreeMachineModel extends Model {
  readonly kind: "treeMachine";
  readonly sort: TreeBehaviour["kind"];
  readonly constructions: readonly string[];
  build(engine: Engine, meter: Meter, trees: Extent): Built;
}

export interface XPathModel extends Model {
  readonly kind: "xpath";
  readonly query: Query;
  /** Absent for `except` and `intersect`. */
  readonly text?: string;
}

export interface DtdModel extends Model {
  readonly kind: "dtd";
  readonly dtd: Dtd;
}

export interface XmlModel extends Model {
  readonly kind: "xml";
  readonly document: XmlTree;
}

/** A `mu` system without `X`, which also has a meaning on trees. */
export interface Ambivalent {
  onTrees(): TreeFormula;
}

export const isOnDocuments = ({ kind }: Model): boolean => kind === "xpath" || kind === "dtd";

export const isOwn = (model: Model): boolean =>
  isOnDocuments(model) || ["treeFormula", "treeMachine", "xml"].includes(model.kind);

export const isFormula = (model: Model): boolean =>
  model.kind === "treeFormula" || model.kind === "ctl" || "onTrees" in model;

/** The declared events, and one for each other element of the imported documents. */
export function alphabetOf({ events, props, entities }: Context): Pick<Model, "events" | "props"> {
  if (props.size > 0) return { events, props: [...props] };
  const declared = new Set(events.map(({ name }) => name));
  const elements = new Set(
    [...entities.values()].flatMap((entity) =>
      entity.kind === "behaviours" && entity.behaviours.kind === "xml"
        ? (entity.behaviours as XmlModel).document.names
        : [],
    ),
  );
  const more = [...elements].filter((name) => !declared.has(name));
  return { events: [...events, ...more.map((name) => ({ name, parameters: [""] }))] };
}
