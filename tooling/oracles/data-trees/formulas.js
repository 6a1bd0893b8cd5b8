import fc from "fast-check";

// A formula is [operator, ...operands]. A system is a list of [fixpoint, body], and its variables
// are ["V", index]. Each depends only on itself, on earlier ones, and on the next if that is of its kind.

const FORWARD = ["<down>", "[down]", "<right>", "[right]"];
const BACKWARD = ["<up>", "[up]", "<left>", "[left]"];

function tests(registers) {
  const comparisons = registers.flatMap((name) => [`data == ${name}`, `data != ${name}`]);
  const all = [
    "a",
    "b",
    "!a",
    "c",
    "!c",
    "true",
    "false",
    "data == 1",
    ...comparisons,
    ...comparisons,
  ];
  return fc.constantFrom(...all).map((text) => ["test", text]);
}

function formulas(depth, leaves, prefixes, infixes, guarded = leaves) {
  if (depth === 0) return leaves;
  const inner = formulas(depth - 1, leaves, prefixes, infixes, guarded);
  const beyond = formulas(depth - 1, guarded, prefixes, infixes, guarded);
  const isStep = (prefix) => !prefix.startsWith("freeze");
  return fc.oneof(
    { weight: 1, arbitrary: leaves },
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...infixes), inner, inner) },
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...prefixes.filter(isStep)), beyond) },
    {
      weight: 1,
      arbitrary: fc.tuple(fc.constantFrom(...prefixes.filter((one) => !isStep(one))), inner),
    },
  );
}

const freezes = (registers) => registers.map((name) => `freeze ${name}.`);

export function systems({ isForward = true, isSafety = false } = {}) {
  const registers = isForward ? ["x"] : ["x", "y"];
  const prefixes = [...FORWARD, ...(isForward ? [] : BACKWARD), ...freezes(registers)];
  const kinds = fc.array(fc.constantFrom("nu", isSafety ? "nu" : "mu"), {
    minLength: 1,
    maxLength: 3,
  });
  return kinds.chain((fixpoints) =>
    fc.tuple(
      ...fixpoints.map((fixpoint, own) => {
        const reach = own + (fixpoints[own + 1] === fixpoint ? 1 : 0);
        const variable = fc.nat(reach).map((index) => ["V", reach - index]);
        const guarded = fc.oneof(tests(registers), variable, variable);
        const body = formulas(3, tests(registers), prefixes, ["&", "&", "|"], guarded);
        return fc.tuple(fc.constant(fixpoint), body);
      }),
    ),
  );
}

export function ctlFormulas({
  isForward = true,
  operators = ["EF", "AG", "AF", "EG"],
  infixes = ["EU", "AU"],
} = {}) {
  const backward = [...BACKWARD, "<up*>", "[up*]", "<left*>", "[left*]"];
  const prefixes = [...FORWARD, "!", "EX", "AX", "<right*>", "[right*]", ...operators, "freeze x."];
  return formulas(
    4,
    tests(["x"]),
    [...prefixes, ...(isForward ? [] : backward)],
    ["&", "&", "|", ...infixes],
  );
}

function formulaText([operator, first, second], variable = (index) => `V${index}`) {
  const inner = (part) => formulaText(part, variable);
  if (operator === "test") return `(${first})`;
  if (operator === "V") return variable(first);
  if (second === undefined) return `(${operator} ${inner(first)})`;
  if (operator.endsWith("U")) return `${operator[0]}(${inner(first)} U ${inner(second)})`;
  return `(${inner(first)} ${operator} ${inner(second)})`;
}

/** Its first line makes each register known, and makes it a system on trees. */
const PRELUDE = "nu Unused = freeze x, y. <down> true";

export function systemText(name, system) {
  const lines = system.map(([fixpoint, body], at) => `${fixpoint} V${at} = ${formulaText(body)}`);
  return `mu ${name} { ${[PRELUDE, ...lines].join("; ")} }`;
}

