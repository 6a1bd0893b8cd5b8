import { formatName } from "@myriad/data-words";
import type {
  Action,
  Architecture,
  Behaviour,
  Graph,
  Structure,
  Term,
} from "@myriad/underapproximation/model";

function verbOf({ kind }: Structure, writes = false): string {
  return kind === "stack" ? (writes ? "push" : "pop") : writes ? "send" : "recv";
}

/** `push s A` and the like, or nothing for an event without a structure. */
export function formatUse(
  { structure, writes }: Action,
  { structures }: Architecture,
  symbol: string,
): string[] {
  if (structure === undefined) return [];
  return [
    `${verbOf(structures[structure], writes)} ${formatName(structures[structure].name)} ${symbol}`,
  ];
}

export function declarationsOf({ processes, structures }: Architecture): string[] {
  return structures.map(({ kind, name, writer, reader }) => {
    const ends = (kind === "stack" ? [writer] : [writer, reader]).map((end) =>
      formatName(processes[end ?? 0]),
    );
    return `${kind} ${formatName(name)}${writer === undefined ? "" : `: ${ends.join(" -> ")}`}`;
  });
}

/** A name for the item of each event that has one, by the number of its write. */
export function itemNames(events: Behaviour): string[] {
  const names: string[] = [];
  let count = 0;
  events.forEach(
    ({ writes, partner }, at) => (names[at] = writes ? `m${++count}` : names[partner!]),
  );
  return names;
}

/** The statements in the block of a `behaviour`. */
export function statementsOf(events: Behaviour, architecture: Architecture): string[] {
  const { processes, serial } = architecture;
  const items = itemNames(events);
  const lines: [process: number, steps: string[]][] = [];
  events.forEach((event, at) => {
    const { process, label } = event;
    const parts = [
      ...(label === undefined ? [] : [`on ${formatName(label)}`]),
      ...formatUse(event, architecture, items[at]),
    ];
    const line = (serial ? lines.slice(-1) : lines).find(([own]) => own === process);
    const step = parts.join(" ") || "_";
    if (line) line[1].push(step);
    else lines.push([process, [step]]);
  });
  return [
    `process ${processes.map((name) => formatName(name)).join(", ")}`,
    ...declarationsOf(architecture),
    ...(serial && processes.length > 1 ? ["serial"] : []),
    ...lines.map(([process, steps]) => `${formatName(processes[process])}: ${steps.join(", ")}`),
  ];
}

/** For each join of a cograph's term, whether it makes all the edges between its sides or none. */
export function operatorsOf({ labels, edges }: Graph, term: Term): string[] {
  const adjacent = new Set(edges.flatMap(([one, other]) => [`${one} ${other}`, `${other} ${one}`]));
  const members = labels.map((_, vertex) => vertex);
  return term.map(([left, right]) => {
    members.push(members[left]);
    return adjacent.has(`${members[left]} ${members[right]}`) ? "join" : "union";
  });
}

export function formatCograph(graph: Graph, term: Term): string {
  const texts = graph.labels.map((label) => formatName(label));
  operatorsOf(graph, term).forEach((operator, at) =>
    texts.push(`${operator}(${term[at].map((piece) => texts[piece]).join(", ")})`),
  );
  return texts.at(-1)!;
}
