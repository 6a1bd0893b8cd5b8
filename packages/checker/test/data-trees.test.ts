import { describe, expect, test } from "vitest";
import { open, results, storedEvidence, unexpected } from "./support.js";

const { MODEL, accepts } = storedEvidence("data-tree-evidence");
const MODELS = MODEL.replace(/check[^]*/, "");

test.each(
  Object.entries({
    "an infinite model may need ever wider rows": `events a(d)
      mu inherited {
        nu Listed = data == x | <right> Listed
        nu Below = data != x & <right> Listed & <down> Below
        nu Spine = (freeze x. <down> Below) & <down> Spine
      }
      mu narrow { nu Narrow = [right] [right] [right] [right] false & [down] Narrow }
      check holds1: satisfiable inherited on infinite trees
      check fails2: satisfiable inherited on finite trees
      check fails3: satisfiable inherited & narrow on infinite trees`,
    "a least fixed point has to end, also on infinite trees": `events a, b
      mu someday { mu S = b | <down> S }
      mu always { nu A = a & <down> A }
      ctl settles = EF AG(a & <down> true)
      check fails1: satisfiable someday & always on infinite trees
      check holds2: satisfiable !someday & always on infinite trees
      check holds3: satisfiable someday & settles on infinite trees
      check fails4: satisfiable settles on finite trees`,
    "a witness too large to write is a strategy": `events a
      mu binary { mu H0 = [down] false; for i in 0..39 { mu H{i+1} = <down>(H{i} & <right> H{i}) } }
      check holds1: satisfiable binary on finite trees
      check holds2: satisfiable binary on infinite trees`,
    "gainy counters may grow for ever, or fatally": `events job, audit
      for k in 2..3 {
        automaton Each{k} {
          gainy counters held, passed, gone
          initial start
          start -> share do held += k
          share -> node do move held to {held, passed}
          node -> <down> check & <right> onward on job
          onward -> start do move passed to {gone}
          check -> zero do held -= 3, passed -= 2
          zero -> [down] false on audit if held == 0 & passed == 0
        }
      }
      ctl noAudit = AG !audit
      check holds1: nonempty Each2 on infinite trees
      check fails2: nonempty Each3 on infinite trees
      check fails3: nonempty Each2 & noAudit on infinite trees
      check holds4: nonempty Each3 | Each2 on infinite trees`,
    "small models are found beyond the decidable class": `data order
      events a(d), b(d)
      mu somewhere { mu S = b & data > x & data < 5 | <up> S | <down> S | <left> S | <right> S; mu T = a(4) & <down> freeze x. a(4) & S }
      mu two { nu T = <down> freeze x. <down> freeze y. data != x & <down>(data != x & data != y) }
      check holds1: satisfiable somewhere on finite trees
      check holds2: satisfiable two & somewhere on infinite trees`,
    "guesses, variables, literals and plain automata": `events a(d)
      alternating automaton Twice {
        registers r; initial s
        s -> t do r := any
        t -> <down> u & <right> u on a(d) if d != r
        u -> true on a(r)
      }
      automaton Deep { registers r = 7; var k: 0..2 = 0; initial q
        q -> <down> q on a(d) if d != r do k += 1, r := d
        q -> true on a if k == 2 }
      alternating automaton Root { initial q; q -> true on a(7) }
      tree same = a(1)[a(2)] a(2)
      tree other = a(1)[a(2)[a(2)]] a(3)
      check holds1: Twice accepts same
      check holds2: Twice rejects other
      check holds3: nonempty Twice & Deep on finite trees
      check holds4: Deep accepts other
      check holds5: empty Deep & Root on finite trees
      check holds6: toMu(Deep) equivalent Deep on finite trees
      check holds7: intersection(Root, complement(Deep)) equivalent union(Root, Root) on finite trees`,
    "propositions, and formulas by name": `props p, q
      ctl differs(r) = AX AG(data != r)
      ctl fresh = AG(p -> freeze x. differs(x))
      mu both { nu B = fresh & p & freeze x. <down>(q & data == x) }
      mu plain { nu P = p }
      tree t = {p}(1)[{q}(2) {}]
      check holds1: fresh & plain accepts t
      check holds2: unsatisfiable both on finite trees
      check holds3: toAlternating(fresh) equivalent fresh on infinite trees`,
    "forward sentences with two variables meet the other formulas": `${MODELS}
      mso distinct = forall x. forall y. descendant(x, y) -> !(x ~ y)
      check holds1: distinct equivalent nonces on finite trees
      check holds2: distinct implies !echo on infinite trees`,
  }),
)("%s", async (_, text) => expect(await unexpected(text)).toEqual([]));

