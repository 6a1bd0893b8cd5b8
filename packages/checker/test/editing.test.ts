import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diagnose, formatMyr, highlight, Outline } from "../src/editing/index.js";
import { tokenize } from "../src/syntax/tokens.js";

const folder = new URL("../../../examples/", import.meta.url);
const examples = readdirSync(folder)
  .filter((name) => name.endsWith(".myr"))
  .map((name) => ({ name, text: readFileSync(new URL(name, folder), "utf8") }));
const format = (text) => formatMyr({ name: "m.myr", text });

describe("the formatter", () => {
  test("indents, spaces, and keeps comments and line breaks", () => {
    const text = [
      "\n\n// head  ",
      "events a( x,y ),b;const N=2",
      "\n\nautomaton A {\n",
      "\tregisters r{1}=0 ,s    // why",
      "// the start",
      "initial p",
      "for i in 1..N {",
      "p->q{i} on a(u,v)",
      "// only then",
      "if u==s&(v!=s|",
      "v==u) do s:=u",
      "// the end",
      "\n}}",
      'const `a  b`="x  ,y // z"',
      "check c :A never q1",
    ].join("\n");
    expect(format(text)).toBe(`// head
events a(x, y), b; const N = 2

automaton A {
  registers r{1} = 0, s    // why
  // the start
  initial p
  for i in 1..N {
    p -> q{i} on a(u, v)
      // only then
      if u == s & (v != s |
        v == u) do s := u
    // the end
  } }
const \`a  b\` = "x  ,y // z"
check c: A never q1
`);
  });

  test("restores an example whatever its spacing, and keeps its tokens", () => {
    const tokensOf = (text) => {
      const [tokens, all] = [tokenize({ name: "", text }), []];
      for (let at = 0, one; (one = tokens.at(at)); at++)
        all.push([one.kind, one.text, at > 0 && one.startsLine]);
      return all;
    };
    const blanks = fc.infiniteStream(fc.constantFrom("", " ", "\t", "    "));
    fc.assert(
      fc.property(fc.constantFrom(...examples), blanks, ({ text }, stream) => {
        const blank = () => stream.next().value;
        const untidy = text.replace(/\/\/.*|"[^"]*"|`[^`]*`|\n *| (->|:=|==|&) /g, (found, sign) =>
          sign
            ? `${blank()}${sign} ${blank()}`
            : found[0] === "\n"
              ? `${blank()}\n${blank()}`
              : found,
        );
        const tidy = format(text);
        expect(format(untidy)).toBe(tidy);
        expect(format(tidy)).toBe(tidy);
        expect(tokensOf(tidy)).toEqual(tokensOf(text));
      }),
    );
  });

  test("refuses a fault of syntax and another format, but not an unknown name", () => {
    expect(() => format("automaton A {")).toThrow("expected `}`");
    expect(() => format("var2 X;\nX sub X;")).toThrow("this is mona");
    expect(format("check c:Missing never x")).toBe("check c: Missing never x\n");
  });
});

const MODEL = `events put(item), get
const N = 2
// Holds one item.
automaton Box {
  registers held, spare{N}
  initial empty
  empty -> full on put(x) do held := x, spare2 := x
  full -> empty on get
}
automaton Other { registers held; initial full; full -> full on put(held) }
system S {
  lossy queue wire: p -> q
  process p { initial idle; idle -> busy do send wire m }
  process q { initial busy; busy -> busy recv wire m }
}
ltl f = G forall x. put(x) -> F get
check a: Other reaches full
check b: S never q.busy & p.busy
check c: Box satisfies f
`;

/** The offset of the ^ in a piece of the model. */
const at = (piece) => MODEL.indexOf(piece.replace("^", "")) + piece.indexOf("^");

describe("an outline", () => {
  const outline = new Outline(MODEL);

  test.each([
    ["on ^put(x)", "events ^put"],
    ["do ^held", "registers ^held, spare"],
    ["put(^held)", "registers ^held; initial"],
    ["held := ^x", "on put(^x)"],
    ["^spare2", "^spare{N}"],
    ["spare{^N}", "const ^N"],
    ["full -> ^empty", "initial ^empty"],
    ["reaches ^full", "initial ^full"],
    ["q.^busy", "initial ^busy"],
    ["p.^busy", "idle -> ^busy"],
    ["recv ^wire", "queue ^wire"],
    ["put(^x) -> F", "forall ^x"],
    ["satisfies ^f", "ltl ^f"],
  ])("leads from %s to %s", (use, declaration) => {
    expect(outline.definitionAt(at(use))?.start).toBe(at(declaration));
  });

  test("explains names and keywords", () => {
    expect(outline.hoverAt(at("c: B^ox"))).toMatchObject({
      code: "automaton Box",
      text: "Holds one item.",
    });
    expect(outline.hoverAt(at("^never"))?.text).toMatch(/^No reachable/);
    expect(outline.hoverAt(at("Ho^lds"))).toBeUndefined();
  });

  test.each([
    ["", "automaton", "Box"],
    ["automaton A {\n  reg", "registers", "check"],
    ["automaton A { registers r; initial s\n s -> s on ", "put", "r"],
    ["automaton A { registers r; initial s\n s -> s on put(x) if (", "r", "held"],
    ["check d: Box is det", "deterministic", "Box"],
    ["check d: Box reaches ", "held", "wire"],
    ["check d: S never p.", "idle", "Box"],
    ["let B = comp", "complement", "held"],
  ])("completes %j with %s, and not with %s", (typed, wanted, unwanted) => {
    const text = MODEL + typed;
    const labels = new Outline(text).completionsAt(text.length).map(({ label }) => label);
    expect(labels).toContain(wanted);
    expect(labels).not.toContain(unwanted);
  });

  test("takes any half-typed text", () => {
    const place = fc.nat(MODEL.length);
    const typed = fc.string({ unit: fc.constantFrom(...'{}()[]`";:.,é\n/ x'), maxLength: 4 });
    fc.assert(
      fc.property(place, place, typed, (from, to, insert) => {
        const text = MODEL.slice(0, from) + insert + MODEL.slice(to);
        const draft = new Outline(text);
        draft.completionsAt(from);
        draft.hoverAt(from);
        const ends = highlight(text).flatMap(({ start, end }) => [start, end]);
        expect(ends).toEqual(ends.toSorted((a, b) => a - b));
      }),
      { numRuns: 300 },
    );
  });
});

test("a keyword is coloured only where it is one", () => {
  const text = 'automaton A { initial check; check -> on on a("//") } // end';
  expect(
    highlight(text).map(({ start, end, role }) => `${role} ${text.slice(start, end)}`),
  ).toEqual([
    "keyword automaton",
    "definition A",
    "keyword initial",
    "keyword on",
    'string "//"',
    "comment // end",
  ]);
});

test("a fault is located in the edited text, even if it lies in an import", () => {
  const underlined = (text) => {
    const fault = diagnose({ name: "m.myr", text }, { read: (name) => ({ name, text: "\nchek" }) });
    return fault && [text.slice(fault.start, fault.end), fault.message];
  };
  expect(underlined(MODEL)).toBeUndefined();
  expect(underlined('// a\r\nconst s = "😀"; show t: missing')).toEqual([
    "missing",
    expect.stringContaining("unknown name"),
  ]);
  expect(underlined('import A from "lib/a.myr"')).toEqual([
    '"lib/a.myr"',
    expect.stringMatching(/^lib\/a.myr:2:1: expected/),
  ]);
});
