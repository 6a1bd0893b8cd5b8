// Automata that count by value, each as its text and a test that tries every run.
import fc from "fast-check";
import { COMPARATORS, comparators, PARAMETERS } from "./formulas.js";

const named = (table) => fc.constantFrom(...Object.entries(table));

const GUARDS = {
  true: () => true,
  "d < 2": (d) => d < 2,
  "d % 2 == 1": (d) => d % 2 === 1,
  "d == p": (d, p) => d === p,
};
const MEMORY_GUARDS = {
  "st[d] == off": (d, p, own) => !own.on,
  "st[d] != off": (d, p, own) => own.on,
};
const ACTIONS = {
  "x[d] += 1": { x: 1 },
  "y[d] += 1": { y: 1 },
  "x[d] += 2, y[d] += 1": { x: 2, y: 1 },
};
const TOTALS = {
  1: () => 1,
  2: () => 2,
  "total(x)": (own, all) => all.x,
  "total(y) % 2": (own, all) => all.y % 2,
};
const OWN = {
  "x[]": (own) => own.x,
  "y[]": (own) => own.y,
  "2*y[]": (own) => 2 * own.y,
  "x[] % 3": (own) => own.x % 3,
};

const comparison = (left, right) =>
  fc
    .tuple(named(left), comparators, named(right))
    .map(([[a, f], name, [b, g]]) => [
      `${a} ${name} ${b}`,
      (...place) => COMPARATORS[name](f(...place), g(...place)),
    ]);

/** @param options.perValue Whether the ending may test a value's counts. */
export function automata({ memory = false, perValue = true } = {}) {
  const step = fc.record({
    from: fc.nat(1),
    to: fc.nat(1),
    event: fc.constantFrom("a", "b", "_"),
    guard: named({ ...GUARDS, ...(memory && MEMORY_GUARDS) }),
    action: named(ACTIONS),
    set: memory ? fc.constantFrom(undefined, "off", "busy") : fc.constant(undefined),
  });
  const local = perValue
    ? comparison(OWN, { ...OWN, ...TOTALS }).map(([text, holds]) => [
        `x[] + y[] == 0 | ${text}`,
        (own, all) => own.x + own.y === 0 || holds(own, all),
      ])
    : fc.constant(["true", () => true]);
  const global = comparison(
    { "total(x)": (own, all) => all.x, "total(y)": (own, all) => all.y },
    TOTALS,
  );
  return fc
    .tuple(
      fc.array(step, { minLength: 3, maxLength: 5 }),
      local,
      global,
      fc.constantFrom("&", "&", "|", "& !"),
    )
    .map(([steps, [localText, isGood], [globalText, isMet], join]) => {
      const hasParameter = steps.some(({ guard }) => guard[0] === "d == p");
      const lines = steps.map(
        ({ from, to, event, guard, action, set }) =>
          `${from} -> ${to} on ${event}(d) if ${guard[0]} do ${action[0]}${set ? `, st[d] := ${set}` : ""}`,
      );
      const text = `{ counters x[], y[]; ${hasParameter ? "registers p = any;" : ""} ${memory ? "memory st[]: off, busy;" : ""}
        initial 0; final 1 if ${globalText} ${join} all ((${localText})${memory ? " & st[] == off" : ""})
        ${lines.join("\n")} }`;
      const UNSEEN = { x: 0, y: 0, on: false };
      const runs = (word, p, at, rows, all) => {
        if (word.length === 0) {
          const each = [...rows.values(), UNSEEN].every((own) => isGood(own, all) && !own.on);
          return (
            at === 1 &&
            (join === "|" ? isMet(null, all) || each : isMet(null, all) && each === (join === "&"))
          );
        }
        const [[name, d], ...rest] = word;
        const own = rows.get(d) ?? UNSEEN;
        return steps.some(({ from, to, event, guard, action: [, { x = 0, y = 0 }], set }) => {
          if (from !== at || ![name, "_"].includes(event) || !guard[1](d, p, own)) return false;
          const next = { x: own.x + x, y: own.y + y, on: set ? set === "busy" : own.on };
          return runs(rest, p, to, new Map(rows).set(d, next), { x: all.x + x, y: all.y + y });
        });
      };
      const choices = (word) =>
        hasParameter ? [...PARAMETERS, ...word.map(([, value]) => value)] : [0];
      return {
        text,
        accepts: (word) => choices(word).some((p) => runs(word, p, 0, new Map(), UNSEEN)),
      };
    });
}
