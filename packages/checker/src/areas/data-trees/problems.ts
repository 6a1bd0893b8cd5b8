import { mergeEvents } from "@myriad/alternating-automata/model";
import type {
  TreeBehaviour,
  TreeClaim,
  TreeEvidence,
  XmlBehaviour,
} from "@myriad/alternating-automata/trees";
import {
  atomsOf,
  InputError,
  mapAtoms,
  type Meter,
  negateVerdict,
  type Outcome,
  TRUE,
} from "@myriad/core";
import type { Forest, XmlTree } from "@myriad/data-words";
import type { Answer, Behaviours, Model, PosedProblem, Question, Trace } from "../../problem.js";
import { constructionsOf } from "../alternation/models.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";
import { located } from "../registers/models.js";
import { builderOf, sortOf, xmlBehaviourOf } from "./behaviours.js";
import { type Built, isOnDocuments, isOwn, loadEngine, type XmlModel } from "./models.js";
import { poseProperty } from "./properties.js";
import { type Input, ROUTES } from "./routes.js";
import { type Finding, traceOfMembership, traceOfStrategy, traceOfWitness } from "./trace.js";
import { documentOf, treeOf } from "./xml.js";

type Behaviour = TreeBehaviour | XmlBehaviour;

interface Prepared {
  readonly claim: TreeClaim;
  readonly behaviours: ReadonlyMap<Model, Behaviour>;
}

/** The tree or document that follows `accepts`, in each form that some model reads. */
type Given = { readonly tree?: Forest; readonly document?: XmlTree };

function preparing(
  question: Question,
  whole: Behaviours,
  given?: Given,
): (meter: Meter) => Promise<Prepared> {
  const { span, props } = question;
  const models = atomsOf(whole);
  const trees = question.on === "infinite trees" && !given ? "infinite" : "finite";
  const others = models.filter((model) => !isOnDocuments(model));
  const builders = new Map(others.map((model) => [model, builderOf(model, span)]));
  if (!given && others.length > 0 && others.length < models.length)
    throw new InputError(
      `\`${others[0].name}\` speaks of data trees, and so meets queries and DTDs only in \`accepts\``,
      span,
    );
  return async (meter) => {
    const engine = await loadEngine();
    const built = new Map<Model, Built>();
    for (const [model, build] of builders) built.set(model, build(engine, meter, trees));
    const behaviours = new Map<Model, Behaviour>(
      models.map((model) => [model, built.get(model)?.behaviour ?? xmlBehaviourOf(model)]),
    );
    const language = mapAtoms<Model, Behaviour>(whole, (model) => behaviours.get(model)!);
    if (given) return { behaviours, claim: { kind: "accepts", language, ...given } };
    if (others.length === 0 && (models.length > 0 || (!props && question.alphabet.length === 0)))
      return { behaviours, claim: { kind: "noDocument", language, trees } as TreeClaim };
    const own = [...built.values()].flatMap(({ events }) => (events ? [events] : []));
    if (props && own.length > 0 && own.length < built.size)
      throw new InputError("a system with events of its own cannot be combined with `props`", span);
    const declared = [question.alphabet, ...others.map(({ events }) => events)];
    const events = mergeEvents(
      own.length > 0 && own.length === built.size ? own : [...declared, ...own],
    );
    if (!props && events.length === 0 && own.length === 0)
      throw new InputError("a tree needs events, and this file declares none", span);
    const alphabet = props && own.length === 0 ? { props } : { events };
    return { behaviours, claim: { kind: "noTree", language, alphabet, trees } as TreeClaim };
  };
}

