import { BudgetExhausted, type Meter } from "@myriad/core";
import { decide } from "@myriad/counter-systems";
import type { Step as NetStep } from "@myriad/counter-systems/model";
import type { Proof, Run, Step } from "../model/evidence.js";
import type { Machine } from "../model/machine.js";
import { type BagNet, netOf } from "../model/net.js";
import { stepOf } from "../stacks/witness.js";

export type BagResult =
  { readonly run: Run } | { readonly proof?: Proof } | { readonly reason: string };

/** Gathers the events of each transition where it has its last read or, without one, its first event. */
function runOf({ origins, spaces }: BagNet, firings: readonly NetStep[], meter: Meter): Run {
  const starts = spaces.map(() => 0);
  const transitions: { time: number; steps: Step[] }[] = [];
  const current: (typeof transitions)[number][] = [];
  let time = 0;
  const fire = (rule: number): void => {
    const { line, ...origin } = origins[rule];
    if ("start" in origin) return void (starts[line] = origin.start);
    const { edge } = origin;
    if (!spaces[line].isBusy(edge.from)) transitions.push((current[line] = { time, steps: [] }));
    if (!edge.writes) current[line].time = time;
    current[line].steps.push(stepOf(edge));
    time++;
  };
  const perform = (list: readonly NetStep[]): void => {
    for (const { do: what, times = "1" } of list) {
      for (let left = BigInt(times); left > 0n; left--) {
        meter.tick();
        if (typeof what === "number") fire(what);
        else perform(what);
      }
    }
  };
  perform(firings);
  return {
    start: starts.reduce((number, start, line) => number * spaces[line].initial.length + start, 0),
    segments: [],
    steps: transitions.sort((a, b) => a.time - b.time).flatMap(({ steps }) => steps),
  };
}

/** Asks the net in which every structure is a bag. A run of it is the machine's only if they all are. */
export async function askNet(machine: Machine, meter: Meter): Promise<BagResult> {
  const net = netOf(machine, meter);
  const answer = await decide(net.claim, meter);
  if (answer.verdict === "unknown") {
    if (answer.exhausted) throw new BudgetExhausted(answer.exhausted, answer.reason);
    return { reason: answer.reason };
  }
  const { evidence } = answer;
  if (answer.verdict === "holds") return { proof: evidence && { kind: "net", evidence } };
  if (evidence?.kind !== "run") throw new Error("a net fails without a run");
  return { run: runOf(net, evidence.run.steps, meter) };
}
