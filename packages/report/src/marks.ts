import type { Trace } from "@myriad/checker";
import { getOrCreate } from "@myriad/core";
import type { Decoration, Graph, GraphEdge, GraphNode, Part } from "./graph.js";

type Table = NonNullable<Trace["table"]>;

/** The first two columns of a table are the step's number and what it does. */
const [NUMBER, ACTION, FIRST_STATE] = [0, 1, 2];

const LONGEST_BADGE = 9;

/** The names in a step or label, without the values in parentheses. */
const wordsOf = (text: string): string[] =>
  text.replace(/\([^()]*\)/g, " ").match(/[\p{L}\p{N}_]+/gu) ?? [];

/** Of the edges between two locations, those whose labels fit a step best. */
function likeliest(edges: readonly GraphEdge[], action: string, leastScore: number): GraphEdge[] {
  const isSilent = action === "(silent)";
  const wanted = wordsOf(action);
  const scores = edges.map(({ lines, isDashed }) => {
    if (isSilent) return Number(isDashed);
    const words = new Set(wordsOf(lines.join(" ")));
    const leads = wordsOf(lines[0] ?? "")[0] === wanted[0];
    return wanted.filter((word) => words.has(word)).length + Number(leads);
  });
  const best = Math.max(leastScore, ...scores);
  return edges.filter((_, at) => scores[at] === best);
}

/**
 * Follows a witness's table through a drawing, by the names that the two share:
 * - a column named after the model or a process, or `location`, holds the current node, or nothing if it stays;
 * - a column named after a node holds its tokens, as does `name=count` under `changes`;
 * - under `fires` stand the names of boxes.
 */
class Marker {
  readonly decorations = new Map<string, Decoration>();

  constructor(
    private readonly graph: Graph,
    private readonly table: Table,
    private readonly chart: Trace["chart"],
  ) {}

  mark(model: string, leads: boolean): void {
    const { columns } = this.table;
    const isNet = leads && columns[ACTION] === "fires";
    if (isNet) this.markFirings();
    for (const [column, heading] of columns.entries()) {
      if (column < FIRST_STATE) continue;
      const members = this.graph.nodes.filter(({ cluster }) => cluster === heading);
      if (leads && members.length > 0) this.markLocations(column, members);
      else if (heading === model || (leads && heading === "location"))
        this.markLocations(column, this.graph.nodes);
    }
    if (isNet) this.markTokens();
  }

  private decorationOf({ id }: Part): Decoration {
    return getOrCreate(this.decorations, id, () => ({ classes: new Set(), badges: new Map() }));
  }

  private light(part: Part, row: number): void {
    this.decorationOf(part).classes.add(`on-${row}`);
  }

  private markLocations(column: number, nodes: readonly GraphNode[]): void {
    const { rows, columns } = this.table;
    let current: string | undefined;
    const visited = rows.map((row) => {
      if (row[column] !== "" || row[NUMBER] === "…") current = row[column];
      return nodes.find(({ lines }) => lines[0] === current);
    });
    for (const [row, node] of visited.entries()) {
      if (node === undefined) continue;
      this.light(node, row);
      const before = visited[row - 1];
      const action = rows[row][ACTION];
      const mover = this.chart?.rows[parseInt(rows[row][NUMBER]) - 1]?.lifeline;
      // Of several processes or automata side by side, one that stays may not have moved at all.
      const mayRest = before === node && (node.cluster !== undefined || action === "(silent)");
      if (mayRest && mover !== undefined && this.chart!.lifelines[mover] !== columns[column])
        continue;
      const isSure = !mayRest || mover !== undefined;
      const between = this.graph.edges.filter(({ from, to }) => from === before && to === node);
      const edges = likeliest(between, action, isSure ? 0 : 1);
      for (const edge of edges) {
        if (edges.length === 1 && isSure) this.light(edge, row);
        else this.decorationOf(edge).classes.add(`maybe-${row}`);
      }
    }
  }

  private markFirings(): void {
    for (const [row, cells] of this.table.rows.entries()) {
      const step = ` ${cells[ACTION].replace(/\^\d+|[[\]]/g, " ")} `;
      const fired = this.graph.nodes.filter(
        ({ isBox, lines }) =>
          isBox && (cells[ACTION] === lines[0] || step.includes(` ${lines[0]} `)),
      );
      const arcs = this.graph.edges.filter(
        ({ from, to }) => fired.includes(from) || fired.includes(to),
      );
      for (const part of [...fired, ...arcs]) this.light(part, row);
    }
  }

  private markTokens(): void {
    const { columns, rows } = this.table;
    for (const place of this.graph.nodes.filter(({ isBox }) => !isBox)) {
      const [name] = place.lines;
      const column = columns.indexOf(name, FIRST_STATE);
      const changes = columns.indexOf("changes", FIRST_STATE);
      this.decorationOf(place).classes.add("counted");
      let count: string | undefined;
      for (const [row, cells] of rows.entries()) {
        const change = cells[changes]?.split(" ").find((one) => one.startsWith(`${name}=`));
        // What changed in the steps that a long table leaves out is not known.
        if (cells[NUMBER] === "…") count = undefined;
        else count = cells[column] ?? change?.slice(name.length + 1) ?? count;
        if (count === undefined || count === "0") continue;
        const text = count.length > LONGEST_BADGE ? `${count[0]}e${count.length - 1}…` : count;
        getOrCreate(this.decorationOf(place).badges, text, () => []).push(`at-${row}`);
      }
    }
  }
}

/**
 * For each part of a model's drawing, what it shows in which row of a witness's table.
 *
 * @param leads Whether it is the claim's first model, to which columns without a model's name belong.
 */
export function marksOf(
  graph: Graph,
  model: string,
  leads: boolean,
  { table, chart }: Trace,
): Map<string, Decoration> {
  if (table === undefined) return new Map();
  const marker = new Marker(graph, table, chart);
  marker.mark(model, leads);
  return marker.decorations;
}
