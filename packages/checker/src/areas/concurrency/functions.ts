import { atomsOf, InputError, mapAtoms, type Meter } from "@myriad/core";
import { synthesisFault, synthesize, toMso, toPdl } from "@myriad/underapproximation/constructions";
import { type Architecture, type Atom, BOUNDS } from "@myriad/underapproximation/model";
import type { Area, Builtin, Call } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Model } from "../../problem.js";
import { asNumber, onlyOperand } from "../common/checks.js";
import { isPdlModel, type PdlModel } from "../pdl/index.js";
import { type GraphsModel, labelsOf, meaningOf, systemOf } from "./model.js";

const isSystem = (model: Model): boolean =>
  systemOf(model) !== undefined || (model as GraphsModel).construction === "synthesize";

function measure(name: string, fits: (model: Model) => boolean, noun: string): [string, Builtin] {
  const builtin: Builtin = (call, context, scope) => {
    const operand = onlyOperand(call);
    const subject = context.behaviours(operand, scope);
    if (!fits(subject as Model)) throw new InputError(`\`${name}\` measures ${noun}`, operand.span);
    const problem = context.pose({
      kind: "measure",
      name,
      subject,
      alphabet: context.events,
      span: call.span,
    });
    return { kind: "measure", problem, count: asNumber };
  };
  return [name, builtin];
}

function constructed(
  construction: string,
  { name }: Call,
  { events }: Context,
  architecture: Architecture,
  build: (meter: Meter) => Atom,
): Entity {
  let built: Atom | undefined;
  const atom = (meter: Meter): Atom => (built ??= build(meter));
  const behaviours: GraphsModel = {
    kind: "graphs",
    name,
    events,
    architecture,
    construction,
    atom,
  };
  return { kind: "behaviours", behaviours };
}

function translation(construction: "toMso" | "toPdl"): Builtin {
  return (call, context, scope) => {
    const model = context.behaviours(onlyOperand(call), scope) as Model;
    if (!isSystem(model) || systemOf(model)?.bottoms)
      throw new InputError("this needs a `system` without lossy queues", call.span);
    const meaning = meaningOf(model)!;
    return constructed(construction, call, context, meaning.architecture!, (meter) => {
      const { system } = meaning.atom(meter) as Atom & { kind: "system" };
      const labels = labelsOf(context.events);
      return construction === "toMso"
        ? { kind: "mso", formula: toMso(system, labels, meter) }
        : { kind: "pdl", formula: toPdl(system, labels, meter) };
    });
  };
}

const synthesis: Builtin = (call, context, scope) => {
  const { operands, span } = call;
  const [sentence, shape] = operands.map((operand) => context.behaviours(operand, scope));
  if (operands.length !== 2 || !atomsOf(sentence).every(isPdlModel) || shape.kind !== "graphs")
    throw new InputError("this needs a `pdl` formula and an `architecture`", span);
  const formula = mapAtoms(sentence, (model) => (model as PdlModel).formula);
  const { architecture } = shape as GraphsModel;
  const fault = synthesisFault(formula, architecture);
  if (fault !== undefined) throw new InputError(fault, operands[0].span);
  return constructed("synthesize", call, context, architecture, (meter) => ({
    kind: "system",
    system: synthesize(formula, architecture, labelsOf(context.events), meter),
  }));
};

const isBehaviour = ({ kind, isSpecimen }: Model): boolean =>
  kind === "graphs" && isSpecimen === true;

export const FUNCTIONS: Area["functions"] = {
  ...Object.fromEntries([
    ...[...BOUNDS, "linearisations"].map((name) => measure(name, isBehaviour, "a `behaviour`")),
    measure("visibleStates", isSystem, "a system with stacks"),
  ]),
  synthesize: synthesis,
  toMso: translation("toMso"),
  toPdl: translation("toPdl"),
};
