// PDL with data by brute force: a path is a Boolean matrix. It shares no code with the packages.

const COMPARISONS = {
  "==": (a, b) => a !== undefined && a === b,
  "!=": (a, b) => a === undefined || a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export function pdlHolds(whole, word) {
  const all = word.map((_, at) => at);
  const matrix = (related) => all.map((from) => all.map((to) => related(from, to)));
  const same = matrix((from, to) => from === to);
  const times = (a, b) => matrix((from, to) => all.some((via) => a[from][via] && b[via][to]));
  const known = new Map();
  const meaning = (part) => known.get(part) ?? known.set(part, compute(part)).get(part);
  function compute(part) {
    const [path, formula, body, operand, left, right] = "path formula body operand left right"
      .split(" ")
      .map((key) => part[key] && meaning(part[key]));
    const parts = (part.paths ?? part.operands)?.map(meaning);
    const compares = (a, b) => COMPARISONS[part.comparator](word[a].values[0], word[b].values[0]);
    return {
      next: () => matrix((from, to) => to === from + 1),
      test: () => matrix((from, to) => from === to && formula[from]),
      converse: () => matrix((from, to) => path[to][from]),
      star: () => {
        const step = matrix((from, to) => from === to || path[from][to]);
        return all.reduce((power) => times(power, step), same);
      },
      sequence: () => parts.reduce(times, same),
      union: () => matrix((from, to) => parts.some((one) => one[from][to])),
      intersection: () => matrix((from, to) => parts.every((one) => one[from][to])),
      label: () => word.map(({ name }) => name === part.name),
      not: () => operand.map((truth) => !truth),
      and: () => all.map((at) => parts.every((one) => one[at])),
      or: () => all.map((at) => parts.some((one) => one[at])),
      diamond: () => all.map((at) => all.some((to) => path[at][to] && body[to])),
      loop: () => all.map((at) => path[at][at]),
      somewhere: () => all.map(() => body.includes(true)),
      compare: () =>
        all.map((at) =>
          all.some((a) => left[at][a] && all.some((b) => right[at][b] && compares(a, b))),
        ),
    }[part.kind]();
  }
  return word.length > 0 && meaning(whole)[0];
}
