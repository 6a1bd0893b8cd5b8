import {
  type Claim as ThreadClaim,
  Follower,
  fromRegisterAutomaton,
} from "@myriad/alternating-automata/model";
import { atomsOf, clausesOf, type Meter, type Outcome, Ration } from "@myriad/core";
import { decide } from "@myriad/register-automata";
import { summarize } from "@myriad/register-automata/model";
import { type Claim, methodFor } from "@myriad/temporal/model";
import type { Area } from "../../area.js";
import type { Answer, Behaviours, Model, Problem, Question, Route } from "../../problem.js";
import { refuting } from "../common/refutation.js";
import type { RegisterModel } from "../registers/models.js";
import { problemOf } from "./problems.js";
import { SATURATION } from "./routes.js";

/** The work that another area's search gets first. It settles most claims, and with shorter witnesses. */
const HEAD_START = 300_000;
/** On an undecidable claim, what the saturation gets next, and the products last. */
const [MIDDLE_TURN, LAST_TURN] = [600_000, 6_000_000];

const OWN_EVIDENCE = new Set(["reading", "generator", "antichains"]);

/** How another area's first route is run before the saturation of threads, and after it. */
interface Turns {
  /** `undefined` if the claim is still open. */
  first(route: Route<unknown>, input: unknown, meter: Meter): Promise<Outcome<unknown> | undefined>;
  last?: Route<unknown>["solve"];
}

/** The problem with a short attempt at it first, then the saturation of threads, then its own routes. */
function assisted(problem: Problem, own: () => Problem<ThreadClaim>, turns: Turns): Problem {
  const [route, ...others] = problem.routes.filter((one) => one.applies(problem.input));
  const brief: Route<unknown> = {
    ...route,
    solve: async (input, meter) =>
      (await turns.first(route, input, meter)) ?? {
        verdict: "unknown",
        method: route.method,
        reason: "",
      },
  };
  const saturation: Route<unknown> = {
    ...SATURATION,
    applies: () => true,
    async solve(_, meter) {
      const { decide } = await import("@myriad/alternating-automata");
      const outcome = await decide(own().input, { budget: meter, searchWork: MIDDLE_TURN });
      // It has limits of its own, such as on the number of propositions, that leave the others their turn.
      return outcome.verdict === "unknown" && outcome.exhausted === "memory"
        ? { ...outcome, exhausted: undefined }
        : outcome;
    },
  };
  const owner = ({ evidence }: Answer): Problem =>
    OWN_EVIDENCE.has((evidence as { kind?: string } | null | undefined)?.kind ?? "")
      ? own()
      : problem;
  return {
    ...problem,
    routes: [brief, saturation, { ...route, solve: turns.last ?? route.solve }, ...others],
    trustsIn: (answer) => owner(answer).trustsIn?.(answer) ?? [],
    certify: (answer, meter) => owner(answer).certify(answer, meter),
    trace: (answer) => owner(answer).trace(answer),
  };
}

function assisting(
  area: Area,
  isHard: (problem: Problem, whole: Behaviours, meter: Meter) => boolean,
  turns: Turns,
): Area {
  const pose = (question: Question): ReturnType<NonNullable<Area["pose"]>> => {
    const [posed, whole] = [area.pose!(question), refuting(question)];
    const fits = ({ kind }: Model): boolean => kind === "ltl" || kind === "registers";
    if (posed === undefined || whole === undefined || !atomsOf(whole).every(fits)) return posed;
    return Object.assign((meter: Meter) => {
      const problem = posed(meter);
      let own: Problem<ThreadClaim> | undefined;
      return isHard(problem, whole, meter)
        ? assisted(problem, () => (own ??= problemOf(question, whole, meter)), turns)
        : problem;
    }, posed);
  };
  return { ...area, pose };
}

/** Whether a nondeterministic automaton has to reject that has one register and does not guess. */
function rejectsWithOneRegister(whole: Behaviours, meter: Meter): boolean {
  const fits = (model: Model): boolean => {
    const automaton = (model as RegisterModel).automaton(meter);
    return (
      automaton.registers.length === 1 &&
      !summarize(automaton).usesHistory &&
      !summarize(automaton).guesses
    );
  };
  if (!atomsOf(whole).some(fits)) return false;
  const negated = new Set(clausesOf(whole, meter).flatMap(({ negative }) => negative));
  return [...negated].filter(fits).some((model) => {
    const automaton = (model as RegisterModel).automaton(meter);
    return (
      decide({ kind: "deterministic", automaton }, { budget: meter }).verdict === "fails" &&
      Follower.takes(fromRegisterAutomaton(automaton, meter))
    );
  });
}

/** Makes inclusion in a nondeterministic automaton with one register decided. */
export const assistingRegisters = (area: Area): Area =>
  assisting(area, (_, whole, meter) => rejectsWithOneRegister(whole, meter), {
    async first(route, input, meter) {
      const ration = new Ration(meter, HEAD_START);
      const outcome = await route.solve(input, ration);
      return outcome.verdict === "unknown" && (ration.isSpent || !outcome.exhausted)
        ? undefined
        : outcome;
    },
  });

/** A product that is sure to end is not cut short. */
const byProducts = async (
  input: unknown,
  budget: Meter,
  searchWork: number,
): Promise<Outcome<unknown>> =>
  (await import("@myriad/temporal")).decide(input as Claim, { budget, searchWork });

/** Makes the claims about `ltl` with one register decided. */
export const assistingTemporal = (area: Area): Area =>
  assisting(area, ({ input }) => methodFor(input as Claim) === "buchi-product", {
    async first(_, input, meter) {
      const outcome = await byProducts(input, meter, HEAD_START);
      return outcome.verdict === "unknown" && !outcome.exhausted ? undefined : outcome;
    },
    last: (input, meter) => byProducts(input, meter, LAST_TURN),
  });
