import fc from "fast-check";
import fontoxpath from "fontoxpath";
import { parseXmlDocument } from "slimdom";
import { parentsOf } from "./trees.js";

// Queries and documents are texts, and a library that shares nothing with Myriad evaluates them.

export const parsed = (text) => parseXmlDocument(text);

export const matches = (query, document) =>
  fontoxpath.evaluateXPathToBoolean(`boolean(${query})`, document);

/** Each selected node as the index of its element, or -1, and the name of its attribute. */
export function selected(query, document) {
  const elements = fontoxpath.evaluateXPathToNodes("//*", document);
  return fontoxpath
    .evaluateXPathToNodes(query, document)
    .map(
      (node) =>
        `${elements.indexOf(node.ownerElement ?? node)} ${node.ownerElement ? node.name : ""}`,
    )
    .sort();
}

const value = fc.constantFrom(undefined, "1", "1", "2", "3");

export const documents = (most) =>
  fc
    .array(fc.tuple(fc.nat(9), fc.constantFrom("a", "b", "a", "b", "c"), value, value), {
      minLength: 1,
      maxLength: most,
      size: "max",
    })
    .map((cells) => {
      const parents = [
        -1,
        ...parentsOf(cells.slice(1).map(([pick]) => pick)).map((one) => one + 1),
      ];
      const write = (at) => {
        const [, name, x, y] = cells[at];
        const children = [...parents.keys()].filter((child) => parents[child] === at).map(write);
        return `<${name}${x ? ` x="${x}"` : ""}${y ? ` y="${y}"` : ""}>${children.join("")}</${name}>`;
      };
      return write(0);
    });

const FORWARD = [
  "",
  "",
  "",
  "self::",
  "descendant::",
  "descendant-or-self::",
  "following-sibling::",
];
const BACKWARD = [
  "parent::",
  "ancestor::",
  "ancestor-or-self::",
  "preceding-sibling::",
  "following::",
  "preceding::",
];

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((all) => all.join(""));

/** Arbitrary paths from the document node, and conditions there. */
export function queries({ isForward = true, depth = 2 } = {}) {
  const axis = fc.constantFrom(...FORWARD, ...(isForward ? [] : BACKWARD));
  const special = [
    "following-sibling::*[1]",
    ...(isForward ? [] : ["preceding-sibling::*[1]", ".."]),
  ];
  const head = fc.oneof(
    { weight: 6, arbitrary: joined(axis, fc.constantFrom("a", "b", "*")) },
    fc.constantFrom(".", ...special),
  );
  const attribute = fc.constantFrom("@x", "@y");
  const operator = fc.constantFrom(" = ", " != ");
  const pathWith = (condition) => {
    const step = condition
      ? fc.oneof(
          head,
          joined(
            head.filter((one) => one[0] !== "."),
            "[",
            condition,
            "]",
          ),
        )
      : head;
    return fc.oneof(step, joined(step, fc.constantFrom("/", "/", "//"), step));
  };
  const conditionAt = (level) => {
    const inner = level === 0 ? undefined : conditionAt(level - 1);
    const relative = pathWith(inner);
    const path = fc.oneof(
      { weight: 6, arbitrary: relative },
      joined("(", relative, " | ", relative, ")"),
      isForward ? relative : joined("//", relative),
    );
    const far = fc.oneof(attribute, { weight: 3, arbitrary: joined(path, "/", attribute) });
    const near = fc.oneof(
      { weight: 3, arbitrary: attribute },
      fc.constantFrom("'1'", "'2'"),
      isForward ? attribute : far,
    );
    const atom = fc.oneof(path, far, joined(near, operator, far), joined(far, operator, near));
    const signed = fc.oneof(atom, joined("not(", atom, ")"));
    return fc.oneof(
      signed,
      joined("(", signed, fc.constantFrom(" and ", " and ", " or "), signed, ")"),
    );
  };
  const start = fc.constantFrom("//", "//", "/", "/*/");
  const elements = joined(start, pathWith(conditionAt(depth - 1)));
  const paths = fc.oneof(
    { weight: 5, arbitrary: elements },
    joined(elements, "/", attribute),
    joined(elements, " | ", elements),
  );
  const conditions = fc.oneof(
    { weight: 3, arbitrary: paths },
    joined("not(", paths, ")"),
    joined(elements, "/", attribute, operator, "'1'"),
  );
  return { paths, conditions };
}

