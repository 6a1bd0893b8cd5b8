import { getOrCreate, type Meter } from "@myriad/core";

/** A variable, which is a natural number, or one of three places that are not positions. */
export type Place = number;
export const [START, HOLE] = [-1, -3];
const END = -2;

type Content =
  | { readonly kind: "event"; readonly places: readonly [Place]; readonly names: readonly string[] }
  /** For `next`, the hole counts as a position. */
  | { readonly kind: "==" | "<" | "next" | "edge"; readonly places: readonly [Place, Place] }
  | { readonly kind: "not" | "and"; readonly parts: readonly Sentence[] }
  | { readonly kind: "exists"; readonly variable: number; readonly parts: readonly [Sentence] }
  /** That one side of a product satisfies a formula. */
  | { readonly kind: "left" | "right"; readonly parts: readonly [Sentence] };

/** A first-order formula on a well-nested word that may have a hole. Equal ones are one object. */
export type Sentence = Content & { readonly id: number; readonly free: readonly number[] };

export type Side = "left" | "right";

/** How a word is made of two: by `.` or by `@`, and which of them has the word's hole. */
export interface Product {
  readonly kind: "concat" | "fill";
  readonly hole: Side;
}

/** Builds formulas, and takes them apart along a product as Feferman and Vaught do. */
export class Sentences {
  private readonly known = new Map<string, Sentence>();
  readonly true: Sentence;
  readonly false: Sentence;

  constructor(private readonly meter: Meter) {
    this.true = this.intern({ kind: "and", parts: [] });
    this.false = this.not(this.true);
  }

  truth(value: boolean): Sentence {
    return value ? this.true : this.false;
  }

  event(place: Place, names: readonly string[]): Sentence {
    return names.length === 0 ? this.false : this.intern({ kind: "event", places: [place], names });
  }

  relation(kind: "==" | "<" | "next" | "edge", from: Place, to: Place): Sentence {
    if (from === to) return this.truth(kind === "==");
    if (from === END || to === START) return this.false;
    if (from === START || to === END) {
      if (kind === "<") return this.true;
      if (from === HOLE || to === HOLE) return this.false;
    }
    return this.intern({ kind, places: [from, to] });
  }

  not(part: Sentence): Sentence {
    return part.kind === "not" ? part.parts[0] : this.intern({ kind: "not", parts: [part] });
  }

  and(operands: readonly Sentence[]): Sentence {
    const parts = new Set(operands.flatMap((one) => (one.kind === "and" ? one.parts : [one])));
    const clashes = (one: Sentence): boolean => one.kind === "not" && parts.has(one.parts[0]);
    if (parts.has(this.false) || [...parts].some(clashes)) return this.false;
    const sorted = [...parts].sort((a, b) => a.id - b.id);
    return sorted.length === 1 ? sorted[0] : this.intern({ kind: "and", parts: sorted });
  }

  or(parts: readonly Sentence[]): Sentence {
    return this.not(this.and(parts.map((part) => this.not(part))));
  }

  exists(variable: number, body: Sentence): Sentence {
    if (body === this.false) return body;
    if (body.kind === "not" && body.parts[0].kind === "and")
      return this.or(body.parts[0].parts.map((part) => this.exists(variable, this.not(part))));
    const parts = body.kind === "and" ? body.parts : [body];
    const inner = this.and(parts.filter(({ free }) => free.includes(variable)));
    return this.and([
      ...parts.filter(({ free }) => !free.includes(variable)),
      this.intern({ kind: "exists", variable, parts: [inner] }),
    ]);
  }

  /** Pairs of formulas for the two sides, one of which they satisfy exactly if their product satisfies this. */
  split(
    whole: Sentence,
    product: Product,
    sides: ReadonlyMap<Place, Side>,
  ): [Sentence, Sentence][] {
    return this.cases(this.placed(whole, product, sides));
  }

  private on(kind: Side, part: Sentence): Sentence {
    if (part.kind === "not") return this.not(this.on(kind, part.parts[0]));
    return part === this.true ? part : this.intern({ kind, parts: [part] });
  }

