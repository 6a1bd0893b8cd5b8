import { and, or } from "@myriad/core";
import { formatName, type Signature, type Thread } from "@myriad/data-words";
import type { Modality } from "../ltl/formula.js";
import type { Atom, Definition, Formula } from "../mso/formula.js";
import { parseMso } from "../mso/parse.js";

/**
 * `before(x, y)`: a rising chain of positions leads from x to y in which neighbours share a thread.
 * A shortest chain uses no thread twice, so this is a first-order formula.
 */
export function causalOrder(threads: readonly Thread[]): Definition {
  const at = (of: string, left: string): Atom => ({
    kind: "relation",
    name: "at",
    of,
    left,
    right: left,
  });
  const link = (left: string, right: string): Formula =>
    and<Atom>([
      { kind: "relation", name: "<", left, right },
      or<Atom>(threads.map(({ name }) => and<Atom>([at(name, left), at(name, right)]))),
    ]);
  const named = (body: Formula): Definition => ({ name: "before", parameters: ["x", "y"], body });
  return threads.slice(1).reduce(
    (definition) => {
      const body = and<Atom>([{ kind: "call", definition, operands: ["x", "z"] }, link("z", "y")]);
      return named(
        or<Atom>([link("x", "y"), { kind: "exists", sort: "position", variable: "z", body }]),
      );
    },
    named(link("x", "y")),
  );
}

/** Where edges cross, only its target tells a path where to go, so the path is guessed as a set. */
export function crossingPath(operator: "U" | "S", kind: string, { nestings }: Signature): Modality {
  const [from, to] = operator === "U" ? ["x", "y"] : ["y", "x"];
  const returns = nestings.flatMap((one) => one.returns.map((name) => `!${formatName(name)}(n)`));
  const encloses = (call: string): string =>
    `(${call} < z & exists r. edge(_, ${call}, r) & z < r)`;
  const jump = `exists n. edge(_, z, n) & n <= ${to}`;
  const step = ["next(z, n)", "n in Z", ...(kind === "down" ? returns : [])].join(" & ");
  const goesOn =
    kind === "call"
      ? `z == ${from} | exists c. c in Z & ${encloses("c")} & !(exists d. c < d & ${encloses("d")})`
      : `z == ${to} | (${jump} & n in Z) | !(${jump}) & exists n. ${step}`;
  const text = `exists y. y in Q & exists set Z. x in Z & y in Z & forall z. z in Z ->
    ${from} <= z & z <= ${to} & (z == y | z in P) & (${goesOn})`;
  const sets = ["P", "Q"];
  const body = parseMso(text, { parameters: ["x"], sets });
  return { name: `${operator}[${kind}]`, sets, position: "x", body };
}
