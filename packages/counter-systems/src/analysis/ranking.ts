import type { Meter } from "@myriad/core";
import { entriesOf, type Vector, vectorOf } from "../model/net.js";
import { innerProduct, scale } from "./vectors.js";
import { withWeights } from "./weights.js";

/**
 * Removes, layer by layer, the items that lighten a marking under weights that no item burdens. They
 * can occur only finitely often in a run.
 *
 * @param rowsOf As `weightRows`.
 * @param faults Rows that must never be positive, but need not be removed.
 */
export async function rankAway<Item>(
  items: readonly Item[],
  rowsOf: (item: Item) => readonly Vector[],
  faults: readonly Vector[],
  meter: Meter,
): Promise<{ layers: Vector[]; survivors: readonly Item[] }> {
  const layers: Vector[] = [];
  let left = items.map((item) => ({ item, rows: rowsOf(item) }));
  for (let before = Infinity; left.length > 0 && left.length < before;) {
    before = left.length;
    const rows = [...left.flatMap((entry) => entry.rows), ...faults];
    const places = [...new Set(rows.flatMap((row) => entriesOf(row).map(([place]) => place)))];
    // Weights that suit more items suit fewer, so one model serves until it has nothing new.
    await withWeights(places, rows, meter, (solver) => {
      for (;;) {
        const weights = solver.find(
          scale(vectorOf(left.flatMap((entry) => entriesOf(entry.rows[0]))), -1),
        );
        if (weights === undefined) return;
        layers.push(weights);
        left = left.filter((entry) => innerProduct(entry.rows[0], weights) >= 0);
      }
    });
    // Without assignments, the items left can be done in balance, so no further layer exists.
    if (rows.length === before + faults.length) break;
  }
  return { layers, survivors: left.map(({ item }) => item) };
}
