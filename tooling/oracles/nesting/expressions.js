// The words of an expression up to a length, by building them all. A word is a string over a and b,
// "(" and "[" for the calls, ")" for the return, and "?" for the hole.

export const LETTERS = { a: "a", b: "b", "(": "c", "[": "d", ")": "r" };

const lengthOf = (word) => word.replace("?", "").length;
const holesIn = (word) => word.length - word.replaceAll("?", "").length;

export function expressionWords(whole, longest) {
  const kept = (words) =>
    new Set(words.filter((word) => lengthOf(word) <= longest && holesIn(word) <= 1));
  const pairs = (left, right, join) =>
    kept([...left].flatMap((one) => [...right].flatMap((other) => join(one, other))));
  const concat = (left, right) => pairs(left, right, (one, other) => one + other);
  const fill = (left, right) =>
    pairs(left, right, (one, other) => (one.includes("?") ? one.replace("?", other) : []));
  const star = (words) => {
    for (let found = new Set(["", ...words]); ;) {
      const more = new Set([...found, ...concat(found, found), ...fill(found, found)]);
      if (more.size === found.size) return found;
      found = more;
    }
  };
  const all = (everything[longest] ??= star(["a", "b", "(?)", "[?)"]));
  const visit = ({ operator, operands = [], word }) => {
    const [left, right] = operands.map(visit);
    return {
      word: () => kept([word]),
      true: () => all,
      "*": () => star(left),
      "!": () => new Set([...all].filter((one) => !left.has(one))),
      "&": () => new Set([...left].filter((one) => right.has(one))),
      "|": () => new Set([...left, ...right]),
      ".": () => concat(left, right),
      "@": () => fill(left, right),
    }[operator]();
  };
  return new Set([...visit(whole)].filter((word) => !word.includes("?")));
}

const everything = [];