// A DTD is { a, b, c }, each with a content model and the declarations of x and y.

const CONTENTS = [
  "EMPTY",
  "ANY",
  "(a | b)*",
  "(b, c?)",
  "(a?, b*)",
  "(b+)",
  "((a, b) | c)*",
  "(c | (b, b))",
  "(#PCDATA | c)*",
];
const ATTRIBUTES = [
  undefined,
  "CDATA #IMPLIED",
  "CDATA #IMPLIED",
  "CDATA #REQUIRED",
  "(1 | 2) #REQUIRED",
  "(1 | 3) #IMPLIED",
  "CDATA #FIXED '1'",
  "NMTOKEN '2'",
];

export function dtds({ hasKeys = false } = {}) {
  const attribute = (...more) =>
    fc.constantFrom(...ATTRIBUTES, ...(hasKeys ? [...more, ...more] : []));
  const element = fc.record({
    content: fc.constantFrom(...CONTENTS),
    x: attribute("ID #REQUIRED", "ID #IMPLIED"),
    y: attribute("IDREF #REQUIRED", "IDREF #IMPLIED"),
  });
  return fc.record({ a: element, b: element, c: element });
}

export function dtdText(dtd) {
  return Object.entries(dtd)
    .flatMap(([name, { content, x, y }]) => [
      `<!ELEMENT ${name} ${content}>`,
      `<!ATTLIST ${name} ${x ? `x ${x}` : ""} ${y ? `y ${y}` : ""}>`,
    ])
    .join("\n");
}

function fits(declaration, value) {
  if (value === null) return !declaration || declaration.endsWith("#IMPLIED");
  if (!declaration) return false;
  if (declaration.startsWith("(")) return declaration.match(/\d/g).includes(value);
  if (declaration.includes("#FIXED")) return value === "1";
  return { ID: /^[a-z]\w*$/, NM: /^\w+$/, CD: /^/ }[declaration.slice(0, 2)].test(value);
}

/** For a document whose defaults are filled in. */
export function isValid(dtd, document) {
  const elements = fontoxpath.evaluateXPathToNodes("//*", document);
  const isLocallyValid = (element) => {
    if (!Object.hasOwn(dtd, element.nodeName)) return false;
    const rule = dtd[element.nodeName];
    const pattern =
      { EMPTY: "", ANY: ".*" }[rule.content] ?? rule.content.replace(/#PCDATA \||[, ]/g, "");
    return (
      new RegExp(`^${pattern}$`).test(element.children.map((child) => child.nodeName).join("")) &&
      element.attributes.every(({ name }) => name === "x" || name === "y") &&
      ["x", "y"].every((name) => fits(rule[name], element.getAttribute(name)))
    );
  };
  if (elements[0].nodeName !== "a" || !elements.every(isLocallyValid)) return false;
  const valuesOf = (name) =>
    elements
      .filter(
        (element) => dtd[element.nodeName][name]?.startsWith("ID") && element.hasAttribute(name),
      )
      .map((element) => element.getAttribute(name));
  const ids = valuesOf("x");
  return new Set(ids).size === ids.length && valuesOf("y").every((id) => ids.includes(id));
}

/** The document with each attribute that its declaration rules out changed, so that more are valid. */
export function repaired(dtd, text) {
  const document = parsed(text.replace(/^<\w/, "<a").replace(/\w>$/, "a>"));
  for (const element of fontoxpath.evaluateXPathToNodes("//*", document)) {
    for (const name of ["x", "y"]) {
      const [declaration, old] = [dtd[element.nodeName][name], element.getAttribute(name)];
      const value = [old, `k${old ?? 1}`, "1", null].find((one) => fits(declaration, one));
      if (value === null) element.removeAttribute(name);
      else element.setAttribute(name, value);
    }
  }
  return document;
}
