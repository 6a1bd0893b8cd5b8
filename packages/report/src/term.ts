import type { Trace } from "@myriad/checker";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { chartPicture } from "./chart.js";
import { layOut, pictureOf } from "./graph.js";
import { treeDot } from "./tree.js";

/** A message sequence chart and the term that builds its graph, side by side in one SVG document. */
export async function drawChartWithTerm(
  chart: NonNullable<Trace["chart"]>,
  term: NonNullable<Trace["tree"]>,
  title: string,
): Promise<string> {
  const graph = await layOut(treeDot(term));
  const pictures = [chartPicture(chart, title), ...(graph ? [pictureOf(graph)] : [])];
  let [width, height] = [0, 0];
  const placed = pictures.map((picture): XmlNode => {
    const [, , own, tall] = `${picture.attributes.viewBox}`.split(" ").map(Number);
    const attributes = { ...picture.attributes, x: width, width: own, height: tall };
    [width, height] = [width + own, Math.max(height, tall)];
    return { ...picture, attributes };
  });
  const page = { xmlns: "http://www.w3.org/2000/svg", width, height };
  return writeXml(
    element("svg", { ...page, viewBox: `0 0 ${width} ${height}` }, [
      element("title", {}, title),
      element("rect", { width, height, fill: "white" }),
      ...placed,
    ]),
  );
}
