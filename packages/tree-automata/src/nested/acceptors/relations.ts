import type { Read, Relation } from "../../model/relations.js";

/*
 * A nested word is a binary tree whose root is its last position. The left child of a matched return
 * is its call, and the right child is the last position of its body. The left child of any other
 * position is the one before it, unless it is the first of a body. So the order of the word is
 * postorder, and an automaton that reads the tree from the leaves up reads the word from the left.
 */

const [MET, BROKEN] = ["met", "broken"];

/** A relation that looks at the marked positions in their order, and joins what it has seen by `join`. */
function inOrder(
  name: string,
  mark: (read: Read) => string,
  join: (seen: string) => string,
): Relation {
  const both = (left: string, right: string): string => {
    if (left === BROKEN || right === BROKEN) return BROKEN;
    return left === MET || right === MET ? MET : join(left + right);
  };
  return {
    name,
    start: "",
    step: (read, left, right) => both(both(left as string, right as string), mark(read)),
    accepts: (state) => state === MET,
  };
}

const markOf = (read: Read, blank: string): string =>
  read(0) ? (read(1) ? BROKEN : "x") : read(1) ? "y" : blank;

/** Input 0 is true before input 1. */
export const EARLIER = inOrder(
  "nested earlier",
  (read) => markOf(read, ""),
  (seen) => (seen === "xy" ? MET : seen.length > 1 ? BROKEN : seen),
);

/** Input 1 is true just after input 0. */
export const NEIGHBOURS = inOrder(
  "nested next",
  (read) => markOf(read, "."),
  (seen) =>
    seen.includes("xy") ? MET : /x.|.y|y.*x/.test(seen) ? BROKEN : seen.replace(/\.+/, "."),
);

/** Input 0 is true at a call, and input 1 at its return. Input 2 is true at the matched returns. */
export const MATCHED: Relation = {
  name: "nested edge",
  start: "",
  step(read, left, right) {
    if (left === BROKEN || right === BROKEN || right === "x") return BROKEN;
    if (left === "x") return read(1) && read(2) ? MET : BROKEN;
    return left === MET || right === MET ? MET : read(1) ? BROKEN : read(0) ? "x" : "";
  },
  accepts: (state) => state === MET,
};
