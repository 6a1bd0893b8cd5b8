import {
  and,
  FALSE,
  InputError,
  not,
  or,
  refuseLongNumber,
  type Source,
  tooDeep,
  TRUE,
  unknownName,
} from "@myriad/core";
import { parseXml, type XmlElement } from "@myriad/core/xml";
import { type Condition, type Net, vectorOf } from "../model/net.js";
import {
  comparison,
  constantSum,
  MAX_FORMULA_DEPTH,
  product,
  type Property,
  scaled,
  type Sum,
  total,
  Vocabulary,
} from "./property.js";

const COMPARATORS = new Map(
  Object.entries({ le: "<=", lt: "<", ge: ">=", gt: ">", eq: "==", ne: "!=" }).map(
    ([name, sign]) => [`integer-${name}`, sign],
  ),
);
const CONDITIONS = [
  "conjunction",
  "disjunction",
  "negation",
  "is-fireable",
  "deadlock",
  ...COMPARATORS.keys(),
];
const TERMS = [
  "integer-constant",
  "tokens-count",
  "integer-sum",
  "integer-difference",
  "integer-product",
];
const TEMPORAL = new Set(["exists-path", "all-paths", "finally", "globally", "next", "until"]);

function operands({ children, name, span }: XmlElement, count: number): readonly XmlElement[] {
  if (children.length === count) return children;
  throw new InputError(`<${name}> needs ${count} operand(s), not ${children.length}`, span);
}

class Reader {
  private readonly words: Vocabulary;

  constructor(net: Net) {
    this.words = new Vocabulary(net);
  }

  property(id: string, formula: XmlElement): Property {
    if (formula.name === "place-bound")
      return { id, kind: "maximum", sum: vectorOf(this.tokens(formula).terms) };
    let [path, isNegated] = [formula, false];
    for (; path.name === "negation"; isNegated = !isNegated) [path] = operands(path, 1);
    const isExistential = path.name === "exists-path";
    const [modality] = isExistential || path.name === "all-paths" ? operands(path, 1) : [];
    const isPlain = modality?.name === (isExistential ? "finally" : "globally");
    const operator = temporalIn(isPlain ? operands(modality, 1)[0] : (modality ?? path));
    if (operator !== undefined || !isPlain)
      return { id, kind: "unsupported", operator: `<${operator ?? path.name}>` };
    const condition = this.condition(modality.children[0]);
    return {
      id,
      kind: isExistential !== isNegated ? "reaches" : "never",
      condition: isExistential ? condition : not(condition),
    };
  }

  private condition(element: XmlElement): Condition {
    const { name, children } = element;
    if (name === "conjunction" || name === "disjunction")
      return (name === "conjunction" ? and : or)(children.map((child) => this.condition(child)));
    if (name === "negation") return not(this.condition(operands(element, 1)[0]));
    if (name === "true" || name === "false") return name === "true" ? TRUE : FALSE;
    if (name === "deadlock") return this.words.deadlock;
    if (name === "is-fireable")
      return or(
        element
          .allowOnly("transition")
          .children.map((one) => this.words.fireable(one.text.trim(), () => one.span)),
      );
    const comparator = COMPARATORS.get(name);
    if (comparator === undefined) throw unknownName("condition", name, CONDITIONS, element.span);
    const [left, right] = operands(element, 2).map((side) => this.sum(side));
    return comparison(left, comparator, right);
  }

  private tokens(element: XmlElement): Sum {
    return total(
      element
        .allowOnly("place")
        .children.map((one) => this.words.tokens(one.text.trim(), () => one.span)),
    );
  }

  private sum(element: XmlElement): Sum {
    const { name } = element;
    if (name === "tokens-count") return this.tokens(element);
    if (name === "integer-constant") {
      const text = element.text.trim();
      if (!/^[-+]?\d+$/.test(text))
        throw new InputError(`expected an integer, found \`${text}\``, element.span);
      refuseLongNumber(text.length, () => element.span);
      return constantSum(BigInt(text));
    }
    if (!TERMS.includes(name)) throw unknownName("integer expression", name, TERMS, element.span);
    const parts = element.children.map((child) => this.sum(child));
    if (parts.length === 0) operands(element, 2);
    if (name === "integer-sum") return total(parts);
    if (name === "integer-difference")
      return total(parts.map((part, at) => (at === 0 ? part : scaled(part, -1n))));
    return parts.reduce((left, right) => product(left, right, () => element.span));
  }
}

/** The first temporal operator in a formula. */
function temporalIn(element: XmlElement, depth = 0): string | undefined {
  if (depth > MAX_FORMULA_DEPTH) throw tooDeep(element.span, MAX_FORMULA_DEPTH);
  if (TEMPORAL.has(element.name)) return element.name;
  for (const child of element.children) {
    const operator = temporalIn(child, depth + 1);
    if (operator !== undefined) return operator;
  }
  return undefined;
}

/** Reads a property file of the Model Checking Contest: cardinality, fireability and upper bounds. */
export function readContestProperties(source: Source, net: Net): Property[] {
  const reader = new Reader(net);
  const ids = new Set<string>();
  return parseXml(source, "property-set")
    .allowOnly("property")
    .children.map((property) => {
      const id = property.child("id").text.trim();
      if (id === "" || ids.has(id))
        throw new InputError(
          id ? `the id \`${id}\` is used twice` : "the id is empty",
          property.child("id").span,
        );
      ids.add(id);
      return reader.property(id, operands(property.child("formula"), 1)[0]);
    });
}