test("safety is read from the form", async () => {
  const all = await results(`${MODELS}
    ctl always = AG a
    ctl some = EX a
    mu loops { mu L = a | <down> L }
    automaton Owes { gainy counters n; initial p; final; p -> <down> p on a }
    check holds1: nonces is safety
    check holds2: toMu(toAlternating(always)) is safety
    check holds3: !some is safety
    check fails4: some is safety
    check fails5: loops is safety
    check fails6: toAlternating(loops) is safety
    check fails7: Owes is safety`);
  expect(all.map(({ verdict }) => verdict)).toEqual(all.map(({ name }) => name.slice(0, -1)));
});

test("an open claim is unknown, and names the construct", async () => {
  const [{ verdict, reason }] = await results(`events a
    mu recurs { mu Soon = a | <down> Soon; nu Always = <down>(Soon & Always) }
    check c: satisfiable recurs on infinite trees`);
  expect([verdict, reason]).toEqual(["unknown", expect.stringMatching(/renewed for ever/)]);
});

test.each([
  "toAlternating(nonces)",
  "toMu(toAlternating(echo))",
  "toCounters(nonces)",
  "toCtl(toMso(next))",
  "toMu(near)",
])("%s is written as a file with the same answers", async (construction) => {
  const definitions = `${MODELS}ctl next = freeze x. EX(data != x)\nlet M = ${construction}\n`;
  const checks = ["a(1)[b(2)[a(1)]]", "a(1)[a(1) b(3)]", "b(1)[a(1)]"]
    .filter(() => construction !== "toMu(near)")
    .map((tree, at) => `tree t${at} = ${tree}\ncheck c${at}: M accepts t${at}\n`)
    .join("");
  const verdicts = async (text) =>
    (await results(`${text}${checks}check e: empty M on finite trees`)).map(
      ({ verdict }) => verdict,
    );
  expect(await verdicts(await open(definitions).render("myr"))).toEqual(
    await verdicts(definitions),
  );
});

test.each([
  ["mu f { nu V = !<down> V }", /`V` cannot be negated/],
  ["mu f { nu V = V & <down> a }", /without a step/],
  ["mu f { mu V = <down> W; nu W = <down> V }", /alternation-free/],
  ["mu f { nu V = <down> X V }", /step on words/],
  ["mu f { nu V = <down>(data == y) }", /unknown register `y`/],
  ["ctl f = <down*> a\ncheck c: valid f on finite trees", /cannot be repeated/],
  ["ctl f = EX f\ncheck c: valid f on finite trees", /unknown event or formula `f`/],
  ["alternating automaton A { initial q; q -> <down> q & q on a }", /a step before each location/],
  ["alternating automaton A { initial q; q -> <down> q }", /silent step stays/],
  ["automaton A { initial q; q -> <down> q & <down> p on a }", /at most one `down`/],
  ["automaton A { counters n; initial q; q -> <down> q on a }", /no other memory/],
  ["ctl f = AF a\ncheck c: empty toAlternating(f) on infinite trees", /cannot express `AF`/],
  ["ctl f = freeze x. EX EX(data == x)\nlet g = toMso(f)", /more than one operator away/],
  ["mso f = exists set X. exists x. x in X\nlet g = toCtl(f)", /has a set/],
  ["mu f { nu V = <up> V }\ncheck c: empty toCounters(f) on finite trees", /a step `up`/],
  ['mu f { nu V = <down> V }\nxpath q = "/a"\ncheck c: f implies q', /only in `accepts`/],
])("refuses %s", (text, message) =>
  expect(results(`events a(d)\n${text}`)).rejects.toThrow(message),
);

describe("stored evidence", () => {
  test.each(["evaluation", "tree", "document", "strategy", "antichain", "ranks"])(
    "%s is accepted",
    async (name) => expect(await accepts(name, MODEL)).toBe(true),
  );

  test.each([
    ["tree", (evidence) => (evidence.specimen.nodes[0].values = [99])],
    ["tree", (evidence) => (evidence.specimen.nodes[0].name = "z")],
    ["document", (evidence) => (evidence.specimen.attributes[0] = {})],
    ["strategy", (evidence) => evidence.configurations.pop()],
    ["strategy", (evidence) => (evidence.isFinite = true)],
    ["antichain", (evidence) => evidence.configurations.pop()],
    ["antichain", (evidence) => evidence.sets[0].push("100000 -1")],
    ["ranks", (evidence) => evidence.configurations.reverse()],
  ])("damaged %s is rejected", async (name, change) =>
    expect(await accepts(name, MODEL, change)).toBe(false),
  );

  test.each([
    ["evaluation", "a(1)[b(2)", "a(2)[b(2)"],
    ["antichain", "@k = .//e/@k", "@k != .//e/@k"],
    ["strategy", "Differs = data != x", "Differs = data == x"],
  ])("%s does not fit another model", async (name, before, after) =>
    expect(await accepts(name, MODEL.replace(before, after))).toBe(false),
  );
});
