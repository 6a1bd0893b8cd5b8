import fc from "fast-check";

export const EVENTS = [
  { name: "a", parameters: ["p"] },
  { name: "b", parameters: ["p"] },
  { name: "c", parameters: ["p", "q"] },
  { name: "t", parameters: [] },
];

const NAMES = ["x", "y", "z"];

/** Draws from a stream of numbers, so that shrinking the stream shrinks what is drawn. */
export function drawn(build) {
  return fc.array(fc.nat(9999), { minLength: 120, maxLength: 120 }).map((numbers) => {
    let at = 0;
    return build((...choices) => choices[(numbers[at++] ?? 0) % choices.length]);
  });
}

function formula(pick, features, variables, depth) {
  const { past, future, bounds, equality, order, freeze } = features;
  const part = (scope = variables) => formula(pick, features, scope, depth - 1);
  const term = () => {
    const named = variables.map((name) => ({ kind: "variable", name }));
    return pick(...named, ...named, ...named, { kind: "literal", value: pick(1, 2) });
  };
  const bound = () =>
    bounds && pick(true, true, false)
      ? { bound: { comparator: pick("<=", "<=", ">", "<", ">="), seconds: pick(1, 2, 0) } }
      : {};
  const event = () => {
    const { name, parameters } = pick(...EVENTS);
    const terms = parameters.map(() => pick(term, term, term, () => ({ kind: "any" }))());
    return { kind: "event", name, ...(terms.length > 0 && { arguments: terms }) };
  };
  const compare = () => ({
    kind: "compare",
    comparator: pick("==", "!=", ...(order ? ["<", "<=", ">", ">="] : [])),
    left: freeze ? pick(term(), { kind: "data" }) : term(),
    right: term(),
  });
  if (depth === 0) return pick(event, event, ...(equality || order ? [compare] : []))();
  const unary = (kind) => () => ({ kind, operand: part(), ...(/^[FGOH]$/.test(kind) && bound()) });
  const binary = (kind) => () => ({
    kind,
    left: part(),
    right: part(),
    ...(kind.length === 1 && bound()),
  });
  const junction = (kind) => () => ({ kind, operands: [part(), part()] });
  const quantifier = (kind) => () => {
    const variable = NAMES[variables.length];
    return { kind, variable, operand: part([...variables, variable]) };
  };
  const quantifiers = ["exists", "forall", ...(freeze ? ["freeze", "freeze"] : [])];
  return pick(
    event,
    unary("not"),
    ...["and", "or"].map(junction),
    ...["implies", "iff"].map(binary),
    ...(variables.length < NAMES.length ? quantifiers.map(quantifier) : []),
    ...(past ? [...["Y", "O", "H"].map(unary), ...["S", "S", "Z"].map(binary)] : []),
    ...(future ? [...["X", "WX", "F", "G"].map(unary), ...["U", "W", "R"].map(binary)] : []),
  )();
}

/** Closed formulas. Most have the form `G forall … φ`. */
export function formulas(features, depth = 3) {
  return drawn((pick) => {
    const leading = NAMES.slice(0, pick(1, 1, 2, 2, 0));
    let body = formula(pick, features, leading, depth);
    if (leading.length > 0 && pick(true, false)) {
      const terms = leading.map((name) => ({ kind: "variable", name }));
      const left = { kind: "event", name: terms.length > 1 ? "c" : "a", arguments: terms };
      body = { kind: "implies", left, right: body };
    }
    const kind = pick("forall", "forall", "forall", "forall", "exists");
    const closed = leading.reduceRight((operand, variable) => ({ kind, variable, operand }), body);
    return !features.future || pick(true, true, false) ? { kind: "G", operand: closed } : closed;
  });
}

/** Events with `name`, `values` and a `time` that does not decrease. `other` is not declared. */
export function logs(length = 7) {
  const events = [...EVENTS, ...EVENTS.slice(0, 3), { name: "other", parameters: [] }];
  const value = fc.constantFrom("1", "2", "3");
  const step = fc.tuple(fc.constantFrom(...events), value, value, fc.nat(2));
  return fc.array(step, { minLength: 1, maxLength: length, size: "max" }).map((steps) => {
    let time = 0;
    return steps.map(([{ name, parameters }, first, second, gap]) => ({
      name,
      values: [first, second].slice(0, parameters.length),
      time: (time += gap),
    }));
  });
}

/** QTL texts with one property, which may have a rule. Some are ill-formed, with an unused variable. */
export const qtlTexts = drawn((pick) => {
  const text = (variables, depth, rules) => {
    const part = (inner = rules) => `(${text(variables, depth - 1, inner)})`;
    const term = () => pick(...variables);
    const call = () => `r(${term()},${term()})`;
    const atoms = [
      () => `a(${term()})`,
      () => `c(${term()},${pick(term(), 1)})`,
      () => `b(${term()})`,
      () => `${term()} ${pick("<", "=", ">=")} ${pick(term(), 2)}`,
      ...{ none: [], old: [() => `@${call()}`, () => `@${call()}`], now: [call, call] }[rules],
    ];
    if (depth === 0) return pick(...atoms)();
    const name = NAMES[variables.length];
    const quantified = () =>
      `${pick("exists", "forall", "Exists", "Forall")} ${name} . ${pick(`b(${name}) |`, `c(${term()},${name}) &`, `P a(${name}) &`)} (${text([...variables, name], depth - 1, rules)})`;
    return pick(
      ...atoms.slice(-2),
      () => `${pick("!", "P", "H", "P[<=1]", "H[>1]")} ${part()}`,
      () => `@ ${part(rules === "none" ? rules : "now")}`,
      () => `${part()} ${pick("&", "|", "->", "<->")} ${part()}`,
      () => `${part()} ${pick("&", "|", "S", "S[<=2]", "Z[<=2]", "S[>1]")} ${part()}`,
      ...(name ? [quantified] : []),
    )();
  };
  const both = ["x", "y"];
  const hasRule = pick(true, false);
  const head = `${pick("Forall", "forall", "Exists")} x . ${pick("Forall", "forall", "exists")} y .`;
  const body = text(both, 2, hasRule ? "now" : "none");
  const rule = `where r(x,y) := c(x,y) ${pick("|", "<->")} (${text(both, 2, "old")})`;
  return `prop p : ${head} ${pick("c(x,y) ->", "P c(x,y) &", "b(x) | a(y) |")} (${body}) ${hasRule ? rule : ""}`;
});

export const FLAVOURS = {
  past: { past: true },
  "past with bounds": { past: true, bounds: true },
  "past with comparisons": { past: true, order: true },
  future: { future: true },
  "future with bounds": { future: true, bounds: true },
  "past and future": { past: true, future: true, equality: true },
  freeze: { past: true, future: true, equality: true, freeze: true },
  everything: { past: true, future: true, bounds: true, order: true, freeze: true },
};
