import fc from "fast-check";

export const ONE_NESTING = {
  events: ["c", "d", "r", "a", "b"],
  nestings: [{ name: "s", calls: ["c", "d"], returns: ["r"] }],
};

/** Thread p has the nesting, and the others meet it only through a chain of events. */
export const THREADS = {
  events: ["c", "r", "a", "b", "e", "f"],
  nestings: [{ name: "s", calls: ["c"], returns: ["r"] }],
  threads: [
    { name: "p", events: ["c", "r", "a"] },
    { name: "q", events: ["a", "b"] },
    { name: "u", events: ["b", "e", "c"] },
  ],
};

export const TWO_NESTINGS = {
  events: ["c", "r", "d", "e", "a"],
  nestings: [
    { name: "s", calls: ["c"], returns: ["r"] },
    { name: "t", calls: ["d"], returns: ["e"] },
  ],
  threads: [
    { name: "p", events: ["c", "r", "a"] },
    { name: "q", events: ["d", "e", "a"] },
  ],
};

const pick = (items) => fc.constantFrom(...items);
const node = (head, ...operands) =>
  fc.tuple(head, ...operands).map(([own, ...rest]) => ({ ...own, operands: rest }));
const operators = (names) => pick(names).map((operator) => ({ operator }));

export const words = ({ events }, minLength, maxLength) =>
  fc.array(pick(events), { minLength, maxLength, size: "max" });

/** Without `crossing`, no path needs its target to tell where to go over crossing edges. */
export function ltlFormulas(setting, depth, { modalities = false, crossing = true } = {}) {
  const threads = setting.threads?.map(({ name }) => name) ?? [];
  const leaf = fc.oneof(
    { weight: 4, arbitrary: pick(setting.events).map((name) => ({ operator: "event", name })) },
    ...threads.map((thread) => fc.constant({ operator: "at", thread })),
  );
  if (depth === 0) return leaf;
  const part = ltlFormulas(setting, depth - 1, { modalities, crossing });
  const way = (names, kinds) =>
    fc
      .record({
        operator: pick(names),
        kind: pick([undefined, ...kinds]),
        thread: pick([undefined, ...threads]),
      })
      .filter(({ kind, thread }) => crossing || thread || !/summary|down|call/.test(kind));
  const paths = ["summary", "up", "down", "abstract", "call"];
  const body = msoFormulas(setting, 2, ["x"], ["P"]).map((own) => ({
    operator: "modality",
    body: own,
  }));
  return fc.oneof(
    leaf,
    node(operators(["!"]), part),
    node(operators(["&", "|", "<->"]), part, part),
    node(way(["X", "WX", "Y"], ["match"]), part),
    node(way(["F", "G", "O", "H"], paths), part),
    node(way(["F", "G"], paths), part),
    node(way(["U", "S", "R"], paths), part, part),
    ...(modalities ? [node(body, part), node(body, part)] : []),
  );
}

/** @param sets The free sets, or `null` for first-order formulas. */
export function msoFormulas(setting, depth, positions = [], sets = []) {
  const deeper = (more, moreSets = sets) =>
    fc.constant(0).chain(() => msoFormulas(setting, depth - 1, more, moreSets));
  const name = `x${positions.length}`;
  const quantified = node(
    pick(["exists", "forall"]).map((operator) => ({ operator, name })),
    deeper([...positions, name]),
  );
  const overSets =
    sets?.length === 0
      ? [node(fc.constant({ operator: "exists set", name: "Z" }), deeper(positions, ["Z"]))]
      : [];
  if (positions.length === 0)
    return fc.oneof(quantified, quantified, ...(depth > 2 ? overSets : []));
  const [some, last] = [pick(positions), fc.constant(positions.at(-1))];
  const variables = fc.oneof(fc.tuple(some, last), fc.tuple(last, some));
  const atom = fc.oneof(
    fc.record({
      operator: fc.constant("event"),
      name: pick(setting.events),
      variables: fc.tuple(some),
    }),
    ...(sets?.length
      ? [fc.record({ operator: fc.constant("in"), variables: fc.tuple(some, pick(sets)) })]
      : []),
    ...(positions.length < 2
      ? []
      : [
          fc.record({
            operator: pick(["==", "<", "<", "next", ...(setting.threads ? ["before"] : [])]),
            variables,
          }),
          fc.record({
            operator: fc.constant("edge"),
            name: pick(["_", ...setting.nestings.map((one) => one.name)]),
            variables,
          }),
        ]),
  );
  const literal = fc.oneof(atom, atom, node(operators(["!"]), atom));
  const joined = (other) => node(operators(["&", "&", "|", "<->"]), literal, other);
  return depth <= 0
    ? fc.oneof(literal, joined(literal), joined(joined(literal)))
    : fc.oneof(quantified, joined(quantified));
}

