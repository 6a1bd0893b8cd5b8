import { expect, test } from "vitest";
import { open, results, unexpected } from "./support.js";

const files = {
  "jobs.dtd": `<?xml version="1.0"?>
    <!-- <!ELEMENT old EMPTY> -->
    <!ENTITY % extra "IGNORE">
    <!ENTITY % modes "auto | manual">
    <!ENTITY % named 'name CDATA #REQUIRED'>
    <!ENTITY % remote SYSTEM "never-read.ent">
    <!ENTITY team "R &amp; D">
    <![%extra;[ <!ELEMENT plan ANY> <![INCLUDE[ nonsense ]]> ]]>
    <![INCLUDE[ <!ELEMENT plan (job+, note?)> ]]>
    <!ELEMENT job (#PCDATA | job)*>
    <!ELEMENT note EMPTY>
    <!ATTLIST job %named; when (%modes;) "auto">
    <!ATTLIST job when CDATA #IMPLIED by CDATA #FIXED "&team;" tag NMTOKEN #IMPLIED>`,
  "keys.dtd": `<!ELEMENT db (row*)> <!ELEMENT row (row*)>
    <!ATTLIST row id ID #REQUIRED ref IDREF #IMPLIED>`,
  "chain.dtd": "<!ELEMENT link (link)> <!ATTLIST link key CDATA #REQUIRED>",
  "stuck.dtd": "<!ELEMENT list (item*, missing)> <!ELEMENT item EMPTY>",
  "wide.dtd": "<!ELEMENT list (item*, end)> <!ELEMENT item EMPTY> <!ELEMENT end EMPTY>",
  "text.dtd": "<!ELEMENT e EMPTY> <!ATTLIST e k CDATA #REQUIRED>",
  "token.dtd": "<!ELEMENT e EMPTY> <!ATTLIST e k NMTOKEN #REQUIRED>",
  "plan.xml": `<!DOCTYPE plan SYSTEM "never-read.dtd">
    <plan><job name="a">text<job name="b" when=" manual "/></job><job name="a"/></plan>`,
  "bad.xml": '<plan><note/><job name="a"/></plan>',
};

test.each(
  Object.entries({
    "a DTD's entities, sections and defaults count": `import S from "jobs.dtd"
      xpath odd = "//job[not(@when = 'auto' or @when = 'manual') or @by != 'R & D']"
      xpath blank = "//job[@tag = 'a b']"
      xpath late = "//note/following-sibling::*"
      xpath tagged = "//job/job[@tag = @name]"
      check holds1: unsatisfiable S & (odd | blank | late)
      check holds2: satisfiable S & tagged`,
    "a document is read with its defaults": `import S from "jobs.dtd"
      import d from "plan.xml"
      xpath auto = "/plan/job[@when = 'auto']/job[@when = 'manual']"
      check holds1: S & auto accepts d
      check holds2: auto rejects d
      check fails3: !S accepts d on finite trees`,
    "formulas read documents, and queries read trees": `events job(name)
      import d from "plan.xml"
      ctl repeats = plan & EX freeze x. <right> job(x)
      xpath q = "/job[@name = job/@name]"
      tree t = job(1)[job(2) job(1)]
      check holds1: repeats accepts d
      check holds2: q accepts t`,
    "IDs differ, and references find one": `import S from "keys.dtd"
      xpath twice = "//row[@id = .//row/@id]"
      xpath cousins = "/db/row[@ref and not(@ref = descendant-or-self::row/@id)]"
      check holds1: unsatisfiable S & twice
      check holds2: satisfiable S & cousins`,
    "documents may be infinitely deep or wide": `import Chain from "chain.dtd"
      import Stuck from "stuck.dtd"
      import Wide from "wide.dtd"
      xpath fresh = "not(//link[@key = .//link/@key])"
      xpath period = "not(//link[@key != link/link/@key])"
      xpath ends = "//end"
      check holds1: satisfiable Chain & fresh on infinite trees
      check fails2: satisfiable Chain & fresh on finite trees
      check fails3: satisfiable Chain & fresh & period on infinite trees
      check fails4: satisfiable Stuck on infinite trees
      check holds5: Wide implies ends on finite trees
      check fails6: Wide implies ends on infinite trees`,
    "a literal reaches an attribute through a chain of comparisons": `
      xpath chain = "/a[@x = 'v' and @x = b/@y and b[@y = @z] and not(b/following-sibling::*)]"
      xpath ends = "/a/b/@z = 'v'"
      xpath apart = "/a[@x = 'v' and @w = 'v']"
      check holds1: chain implies ends
      check holds2: satisfiable chain & apart`,
    "DTDs are compared": `import Text from "text.dtd"
      import Token from "token.dtd"
      check holds1: Token implies Text
      check fails2: Text implies Token`,
    "set operations nest, and tell attributes apart": `xpath p = "//a"; xpath q = "//*[@x]"; xpath r = "//a[@x]"
      xpath x = "//a/@x"; xpath y = "//a[@x]/@y"
      check holds1: unsatisfiable except(intersect(p, q), r)
      check holds2: unsatisfiable except(r, except(p, except(p, q)))
      check holds3: unsatisfiable intersect(x, y | r)
      check holds4: satisfiable except(p, q) & except(q, p)`,
  }),
)("%s", async (_, text) => expect(await unexpected(text, { files })).toEqual([]));

