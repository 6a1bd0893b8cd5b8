// What automata, nets and processes have in common as `.myr` text.

const clause = (keyword, parts) => (parts.length > 0 ? ` ${keyword} ${parts.join(", ")}` : "");

export function transitionText(from, to, { event, inputs = [], guard = "true", actions = [] }) {
  const reads = [
    event && ` on ${event}`,
    ...inputs.map((input, at) => `${at ? "," : ""} ${input}`),
  ];
  const test = guard === "true" ? "" : ` if ${guard}`;
  return `${from} -> ${to}${reads.filter(Boolean).join("")}${test}${clause("do", actions)}`;
}

/** One statement a line, which is what lets a restatement reorder the transitions. */
export const block = (head, lines) =>
  `${head} {\n${lines.filter(Boolean).join("\n").replace(/^/gm, "  ")}\n}`;

export const eventsText = (events) =>
  `events ${events.map(({ name, parameters }) => (parameters.length > 0 ? `${name}(${parameters})` : name)).join(", ")}`;

export function integerText(expression, names) {
  if (typeof expression === "number") return `${expression}`;
  if ("variable" in expression) return names[expression.variable];
  const { left, operator, right } = expression;
  return `${integerText(left, names)} ${operator} ${integerText(right, names)}`;
}

export const variableText = ({ name, low, high, initial }) =>
  `var ${name}: ${low}..${high} = ${initial}`;
