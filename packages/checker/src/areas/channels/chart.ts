import type { ChannelSystem, Message, Move } from "@myriad/counter-systems/channels/model";
import type { Chart } from "../../problem.js";

export const MAX_ROWS = 500;

type Arrow = {
  -readonly [Field in keyof Chart["messages"][number]]: Chart["messages"][number][Field];
};

export function formatMessage(message: Message): string {
  return message.replace(/\(\)$/, "");
}

/** Pairs each receive of a run with its send. A long run is cut short. */
export function chartOf(system: ChannelSystem, moves: readonly Move[], loop?: number): Chart {
  const { processes, channels, transitions } = system;
  const messages: Arrow[] = [];
  const inTransit = channels.map((): Arrow[] => []);
  const rows = moves.slice(0, MAX_ROWS).map(({ step, sent }, row) => {
    const { process, to, event, receives = [], sends = [] } = transitions[step.transition];
    receives.forEach(({ channel }, at) => {
      for (const lost of inTransit[channel].splice(0, step.skipped?.[at] ?? 0)) lost.to = "lost";
      Object.assign(inTransit[channel].shift()!, { to: row, towards: process });
    });
    sends.forEach(({ channel }, at) => {
      const { name, receiver = process } = channels[channel];
      const label = `${name}: ${formatMessage(sent[at])}`;
      const arrow: Arrow = { label, from: row, towards: receiver, to: "pending" };
      messages.push(arrow);
      if (step.dropped?.includes(at)) arrow.to = "lost";
      else inTransit[channel].push(arrow);
    });
    return { lifeline: process, event, location: processes[process].locations[to] };
  });
  const lifelines = processes.map(({ name }) => name);
  return { lifelines, rows, messages, loop, omitted: moves.length - rows.length };
}
