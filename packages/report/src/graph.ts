import { element, parseXml, type XmlElement, type XmlNode } from "@myriad/core/xml";
import type { Viz } from "@viz-js/viz";

/** A node or an edge of a drawing. */
export interface Part {
  /** The id of its group in the picture. */
  readonly id: string;
  readonly lines: readonly string[];
}

export interface GraphNode extends Part {
  /** The label of the box around it, as a process has. */
  readonly cluster?: string;
  readonly isBox: boolean;
}

export interface GraphEdge extends Part {
  readonly from: GraphNode;
  readonly to: GraphNode;
  readonly isDashed: boolean;
}

export interface Graph {
  readonly picture: XmlElement;
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

/** The part of Graphviz's JSON that says what is in which cluster. */
interface Structure {
  readonly objects?: readonly { name: string; nodes?: readonly number[] }[];
}

/** Beyond this many statements a layout takes long, and nobody could read it. */
export const MOST_STATEMENTS = 400;

const SHAPES = new Set(["svg", "g", "path", "polygon", "polyline", "ellipse", "text"]);

let loading: Promise<Viz> | undefined;

const graphviz = (): Promise<Viz> =>
  (loading ??= import("@viz-js/viz").then(({ instance }) => instance()));

/** A Graphviz text as an SVG document. Graphviz is loaded on first use, and cannot be interrupted. */
export async function drawDot(dot: string): Promise<string> {
  return (await graphviz()).renderString(dot, { format: "svg" });
}

const linesOf = (group: XmlElement): string[] =>
  group.children.flatMap(({ name, text }) =>
    name === "text" ? text.replaceAll("\u00A0", " ") : [],
  );

/** `undefined` if the graph is too large, or Graphviz gives up on it. */
export async function layOut(dot: string): Promise<Graph | undefined> {
  if (dot.split("\n").length > MOST_STATEMENTS) return undefined;
  const { output } = (await graphviz()).renderFormats(dot, ["svg", "dot_json"]);
  if (output === undefined) return undefined;
  const picture = parseXml({ name: "drawing", text: output.svg }, "svg");
  const groups = (kind: string): [string, XmlElement][] =>
    picture.children[0].children
      .filter(({ attributes }) => attributes.class === kind)
      .map((group) => [group.child("title").text, group]);
  const { objects = [] } = JSON.parse(output.dot_json) as Structure;
  const clusters = new Map(
    groups("cluster").flatMap(([title, group]) =>
      (objects.find(({ name }) => name === title)?.nodes ?? []).map(
        (node) => [objects[node].name, linesOf(group)[0]] as const,
      ),
    ),
  );
  const partOf = (group: XmlElement): Part => ({
    id: group.attribute("id"),
    lines: linesOf(group),
  });
  const nodes = new Map(
    groups("node").map(([title, group]) => {
      const isBox = group.children.some(({ name }) => name === "polygon");
      return [title, { ...partOf(group), cluster: clusters.get(title), isBox }];
    }),
  );
  const edges = groups("edge").flatMap(([title, group]) => {
    const [from, to] = title.split("->").map((name) => nodes.get(name));
    const isDashed = group.children.some(({ attributes }) => attributes["stroke-dasharray"]);
    return from && to ? [{ ...partOf(group), from, to, isDashed }] : [];
  });
  return { picture, nodes: [...nodes.values()], edges };
}

/** What a run adds to a node or edge. */
export interface Decoration {
  readonly classes: Set<string>;
  /** Texts to pin on it, each with the classes that say when. */
  readonly badges: Map<string, string[]>;
}

function badgesOn(node: XmlElement, badges: Decoration["badges"]): XmlNode[] {
  const outline = node.children.find(({ name }) => name === "ellipse")?.attributes;
  if (outline === undefined) return [];
  const x = Math.round(Number(outline.cx) + 0.6 * Number(outline.rx));
  const y = Math.round(Number(outline.cy) - Number(outline.ry));
  return [...badges].map(([text, classes]) => {
    const width = 12 + 8 * text.length;
    return element("g", { class: ["badge", ...classes].join(" ") }, [
      element("rect", { x: x - width / 2, y: y - 6, width, height: 18, rx: 9 }),
      element("text", { x, y: y + 7, "text-anchor": "middle" }, text),
    ]);
  });
}

/** The shapes alone, without the ids that would clash when a page has several drawings. */
export function pictureOf(
  { picture }: Graph,
  decorations: ReadonlyMap<string, Decoration> = new Map(),
): XmlNode {
  const copy = (shape: XmlElement): XmlNode => {
    const { id = "", ...attributes } = shape.attributes;
    if (shape.name === "text") return element("text", attributes, shape.text);
    const { classes = [], badges = new Map() } = decorations.get(id) ?? {};
    const names = [attributes.class, ...classes].filter(Boolean).join(" ") || undefined;
    return element(shape.name, { ...attributes, class: names }, [
      ...shape.children.filter(({ name }) => SHAPES.has(name)).map(copy),
      ...badgesOn(shape, badges),
    ]);
  };
  return copy(picture);
}
