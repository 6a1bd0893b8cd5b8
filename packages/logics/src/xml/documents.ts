import type { Source } from "@myriad/core";
import { element, parseXml, writeXml } from "@myriad/core/xml";
import type { XmlTree } from "@myriad/data-words";
import type { SelectedNode } from "./evaluate.js";

/**
 * Reads the elements and attributes of a document. Its DOCTYPE is skipped, so no entity is loaded or
 * expanded.
 *
 * @throws InputError
 */
export function readDocument(source: Source): XmlTree {
  const names: string[] = [];
  const attributes: Record<string, string>[] = [];
  const parents: number[] = [];
  const waiting = [{ node: parseXml(source), parent: -1 }];
  for (let next; (next = waiting.pop());) {
    const { node, parent } = next;
    const own = names.push(node.name) - 1;
    attributes.push({ ...node.attributes } as Record<string, string>);
    parents.push(parent);
    for (const child of node.children.toReversed()) waiting.push({ node: child, parent: own });
  }
  return { names, attributes, parents };
}

/** The document on one line, without a declaration. */
export function formatDocument({ names, attributes, parents }: XmlTree): string {
  const open: number[] = [];
  let text = "";
  const closeUpTo = (parent: number): void => {
    while ((open.at(-1) ?? -1) !== parent) text += `</${names[open.pop()!]}>`;
  };
  names.forEach((name, at) => {
    closeUpTo(parents[at]);
    const tag = writeXml(element(name, attributes[at])).split("\n")[1];
    const isParent = parents[at + 1] === at;
    text += isParent ? `${tag.slice(0, -"/>".length)}>` : tag;
    if (isParent) open.push(at);
  });
  closeUpTo(-1);
  return text;
}

/** A path that selects this node alone, such as `/stage/job[2]/@name`. */
export function locate({ names, parents }: XmlTree, node: SelectedNode): string {
  const [positions, counts] = [[] as number[], new Map<string, number>()];
  const keyOf = (at: number): string => `${parents[at]} ${names[at]}`;
  names.forEach((_, at) =>
    counts.set(keyOf(at), (positions[at] = (counts.get(keyOf(at)) ?? 0) + 1)),
  );
  const steps = node.attribute === undefined ? [] : [`@${node.attribute}`];
  for (let at = node.element; at >= 0; at = parents[at])
    steps.push(counts.get(keyOf(at)) === 1 ? names[at] : `${names[at]}[${positions[at]}]`);
  return `/${steps.reverse().join("/")}`;
}
