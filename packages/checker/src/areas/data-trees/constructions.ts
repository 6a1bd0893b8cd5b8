import type { Extent, TreeBehaviour, TreeLanguage } from "@myriad/alternating-automata/trees";
import {
  and,
  asExhaustion,
  atomsOf,
  getOrCreate,
  InputError,
  mapAtoms,
  Meter,
  not,
  or,
} from "@myriad/core";
import type { Atom } from "@myriad/logics/mso";
import { toCtl, toMso, type TreeAtom } from "@myriad/logics/trees";
import type { Alphabet } from "@myriad/temporal/model";
import type { Area, Call, Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Behaviours, Model } from "../../problem.js";
import { constructionsOf } from "../alternation/models.js";
import { onlyOperand } from "../common/checks.js";
import { located } from "../registers/models.js";
import { msoModel } from "../symbolic/formulas.js";
import type { MsoModel } from "../symbolic/model.js";
import { builderOf, sortOf, xmlBehaviourOf } from "./behaviours.js";
import { formulaOf } from "./formulas.js";
import {
  alphabetOf,
  type Built,
  type Engine,
  isFormula,
  isOnDocuments,
  isOwn,
  type TreeFormulaModel,
  type TreeMachineModel,
} from "./models.js";
import { setOperation } from "./xml.js";

/** A formula is built at once, since other formulas may use it. */
const SECONDS_FOR_A_FORMULA = 10;

const entity = (behaviours: Model): Entity => ({ kind: "behaviours", behaviours });

const madeBy = (construction: string, operand: Behaviours): string[] => [
  ...new Set([...atomsOf(operand).flatMap(constructionsOf), construction]),
];

function atOnce<Result>({ span }: Call, build: (meter: Meter) => Result): Result {
  try {
    return located(span, () => build(new Meter({ seconds: SECONDS_FOR_A_FORMULA })));
  } catch (error) {
    throw asExhaustion(error) ? new InputError("the result is too large", span) : error;
  }
}

/** The parts of an operand once they are built, and the alphabet that they speak of. */
interface Material {
  readonly language: TreeLanguage;
  readonly alphabet: Alphabet;
  readonly trees: Extent;
  readonly meter: Meter;
}

function machine(
  construction: string,
  sort: TreeMachineModel["sort"],
  operand: Behaviours,
  { name, span }: Call,
  context: Context,
  build: TreeMachineModel["build"],
): Entity {
  const results = new Map<Extent, Built>();
  const model: TreeMachineModel = {
    kind: "treeMachine",
    sort,
    name,
    ...alphabetOf(context),
    constructions: madeBy(construction, operand),
    build: (engine, meter, trees) =>
      getOrCreate(results, trees, () => located(span, () => build(engine, meter, trees))),
  };
  return entity(model);
}

/** A construction on formulas and alternating automata. It is this area's if some operand is. */
function translation(
  construction: string,
  sort: TreeMachineModel["sort"],
  translate: (engine: Engine, material: Material) => TreeBehaviour,
): Overload {
  return (call, context, scope) => {
    const operand = context.behaviours(onlyOperand(call), scope);
    const models = atomsOf(operand);
    if (!models.some((model) => isOwn(model) || isFormula(model))) return undefined;
    const stray = models.find((model) => !["formula", "alternating"].includes(sortOf(model)!));
    if (stray)
      throw new InputError(
        `this needs \`mu\`, \`ctl\` or alternating automata on trees, and \`${stray.name}\` is none`,
        call.span,
      );
    const builders = new Map(models.map((model) => [model, builderOf(model, call.span)]));
    const { events, props } = alphabetOf(context);
    return machine(construction, sort, operand, call, context, (engine, meter, trees) => {
      const built = new Map(
        [...builders].map(([model, build]) => [model, build(engine, meter, trees)]),
      );
      const own = [...built.values()].flatMap((one) => one.events ?? []);
      const alphabet = own.length > 0 ? { events: own } : props ? { props } : { events };
      const language = mapAtoms(operand, (model) => built.get(model)!.behaviour) as TreeLanguage;
      const behaviour = translate(engine, { language, alphabet, trees, meter });
      return own.length > 0 ? { behaviour, events: own } : { behaviour };
    });
  };
}

