import type { Result, Trace } from "@myriad/checker";
import type { XmlNode } from "@myriad/core/xml";
import { chartPicture } from "./chart.js";
import { layOut, MOST_STATEMENTS, pictureOf } from "./graph.js";
import { type Content, type Html, inline, tag } from "./html.js";
import { marksOf } from "./marks.js";
import { MOST_STEPS } from "./style.js";
import type { Subject } from "./subjects.js";
import { treeDot } from "./tree.js";

export interface ResultOptions {
  /** Tells this result's controls from the others on its page. Letters, digits and hyphens. */
  readonly id: string;
  /** Whether it is the result of a `show`. @defaultValue false */
  readonly shows?: boolean;
  /** The models to draw beside it. @defaultValue none */
  readonly subjects?: readonly Subject[];
}

const LONGEST_TEXT = 20_000;

/** A drawing shrinks to fit, but not below this, since its labels must stay legible. */
const SMALLEST_SCALE = 0.75;

const clip = (text: string): string =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;

function figure(caption: string, picture: XmlNode | undefined): Html {
  if (picture === undefined) {
    const note = `Not drawn here, where the limit is ${MOST_STATEMENTS} nodes and edges. Try myriad draw.`;
    return tag("figure", {}, tag("figcaption", {}, caption), tag("p", { class: "note" }, note));
  }
  const { viewBox, "font-family": family, "font-size": size } = picture.attributes;
  const width = Number(`${viewBox}`.split(" ")[2]);
  const attributes = {
    viewBox,
    "font-family": family,
    "font-size": size,
    role: "img",
    "aria-label": `Drawing of ${caption}`,
    style: `max-width:${Math.round(1.25 * width)}px;min-width:${Math.round(SMALLEST_SCALE * width)}px`,
  };
  return tag(
    "figure",
    { style: `flex-basis:${Math.round(width)}px` },
    tag("figcaption", {}, caption),
    tag("div", { class: "scroll", tabindex: 0 }, inline({ ...picture, attributes })),
  );
}

async function graphFigure({ name, dot }: Subject, witness?: Trace, leads = false): Promise<Html> {
  const graph = await layOut(dot);
  return figure(name, graph && pictureOf(graph, witness && marksOf(graph, name, leads, witness)));
}

/** A chart's steps are numbered like the table's, which may leave some out. */
function chartFigure({ chart, table }: Trace): Content {
  const rows = new Map(
    table?.rows.map(([step], row) => [`step-${parseInt(step)}`, `dot on-${row}`]),
  );
  const marked = ({ name, attributes, content }: XmlNode): XmlNode => ({
    name,
    attributes: { ...attributes, class: rows.get(`${attributes.class}`) },
    content: typeof content === "string" ? content : content.map(marked),
  });
  return chart && figure("the run", marked(chartPicture(chart, "")));
}

/** Each row is a radio button, so the style sheet alone steps through the run, and arrow keys work. */
function stepper({ columns, rows }: NonNullable<Trace["table"]>, id: string): Content {
  const count = Math.min(rows.length, MOST_STEPS);
  const move = (to: number, text: string): Html =>
    to >= 0 && to < count
      ? tag("label", { class: "move", for: `${id}-${to}` }, text)
      : tag("span", { class: "move" }, text);
  const controls = rows
    .slice(0, count)
    .map(([step, action], row) =>
      tag(
        "div",
        { class: `controls at-${row}` },
        [move(row - 1, "‹ Back"), move(row + 1, "Next ›")],
        tag("code", {}, step === "" ? action : `${step}: ${action}`),
      ),
    );
  const body = rows.map(([step, ...cells], row) => {
    const choice = tag("input", {
      type: "radio",
      name: id,
      id: `${id}-${row}`,
      class: `row-${row}`,
      checked: row === 0 ? "" : undefined,
      "aria-label": `Step ${step}: ${cells[0]}`,
    });
    const cell = (text: string, first?: Content): Html =>
      tag("td", {}, first, tag("label", { for: `${id}-${row}` }, clip(text)));
    return tag(
      "tr",
      {},
      cell(step, row < count && choice),
      cells.map((text) => cell(text)),
    );
  });
  const head = tag(
    "tr",
    {},
    columns.map((name) => tag("th", { scope: "col" }, name)),
  );
  const table = tag("table", {}, tag("thead", {}, head), tag("tbody", {}, body));
  return [controls, tag("div", { class: "scroll steps" }, table)];
}

function notesOf({ value, reason, verdict, certified, trusts, witness }: Result): Content {
  const shown = typeof value === "object" ? value.join("\n") || "(none)" : value;
  return [
    shown !== undefined && tag("pre", {}, clip(`${shown}`)),
    reason && tag("p", {}, verdict === "unknown" ? reason : `Not certified: ${reason}.`),
    certified &&
      trusts &&
      tag("p", { class: "note" }, `The certificate trusts: ${trusts.join(", ")}.`),
    witness && tag("p", {}, witness.summary),
    witness?.word !== undefined && tag("pre", {}, clip(witness.word)),
  ];
}

/** A model's drawing as an HTML fragment. */
export async function modelHtml(subject: Subject): Promise<string> {
  return (await graphFigure(subject)).markup;
}

/** A verdict with its witness and drawings, as an HTML fragment that needs `reportStyle` and no script. */
export async function resultHtml(
  result: Result,
  { id, shows = false, subjects = [] }: ResultOptions,
): Promise<string> {
  const { verdict, name, claim, method, milliseconds, certified, witness } = result;
  const label = shows && verdict === "holds" ? "shows" : verdict;
  const facts = [method, `${milliseconds} ms`, ...(certified ? ["certified"] : [])].join(", ");
  const figures: Content[] = [];
  if (witness?.tree)
    figures.push(await graphFigure({ name: "the tree", dot: treeDot(witness.tree) }));
  for (const subject of subjects)
    figures.push(await graphFigure(subject, witness, subject === subjects[0]));
  const summary = tag(
    "summary",
    {},
    tag("span", { class: `verdict ${label}` }, label),
    tag("span", { class: "claim" }, tag("b", {}, name), ": ", tag("code", {}, clip(claim))),
    tag("span", { class: "note" }, facts),
  );
  const isOpen =
    label !== "holds" || witness !== undefined || (result.value ?? result.reason) !== undefined;
  return tag(
    "details",
    { class: "result", id, open: isOpen ? "" : undefined },
    summary,
    notesOf(result),
    figures.length > 0 && tag("div", { class: "figures" }, figures),
    witness?.table && stepper(witness.table, id),
    witness?.chart && tag("div", { class: "figures" }, chartFigure(witness)),
  ).markup;
}
