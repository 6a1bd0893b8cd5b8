// The oracles' systems with channels, stacks and bags as `.myr` text.
import { block, integerText, transitionText, variableText } from "./blocks.js";
import { combinationText } from "./formulas.js";

const variablesOf = (system) => [...system.variables.map(({ name }) => name), "v"];
const place = (location) => `l${location}`;

export const conditionText = (condition, system) =>
  combinationText(condition, (atom) =>
    atom.kind === "at"
      ? `${system.processes[atom.process].name}.${place(atom.location)}`
      : integerText(atom.test, variablesOf(system)),
  );

const isLocal = ({ kind, writer, reader }) => kind === "stack" && writer === reader;

function structureText({ kind = "queue", lossy, name, writer, reader, capacity }, processes) {
  const ends = isLocal({ kind, writer, reader })
    ? processes[writer]
    : `${processes[writer]} -> ${processes[reader]}`;
  const size = capacity ? ` capacity ${capacity}` : "";
  return `${lossy ? "lossy " : ""}${kind} ${name}${writer === undefined ? "" : `: ${ends}`}${size}`;
}

const verbsOf = (structure) => (isLocal(structure) ? ["pop", "push"] : ["recv", "send"]);

function processLines(system, { initial, final, recurring }, process) {
  const structures = system.structures ?? system.channels;
  const names = variablesOf(system);
  const use = (verb, { channel, name = "_", fields, values = [] }) => {
    const carried = fields ?? values.map((value) => integerText(value, names));
    const structure = structures[channel];
    return `${verbsOf(structure)[verb]} ${structure.name} ${name}${carried.length > 0 ? `(${carried})` : ""}`;
  };
  const stepText = ({ from, to, event, receives = [], guard, sends = [], updates = [] }) =>
    transitionText(place(from), place(to), {
      event,
      inputs: receives.map((one) => use(0, one)),
      guard: guard && conditionText(guard, system),
      actions: [
        ...sends.map((one) => use(1, one)),
        ...updates.map(
          ({ variable, value }) => `${names[variable]} := ${integerText(value, names)}`,
        ),
      ],
    });
  return [
    `initial ${initial.map(place).join(", ")}`,
    `final ${final.map(place).join(", ") || "none"}`,
    recurring && `recurring ${recurring.map(place).join(", ") || "none"}`,
    ...system.transitions.filter((step) => step.process === process).map(stepText),
  ];
}

export function systemText(name, system) {
  const processes = system.processes.map((process) => process.name);
  return block(`system ${name}`, [
    ...(system.structures ?? system.channels).map((one) => structureText(one, processes)),
    ...system.variables.map(variableText),
    ...system.processes.map((one, at) =>
      block(`process ${one.name}`, processLines(system, one, at)),
    ),
  ]);
}

/** A system with one process and no memory, as an `automaton`. */
export const finiteAutomatonText = (name, system) =>
  block(`automaton ${name}`, processLines(system, system.processes[0], 0));

export const architectureText = (name, { processes, structures }) =>
  block(`architecture ${name}`, [
    `process ${processes.join(", ")}`,
    ...structures.map((one) => structureText(one, processes)),
  ]);

/** Each write has a symbol of its own, which leaves one way to match it. */
export function behaviourText(name, events, { processes, structures }) {
  const eventText = ({ process, label, structure, writes, partner }, at) => {
    const used = structures[structure];
    const use =
      used && ` ${verbsOf(used)[Number(Boolean(writes))]} ${used.name} m${Math.min(at, partner)}`;
    return `${processes[process]}: on ${label}${use ?? ""}`;
  };
  return block(`behaviour ${name}`, [
    ...structures.map((one) => structureText(one, processes)),
    ...events.map(eventText),
  ]);
}
