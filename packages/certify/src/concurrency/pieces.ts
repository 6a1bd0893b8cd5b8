import { getOrCreate, type Meter } from "@myriad/core";
import type { Joining, Pieces, TermAutomaton, TermState } from "@myriad/underapproximation/model";
import { ensure, isIndex, reject } from "../certification.js";

type Outline = TermState["outline"];

/** A joining, with the pieces so far that may stand on its right, by their keys. */
interface Offer {
  readonly joining: Joining;
  readonly partners: Map<number, TermState[]>;
  filed: number;
}

/**
 * Every leaf is covered by a listed piece, every listed piece by a maximal one, and every join of two
 * maximal pieces by a listed one. So some listed piece covers any term, and none of them is accepted.
 */
export function checkPieces(automaton: TermAutomaton, proof: Pieces, meter: Meter): void {
  const offers = new Map<Outline, Map<Outline, Offer[]>>();
  const offersFor = (left: TermState, right: TermState): Offer[] =>
    getOrCreate(
      getOrCreate(offers, left.outline, () => new Map()),
      right.outline,
      () =>
        automaton
          .joinings(left, right)
          .map((joining) => ({ joining, partners: new Map(), filed: 0 })),
    );
  const leaves = automaton.leaves();
  const pieces: TermState[] = [];
  const build = (recipe: Pieces["pieces"][number]): TermState | undefined => {
    if (typeof recipe === "number") return leaves[recipe];
    const [left, right] = [pieces[recipe[0]], pieces[recipe[1]]];
    return offersFor(left, right)[recipe[2]].joining.join(left, right);
  };
  for (const recipe of proof.pieces) {
    meter.tick();
    const piece = build(recipe) ?? reject("a piece cannot be built");
    ensure(!automaton.accepts(piece), "a piece is accepted");
    pieces.push(piece);
  }

  const groups = new Map<Outline, Map<number, TermState[]>>();
  const groupOf = ({ outline, run }: TermState): TermState[] =>
    getOrCreate(
      getOrCreate(groups, outline, () => new Map()),
      run,
      () => [],
    );
  const ensureCovered = (piece: TermState, what: string): void => {
    const group = groupOf(piece);
    meter.tick(1 + (group.length >> 3));
    const isCovered =
      group.some(({ state }) => state === piece.state) ||
      group.some((other) => automaton.implies(piece, other));
    ensure(isCovered, `no piece covers ${what}`);
  };
  ensure(
    proof.maximal.every((at) => isIndex(at, pieces.length)),
    "a maximal piece is not listed",
  );
  const maximal = new Set(proof.maximal);
  for (let at = pieces.length - 1; at >= 0; at--) {
    if (!maximal.has(at)) ensureCovered(pieces[at], "one that is not maximal");
    groupOf(pieces[at]).push(pieces[at]);
  }
  for (const leaf of leaves) ensureCovered(leaf, "a leaf");

  const earlier = new Map<Outline, TermState[]>();
  for (const left of Array.from(maximal, (at) => pieces[at])) {
    getOrCreate(earlier, left.outline, () => []).push(left);
    for (const rights of earlier.values()) {
      for (const offer of offersFor(left, rights[0])) {
        const { joining, partners } = offer;
        meter.tick();
        for (; offer.filed < rights.length; offer.filed++) {
          const right = rights[offer.filed];
          getOrCreate(partners, joining.key(right, "right"), () => []).push(right);
        }
        for (const right of partners.get(joining.key(left, "left")) ?? []) {
          meter.tick();
          const joined = joining.join(left, right);
          if (joined !== undefined) ensureCovered(joined, "a join");
        }
      }
    }
  }
}
