// The oracles' formulas as `.myr` text, with every operand in parentheses.
import { datum } from "./words.js";

export function combinationText(part, atomText) {
  const inner = (operand) => combinationText(operand, atomText);
  if (part.kind === "not") return `!(${inner(part.operand)})`;
  if (part.kind !== "and" && part.kind !== "or") return atomText(part);
  if (part.operands.length === 0) return `${part.kind === "and"}`;
  return `(${part.operands.map(inner).join(part.kind === "and" ? " & " : " | ")})`;
}

const INFIXES = { implies: "->", iff: "<->" };
const numberText = (value) => value.exact ?? value;
const termText = ({ kind, name, value }) =>
  ({ data: "data", any: "_", variable: name, literal: datum(value) })[kind];

function quotaText({ ratio, bias, first, noDebt, among }) {
  const options = [
    bias && `bias ${numberText(bias)}`,
    first && "first",
    noDebt && "noDebt",
    among && `among ${ltlText(among)}`,
  ];
  return `[${[`ratio ${numberText(ratio)}`, ...options.filter(Boolean)].join(", ")}]`;
}

/** Also the right-hand sides of a `mu` system. */
export const ltlText = (formula) =>
  combinationText(formula, (part) => {
    const { kind, name, operand, left, right, comparator } = part;
    if (kind === "truth") return `${part.value}`;
    if (kind === "variable") return name;
    if (kind === "test") return ltlText(part.test);
    if (kind === "event") return part.arguments ? `${name}(${part.arguments.map(termText)})` : name;
    if (kind === "compare") return `(${termText(left)} ${comparator} ${termText(right)})`;
    if (kind === "mostFrequent") return `mostFrequent(${name})`;
    if (kind === "ratioBefore") {
      const among = part.among ? ` among ${ltlText(part.among)}` : "";
      return `(ratioBefore(${ltlText(operand)}${among}) ${comparator} ${numberText(part.ratio)})`;
    }
    const bound = part.variable ?? part.register;
    if (operand) return `(${kind}${bound ? ` ${bound}.` : ""} ${ltlText(operand)})`;
    const infix =
      part.ratio === undefined ? (INFIXES[kind] ?? kind) : kind.at(-1) + quotaText(part);
    return `(${ltlText(left)} ${infix} ${ltlText(right)})`;
  });

export const ctlText = (formula, conditionText) =>
  combinationText(formula, (part) => {
    const inner = (operand) => ctlText(operand, conditionText);
    if (!/^[AE]/.test(part.kind)) return conditionText(part);
    if (part.operand) return `${part.kind}(${inner(part.operand)})`;
    return `${part.kind[0]}((${inner(part.left)}) U (${inner(part.right)}))`;
  });

const PATH_INFIXES = { sequence: " . ", union: " | ", intersection: " & " };

function pathText({ kind, structure, formula, path, paths }) {
  if (paths)
    return paths.length === 0 ? "self" : `(${paths.map(pathText).join(PATH_INFIXES[kind])})`;
  if (kind === "converse") return path.kind === "next" ? "prev" : `~(${pathText(path)})`;
  if (kind === "star") return `(${pathText(path)})*`;
  if (kind === "test") return `{${pdlText(formula)}}`;
  return kind === "edge" ? `edge(${structure ?? "_"})` : kind;
}

export const pdlText = (formula) =>
  combinationText(formula, (part) =>
    ({
      label: () => part.name,
      at: () => `at(${part.process})`,
      diamond: () => `<${pathText(part.path)}> (${pdlText(part.body)})`,
      loop: () => `loop(${pathText(part.path)})`,
      somewhere: () => `E (${pdlText(part.body)})`,
      count: () => `count(${part.name}) <= ${part.most}`,
      choose: () => `exists prop ${part.names}. ${pdlText(part.body)}`,
      compare: () =>
        `(data(${pathText(part.left)}) ${part.comparator} data(${pathText(part.right)}))`,
    })[part.kind](),
  );

export const msoText = (formula) =>
  combinationText(formula, (part) => {
    const { kind, name, left, right } = part;
    if (kind === "label") return `${name}(${part.position})`;
    if (kind === "member") return `${part.position} in ${part.set}`;
    if (kind === "test") {
      const [one, other] = part.values.map(
        ({ position, index }) => `data(${position}, ${index + 1})`,
      );
      const { comparator, right: constant } = part.predicate.body;
      return `${one} ${comparator} ${other ?? datum(constant.value)}`;
    }
    if (kind === "iff") return `(${msoText(left)} <-> ${msoText(right)})`;
    if (kind === "exists")
      return `(exists ${part.sort === "set" ? "set " : ""}${part.variable}. ${msoText(part.body)})`;
    if (name === "at") return `at(${part.of}, ${left})`;
    if (name === "edge") return `edge(${part.of ?? "_"}, ${left}, ${right})`;
    return /\w/.test(name) ? `${name}(${left}, ${right})` : `${left} ${name} ${right}`;
  });
