import { InputError, type Source, type Span, tooDeep } from "@myriad/core";
import type { Formula } from "@myriad/logics";

const MAX_DEPTH = 1000;
/** The brackets of a chain do not count as depth, but each takes memory. */
const MAX_OPEN_BRACKETS = 1_000_000;
const TOKEN = /\s*(?:([A-Za-z_]\w*)|(<->|<=>|->|=>|&&?|\|\|?|[!~()])|(\S)|$)/uy;
const SAMPLE = 4096;

const not = (operand: Formula): Formula => ({ kind: "not", operand });

const PREFIXES = new Map<string, (operand: Formula) => Formula>([
  ["!", not],
  ["~", not],
  ["wX", (operand) => ({ kind: "WX", operand })],
  ["Z", (operand) => not({ kind: "Y", operand: not(operand) })],
  ...(["X", "F", "G", "Y", "O", "H"] as const).map(
    (kind) => [kind, (operand: Formula): Formula => ({ kind, operand })] as const,
  ),
]);

const INFIXES = new Map<string, "and" | "or" | "implies" | "iff" | "U" | "R" | "W" | "S" | "T">([
  ["&", "and"],
  ["&&", "and"],
  ["|", "or"],
  ["||", "or"],
  ["->", "implies"],
  ["=>", "implies"],
  ["<->", "iff"],
  ["<=>", "iff"],
  ...(["U", "R", "W", "S", "T"] as const).map((kind) => [kind, kind] as const),
]);

interface Part {
  readonly formula: Formula;
  readonly depth: number;
}

/** One pair of parentheses, as far as it has been read. */
interface Group {
  readonly opening?: Span;
  readonly parts: Part[];
  readonly prefixes: string[];
  operator?: string;
}

function close({ parts, operator }: Group): Part {
  if (operator === undefined) return parts[0];
  const kind = INFIXES.get(operator)!;
  if (kind === "and" || kind === "or") {
    // Chains are often written with all their parentheses, and must not count as deep.
    const depth = parts.reduce(
      (most, part) => Math.max(most, part.depth + Number(part.formula.kind !== kind)),
      0,
    );
    const [first, ...others] = parts.map(({ formula }) =>
      formula.kind === kind ? (formula.operands as Formula[]) : [formula],
    );
    for (const operand of others.flat()) first.push(operand);
    return { formula: { kind, operands: first }, depth };
  }
  const [left, right] = parts.map(({ formula }) => formula);
  const formula: Formula =
    kind === "T" ? not({ kind: "S", left: not(left), right: not(right) }) : { kind, left, right };
  return { formula, depth: 1 + Math.max(parts[0].depth, parts[1].depth) };
}

/** Whether a text begins as a formula does, and as no statement of `.myr` can. */
export function isPltl(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  const [first = "", second] = sample.match(/\w+|<[-=]>|[-=]>|\S/g) ?? [];
  if (first === "(" || PREFIXES.has(first)) return true;
  if (second === undefined) return /^(True|False|[a-z]\d*)$/.test(first);
  // `automaton U {` also has an operator in second place.
  return (
    /^[A-Za-z_]/.test(first) &&
    INFIXES.has(second) &&
    (/\W/.test(second) || !/[{:,"]|[^<]=[^>]/.test(sample))
  );
}

/**
 * Reads the LTL syntax of the BLACK benchmarks. Tools disagree on how tightly binary operators
 * bind, so those that need a precedence are refused.
 *
 * @throws InputError
 */
export function readPltl(source: Source): { formula: Formula; props: string[] } {
  const props = new Set<string>();
  const groups: Group[] = [{ parts: [], prefixes: [] }];
  let wantsOperand = true;
  for (let end = 0; ;) {
    TOKEN.lastIndex = end;
    const [whole, name, symbol, stray] = TOKEN.exec(source.text)!;
    const text = name ?? symbol ?? stray ?? "";
    if (text !== "") end += whole.length;
    const span = { source, start: end - text.length, end };
    const unexpected = (wanted: string): InputError =>
      new InputError(`expected ${wanted}, found ${text === "" ? "the end" : `\`${text}\``}`, span);
    const deliver = ({ formula, depth }: Part): void => {
      const { prefixes, parts } = groups.at(-1)!;
      if (depth + prefixes.length > MAX_DEPTH) throw tooDeep(span, MAX_DEPTH);
      const wrapped = prefixes.reduceRight(
        (inner, prefix) => PREFIXES.get(prefix)!(inner),
        formula,
      );
      parts.push({ formula: wrapped, depth: depth + prefixes.splice(0).length });
      wantsOperand = false;
    };
    const group = groups.at(-1)!;
    if (group.prefixes.length > MAX_DEPTH) throw tooDeep(span, MAX_DEPTH);
    if (groups.length > MAX_OPEN_BRACKETS) throw tooDeep(span, MAX_OPEN_BRACKETS);
    if (wantsOperand) {
      if (PREFIXES.has(text)) group.prefixes.push(text);
      else if (text === "(") groups.push({ opening: span, parts: [], prefixes: [] });
      else if (name === undefined || INFIXES.has(text)) throw unexpected("a formula");
      else if (/^(True|False|true|false)$/.test(name))
        deliver({ formula: { kind: "truth", value: /^t/i.test(name) }, depth: 0 });
      else {
        props.add(name);
        deliver({ formula: { kind: "event", name }, depth: 0 });
      }
    } else if (INFIXES.has(text)) {
      const kind = INFIXES.get(text)!;
      if (
        group.operator !== undefined &&
        !(INFIXES.get(group.operator) === kind && /and|or/.test(kind))
      ) {
        const message = `\`${text}\` after \`${group.operator}\` needs parentheses`;
        throw new InputError(message, span, "tools disagree on which of the two binds tighter");
      }
      group.operator = text;
      wantsOperand = true;
    } else if (group.opening === undefined) {
      if (text !== "") throw unexpected("an operator or the end");
      return { formula: close(group).formula, props: [...props] };
    } else if (text === ")") deliver(close(groups.pop()!));
    else
      throw text === ""
        ? new InputError("this `(` is never closed", group.opening)
        : unexpected("an operator or `)`");
  }
}
