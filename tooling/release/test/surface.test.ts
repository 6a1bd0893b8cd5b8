import path from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/scratch.js";
import { compareSurface, formatSurface, openDeclarations, surfaceOf } from "../surface.js";

const INNER = `interface Options { readonly depth?: number }
interface Unused { a: 1 }
/** Searches. */
export declare function search(options: Options): string;
export declare class Cursor { private at; next(): void }
export {};`;

function surfaceWith(inner) {
  const folder = scratchFolder({
    "index.d.ts": 'export * from "./inner.js";',
    "inner.d.ts": inner,
  });
  const types = path.join(folder, "index.d.ts");
  return surfaceOf(openDeclarations([types]), folder, [{ specifier: "p", types }]);
}

const snapshotOf = (() => {
  let snapshot;
  return () => (snapshot ??= formatSurface(surfaceWith(INNER)));
})();

test.each([
  [/Searches|\bat\b|Unused/g, "other", [], []],
  ["export {}", "export declare const more: 1; export {}", [], ["p more"]],
  ["): string", "): number", ["p search"], []],
  ["depth?", "depth", ["(mentioned) Options"], []],
  ["next()", "private next()", ["p Cursor"], []],
  ["export declare class", "declare class", ["p Cursor"], []],
])("replacing %s by %s breaks %j and adds %j", (from, to, broken, added) => {
  expect(compareSurface(snapshotOf(), surfaceWith(INNER.replace(from, to)))).toEqual({
    broken,
    added,
  });
});