export function automata({ events, nestings }, stacks = nestings.map(({ name }) => name)) {
  const location = fc.nat(2);
  const isCall = (event) => nestings.some(({ calls }) => calls.includes(event));
  const transition = fc
    .record({
      from: location,
      to: location,
      event: pick([...events, ...events, ...events, undefined]),
      symbol: pick(["A", "A", "B", "B", undefined]),
    })
    .map((one) => (isCall(one.event) ? { ...one, symbol: one.symbol ?? "A" } : one));
  return fc.record({
    stacks: fc.constant(stacks),
    transitions: fc.array(transition, { minLength: 6, maxLength: 20, size: "max" }),
    final: fc.uniqueArray(location, { minLength: 1, maxLength: 2 }),
    drains: fc.boolean(),
  });
}

export function expressions(depth, hasStars = true) {
  const leaf = fc.oneof(
    {
      weight: 4,
      arbitrary: pick(["", "a", "b", "(?)", "(?)", "[?)"]).map((word) => ({
        operator: "word",
        word,
      })),
    },
    fc.constant({ operator: "true" }),
  );
  if (depth === 0) return leaf;
  const part = expressions(depth - 1, hasStars);
  return fc.oneof(leaf, node(operators(hasStars ? ["!", "*", "*"] : ["!"]), part), {
    weight: 3,
    arbitrary: node(operators([".", ".", "@", "@", "|", "|", "&"]), part, part),
  });
}

export function headerText({ events, nestings, threads = [], keyword = "events" }) {
  return [
    `${keyword} ${events.join(", ")}`,
    ...nestings.map(
      ({ name, calls, returns }) => `nesting ${name}: ${calls.join(", ")} -> ${returns.join(", ")}`,
    ),
    ...threads.map(({ name, events: own }) => `thread ${name}: ${own.join(", ")}`),
    "",
  ].join("\n");
}

/** @param define Is given the body of each modality, and returns its name. */
export function ltlText({ operator, operands = [], kind, thread, name, body }, define) {
  const [left, right] = operands.map((one) => `(${ltlText(one, define)})`);
  if (operator === "event" || operator === "at") return name ?? `at(${thread})`;
  if (operator === "modality") return `${define(msoText(body))}(${ltlText(operands[0], define)})`;
  const way = [thread, kind].filter(Boolean);
  const symbol = operator + (way.length > 0 ? `[${way.join(", ")}]` : "");
  return right ? `${left} ${symbol} ${right}` : `${symbol} ${left}`;
}

export function msoText({ operator, operands = [], name, variables: [x, y] = [] }) {
  const [left, right] = operands.map((one) => `(${msoText(one)})`);
  if (operator === "event") return `${name}(${x})`;
  if (operator === "edge") return `edge(${name}, ${x}, ${y})`;
  if (operator === "next" || operator === "before") return `${operator}(${x}, ${y})`;
  if (x) return `${x} ${operator} ${y}`;
  return name
    ? `${operator} ${name}. ${left}`
    : right
      ? `${left} ${operator} ${right}`
      : `!${left}`;
}

export function automatonText({ stacks, transitions, final, drains }, { nestings }) {
  const useOf = ({ event, symbol }) => {
    const { name, calls } =
      nestings.find((one) => [...one.calls, ...one.returns].includes(event)) ?? {};
    if (!stacks.includes(name)) return "";
    return calls.includes(event)
      ? `do push ${name} ${symbol}`
      : symbol
        ? `pop ${name} ${symbol}`
        : `if empty ${name}`;
  };
  return `{
    stack ${stacks.join(", ")}
    initial 0
    final ${final.join(", ")} ${drains ? `if empty ${stacks[0]}` : ""}
    ${transitions.map((one) => `${one.from} -> ${one.to} ${one.event ? `on ${one.event}` : ""} ${useOf(one)}`).join("\n")}
  }`;
}

export function expressionText({ operator, operands = [], word }) {
  const [left, right] = operands.map((one) => `(${expressionText(one)})`);
  if (operator === "word")
    return { "": "()", "(?)": "wrap(c, r)", "[?)": "wrap(d, r)" }[word] ?? word;
  if (operator === "true") return operator;
  return right ? `${left} ${operator} ${right}` : operator === "*" ? `${left}*` : `!${left}`;
}
