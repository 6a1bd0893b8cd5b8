import type { Specimen, TreeBehaviour, XmlBehaviour } from "@myriad/alternating-automata/trees";
import type { Meter } from "@myriad/core";
import { formatForest, type XmlTree } from "@myriad/data-words";
import { formatDocument, isSelection, locate, selectXPath, violationOf } from "@myriad/logics/xml";
import type { Trace } from "../../problem.js";
import { pictureOfForest } from "../common/pictures.js";

/** One model of a claim, what it read, and whether it accepts that. */
export interface Finding {
  readonly name: string;
  readonly behaviour: TreeBehaviour | XmlBehaviour;
  readonly specimen: Specimen;
  readonly accepts: boolean;
}

const MOST_LISTED_NODES = 5;

function shown(specimen: Specimen): Pick<Trace, "word" | "tree"> {
  if ("nodes" in specimen) return { word: formatForest(specimen), tree: pictureOfForest(specimen) };
  const { names, attributes, parents } = specimen;
  const picture = pictureOfForest({ nodes: names.map((name) => ({ name, values: [] })), parents });
  const labels = picture?.labels.map((_, at) =>
    [
      names[at],
      ...Object.entries(attributes[at]).map(([name, value]) => `${name}=${JSON.stringify(value)}`),
    ].join(" "),
  );
  return { word: formatDocument(specimen), tree: labels && { labels, parents } };
}

/** What a query selects, or where a DTD is violated. */
function detail({ name, behaviour, specimen }: Finding, meter: Meter): string[] {
  const document = specimen as XmlTree;
  if (behaviour.kind === "dtd") {
    const violation = violationOf(behaviour.dtd, document, meter);
    return violation ? [`For ${name}, ${locate(document, violation)} ${violation.reason}.`] : [];
  }
  if (behaviour.kind !== "xpath" || !isSelection(behaviour.query)) return [];
  const nodes = selectXPath(behaviour.query, document, meter);
  const listed = nodes.slice(0, MOST_LISTED_NODES).map((node) => locate(document, node));
  const more = nodes.length > listed.length ? ` and ${nodes.length - listed.length} more` : "";
  return nodes.length > 0 ? [`${name} selects ${listed.join(", ")}${more}.`] : [];
}

/** For a given document: what there is to say beyond the verdict. */
export function traceOfMembership(findings: readonly Finding[], meter: Meter): Trace | undefined {
  const details = findings.flatMap((finding) => detail(finding, meter));
  return details.length > 0 ? { summary: details.join(" ") } : undefined;
}

export function traceOfWitness(
  witness: Specimen,
  findings: readonly Finding[],
  meter: Meter,
): Trace {
  const [acceptedBy, rejectedBy] = [true, false].map((wanted) =>
    findings.filter(({ accepts }) => accepts === wanted).map(({ name }) => name),
  );
  const verdicts = [
    ...acceptedBy.map((name) => `${name} accepts`),
    ...rejectedBy.map((name) => `${name} rejects`),
  ];
  const list = [verdicts.slice(0, -1).join(", "), verdicts.at(-1) ?? "The witness is"]
    .filter(Boolean)
    .join(" and ");
  const details = findings.flatMap((finding) => detail(finding, meter));
  const summary = [`${list} this ${"nodes" in witness ? "tree" : "document"}.`, ...details].join(
    " ",
  );
  return { summary, ...shown(witness), acceptedBy, rejectedBy };
}

export function traceOfStrategy(isFinite: boolean, opening: Specimen | undefined): Trace {
  const subject = isFinite ? "The witness is too large to write" : "The witness may be infinite";
  if (opening === undefined) return { summary: `${subject}.` };
  return { summary: `${subject}. These are its first nodes.`, ...shown(opening) };
}
