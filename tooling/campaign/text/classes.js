// The oracles' automata with memory for each value as `.myr` text.
import { block, transitionText } from "./blocks.js";
import { combinationText } from "./formulas.js";
import { datum } from "./words.js";

const termText = ({ kind, index, value }) =>
  ({ parameter: `v${index}`, register: "r", literal: datum(value) })[kind] ?? kind;

const levelText = (cell) => (atom) =>
  atom.kind === "residue"
    ? `(${cell} + ${atom.offset}) % ${atom.modulus} < ${atom.limit}`
    : `${cell} ${atom.kind === "equal" ? "==" : "<="} ${atom.bound}`;

const JUMPS = { "-2": "jump < -1", 2: "jump > 1" };

const conditionText = (condition) =>
  combinationText(condition, (atom) =>
    ({
      cell: () => combinationText(atom.levels, levelText(`c[${atom.of ? termText(atom.of) : ""}]`)),
      equal: () => `${termText(atom.left)} == ${termText(atom.right)}`,
      counters: () => `n >= ${atom.bound}`,
      all: () => `all (${conditionText(atom.condition)})`,
      count: () => `count(${atom.name}) >= ${atom.bound}`,
      jump: () =>
        `(${atom.jumps.map((jump) => JUMPS[jump] ?? `jump == ${jump}`).join(" | ") || "false"})`,
    })[atom.kind](),
  );

function stepText({ from, to, target, on, picks = 0, guard, updates, move, emit, ...rest }) {
  const { cellUpdates = [], counterUpdates = [] } = rest;
  const event = on?.arity
    ? `${on.name ?? "_"}(v${picks})`
    : typeof on === "string"
      ? on
      : on && "_";
  return transitionText(
    `q${from}`,
    target ? combinationText(target, ({ location }) => `q${location}`) : `q${to}`,
    {
      event,
      inputs: picks ? ["pick v0"] : [],
      guard: conditionText(guard),
      actions: [
        ...updates.map(({ value }) => `r := ${termText(value)}`),
        ...cellUpdates.map(
          ({ of, operator, amount }) => `c[${termText(of)}] ${operator} ${amount}`,
        ),
        ...counterUpdates.map(({ constant }) => `n ${constant < 0 ? "-=" : "+="} 1`),
        ...(emit ? [`emit ${emit}`] : []),
        ...(move === undefined ? [] : [move < 0 ? "back" : "stay"]),
      ],
    },
  );
}

export function classAutomatonText(
  name,
  { mode, registers, cells, counters, accepting, transitions },
) {
  const [places, ending] = accepting.operands;
  const final = [...new Set(places.operands.map(({ location }) => `q${location}`))].join(", ");
  return block(`${mode ?? ""} automaton ${name}`.trim(), [
    registers.length > 0 && "registers r",
    cells.length > 0 && "counters c[]",
    ...counters.map(({ initial }) => `counters n = ${initial}`),
    "initial q0",
    `final ${final} if ${conditionText(ending)}`.replace(/ if true$/, ""),
    ...transitions.map(stepText),
  ]);
}