const toEquations = translation("toMu", "formula", (engine, { language, trees, meter }) => ({
  kind: "formula",
  formula: engine.toTreeEquations(language, trees, meter),
}));

const toMu: Overload = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  const models = atomsOf(operand);
  const encoding = (
    encode: (
      ...parameters: Parameters<TreeMachineModel["build"]>
    ) => ReturnType<Engine["encodeCounters"]>,
  ): Entity =>
    machine("toMu", "formula", operand, call, context, (...parameters) => {
      const { formula, events } = encode(...parameters);
      return { behaviour: { kind: "formula", formula }, events };
    });
  if (models.length > 0 && models.every(isOnDocuments))
    return encoding((engine, meter) =>
      engine.encodeDocuments(mapAtoms(operand, xmlBehaviourOf), meter),
    );
  if (operand !== models[0] || sortOf(models[0]) !== "gainy")
    return models.some(({ kind }) => kind !== "mu") ? toEquations(call, context, scope) : undefined;
  return encoding((engine, meter, trees) => {
    if (trees === "infinite")
      throw new InputError("for gainy counters, `toMu` speaks of finite trees only");
    const { behaviour } = builderOf(models[0])(engine, meter, trees);
    return engine.encodeCounters((behaviour as TreeBehaviour & { kind: "gainy" }).automaton, meter);
  });
};

/** Each claim and construction on trees takes a combination, so none has to be built. */
function connective(join: (operands: readonly Behaviours[]) => Behaviours | undefined): Overload {
  return ({ operands }, context, scope) => {
    const parts = operands.map((operand) => context.behaviours(operand, scope));
    const behaviours = parts.flatMap(atomsOf).some(isOwn) ? join(parts) : undefined;
    return behaviours && { kind: "behaviours", behaviours };
  };
}

export const OVERLOADS: Area["overloads"] = {
  complement: connective((parts) => (parts.length === 1 ? not(parts[0]) : undefined)),
  union: connective(or),
  intersection: connective(and),
  toMu,
  toAlternating: translation(
    "toAlternating",
    "alternating",
    (engine, { language, alphabet, trees, meter }) => ({
      kind: "alternating",
      automaton: engine.toTreeAutomaton(language, alphabet, trees, meter),
    }),
  ),
  toCounters: translation(
    "toCounters",
    "gainy",
    (engine, { language, alphabet, trees, meter }) => ({
      kind: "gainy",
      automaton: engine.toTreeCounters(language, alphabet, trees, meter),
    }),
  ),
  toMso(call, context, scope) {
    const operand = context.behaviours(onlyOperand(call), scope);
    const models = atomsOf(operand);
    if (models.length === 0 || !models.every(isFormula)) return undefined;
    const formula = mapAtoms<Model, TreeAtom>(operand, (model) => formulaOf(model, call.span));
    const body = atOnce(call, (meter) => toMso(formula, meter));
    const model = msoModel({ name: call.name, parameters: [], body }, context);
    return entity({ ...model, constructions: madeBy("toMso", operand) } as Model);
  },
};

export const CONSTRUCTIONS: Area["functions"] = {
  except: setOperation("except"),
  intersect: setOperation("intersect"),
  toCtl(call, context, scope) {
    const operand = context.behaviours(onlyOperand(call), scope);
    const sentence = mapAtoms<Model, Atom>(operand, (model) => {
      const { definition } = model as MsoModel;
      if (model.kind === "mso" && definition.parameters.length === 0) return definition.body;
      throw new InputError(
        `this needs an \`mso\` sentence, and \`${model.name}\` is none`,
        call.span,
      );
    });
    const model: TreeFormulaModel = {
      kind: "treeFormula",
      name: call.name,
      ...alphabetOf(context),
      constructions: madeBy("toCtl", operand),
      formula: atOnce(call, (meter) => toCtl(sentence, meter)),
    };
    return entity(model);
  },
};
