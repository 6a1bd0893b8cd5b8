import fc from "fast-check";

const RELATIONS = {
  child: (tree, x, y) => tree[y].up === x,
  descendant: (tree, x, y) =>
    tree[y].up !== undefined && (tree[y].up === x || RELATIONS.descendant(tree, x, tree[y].up)),
  nextSibling: (tree, x, y) => tree[x].right === y,
  laterSibling: (tree, x, y) => x < y && tree[x].up === tree[y].up,
  "==": (_, x, y) => x === y,
  "~": (tree, x, y) => tree[x].value !== undefined && tree[x].value === tree[y].value,
};

function formulas(depth, bound) {
  const variable = fc.constantFrom(...bound);
  const label = fc.tuple(fc.constantFrom("a", "b"), variable);
  const pair = fc.constantFrom([bound[0], bound.at(-1)], [bound.at(-1), bound[0]]);
  const relation = fc
    .tuple(fc.constantFrom("~", "~", ...Object.keys(RELATIONS)), pair)
    .map((one) => one.flat());
  const atom = fc.oneof(label, relation, relation);
  if (depth === 0) return atom;
  const inner = formulas(depth - 1, bound);
  return fc.oneof(
    atom,
    fc.tuple(fc.constant("!"), inner),
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom("&", "|"), inner, inner) },
    {
      weight: 2,
      arbitrary: quantified(
        bound.length === 1 ? fc.constant("y") : variable,
        formulas(depth - 1, ["x", "y"]),
      ),
    },
  );
}

const quantified = (variable, body) =>
  fc.tuple(fc.constantFrom("exists", "forall"), variable, body);

export const sentences = quantified(
  fc.constant("x"),
  quantified(fc.constant("y"), formulas(3, ["x", "y"])),
);

export function sentenceText([operator, first, second]) {
  if (operator === "a" || operator === "b") return `${operator}(${first})`;
  if (operator === "!") return `!(${sentenceText(first)})`;
  if (operator === "&" || operator === "|")
    return `(${sentenceText(first)} ${operator} ${sentenceText(second)})`;
  if (!(operator in RELATIONS)) return `(${operator} ${first}. ${sentenceText(second)})`;
  return /\w/.test(operator)
    ? `${operator}(${first}, ${second})`
    : `${first} ${operator} ${second}`;
}

export function sentenceHolds([operator, first, second], tree, at = {}) {
  const inner = (part, places = at) => sentenceHolds(part, tree, places);
  if (operator === "a" || operator === "b") return tree[at[first]].label === operator;
  if (operator === "!") return !inner(first);
  if (operator === "&") return inner(first) && inner(second);
  if (operator === "|") return inner(first) || inner(second);
  if (operator in RELATIONS) return RELATIONS[operator](tree, at[first], at[second]);
  return tree[operator === "exists" ? "some" : "every"]((_, node) =>
    inner(second, { ...at, [first]: node }),
  );
}
