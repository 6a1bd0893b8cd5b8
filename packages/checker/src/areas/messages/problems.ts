import { and, atomsOf, getOrCreate, InputError, mapAtoms, Meter, range } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import {
  type Atom,
  type Channel,
  type Claim,
  type EmptyClaim,
  type Evidence,
  hasManyCuts,
  type Medium,
} from "@myriad/underapproximation/messages/model";
import {
  architectureOf,
  renumberedEvents,
  renumberedSystem,
} from "@myriad/underapproximation/model";
import type { Behaviours, Model, PosedProblem, Problem, Question } from "../../problem.js";
import { asFiniteSystem, letterOf } from "../channels/finite.js";
import { conditionOf, indexed } from "../channels/model.js";
import { refuting } from "../common/refutation.js";
import { commonArchitecture } from "../concurrency/claims.js";
import { type GraphsModel, labelsOf } from "../concurrency/model.js";
import type { RegisterModel } from "../registers/models.js";
import type { CutsModel } from "./formulas.js";
import { messageSystemOf } from "./model.js";
import { type Input, ROUTES, verdictOn } from "./routes.js";
import { traceOf } from "./trace.js";

const OWN = ["cuts", "messages", "charts"];

function problemOf(input: Input, trusts: readonly string[]): Problem<Input> {
  const { claim } = input;
  const hasFormula =
    claim.kind === "empty" && atomsOf(claim.language).some(({ kind }) => kind === "cuts");
  return {
    input,
    routes: ROUTES,
    trusts,
    trustsIn(answer) {
      const evidence = answer.evidence as Evidence | undefined;
      const usesAutomaton =
        evidence?.kind === "proofs"
          ? evidence.proofs.some(({ kind }) => kind === "closure")
          : evidence?.kind === "run" && evidence.loop !== undefined;
      const hasLargeChart =
        claim.kind === "empty" &&
        atomsOf(claim.language).some(
          (atom) => atom.kind === "behaviour" && hasManyCuts(atom.events, claim.medium),
        );
      return hasFormula && (usesAutomaton || hasLargeChart) ? ["the automaton of a formula"] : [];
    },
    certify: async ({ verdict, evidence }, meter) =>
      (await import("@myriad/certify")).certifyMessageClaim(
        claim,
        { verdict: verdictOn(input, verdict), evidence },
        meter,
      ),
    trace: ({ evidence }) => traceOf(claim, evidence as Evidence | undefined),
    value: () => undefined,
  };
}

function ownMedium(model: Model): Medium | undefined {
  const system = messageSystemOf(model);
  if (system !== undefined) return architectureOf(system);
  return ["graphs", "charts"].includes(model.kind)
    ? (model as GraphsModel).architecture
    : undefined;
}

/** A given chart is a graph, whatever the losses and capacities that it was written with. */
function commonMedium(models: readonly Model[], { span }: Question): Medium {
  const media = new Map(
    models.flatMap((model) => {
      const architecture = ownMedium(model);
      return architecture ? [[model, { architecture }] as const] : [];
    }),
  );
  const medium: Medium | InputError | undefined = commonArchitecture(media, span);
  if (medium === undefined)
    throw new InputError(
      "a formula on cuts needs a `system`, an `architecture` or a `behaviour` beside it",
      span,
      "write, for instance, `satisfiable Link & f`",
    );
  if (medium instanceof InputError) throw medium;
  for (const [{ name, isSpecimen }, { architecture }] of media) {
    const traits = ({ lossy, capacity, reader }: Channel, { processes }: Medium): string =>
      `${processes[processes.length === 1 ? 0 : reader!]} ${isSpecimen ? "" : [lossy, capacity]}`;
    for (const own of architecture.structures) {
      const other = medium.structures.find((channel) => channel.name === own.name)!;
      if (traits(own, architecture) === traits(other, medium)) continue;
      throw new InputError(
        `\`${name}\` declares \`${own.name}\` differently from the other models`,
        span,
        "charts are compared on the same channels, with the same losses and capacities",
      );
    }
  }
  return medium;
}

