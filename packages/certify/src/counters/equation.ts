import { getOrCreate, type Meter, not } from "@myriad/core";
import {
  arcsAt,
  atLeast,
  type Condition,
  entering,
  entriesOf,
  Gates,
  type Lemma,
  type Net,
  parseNatural,
  type Refutation,
  satisfies,
  toCount,
  TRUTH,
  vectorOf,
} from "@myriad/counter-systems/model";
import { ensure, isIndex, reject } from "../certification.js";

function parseInteger(text: string): bigint {
  return text.startsWith("-") ? -parseNatural(text.slice(1)) : parseNatural(text);
}

/** Checks clauses about a run that ends in the goal: its last marking, and how often it fires each rule. */
class Lemmas {
  private readonly gates = new Gates();
  private readonly goal: number;
  private readonly proved: (readonly number[])[] = [];
  /** For each place, the rules that need or change it. */
  private readonly users: { rule: number; needs: bigint; delta: bigint }[][];

  constructor(
    private readonly net: Net,
    condition: Condition,
    atoms: Refutation["atoms"],
    private readonly meter: Meter,
  ) {
    this.goal = this.gates.literalOf(condition);
    for (const { sum, bound } of atoms) {
      ensure(
        sum.every(([index]) => isIndex(index, net.places.length + net.rules.length)),
        "a sum names no place or rule",
      );
      this.gates.literalOf(
        atLeast(
          vectorOf(sum.map(([index, factor]) => [index, parseInteger(factor)])),
          toCount(parseInteger(bound)),
        ),
      );
    }
    this.users = net.places.map(() => []);
    net.rules.forEach((own, rule) => {
      meter.tick();
      for (const place of new Set(
        [...entriesOf(own.needs), ...entriesOf(own.delta)].map(([one]) => one),
      )) {
        const [needs, delta] = arcsAt(own, place).map(BigInt);
        this.users[place].push({ rule, needs, delta });
      }
    });
  }

  add(lemma: Lemma): void {
    const { clause } = lemma;
    this.meter.tick(1 + (clause.length >> 2));
    ensure(
      clause.every(
        (literal) =>
          Number.isInteger(literal) && literal !== 0 && Math.abs(literal) < this.gates.nodes.length,
      ),
      "a clause names no node",
    );
    ensure(this.follows(lemma), `a lemma by ${lemma.by} does not follow`);
    this.proved.push(clause);
  }

  private follows(lemma: Lemma): boolean {
    const clause = new Set(lemma.clause);
    const has = (...alternatives: Condition[]): boolean =>
      alternatives
        .map((one) => this.gates.literalOf(one))
        .every((literal) => literal === -TRUTH || clause.has(literal));
    switch (lemma.by) {
      case "goal":
        return clause.has(this.goal);
      case "gate": {
        const node = isIndex(lemma.gate, this.gates.nodes.length) && this.gates.nodes[lemma.gate];
        if (!node || node.kind !== "and") return false;
        if (clause.has(lemma.gate)) return node.operands.every((operand) => clause.has(-operand));
        return (
          clause.has(-lemma.gate) && lemma.clause.some((literal) => node.operands.includes(literal))
        );
      }
      case "resolution":
        return lemma.from.some((earlier) => {
          const known = isIndex(earlier, this.proved.length)
            ? this.proved[earlier]
            : reject("a lemma rests on no earlier one");
          this.meter.tick(1 + (known.length >> 2));
          const open = new Set(known.filter((literal) => !clause.has(literal)));
          if (open.size === 1) clause.add(-[...open][0]);
          return open.size === 0;
        });
      case "sum":
        return this.contradicts(lemma);
      case "floor": {
        const users = this.usersOf([lemma.place]);
        const lows = users
          .filter(({ delta }) => delta < 0n)
          .map(({ needs, delta }) => needs + delta);
        return has(
          atLeast(
            [lemma.place, 1],
            toCount(lows.reduce((a, b) => (a < b ? a : b), this.start(lemma.place))),
          ),
        );
      }
      case "trap": {
        const users = this.usersOf(lemma.places);
        const marking = new Set(
          users.filter(({ needs, delta }) => needs + delta > 0n).map(({ rule }) => rule),
        );
        const emptying = users.filter(({ rule }) => !marking.has(rule)).map(({ rule }) => rule);
        const startsMarked = lemma.places.some((place) => this.start(place) > 0n);
        const marked = atLeast(vectorOf([...new Set(lemma.places)].map((place) => [place, 1])), 1);
        return has(marked, this.fires(emptying)) && (startsMarked || has(not(this.fires(marking))));
      }
      case "siphon": {
        const users = this.usersOf(lemma.places);
        const waiting = new Set(
          users.filter(({ needs, place }) => needs > this.start(place)).map(({ rule }) => rule),
        );
        const feeding = users
          .filter(({ rule, delta }) => delta > 0n && !waiting.has(rule))
          .map(({ rule }) => rule);
        return has(not(this.fires(waiting)), this.fires(feeding));
      }
      default:
        return false;
    }
  }

