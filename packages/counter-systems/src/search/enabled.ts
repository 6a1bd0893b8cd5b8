import { forEachEntry } from "../analysis/vectors.js";
import type { Count, Vector } from "../model/net.js";

/** Finds the items whose needs a marking meets. Each is filed under its least used place. */
export class EnabledIndex<Item extends { readonly needs: Vector }> {
  private readonly byPlace: Item[][];
  private readonly always: Item[] = [];
  private readonly tokens: Count[];

  constructor(places: number, items: readonly Item[]) {
    const uses = new Int32Array(places);
    for (const { needs } of items) forEachEntry(needs, (place) => uses[place]++);
    this.byPlace = new Array(places);
    this.tokens = new Array<Count>(places).fill(0);
    for (const item of items) {
      let rarest = -1;
      forEachEntry(
        item.needs,
        (place) => (rarest = rarest < 0 || uses[place] < uses[rarest] ? place : rarest),
      );
      (rarest < 0 ? this.always : (this.byPlace[rarest] ??= [])).push(item);
    }
  }

  at(marking: Vector): Item[] {
    const { tokens } = this;
    const enabled = [...this.always];
    for (let at = 0; at < marking.length; at += 2) tokens[marking[at] as number] = marking[at + 1];
    for (let at = 0; at < marking.length; at += 2) {
      for (const item of this.byPlace[marking[at] as number] ?? []) {
        const { needs } = item;
        let met = 0;
        while (met < needs.length && tokens[needs[met] as number] >= needs[met + 1]) met += 2;
        if (met === needs.length) enabled.push(item);
      }
    }
    for (let at = 0; at < marking.length; at += 2) tokens[marking[at] as number] = 0;
    return enabled;
  }
}