  /** The formula as a Boolean combination of statements about one side each. */
  private placed(whole: Sentence, product: Product, sides: ReadonlyMap<Place, Side>): Sentence {
    this.meter.tick();
    if ("places" in whole) return this.placedAtom(whole, product, sides);
    if (whole.kind !== "exists") {
      const parts = whole.parts.map((part) => this.placed(part, product, sides));
      return whole.kind === "not" ? this.not(parts[0]) : this.and(parts);
    }
    const { variable, parts } = whole;
    const ways = (["left", "right"] as const).flatMap((side) =>
      this.split(parts[0], product, new Map(sides).set(variable, side)).map(([left, right]) =>
        this.and([
          this.on("left", side === "left" ? this.exists(variable, left) : left),
          this.on("right", side === "right" ? this.exists(variable, right) : right),
        ]),
      ),
    );
    return this.or(ways);
  }

  private placedAtom(
    atom: Extract<Sentence, { places: unknown }>,
    { kind, hole }: Product,
    sides: ReadonlyMap<Place, Side>,
  ): Sentence {
    const sideOf = (place: Place): Side =>
      sides.get(place) ??
      (place === HOLE ? hole : place === END && kind === "concat" ? "right" : "left");
    if (atom.kind === "event") return this.on(sideOf(atom.places[0]), atom);
    const [from, to] = atom.places;
    const [first, second] = [sideOf(from), sideOf(to)];
    const next = (side: Side, one: Place, other: Place): Sentence =>
      this.on(side, this.relation("next", one, other));
    if (first === second) {
      if (atom.kind !== "next" || kind === "concat" || first === "right")
        return this.on(first, atom);
      const across = [next("left", from, HOLE), next("right", START, END), next("left", HOLE, to)];
      return this.or([this.on(first, atom), this.and(across)]);
    }
    if (atom.kind === "==" || atom.kind === "edge") return this.false;
    if (first === "right" && kind === "concat") return this.false;
    const seam = kind === "concat" ? END : HOLE;
    const outer: [Place, Place] = first === "left" ? [from, seam] : [seam, to];
    if (atom.kind === "<") return this.on("left", this.relation("<", ...outer));
    return this.and([
      next("left", ...outer),
      first === "left" ? next("right", START, to) : next("right", from, END),
    ]);
  }

  /** Decides the statements about the left side one by one, and gathers the cases that leave the same. */
  private cases(combination: Sentence): [Sentence, Sentence][] {
    const known = new Map<Sentence, Map<Sentence, Sentence>>();
    const expand = (rest: Sentence): Map<Sentence, Sentence> =>
      getOrCreate(known, rest, () => {
        const pivot = firstLeft(rest);
        if (pivot === undefined)
          return new Map([[this.replaced(rest, (one) => one.parts[0]), this.true]]);
        const [yes, no] = [true, false].map((value) =>
          expand(this.replaced(rest, (one) => (one === pivot ? this.truth(value) : one))),
        );
        const [test] = pivot.parts;
        return new Map(
          [...new Set([...yes.keys(), ...no.keys()])].map((right) => {
            const [then, otherwise] = [yes.get(right) ?? this.false, no.get(right) ?? this.false];
            if (then === otherwise) return [right, then];
            const ways = [this.and([test, then]), this.and([this.not(test), otherwise])];
            return [right, this.or(ways)];
          }),
        );
      });
    return [...expand(combination)]
      .map(([right, left]): [Sentence, Sentence] => [left, right])
      .filter((pair) => !pair.includes(this.false));
  }

  private replaced(
    part: Sentence,
    replace: (one: Sentence & { kind: Side }) => Sentence,
  ): Sentence {
    this.meter.tick();
    if (part.kind === "not") return this.not(this.replaced(part.parts[0], replace));
    if (part.kind === "and") return this.and(part.parts.map((one) => this.replaced(one, replace)));
    return replace(part as Sentence & { kind: Side });
  }

  private intern(content: Content): Sentence {
    this.meter.tick();
    const parts = "parts" in content ? content.parts : [];
    const key = JSON.stringify({ ...content, parts: parts.map(({ id }) => id) });
    return getOrCreate(this.known, key, () => {
      const used = "places" in content ? content.places : parts.flatMap(({ free }) => free);
      const bound = content.kind === "exists" ? content.variable : START;
      const free = [...new Set(used)].filter((place) => place >= 0 && place !== bound);
      return { ...content, id: this.known.size, free };
    });
  }
}

function firstLeft(part: Sentence): (Sentence & { kind: Side }) | undefined {
  if (part.kind === "left") return part as Sentence & { kind: Side };
  for (const one of part.kind === "not" || part.kind === "and" ? part.parts : []) {
    const found = firstLeft(one);
    if (found !== undefined) return found;
  }
  return undefined;
}
