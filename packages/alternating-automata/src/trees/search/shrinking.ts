import { range } from "@myriad/core";
import type { Specimen } from "../model/claims.js";

const LARGEST_TO_SHRINK = 120;

/** Without one node, whose children take its place or go with it. */
function without(specimen: Specimen, node: number, keepsChildren: boolean): Specimen | undefined {
  const { parents: old } = specimen;
  let end = node + 1;
  while (!keepsChildren && end < old.length && old[end] >= node) end++;
  const cut = <Item>(items: readonly Item[]): Item[] => items.toSpliced(node, end - node);
  const parents = cut(old).map((one) =>
    one === node ? old[node] : one > node ? one - (end - node) : one,
  );
  if (parents.length === 0) return undefined;
  if ("nodes" in specimen) return { nodes: cut(specimen.nodes), parents };
  if (parents.lastIndexOf(-1) > 0) return undefined;
  return { names: cut(specimen.names), attributes: cut(specimen.attributes), parents };
}

function* smaller(specimen: Specimen): Generator<Specimen | undefined> {
  const nodes = range(specimen.parents.length);
  for (const keepsChildren of [false, true])
    for (const node of nodes) yield without(specimen, node, keepsChildren);
  if ("nodes" in specimen) return;
  for (const [node, own] of specimen.attributes.entries()) {
    for (const name of Object.keys(own)) {
      const rest = Object.fromEntries(Object.entries(own).filter(([other]) => other !== name));
      yield { ...specimen, attributes: specimen.attributes.with(node, rest) };
    }
  }
}

/** Each result is a witness with a node or an attribute less than the one before. */
export function* shrink(
  witness: Specimen,
  isWitness: (specimen: Specimen) => boolean,
): Generator<Specimen> {
  if (witness.parents.length > LARGEST_TO_SHRINK) return;
  for (const candidate of smaller(witness)) {
    if (candidate === undefined || !isWitness(candidate)) continue;
    yield candidate;
    return yield* shrink(candidate, isWitness);
  }
}
