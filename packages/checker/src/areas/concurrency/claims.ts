import {
  and,
  atomsOf,
  type Combination,
  getOrCreate,
  InputError,
  mapAtoms,
  Meter,
  type Span,
  unknownName,
} from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import {
  type Architecture,
  type Atom,
  type Claim,
  differenceOf,
  type EmptyClaim,
  type GraphClaim,
  renumberedEvents,
  renumberedSystem,
  type System,
  type Target,
} from "@myriad/underapproximation/model";
import { combine } from "../../elaboration/connectives.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, Model, Question } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";
import { conditionOf, indexed } from "../channels/model.js";
import {
  type CographModel,
  type CubaModel,
  labelsOf,
  type Meaning,
  meaningOf,
  systemOf,
} from "./model.js";

/** A claim whose constructions have not been run yet. */
export interface Draft {
  readonly constructions: readonly string[];
  /** Tells `names` what each atom of the claim is called. */
  claim(meter: Meter, names: Map<Atom, string>): Claim;
}

function cubaCondition(model: CubaModel, expression: Expression, scope: Scope): Target | undefined {
  if (expression.kind === "name" && expression.word === "target") return model.target();
  if (expression.kind !== "call" || expression.operator === undefined) return undefined;
  const [stack, symbol] = expression.operands.map((one) =>
    one.kind === "name" ? scope.spell(one) : "",
  );
  const names = model.concurrent.structures.map(({ name }) => name);
  if (!names.includes(stack)) throw unknownName("stack", stack, names, expression.operands[0].span);
  if (symbol !== undefined && !/^\d+$/.test(symbol))
    throw new InputError("a stack symbol is a number", expression.operands[1].span);
  return { kind: "top", structure: names.indexOf(stack), message: symbol && `${symbol}()` };
}

function targetOf(
  model: Model,
  system: System,
  { condition, scope }: Question & { kind: "never" },
): Target {
  const variables = indexed(system.variables);
  return combine(
    condition,
    scope,
    (part, inner): Target =>
      ("target" in model ? cubaCondition(model as CubaModel, part, inner) : undefined) ??
      conditionOf(part, inner, variables, { system, qualified: true }),
  );
}

/** A question about the runs or configurations of one system, or about one given behaviour. */
export function aboutOneModel(question: Question): Draft | undefined {
  const model = question.subject as Model;
  const meaning = "name" in model ? meaningOf(model, question.span) : undefined;
  if (meaning?.architecture === undefined) return undefined;
  const { architecture, construction } = meaning;
  const isCount =
    question.kind === "measure" && /^(configurations|visibleStates)$/.test(question.name);
  if (question.kind !== "never" && question.kind !== "measure") return undefined;
  const isSystem = systemOf(model) !== undefined || construction === "synthesize";
  if (question.kind === "never" || isCount ? !isSystem : !model.isSpecimen) return undefined;
  return {
    constructions: construction ? [construction] : [],
    claim(meter) {
      const atom = meaning.atom(meter) as Atom & { kind: "system" | "behaviour" };
      if (atom.kind === "behaviour")
        return {
          kind: "measure",
          name: (question as { name: "width" }).name,
          events: atom.events,
          architecture,
        };
      const { system } = atom;
      if (question.kind === "never")
        return { kind: "never", system, condition: targetOf(model, system, question) };
      return { kind: question.name as "configurations", system };
    },
  };
}

/** A given behaviour need not mention a process that has neither events nor structures. */
function padded(own: Architecture, wanted: Architecture): Architecture {
  const processes = [...new Set([...own.processes, ...wanted.processes])];
  return { ...own, processes, serial: own.processes.length === 1 ? wanted.serial : own.serial };
}

/** The architecture that some models share, or else the error that says how they differ. */
export function commonArchitecture(
  meanings: ReadonlyMap<Model, Pick<Meaning, "architecture">>,
  span?: Span,
): Architecture | InputError | undefined {
  const [first, ...others] = [...meanings]
    .flatMap(([model, { architecture }]) => (architecture ? [{ model, architecture }] : []))
    .sort((a, b) => Number(a.model.isSpecimen ?? false) - Number(b.model.isSpecimen ?? false));
  for (const { model, architecture } of others) {
    const own = model.isSpecimen ? padded(architecture, first.architecture) : architecture;
    const [part, isFirst] = differenceOf(first.architecture, own) ?? [];
    if (part === undefined) continue;
    const [has, lacks] = isFirst ? [first.model, model] : [model, first.model];
    const hint = part.startsWith("`")
      ? "graphs are compared on the same processes and structures"
      : "a shared variable or structure does that, and in an architecture or behaviour the line `serial`";
    return new InputError(
      `\`${has.name}\` has ${part}, and \`${lacks.name}\` does not`,
      span,
      hint,
    );
  }
  return first?.architecture;
}

function renumbered(atom: Atom, own: Architecture | undefined, wanted: Architecture): Atom {
  if (own === wanted) return atom;
  if (atom.kind === "system") return { ...atom, system: renumberedSystem(atom.system, wanted) };
  return atom.kind === "behaviour"
    ? { ...atom, events: renumberedEvents(atom.events, own!, wanted) }
    : atom;
}

export function aboutBehaviours(
  sought: Behaviours,
  meanings: ReadonlyMap<Model, Meaning>,
  architecture: Architecture,
  labels: readonly string[],
): Draft {
  return {
    constructions: [
      ...new Set([...meanings.values()].flatMap(({ construction }) => construction ?? [])),
    ],
    claim(meter, names): EmptyClaim {
      const atoms = new Map<Model, Atom>();
      const language = mapAtoms(sought, (model): Combination<Atom> =>
        getOrCreate(atoms, model, () => {
          const meaning = meanings.get(model)!;
          return renumbered(meaning.atom(meter), meaning.architecture, architecture);
        }),
      );
      for (const [{ name }, atom] of atoms) names.set(atom, name);
      return { kind: "empty", language, architecture, labels };
    },
  };
}

/** A question about undirected graphs: all cographs, those of some width, or a given one. */
export function aboutGraphs(sought: Behaviours, question: Question): GraphClaim | undefined {
  const { on, bound, span, alphabet, props } = question;
  const parts = sought.kind === "and" && "operands" in sought ? sought.operands : [sought];
  const given = parts.find((part): part is CographModel => part.kind === "cograph");
  const rest = and(parts.filter((part) => part !== given));
  if (atomsOf(rest).some(({ kind }) => kind !== "mso")) return undefined;
  if (bound && (on !== "graphs" || given || bound.name !== "width")) return undefined;
  if (!given && on !== "graphs" && on !== "cographs") return undefined;
  if (props) throw new InputError("graphs are labelled with `events`, not `props`", span);
  const formula = mapAtoms(
    rest,
    (model): Formula =>
      (meaningOf(model, span)!.atom(new Meter()) as Atom & { kind: "mso" }).formula,
  );
  const among = given
    ? { graph: given.graph }
    : on === "cographs"
      ? on
      : { width: bound?.size ?? Infinity };
  return { kind: "noGraph", formula, labels: labelsOf(alphabet), among };
}
