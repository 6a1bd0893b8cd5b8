import { atomsOf, clausesOf, InputError, Meter } from "@myriad/core";
import { subformulas } from "@myriad/logics/mso";
import { pdlParts } from "@myriad/logics/pdl";
import { type Atom, type Bound, type Claim, faultIn } from "@myriad/underapproximation/model";
import type { Behaviours, Model, PosedProblem, Problem, Question } from "../../problem.js";
import { pose as poseOnChannels } from "../channels/problems.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";
import { located } from "../registers/models.js";
import {
  aboutBehaviours,
  aboutGraphs,
  aboutOneModel,
  commonArchitecture,
  type Draft,
} from "./claims.js";
import { labelsOf, type Meaning, meaningOf } from "./model.js";
import { type Finding, ROUTES, trustsIn } from "./routes.js";
import { traceOf } from "./trace.js";

function problemOf(
  claim: Claim,
  names: ReadonlyMap<Atom, string>,
  trusts: readonly string[],
): Problem<Claim> {
  return {
    input: claim,
    routes: ROUTES,
    trusts,
    trustsIn: (answer) => trustsIn(claim, answer as Finding),
    certify: (answer, meter) =>
      certifying(async ({ certifyConcurrentClaim }) =>
        certifyConcurrentClaim(
          claim,
          answer,
          meter,
          (await import("@myriad/underapproximation")).termAutomaton,
        ),
      ),
    trace: (answer) => traceOf(claim, answer as Finding, names),
    value: (answer) => (answer as Finding).value,
  };
}

/** Events with values label no vertex, so a formula about one would be false without a word of warning. */
function valueFault(claim: Claim, alphabet: Question["alphabet"]): string | undefined {
  const atoms = claim.kind === "empty" ? atomsOf(claim.language) : [];
  const parts = [
    ...(claim.kind === "noGraph" ? subformulas(claim.formula) : []),
    ...atoms.flatMap((atom) => (atom.kind === "mso" ? [...subformulas(atom.formula)] : [])),
    ...atoms.flatMap((atom) => (atom.kind === "pdl" ? [...pdlParts(atom.formula)] : [])),
  ];
  const labels = labelsOf(alphabet);
  const event = alphabet.find(
    ({ name }) =>
      !labels.includes(name) && parts.some((part) => part.kind === "label" && part.name === name),
  );
  return event && `\`${event.name}\` has values, which the events of a graph cannot have`;
}

function posed(draft: Draft, { span, bound, alphabet }: Question): PosedProblem {
  const complete = (meter: Meter): Problem<Claim> => {
    const names = new Map<Atom, string>();
    const plain = located(span, () => draft.claim(meter, names));
    const within = bound && { name: bound.name as Bound["name"], size: bound.size };
    const claim = within && plain.kind !== "noGraph" ? { ...plain, within } : plain;
    const fault = faultIn(claim);
    if (fault !== undefined)
      throw new InputError(fault, bound && !faultIn(plain) ? bound.span : span);
    const stray = valueFault(claim, alphabet);
    if (stray !== undefined) throw new InputError(stray, span);
    return problemOf(claim, names, draft.constructions);
  };
  // A fault is reported before any check runs, unless that takes a construction.
  const early = draft.constructions.length === 0 ? complete(new Meter()) : undefined;
  return (meter) => early ?? complete(meter);
}

/** Whether the question is about the accepted runs of one system, which are the same as words or graphs. */
function isAboutRuns(sought: Behaviours): boolean {
  return (
    atomsOf(sought).length === 1 &&
    clausesOf(sought, new Meter()).every(({ negative }) => negative.length === 0)
  );
}

/** `isShared` if the procedures for channels answer the same question. */
function draftOf(question: Question): [draft: Draft, isShared: boolean] | undefined {
  const sought = refuting(question);
  if (sought === undefined) {
    const draft = question.on === undefined ? aboutOneModel(question) : undefined;
    return (
      draft && (question.bound && "isSpecimen" in question.subject ? undefined : [draft, true])
    );
  }
  const models = atomsOf(sought);
  if (question.on !== undefined || models.some(({ kind }) => kind === "cograph")) {
    const claim = aboutGraphs(sought, question);
    return claim && [{ constructions: [], claim: () => claim }, false];
  }
  if (models.every(({ kind }) => kind === "mso" || kind === "pdl")) return undefined;
  const meanings = new Map<Model, Meaning>();
  for (const model of models) {
    const meaning = meaningOf(model, question.span);
    if (meaning === undefined) return undefined;
    meanings.set(model, meaning);
  }
  const architecture = commonArchitecture(meanings, question.span)!;
  if (architecture instanceof InputError) {
    // Systems with queues alone can still be compared by their words.
    if (models.every(({ kind }) => kind === "channels")) return undefined;
    throw architecture;
  }
  return [
    aboutBehaviours(sought, meanings, architecture, labelsOf(question.alphabet)),
    isAboutRuns(sought),
  ];
}

export function pose(question: Question): PosedProblem | undefined {
  const [draft, isShared] = draftOf(question) ?? [];
  if (draft === undefined) return undefined;
  const onChannels = isShared ? poseOnChannels(question) : undefined;
  const unbounded = onChannels ?? posed(draft, question);
  const within: PosedProblem["within"] = (bound) => {
    const theirs = bound.name === "buffers" ? onChannels?.within?.(bound) : undefined;
    const [narrowed] = theirs ? [] : (draftOf({ ...question, bound }) ?? []);
    return theirs ?? (narrowed && posed(narrowed, { ...question, bound }));
  };
  return Object.assign((meter: Meter) => unbounded(meter), { within });
}