function atomOf(model: Model, medium: Medium, question: Question, meter: Meter): Atom {
  if (model.kind === "cuts") return { kind: "cuts", formula: (model as CutsModel).formula };
  if (model.kind === "registers") {
    const automaton = (model as RegisterModel).automaton(meter);
    return { kind: "words", system: asFiniteSystem(model.name, automaton, question.span) };
  }
  const system = messageSystemOf(model);
  const atom = system ? { kind: "system" as const, system } : (model as GraphsModel).atom(meter);
  if (atom.kind === "system") return { ...atom, system: renumberedSystem(atom.system, medium) };
  if (atom.kind !== "behaviour") return { kind: "architecture" };
  return { ...atom, events: renumberedEvents(atom.events, ownMedium(model)!, medium) };
}

function wordAtom(word: Word): Atom {
  const locations = range(word.length + 1).map(String);
  const transitions = word.map(({ name, values }, from) => ({
    process: 0,
    from,
    to: from + 1,
    event: letterOf(name, values.length),
  }));
  const processes = [{ name: "word", locations, initial: [0], final: [word.length] }];
  return { kind: "words", system: { processes, channels: [], variables: [], transitions } };
}

function aboutCharts(sought: Behaviours, question: Question): (meter: Meter) => EmptyClaim {
  const models = atomsOf(sought);
  const isInfinite = question.on === "infinite words";
  for (const model of models) {
    const isTranslated = (model as GraphsModel).construction?.startsWith("to");
    const isWords = model.kind === "registers" && !isInfinite;
    if (model.kind === "cuts" || isWords || (ownMedium(model) && !isTranslated)) continue;
    throw new InputError(
      `\`${model.name}\` cannot be part of a claim about cuts, capacities or lossy charts`,
      question.span,
      "such a claim takes systems, architectures, behaviours, `ltl` with `<…>` and, on finite words, finite automata",
    );
  }
  const medium = commonMedium(models, question);
  return (meter) => {
    const atoms = new Map<Model, Atom>();
    const named = mapAtoms(sought, (model): Atom =>
      getOrCreate(atoms, model, () => atomOf(model, medium, question, meter)),
    );
    const language = question.kind === "accepts" ? and([named, wordAtom(question.word)]) : named;
    return { kind: "empty", language, medium, labels: labelsOf(question.alphabet), isInfinite };
  };
}

function claimOf(question: Question): ((meter: Meter) => Claim) | undefined {
  const sought = question.kind === "accepts" ? question.subject : refuting(question);
  const models = atomsOf(sought ?? question.subject);
  const isLossy = (model: Model): boolean =>
    ownMedium(model)?.structures.some(({ lossy }) => lossy) ?? false;
  const isOwn =
    (models.some(isLossy) && models.some(({ kind }) => kind === "graphs")) ||
    models.some(({ kind }) => OWN.includes(kind)) ||
    (question.on === "infinite words" && models.length > 0 && models.every(ownMedium));
  if (!isOwn) return undefined;
  if (
    question.kind === "accepts" &&
    models.some(({ kind, isSpecimen }) => kind === "cuts" || isSpecimen)
  )
    throw new InputError("a formula on cuts accepts a `behaviour`, not a word", question.span);
  if (sought !== undefined) return aboutCharts(sought, question);
  const system = question.on === undefined ? messageSystemOf(question.subject) : undefined;
  if (system === undefined) return undefined;
  if (question.kind === "property" && question.name === "terminating")
    return () => ({ kind: "terminating", system });
  if (question.kind !== "never") return undefined;
  const condition = conditionOf(question.condition, question.scope, indexed(system.variables), {
    system,
    qualified: true,
  });
  return () => ({ kind: "never", system, condition });
}

export function pose(question: Question): PosedProblem | undefined {
  const draft = claimOf(question);
  if (draft === undefined) return undefined;
  const models = atomsOf(refuting(question) ?? question.subject) as Partial<
    Omit<GraphsModel & Omit<RegisterModel, "kind">, "kind">
  >[];
  const trusts = [...new Set(models.flatMap((one) => one.construction ?? one.constructions ?? []))];
  // A fault is reported before any check runs, unless that takes a construction.
  const early = trusts.length === 0 ? draft(new Meter()) : undefined;
  const posed =
    (buffers?: number): PosedProblem =>
    (meter) =>
      problemOf(
        { claim: { ...(early ?? draft(meter)), buffers }, isNegated: question.kind === "accepts" },
        trusts,
      );
  const within: PosedProblem["within"] = ({ name, size }) =>
    name === "buffers" ? posed(size) : undefined;
  return Object.assign(posed(), { within });
}
