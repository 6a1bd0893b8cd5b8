import { type IntegerExpression, printable } from "@myriad/core";
import type { ChannelSystem, Condition, Transition } from "./model/index.js";

function formatInteger(expression: IntegerExpression, names: readonly string[]): string {
  if (typeof expression === "number") return `${expression}`;
  if ("variable" in expression) return names[expression.variable];
  const [left, right] = [expression.left, expression.right].map((side) => {
    const text = formatInteger(side, names);
    return typeof side === "object" && "operator" in side ? `(${text})` : text;
  });
  return `${left} ${expression.operator} ${right}`;
}

/** What a transition does with data values, as text: those of its event, receives and sends, and the rest. */
export interface DataLabels {
  readonly event: readonly string[];
  readonly taken: readonly (readonly string[])[];
  readonly given: readonly (readonly string[])[];
  readonly clauses: readonly string[];
  /** The plain and the data values of a message, in the order in which to show them. */
  arrange(
    channel: number,
    name: string,
    plain: readonly string[],
    data: readonly string[],
  ): string[];
}

function clausesOf(system: ChannelSystem, transition: Transition, data?: DataLabels): string[] {
  const { processes, channels, variables } = system;
  const { event, receives = [], guard, sends = [], updates = [] } = transition;
  const own = `${processes[transition.process].name}.`;
  const names = [
    ...variables.map(({ name }) => (name.startsWith(own) ? name.slice(own.length) : name)),
    ...receives.flatMap(({ fields = [] }) => fields),
  ];
  const integer = (expression: IntegerExpression): string => formatInteger(expression, names);
  const list = (items: readonly string[]): string => (items.length ? `(${items.join(", ")})` : "");
  const condition = (part: Condition): string => {
    if (part.kind === "variables") return integer(part.test);
    if (part.kind === "not") return `!(${condition(part.operand)})`;
    if (part.kind === "at") {
      return `${processes[part.process].name}.${processes[part.process].locations[part.location]}`;
    }
    const operands = part.operands.map((one) =>
      "operands" in one ? `(${condition(one)})` : condition(one),
    );
    return operands.join(part.kind === "and" ? " & " : " | ") || `${part.kind === "and"}`;
  };
  return [
    ...(event === undefined ? [] : [event + list(data?.event ?? [])]),
    ...receives.map(
      ({ channel, name = "_", fields = [] }, at) =>
        `${channels[channel].name} ? ${name}${list(data?.arrange(channel, name, fields, data.taken[at]) ?? fields)}`,
    ),
    ...(guard === undefined ? [] : [`if ${condition(guard)}`]),
    ...sends.map(
      ({ channel, name, values }, at) =>
        `${channels[channel].name} ! ${name}${list(data?.arrange(channel, name, values.map(integer), data.given[at]) ?? values.map(integer))}`,
    ),
    ...updates.map(({ variable, value }) => `${names[variable]} := ${integer(value)}`),
    ...(data?.clauses ?? []),
  ];
}

/** Graphviz would read quotes, backslash codes and entities in a name. */
function quoted(lines: readonly string[]): string {
  const escaped = lines.map((line) =>
    printable(line).replace(/["&\\]/g, (sign) => ({ '"': '\\"', "&": "&amp;" })[sign] ?? "\\\\"),
  );
  return `"${escaped.join("\\n")}"`;
}

/** A Graphviz drawing with a box for each process. Final locations are doubled unless all are. */
export function writeDot(system: ChannelSystem, data: readonly DataLabels[] = []): string {
  const lines = [
    "rankdir=LR",
    ...["graph", "node"].map((part) => `${part} [fontname="Helvetica"]`),
    'edge [fontname="Helvetica", fontsize=10]',
  ];
  system.processes.forEach(({ name, locations, initial, final }, process) => {
    const doubled = new Set(final.length < locations.length ? final : []);
    lines.push(`subgraph cluster${process} {`, `  label=${quoted([name])}`);
    locations.forEach((location, at) => {
      const rings = doubled.has(at) ? 2 : 1;
      lines.push(`  p${process}_${at} [label=${quoted([location])}, peripheries=${rings}]`);
    });
    for (const at of initial) {
      const start = `start${process}_${at}`;
      lines.push(`  ${start} [shape=point]`, `  ${start} -> p${process}_${at}`);
    }
    lines.push("}");
  });
  for (const [at, transition] of system.transitions.entries()) {
    const { process, from, to } = transition;
    const label = quoted(clausesOf(system, transition, data[at]));
    lines.push(`p${process}_${from} -> p${process}_${to} [label=${label}]`);
  }
  return `digraph {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}
