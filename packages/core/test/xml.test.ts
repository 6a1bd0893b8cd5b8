import fc from "fast-check";
import { expect, test } from "vitest";
import { element, parseXml, rootElementName, writeXml } from "../src/xml/index.js";
import { parsePlainXml } from "../src/xml/plain.js";
import { parseAnyXml } from "../src/xml/read.js";

const parse = (text) => parseXml({ name: "f.xml", text }, "a");

test("written text and attributes read back unchanged", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."<>&\"' \t\n\r]aé😀") });
  fc.assert(
    fc.property(texts, (text) => {
      const root = parse(writeXml(element("a", { text }, text)));
      expect([root.attributes.text, root.text]).toEqual([text, text]);
    }),
  );
});

test("the plain reader agrees with the general one, or gives up", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc
      .tuple(
        fc.constantFrom("a", "b", "A"),
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom("", " 1\n"),
          fc.array(tie("tree"), { maxLength: 3 }).map((list) => list.join("\n")),
        ),
      )
      .map(([name, content]) => `<${name}>${content}</${name}>`),
  }));
  const damage = fc.constantFrom("", "", "", "<b/>", "</a>", "<a>", "x", "&amp;", "<!-- -->", "<");
  const shape = ({ name, span, text, children }) => [
    name,
    span.start,
    span.end,
    children.length > 0 ? children.map(shape) : text,
  ];
  let read = 0;
  fc.assert(
    fc.property(tree, damage, fc.nat(40), (whole, insert, at) => {
      const source = {
        name: "f",
        text: `<?xml version="1.0"?>\n${whole.slice(0, at)}${insert}${whole.slice(at)}`,
      };
      const plain = parsePlainXml(source);
      if (plain === undefined) return;
      expect(shape(plain)).toEqual(shape(parseAnyXml(source)));
      read++;
    }),
    { numRuns: 1000 },
  );
  expect(read).toBeGreaterThan(100);
});

test("an entity that a DOCTYPE defines is never expanded", () => {
  expect(() => parse('<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>')).toThrow(
    "undefined entity",
  );
});

test("malformed XML is located, also after blank lines", () => {
  expect(() => parse('\n\n<?xml version="1.0"?>\n<a><b></a>')).toThrow(
    expect.objectContaining({ diagnostic: expect.objectContaining({ line: 4, column: 10 }) }),
  );
});

test("the root is found behind comments", () => {
  expect(rootElementName('<?xml version="1.0"?><!-- <b> --><!DOCTYPE a><a/>')).toBe("a");
  expect(rootElementName("events a")).toBeUndefined();
});
