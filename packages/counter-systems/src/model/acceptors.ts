import { and, getOrCreate, mapAtoms, type Meter, or } from "@myriad/core";
import { atLeast } from "./conditions.js";
import type { Step } from "./evidence.js";
import { type Condition, type Net, type Place, type Rule, type Vector, vectorOf } from "./net.js";
import { timesOf } from "./semantics.js";

/** A net that accepts the words which its runs into a condition spell. */
export interface Acceptor {
  readonly net: Net;
  /** For each rule, the letters of which it reads one. It is silent where this is `undefined`. */
  readonly letters: readonly (readonly string[] | undefined)[];
  readonly accepting: Condition;
}

/** The acceptor with its places numbered from `offset` on. */
function shifted({ net, letters, accepting }: Acceptor, offset: number): Acceptor {
  const move = (vector: Vector): Vector =>
    vector.map((entry, at) => (at % 2 ? entry : (entry as number) + offset));
  const translate = (condition: Condition): Condition =>
    mapAtoms(condition, ({ sum, bound }) => atLeast(move(sum), bound));
  const rules = net.rules.map(({ name, needs, delta, guard, assignments }) => ({
    name,
    needs: move(needs),
    delta: move(delta),
    guard: guard && translate(guard),
    assignments: assignments?.map((one) => ({
      ...one,
      place: one.place + offset,
      sum: move(one.sum),
    })),
  }));
  return { net: { places: net.places, rules }, letters, accepting: translate(accepting) };
}

/** Accepts the words that both accept. Each reads a letter only together with the other. */
export function intersection(left: Acceptor, given: Acceptor, meter: Meter): Acceptor {
  const right = shifted(given, left.net.places.length);
  const rules = [left, right].flatMap(({ net, letters }) =>
    net.rules.filter((_, at) => letters[at] === undefined),
  );
  const letters: Acceptor["letters"][number][] = rules.map(() => undefined);
  const readers = new Map<string, Rule[]>();
  right.net.rules.forEach((rule, at) =>
    right.letters[at]?.forEach((letter) => getOrCreate(readers, letter, () => []).push(rule)),
  );
  for (const [at, one] of left.net.rules.entries()) {
    for (const letter of left.letters[at] ?? []) {
      for (const other of readers.get(letter) ?? []) {
        meter.tick();
        const assignments = [...(one.assignments ?? []), ...(other.assignments ?? [])];
        letters.push([letter]);
        rules.push({
          name: letter,
          needs: [...one.needs, ...other.needs],
          delta: [...one.delta, ...other.delta],
          guard:
            one.guard && other.guard ? and([one.guard, other.guard]) : (one.guard ?? other.guard),
          assignments: assignments.length > 0 ? assignments : undefined,
        });
      }
    }
  }
  const places = [...left.net.places, ...right.net.places];
  return { net: { places, rules }, letters, accepting: and([left.accepting, right.accepting]) };
}

/** Accepts the words that one of them accepts. A first, silent step chooses which. */
export function union(options: readonly Acceptor[]): Acceptor {
  const places: Place[] = [{ name: "undecided", least: 1, most: 1 }];
  const rules: Rule[] = [];
  const letters: Acceptor["letters"][number][] = [];
  const accepting = options.map((option, at) => {
    const chosen = places.push({ name: `option ${at + 1}`, least: 0, most: 0 }) - 1;
    const own = shifted(option, places.length);
    for (const place of own.net.places) places.push(place);
    rules.push({ name: `choose ${at + 1}`, needs: [0, 1], delta: [0, -1, chosen, 1] });
    letters.push(undefined);
    own.net.rules.forEach((rule, index) => {
      rules.push({ ...rule, needs: [chosen, 1, ...rule.needs] });
      letters.push(own.letters[index]);
    });
    return and([atLeast([chosen, 1], 1), own.accepting]);
  });
  return { net: { places, rules }, letters, accepting: or(accepting) };
}

/** A finite automaton. Its initial state is 0. */
export function finiteAcceptor(
  states: number,
  edges: readonly { readonly from: number; readonly to: number; readonly letter?: string }[],
  final: readonly number[],
): Acceptor {
  const places = Array.from({ length: states }, (_, at) => {
    const tokens = at === 0 ? 1 : 0;
    return { name: `state ${at}`, least: tokens, most: tokens, isControl: true as const };
  });
  const rules = edges.map(({ from, to, letter }) => ({
    name: letter ?? "(silent)",
    needs: [from, 1],
    delta: vectorOf([
      [from, -1],
      [to, 1],
    ]),
  }));
  return {
    net: { places, rules },
    letters: edges.map(({ letter }) => (letter === undefined ? undefined : [letter])),
    accepting: or(final.map((state) => atLeast([state, 1], 1))),
  };
}

/** Accepts the rearrangements of an acceptor's words: it counts the letters, and then spends them on a run. */
export function permutations({ net, letters, accepting }: Acceptor): Acceptor {
  const alphabet = [...new Set(letters.flatMap((own) => own ?? []))];
  const [reading, spending] = [net.places.length, net.places.length + 1];
  const counter = (letter: string): number => spending + 1 + alphabet.indexOf(letter);
  const places = [
    ...net.places,
    ...["reading", "spending", ...alphabet].map((name, at) => ({
      name,
      least: at === 0 ? 1 : 0,
      most: at === 0 ? 1 : 0,
    })),
  ];
  const silent = net.rules.flatMap((rule, at) =>
    (letters[at] ?? [undefined]).map((letter) => {
      const spent = (sign: number): Vector => (letter === undefined ? [] : [counter(letter), sign]);
      const name = letter === undefined ? rule.name : `spend ${letter}`;
      return {
        ...rule,
        name,
        needs: [...rule.needs, spending, 1, ...spent(1)],
        delta: [...rule.delta, ...spent(-1)],
      };
    }),
  );
  const rules = [
    ...alphabet.map((letter) => ({
      name: letter,
      needs: [reading, 1],
      delta: [counter(letter), 1],
    })),
    { name: "stop reading", needs: [reading, 1], delta: [reading, -1, spending, 1] },
    ...silent,
  ];
  const allSpent = atLeast(
    alphabet.flatMap((letter) => [counter(letter), -1]),
    0,
  );
  return {
    net: { places, rules },
    letters: rules.map((_, at) => (at < alphabet.length ? [alphabet[at]] : undefined)),
    accepting: and([accepting, allSpent]),
  };
}

/** The word that some steps read, in `.myr` syntax. Repeats stay compressed. */
export function spell({ letters }: Pick<Acceptor, "letters">, steps: readonly Step[]): string[] {
  return steps.flatMap((step) => {
    const body =
      typeof step.do === "number"
        ? (letters[step.do]?.slice(0, 1) ?? [])
        : spell({ letters }, step.do);
    const times = timesOf(step);
    if (times === 1n || body.length === 0) return body;
    return `${body.length === 1 && !body[0].includes("^") ? body[0] : `[${body.join(" ")}]`}^${times}`;
  });
}