export const ctlText = (name, formula) =>
  `ctl ${name} = (true | freeze x. true) & ${formulaText(formula)}`;

/** What a safety system asks of the first nodes: each variable is true after so many rounds. */
export function approximationText(name, system, rounds) {
  const lines = [];
  for (let round = 0; round <= rounds; round++)
    system.forEach(([, body], at) => {
      const earlier = (index) => `V${index}_${round - 1}`;
      lines.push(`nu V${at}_${round} = ${round === 0 ? "true" : formulaText(body, earlier)}`);
    });
  return `mu ${name} { ${[PRELUDE, ...lines].join("; ")} }`;
}

function passes(text, { label, value }, held) {
  const [, operator, other] = /^data (..) (\w)$/.exec(text) ?? [];
  if (operator === undefined)
    return text === "true" || (text[0] === "!" ? label !== text[1] : label === text);
  const isEqual = value !== undefined && value === (other === "1" ? 1 : held[other]);
  return isEqual === (operator === "==");
}

function row(tree, start, direction) {
  const nodes = [];
  for (let at = start; at !== undefined && !nodes.includes(at); at = tree[at][direction])
    nodes.push(at);
  return nodes;
}

/** Path operators need a finite tree. */
export function holdsAt(formula, tree, node = 0, held = {}, variable = undefined) {
  const [operator, first, second] = formula;
  const at = (part, where = node, values = held) => holdsAt(part, tree, where, values, variable);
  const children = () => row(tree, tree[node].down, "right");
  const again = (child) => at(formula, child);
  const isLeaf = tree[node].down === undefined;
  const [, bracket, direction, star] = /^([<[])(\w+)(\*?)/.exec(operator) ?? [];
  if (direction !== undefined) {
    const next = tree[node][direction];
    const nodes = star ? row(tree, node, direction) : next === undefined ? [] : [next];
    return nodes[bracket === "<" ? "some" : "every"]((one) => at(first, one));
  }
  if (operator.startsWith("freeze"))
    return at(first, node, { ...held, [operator[7]]: tree[node].value });
  return {
    test: () => passes(first, tree[node], held),
    V: () => variable(first, node, held),
    "!": () => !at(first),
    "&": () => at(first) && at(second),
    "|": () => at(first) || at(second),
    EX: () => children().some((child) => at(first, child)),
    AX: () => children().every((child) => at(first, child)),
    EF: () => at(first) || children().some(again),
    AG: () => at(first) && children().every(again),
    AF: () => at(first) || (!isLeaf && children().every(again)),
    EG: () => at(first) && (isLeaf || children().some(again)),
    EU: () => at(second) || (at(first) && children().some(again)),
    AU: () => at(second) || (at(first) && !isLeaf && children().every(again)),
  }[operator]();
}

/** Kleene iteration, block by block, over all pairs of a node and a valuation. */
export function systemHolds(system, tree) {
  const values = [...new Set([undefined, ...tree.map(({ value }) => value)])];
  const seconds = JSON.stringify(system).includes("y") ? values : [undefined];
  const pairs = tree.flatMap((_, node) =>
    values.flatMap((x) => seconds.map((y) => [node, { x, y }])),
  );
  const key = (index, node, { x, y }) => `${index} ${node} ${x} ${y}`;
  const changed = new Set();
  const variable = (...place) => (system[place[0]][0] === "nu") !== changed.has(key(...place));
  for (let start = 0, end = 0; start < system.length; start = end) {
    while (system[end]?.[0] === system[start][0]) end++;
    for (let before = -1; before < changed.size;) {
      before = changed.size;
      for (let index = start; index < end; index++)
        for (const [node, held] of pairs)
          if (holdsAt(system[index][1], tree, node, held, variable) !== variable(index, node, held))
            changed.add(key(index, node, held));
    }
  }
  return variable(system.length - 1, 0, {});
}