  private start(place: number): bigint {
    return BigInt(this.net.places[place].least);
  }

  private usersOf(
    places: readonly number[],
  ): { place: number; rule: number; needs: bigint; delta: bigint }[] {
    ensure(
      places.every((place) => isIndex(place, this.users.length)),
      "a lemma names no place",
    );
    const users = places.flatMap((place) => this.users[place].map((user) => ({ place, ...user })));
    this.meter.tick(users.length);
    return users;
  }

  private fires(rules: Iterable<number>): Condition {
    return atLeast(
      vectorOf([...new Set(rules)].map((rule) => [this.net.places.length + rule, 1])),
      1,
    );
  }

  /** With each place written as its start plus its changes, the sum says that counts with no positive factor add up to more than 0. */
  private contradicts({ clause, weights, places }: Lemma & { by: "sum" }): boolean {
    const factors = new Map<number, { total: bigint }>();
    const add = (index: number, amount: bigint): unknown =>
      (getOrCreate(factors, index, () => ({ total: 0n })).total += amount);
    let least = 0n;
    clause.forEach((literal, at) => {
      const node = this.gates.nodes[Math.abs(literal)];
      ensure(node.kind === "atLeast", "a sum has a part that is no inequality");
      const weight = parseNatural(weights[at]);
      for (const [index, factor] of entriesOf(node.sum))
        add(index, (literal < 0 ? weight : -weight) * factor);
      least += weight * (literal < 0 ? BigInt(node.bound) : 1n - BigInt(node.bound));
    });
    const size = this.users.length;
    for (const [place, weight] of places)
      add(isIndex(place, size) ? place : reject("a sum names no place"), parseNatural(weight));
    for (const [place, { total }] of [...factors].filter(([index]) => index < size)) {
      least -= total * this.start(place);
      for (const { rule, delta } of this.users[place]) add(size + rule, total * delta);
      this.meter.tick(1 + (this.users[place].length >> 2));
    }
    return least > 0n && [...factors].every(([index, { total }]) => index < size || total <= 0n);
  }
}

export function checkRefutation(
  net: Net,
  condition: Condition,
  { depth, atoms, lemmas }: Refutation,
  meter: Meter,
): void {
  ensure(isIndex(depth, 100), "the depth of the induction is no small number");
  const start = net.places.map(({ least }) => BigInt(least));
  let goal = condition;
  for (let step = 0; step < depth; step++) {
    ensure(!satisfies(start, goal), "the induction has no base");
    goal = entering(net, goal, meter);
  }
  const known = new Lemmas(net, goal, atoms, meter);
  for (const lemma of lemmas) known.add(lemma);
  ensure(lemmas.at(-1)?.clause.length === 0, "the lemmas end in no contradiction");
}