test("a rejected document is told where it is at fault", async () => {
  const text = 'import S from "jobs.dtd"\nimport d from "bad.xml"\ncheck c: S accepts d';
  const [{ witness }] = await results(text, { files });
  expect(witness.summary).toBe("For S, /plan/note may not stand here in <plan>.");
});

test("a string stays text in a witness", async () => {
  const [{ witness }] = await results(`xpath q = "/a[@x = '<&\\">']"\ncheck c: satisfiable q`);
  expect(witness.word).toBe('<a x="&lt;&amp;&quot;&gt;"/>');
});

test.each([
  ["not(//a[@x = b/@y])", "holds", "holds"],
  ["not(//a[not(b)])", "holds", "fails"],
  ["not(//a[b/@x = c/@x])", "fails", "fails"],
  ["not(//a[/b])", "fails", "fails"],
  ["not(//a/..)", "fails", "fails"],
])("%s is forward: %s, and safety: %s", async (query, ...expected) => {
  const all = await results(`xpath q = "${query}"\ncheck f: q is forward\ncheck s: q is safety`);
  expect(all.map(({ verdict }) => verdict)).toEqual(expected);
});

test.each([
  ["//a[count(b) = 1]", /function `count\(\)`/, 5],
  ["//a[2]", /positional predicate `\[2\]`/, 5],
  ["//a/text()", /`text\(\)`/, 5],
  ["//a[@x < @y]", /operator `<`/, 8],
  ["//a[@x = 1]", /number `1`/, 10],
  ["//a[b = 'x']", /element's text/, 5],
  ["//a[@x = $v]", /variable `\$v`/, 10],
  ["//@*", /`@\*`/, 4],
  ["//x:a", /namespaces/, 3],
  ["//a/@x/..", /after an attribute/, 7],
  ["//chld::a", /unknown axis/, 3],
  ["//a[@x = 'y]", /never closed/, 10],
  [`${"(".repeat(300)}a`, /200 levels/, 202],
])("the query %s is refused at its fault", (query, message, column) =>
  expect(() => open(`xpath q = "${query}"`)).toThrow(
    expect.objectContaining({
      message: expect.stringMatching(message),
      diagnostic: expect.objectContaining({ column: column + 'xpath q = "'.length }),
    }),
  ),
);

const entities = (count, text) => Array.from({ length: count }, (_, at) => text(at)).join("");

test.each([
  [
    "an external parameter entity",
    '<!ENTITY % e SYSTEM "text.dtd"> %e;',
    /`%e;` is an external entity/,
  ],
  [
    "an external general entity",
    '<!ENTITY e SYSTEM "text.dtd"> <!ATTLIST a x CDATA "&e;">',
    /external entity/,
  ],
  [
    "doubling parameter entities",
    `<!ENTITY % e0 "ab">${entities(40, (at) => `<!ENTITY % e${at + 1} "%e${at};%e${at};">`)}`,
    /expansion/,
  ],
  [
    "doubling empty entities",
    `<!ENTITY e0 "">${entities(30, (at) => `<!ENTITY e${at + 1} "&e${at};&e${at};">`)}<!ATTLIST a x CDATA "&e30;">`,
    /expansion/,
  ],
  [
    "deep entities",
    `<!ENTITY e0 "">${entities(50, (at) => `<!ENTITY e${at + 1} "&e${at};">`)}<!ATTLIST a x CDATA "&e50;">`,
    /more than 32 deep/,
  ],
  ["a cycle of entities", '<!ENTITY % e "&#37;e;"> %e;', /refers to itself/],
  ["deep content", `<!ELEMENT a ${"(".repeat(5000)}`, /more than 100 levels/],
  ["ENTITIES", "<!ATTLIST a x ENTITIES #IMPLIED>", /`ENTITIES` is not supported/],
  ["mixed connectors", "<!ELEMENT a (b, c | d)>", /both `,` and `\|`/],
  ["a second declaration", "<!ELEMENT a EMPTY><!ELEMENT a ANY>", /declared twice/],
  ["a default of another type", '<!ATTLIST a x (p | q) "r">', /not of its type/],
  ["no element", '<!ENTITY a "b">', /declares no element/],
  ["an entity in a document", '<!DOCTYPE a [<!ENTITY e SYSTEM "text.dtd">]><a x="&e;"/>', /entity/],
  ["a deep document", "<a>".repeat(5000), /1000/],
])("refuses %s", (_, text, message) =>
  expect(() => open('import S from "s"', { files: { ...files, s: text } })).toThrow(message),
);