async function traceOf(
  { claim, behaviours }: Prepared,
  evidence: TreeEvidence,
  meter: Meter,
): Promise<Trace | undefined> {
  if (evidence.kind === "antichain") return undefined;
  if (evidence.kind === "strategy") return traceOfStrategy(evidence.isFinite, evidence.opening);
  const { acceptsSpecimen, specimenFor } = await import("@myriad/alternating-automata/trees/model");
  const findings = [...behaviours]
    .filter(([model]) => claim.kind !== "accepts" || isOnDocuments(model))
    .map(([{ name }, behaviour]): Finding => {
      const specimen =
        evidence.kind === "specimen"
          ? evidence.specimen
          : specimenFor(claim as TreeClaim & { kind: "accepts" }, behaviour, meter);
      return { name, behaviour, specimen, accepts: acceptsSpecimen(behaviour, specimen, meter) };
    });
  return evidence.kind === "specimen"
    ? traceOfWitness(evidence.specimen, findings, meter)
    : traceOfMembership(findings, meter);
}

/** @param isInverted Whether the question holds if the claim fails. */
function posing(
  question: Question,
  whole: Behaviours,
  given?: Given,
  isInverted = false,
): PosedProblem {
  const prepare = preparing(question, whole, given);
  const turned = (verdict: Answer["verdict"]): Answer["verdict"] =>
    isInverted ? (negateVerdict(verdict) as Answer["verdict"]) : verdict;
  return () => {
    let trace: Trace | undefined;
    const input: Input = {
      isMembership: given !== undefined,
      async decide(meter): Promise<Outcome<unknown>> {
        const [prepared, { decideOnTrees }] = [await prepare(meter), await loadEngine()];
        const outcome = located(question.span, () =>
          decideOnTrees(prepared.claim, { budget: meter }),
        );
        if (outcome.verdict === "unknown") return outcome;
        trace = await traceOf(prepared, outcome.evidence!, meter);
        return { ...outcome, verdict: turned(outcome.verdict) };
      },
    };
    return {
      input,
      routes: ROUTES,
      trusts: [...new Set(atomsOf(whole).flatMap(constructionsOf))],
      trustsIn: ({ evidence }) =>
        /^(antichain|strategy)$/.test((evidence as TreeEvidence | undefined)?.kind ?? "")
          ? ["the translation to threads, and their steps"]
          : [],
      certify: ({ verdict, evidence }, meter) =>
        certifying(async ({ certifyDataTreeClaim }) =>
          certifyDataTreeClaim(
            (await prepare(meter)).claim,
            { verdict: turned(verdict), evidence },
            meter,
          ),
        ),
      trace: () => trace,
      value: () => undefined,
    };
  };
}

/** `L accepts d` arrives as the question whether L and the document have nothing in common. */
function poseDocument(question: Question, whole: Behaviours, xml: XmlModel): PosedProblem {
  const parts = "operands" in whole && whole.kind === "and" ? whole.operands : [whole];
  const language = mapAtoms<Model, Model>(whole, (model) => (model === xml ? TRUE : model));
  if (
    question.kind !== "empty" ||
    parts.at(-1) !== xml ||
    atomsOf(language).some(({ kind }) => kind === "xml")
  )
    throw new InputError(
      `\`${xml.name}\` is a document, and can only follow \`accepts\` or \`rejects\``,
      question.span,
    );
  const { document } = xml;
  return posing(question, language, { document, tree: treeOf(document, question.alphabet) }, true);
}

export function pose(question: Question): PosedProblem | undefined {
  if (question.kind === "property") return poseProperty(question, question.name);
  const whole = question.kind === "acceptsTree" ? question.subject : refuting(question);
  if (whole === undefined) return undefined;
  const { on, alphabet, span } = question;
  const models = atomsOf(whole);
  // The automata of `mso` decide more on finite trees than two variables can say.
  const isTaken =
    on === "infinite trees" ||
    (on === "finite trees" && (models.length === 0 || models.some(({ kind }) => kind !== "mso")));
  if (!models.some(isOwn) && !(isTaken && models.every(sortOf))) return undefined;
  const xml = models.find(({ kind }) => kind === "xml");
  if (xml) return poseDocument(question, whole, xml as XmlModel);
  if (question.kind !== "acceptsTree") return posing(question, whole);
  const { tree } = question;
  const document = models.some(isOnDocuments) ? documentOf(tree, alphabet, span) : undefined;
  return posing(question, whole, { tree, document });
}
