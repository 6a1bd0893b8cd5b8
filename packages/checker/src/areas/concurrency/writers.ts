import { dotGraph, dotLabel, type Meter } from "@myriad/core";
import { writeDot } from "@myriad/counter-systems/channels";
import type { Condition } from "@myriad/counter-systems/channels/model";
import { formatName } from "@myriad/data-words";
import { formatCombination, formatMso } from "@myriad/logics/mso";
import { formatPdl } from "@myriad/logics/pdl";
import {
  type Architecture,
  architectureOf,
  type Atom,
  type Behaviour,
  type Graph,
  successors,
  type System,
} from "@myriad/underapproximation/model";
import type { Writer } from "../../area.js";
import type { Behaviours, Model } from "../../problem.js";
import { type CographModel, type GraphsModel, meaningOf } from "./model.js";
import { declarationsOf, formatUse, statementsOf } from "./text.js";

const block = (head: string, lines: readonly string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  "}",
];

/** A system from `synthesize`, whose only variable, if it has one, is the shared state. */
function synthesizedText(name: string, system: System): string[] {
  const architecture = architectureOf(system);
  const { processes, variables, transitions, finalIf } = system;
  const condition = (whole: Condition): string =>
    formatCombination(whole, (atom: Exclude<Condition, { kind: "not" | "and" | "or" }>) =>
      atom.kind === "at"
        ? `${formatName(processes[atom.process].name)}.${processes[atom.process].locations[atom.location]}`
        : `state == ${(atom.test as { right: number }).right}`,
    );
  const bodies = processes.map(({ locations }) => [
    `initial ${locations[0]}`,
    `final ${locations.join(", ")}`,
  ]);
  for (const {
    process,
    from,
    to,
    event,
    receives = [],
    guard,
    sends = [],
    updates = [],
  } of transitions) {
    const uses = (list: readonly { channel: number; name?: string }[], writes: boolean): string[] =>
      list.flatMap((one) =>
        formatUse({ process, structure: one.channel, writes }, architecture, one.name!),
      );
    const actions = [...uses(sends, true), ...updates.map(({ value }) => `state := ${value}`)];
    const { locations } = processes[process];
    const clauses = [
      ...uses(receives, false),
      ...(guard ? [`if ${condition(guard)}`] : []),
      ...(actions.length > 0 ? [`do ${actions.join(", ")}`] : []),
    ];
    bodies[process].push(
      [`${locations[from]} -> ${locations[to]} on ${formatName(event!)}`, ...clauses].join(" "),
    );
  }
  return block(`system ${name}`, [
    ...declarationsOf(architecture),
    ...variables.map(({ high }) => `var state: 0..${high} = 0`),
    ...processes.flatMap((process, at) => block(`process ${formatName(process.name)}`, bodies[at])),
    `final if ${condition(finalIf!)}`,
  ]);
}

function textOf(atom: Atom, architecture: Architecture, name: string): string[] {
  switch (atom.kind) {
    case "system":
      return synthesizedText(name, atom.system);
    case "pdl":
      return [`pdl ${name} = ${formatPdl(atom.formula)}`];
    case "mso":
      return [`mso ${name} = ${formatMso(atom.formula)}`];
    default:
      return block(
        `${atom.kind} ${name}`,
        statementsOf(atom.kind === "behaviour" ? atom.events : [], architecture),
      );
  }
}

export function behaviourDot(events: Behaviour, architecture: Architecture): string {
  const { processes, structures, serial } = architecture;
  const next = successors(events, architecture);
  return dotGraph([
    "node [shape=box, style=rounded, height=0.3]",
    ...events.flatMap(({ process, label = "", structure, writes, partner }, at) => [
      `n${at} [${dotLabel([`${processes[process]}: ${label}`])}, group=${serial ? 0 : process}]`,
      ...(next[at] < 0 ? [] : [`n${at} -> n${next[at]} [weight=8]`]),
      ...(writes && partner !== undefined
        ? [`n${at} -> n${partner} [${dotLabel([structures[structure!].name])}, style=dashed]`]
        : []),
    ]),
  ]);
}

function graphDot({ labels, edges }: Graph): string {
  return dotGraph([
    ...labels.map((label, at) => `n${at} [${dotLabel([label])}]`),
    ...edges.map(([one, other]) => `n${one} -> n${other} [dir=none]`),
  ]);
}

function dotOf(subject: Behaviours, _: string, meter: Meter): string | undefined {
  if (subject.kind === "cograph") return graphDot((subject as CographModel).graph);
  if (subject.kind !== "system" && subject.kind !== "graphs") return undefined;
  const meaning = meaningOf(subject as Model)!;
  if (meaning.construction?.startsWith("to")) return undefined;
  const atom = meaning.atom(meter);
  if (atom.kind === "behaviour") return behaviourDot(atom.events, meaning.architecture!);
  if (atom.kind !== "system") return undefined;
  return writeDot({
    ...atom.system,
    channels: atom.system.structures.map(({ name }) => ({ name, lossy: false })),
  });
}

export const WRITERS: readonly Writer[] = [
  { format: "dot", write: dotOf },
  {
    format: "myr",
    write(subject, name, meter) {
      if (subject.kind !== "graphs") return undefined;
      const { atom, architecture } = subject as GraphsModel;
      return `${textOf(atom(meter), architecture, formatName(name)).join("\n")}\n`;
    },
  },
];
