import type { Trace } from "@myriad/checker";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";

type Chart = NonNullable<Trace["chart"]>;
type Message = Chart["messages"][number];
type Attributes = XmlNode["attributes"];

const CHARACTER = 7.3;
const LINE = 17;
const MARGIN = 24;
const HEADS = 44;
const COLOURS = { received: "#1f4e79", lost: "#b3261e", pending: "#6b6b6b" };

/** A white outline keeps text readable where an arrow crosses it. */
function text(x: number, y: number, content: string, attributes: Attributes = {}): XmlNode {
  const outline = { stroke: "white", "stroke-width": 3, "paint-order": "stroke" };
  return element("text", { x, y, ...outline, ...attributes }, content);
}

const widthOf = (texts: readonly string[]): number =>
  Math.ceil(texts.reduce((most, one) => Math.max(most, [...one].length), 0) * CHARACTER);

function captionOf({ event, location }: Chart["rows"][number]): string {
  return [event, location && `[${location}]`].filter(Boolean).join(" ");
}

class Layout {
  /** The height of each row, and of the end of the last. */
  private readonly ys = [HEADS + 56];
  /** For each message, how many the same step sent before it. */
  private readonly ranks: number[];
  private readonly left: number;
  private readonly gap: number;
  readonly width: number;

  constructor(
    private readonly chart: Chart,
    private readonly title: string,
  ) {
    const { rows, messages, lifelines } = chart;
    const sent = rows.map(() => 0);
    this.ranks = messages.map(({ from }) => sent[from]++);
    sent.forEach((count, row) => this.ys.push(this.ys[row] + LINE * (2 + count)));
    const captions = widthOf([...rows.map(captionOf), ...lifelines]);
    const labels = widthOf(messages.map(({ label }) => label));
    this.left = MARGIN + captions + 36;
    this.gap = Math.max(200, captions + labels + 90);
    const right = this.x(lifelines.length - 1) + Math.max(captions, labels) + 140;
    this.width = Math.max(right, 2 * MARGIN + widthOf([title]));
  }

  get height(): number {
    return this.ys[this.chart.rows.length] + 2 * MARGIN;
  }

  draw(): XmlNode[] {
    const { lifelines, rows, messages, omitted } = this.chart;
    const bottom = this.ys[rows.length];
    const arrows = messages.map((message, at) => this.arrow(message, this.ranks[at]));
    const legend = omitted > 0 ? `… and ${omitted} more steps` : "× lost, ○ still on its way";
    return [
      text(MARGIN, MARGIN, this.title, { "font-weight": "bold" }),
      ...this.loop(),
      ...lifelines.flatMap((name, at) => [
        element("path", { d: `M${this.x(at)} ${HEADS + 24}V${bottom}`, stroke: "#999" }),
        text(this.x(at), HEADS + 16, name, { "text-anchor": "middle", "font-weight": "bold" }),
      ]),
      ...arrows.flatMap(({ lines }) => lines),
      ...arrows.map(({ label }) => label),
      ...rows.flatMap((row, at) => this.step(row, at)),
      text(MARGIN, bottom + MARGIN, legend, { fill: COLOURS.pending }),
    ];
  }

  private x(lifeline: number): number {
    return this.left + lifeline * this.gap;
  }

  private loop(): XmlNode[] {
    const { loop, rows } = this.chart;
    if (loop === undefined || loop >= rows.length) return [];
    const y = this.ys[loop] - LINE;
    const size = { width: this.width - MARGIN, height: this.ys[rows.length] - y - LINE / 2 };
    return [
      element("rect", { x: MARGIN / 2, y, ...size, fill: "#fff8e1", stroke: "#c9a227" }),
      text(this.width - MARGIN, y + 13, "for ever", { "text-anchor": "end", stroke: "none" }),
    ];
  }

  /** Captions go on the side that has fewer arrows. */
  private step(row: Chart["rows"][number], at: number): XmlNode[] {
    const [x, y] = [this.x(row.lifeline), this.ys[at]];
    const side = row.lifeline > 0 && row.lifeline === this.chart.lifelines.length - 1 ? 1 : -1;
    return [
      text(MARGIN, y + 4, `${at + 1}`, { fill: "#999", stroke: "none" }),
      element("circle", { cx: x, cy: y, r: 3, class: `step-${at + 1}` }),
      text(x + 9 * side, y + 4, captionOf(row), { "text-anchor": side < 0 ? "end" : "start" }),
    ];
  }

  private arrow(message: Message, rank: number): { lines: XmlNode[]; label: XmlNode } {
    const { label, from, towards, to } = message;
    const sender = this.chart.rows[from].lifeline;
    const [x, y] = [this.x(sender), this.ys[from]];
    const side = towards < sender ? -1 : 1;
    const colour = COLOURS[typeof to === "number" ? "received" : to];
    const stroke = { stroke: colour, fill: "none" };
    // Each message first runs level under its label, so that labels never slant or collide.
    const level = y + (rank + 1) * LINE;
    const bend = x + side * (widthOf([label]) + 28);
    const start = `M${x} ${y}L${x + 12 * side} ${level}H${bend}`;
    const anchor = side < 0 ? "end" : "start";
    const caption = text(x + 18 * side, level - 4, label, { fill: colour, "text-anchor": anchor });
    if (typeof to !== "number") {
      const end =
        to === "lost"
          ? element("path", { d: `M${bend - 4} ${level - 4}l8 8m0 -8l-8 8`, ...stroke })
          : element("circle", { cx: bend + 4 * side, cy: level, r: 4, ...stroke });
      const line = element("path", { d: start, ...stroke, "stroke-dasharray": "4 3" });
      return { lines: [line, end], label: caption };
    }
    const target = `${this.x(towards)} ${this.ys[to]}`;
    const rest = towards === sender ? `Q${bend + 40} ${this.ys[to]} ${target}` : `L${target}`;
    const line = element("path", { d: start + rest, ...stroke, "marker-end": "url(#head)" });
    return { lines: [line], label: caption };
  }
}

/** The dot of step n has the class `step-n`. */
export function chartPicture(chart: Chart, title: string): XmlNode {
  const layout = new Layout(chart, title);
  const { width, height } = layout;
  const head = element(
    "marker",
    { id: "head", markerWidth: 10, markerHeight: 8, refX: 13, refY: 4, orient: "auto" },
    [element("path", { d: "M0 0L10 4L0 8z", fill: COLOURS.received })],
  );
  const page = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
  };
  return element("svg", { ...page, "font-family": "monospace", "font-size": 12 }, [
    element("title", {}, title),
    element("defs", {}, [head]),
    element("rect", { width, height, fill: "white" }),
    ...layout.draw(),
  ]);
}

/** A message sequence chart as an SVG document. */
export function drawChart(chart: Chart, title: string): string {
  return writeXml(chartPicture(chart, title));
}
