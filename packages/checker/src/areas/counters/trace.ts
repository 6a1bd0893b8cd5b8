import { Meter, range } from "@myriad/core";
import type { Answer } from "@myriad/counter-systems";
import {
  asWorkflow,
  type Claim,
  type Evidence,
  initialMarking,
  type Net,
  perform,
  type Run,
  ruleAt,
  type Step,
} from "@myriad/counter-systems/model";
import type { Trace } from "../../problem.js";

const ROWS_AT_EACH_END = 25;

/** A net with more places gets one column, which lists what changed. */
const MAX_PLACE_COLUMNS = 8;

function describeStep(net: Net, { do: body, times }: Step): string {
  const name =
    typeof body === "number"
      ? ruleAt(net, body)!.name
      : body.map((step) => describeStep(net, step)).join(" ");
  const needsBrackets = typeof body !== "number" || (times !== undefined && name.includes(" "));
  return `${needsBrackets ? `[${name}]` : name}${times === undefined ? "" : `^${times}`}`;
}

function tabulate(net: Net, run: Run, loop: readonly Step[]): Trace["table"] {
  const { places } = net;
  const counters = range(places.length).filter((place) => !places[place].isControl);
  const hasControl = counters.length < places.length;
  const isWide = counters.length > MAX_PLACE_COLUMNS;
  const marking = initialMarking(net, run)!;
  const cells = (before: readonly bigint[]): string[] => {
    const control = hasControl
      ? [places.find(({ isControl }, place) => isControl && marking[place] > 0n)!.name]
      : [];
    if (!isWide) return [...control, ...counters.map((place) => `${marking[place]}`)];
    const changed = counters.filter((place) => marking[place] !== (before[place] ?? 0n));
    return [
      ...control,
      changed.map((place) => `${places[place].name}=${marking[place]}`).join(" "),
    ];
  };
  const columns = [
    "step",
    "fires",
    ...(hasControl ? ["location"] : []),
    ...(isWide ? ["changes"] : counters.map((place) => places[place].name)),
  ];
  const rows = [["0", "(start)", ...cells([])]];
  const steps = [...run.steps, ...loop];
  const skipped = Math.max(0, steps.length - 2 * ROWS_AT_EACH_END);
  const meter = new Meter();
  steps.forEach((step, at) => {
    const isShown = at < ROWS_AT_EACH_END || at >= ROWS_AT_EACH_END + skipped;
    const before = isShown ? [...marking] : [];
    perform(net, marking, [step], meter);
    if (isShown)
      rows.push([
        `${at + 1}${at >= run.steps.length ? " (loop)" : ""}`,
        describeStep(net, step),
        ...cells(before),
      ]);
    else if (at === ROWS_AT_EACH_END)
      rows.push(columns.map((_, column) => ["…", `(${skipped} more)`][column] ?? ""));
  });
  return { columns, rows };
}

export type Found = Evidence | NonNullable<Answer["outline"]>;

const ENDINGS: Partial<Record<Claim["kind"], string>> = {
  deadlockFree: "is stuck",
  oneSafe: "has several tokens on one place",
  sound: "has ended a case, with tokens left over,",
};

function traceOfDeadRule(
  kind: Claim["kind"],
  given: Net,
  { rule, run }: Found & { kind: "dead" },
): Trace {
  const net = kind === "sound" ? asWorkflow(given).restarting : given;
  const what =
    rule < given.rules.length
      ? `\`${net.rules[rule].name}\` can never fire`
      : "The case can never end";
  return run?.steps.length
    ? { summary: `${what} after these steps.`, table: tabulate(net, run, []) }
    : { summary: `${what}.` };
}

/** Explains a witness. Certificates have nothing to show. */
export function traceOf(
  { kind, net }: Claim,
  name: string,
  evidence: Found | undefined,
): Trace | undefined {
  if (evidence?.kind === "unlimited") {
    return {
      summary: `\`${net.places[evidence.place].name}\` can hold any number of tokens before the first step.`,
    };
  }
  if (evidence?.kind === "run") {
    return {
      summary: `${name} ${ENDINGS[kind] ?? "meets the condition"} after these steps.`,
      table: tabulate(kind === "sound" ? asWorkflow(net).net : net, evidence.run, []),
    };
  }
  if (evidence?.kind === "dead") return traceOfDeadRule(kind, net, evidence);
  if (evidence?.kind !== "pump") return undefined;
  const ending = kind === "bounded" ? ", and has more tokens after each round" : "";
  return {
    summary: `${name} can repeat the steps from ${evidence.run.steps.length + 1} on for ever${ending}.`,
    table: tabulate(net, evidence.run, evidence.loop),
  };
}
