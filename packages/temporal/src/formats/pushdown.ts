import { atomsOf, InputError } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import type { PushdownAutomaton, StackAtom } from "../model/pushdown.js";

const KEYWORDS = new Set([
  "on",
  "if",
  "do",
  "for",
  "initial",
  "final",
  "stack",
  "pop",
  "peek",
  "push",
  "empty",
  "true",
  "false",
]);

/** A result of `toPushdown` as a `.myr` file. */
export function writePlainPushdown(
  { skeleton, symbols, bottom, actions, accepting }: PushdownAutomaton,
  name = "M",
): string {
  const { events, locations, registers, variables, starts, transitions } = skeleton;
  if (registers.length + variables.length > 0)
    throw new InputError("only a plain pushdown system can be written");
  const quote = (text: string): string => formatName(text, KEYWORDS);
  const withValues = (text: string, values: readonly string[]): string =>
    quote(text) + (values.length > 0 ? `(${values.join(", ")})` : "");
  const final = atomsOf<StackAtom>(accepting).flatMap((atom) =>
    atom.kind === "at" ? [quote(locations[atom.location])] : [],
  );
  const steps = transitions.map(({ from, to, event }, index) => {
    const { top, pushes } = actions[index];
    return [
      `${quote(locations[from])} -> ${quote(locations[to])}`,
      ...(event === null ? [] : [`on ${quote(events[event].name)}`]),
      ...(top === undefined
        ? []
        : [`${top.pops ? "pop" : "peek"} s ${quote(symbols[top.symbol].name)}`]),
      ...(pushes.length === 0
        ? []
        : [`do ${pushes.map(({ symbol }) => `push s ${quote(symbols[symbol].name)}`).join(", ")}`]),
    ].join(" ");
  });
  const body = [
    `stack s${bottom === undefined ? "" : ` = ${quote(symbols[bottom[0]].name)}`}`,
    `initial ${starts.map(({ to }) => quote(locations[to])).join(", ")}`,
    `final ${final.join(", ")}`.trim(),
    ...steps,
  ];
  const declared = events.map((event) =>
    withValues(
      event.name,
      event.parameters.map((one) => quote(one || "v")),
    ),
  );
  return [
    ...(events.length > 0 ? [`events ${declared.join(", ")}`, ""] : []),
    `automaton ${quote(name)} {`,
    ...body.map((line) => `  ${line}`),
    "}\n",
  ].join("\n");
}
