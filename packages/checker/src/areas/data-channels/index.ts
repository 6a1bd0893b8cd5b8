import { and, InputError, or, TRUE } from "@myriad/core";
import { writeDot } from "@myriad/counter-systems/channels";
import type { Bounds, ChannelSystem } from "@myriad/counter-systems/channels/model";
import type { Claim, Evidence, Target } from "@myriad/underapproximation/data-channels/model";
import type { Area } from "../../area.js";
import type { PosedProblem, Problem, Question } from "../../problem.js";
import { conditionWithData, type DataModel, indexed } from "../channels/model.js";
import { dataLabels } from "./labels.js";
import { ROUTES } from "./routes.js";
import { traceOf } from "./trace.js";

const TRUSTS: Partial<Record<Evidence["kind"], string>> = {
  sets: "the steps and inclusions of sets of configurations",
  reduction: "the reduction to plain messages",
};

function problemOf(claim: Claim, arrange: DataModel["arrange"]): Problem<Claim> {
  return {
    input: claim,
    routes: ROUTES,
    trusts: [],
    trustsIn: ({ evidence }) =>
      [TRUSTS[(evidence as Evidence | undefined)?.kind ?? "run"] ?? []].flat(),
    certify: async (answer, meter) =>
      (await import("@myriad/certify")).certifyDataChannelClaim(claim, answer, meter),
    trace: ({ evidence }) => traceOf(claim, evidence as Evidence | undefined, arrange),
    value: () => undefined,
  };
}

/** `undefined` if acceptance also depends on the channels. */
function acceptance({
  processes,
  channels,
  finalIf = TRUE,
  acceptsLeftovers,
}: ChannelSystem): Target | undefined {
  if (!acceptsLeftovers && channels.some(({ lossy }) => !lossy)) return undefined;
  const ends = processes.map(({ final }, process) =>
    or(final.map((location): Target => ({ kind: "at", process, location }))),
  );
  return and([...ends, finalIf]);
}

function pose(question: Question): PosedProblem | undefined {
  if (question.subject.kind !== "dataChannels") return undefined;
  const { data: system, qualified, arrange } = question.subject as DataModel;
  const { plain } = system;
  const registers = new Map(system.registers.map((name, index) => [name, index]));
  const condition =
    question.kind === "never"
      ? conditionWithData(
          question.condition,
          question.scope,
          indexed(plain.variables),
          { system: plain, qualified },
          registers,
        )
      : question.kind === "empty" && acceptance(plain);
  if (!condition)
    throw new InputError(
      "a model with queues and registers takes `reaches`, `never` and, if its queues are lossy, `empty`",
      question.span,
    );
  const posed =
    (within: Bounds): PosedProblem =>
    () =>
      problemOf({ kind: "never", system, condition, within }, arrange);
  const within: PosedProblem["within"] = ({ name, size, span }) => {
    if (name === "buffers") return posed({ buffers: size });
    if (name !== "phases" || plain.channels.some(({ lossy }) => !lossy)) return undefined;
    if (size === 0) throw new InputError("a run has at least one phase", span);
    return posed({ phases: size });
  };
  return Object.assign(posed({}), { within });
}

/** Its models come from the channels' `system` and `automaton`. */
export const dataChannels: Area = {
  writers: [
    {
      format: "dot",
      write(subject) {
        if (subject.kind !== "dataChannels") return undefined;
        return writeDot((subject as DataModel).data.plain, dataLabels(subject as DataModel));
      },
    },
  ],
  procedures: ROUTES,
  pose,
};
