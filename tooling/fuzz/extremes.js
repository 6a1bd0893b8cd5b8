import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const seed = (name) => readFileSync(new URL(`seeds/${name}`, import.meta.url), "utf8");

/** Gzip members may be joined, so this is 4 GB in 4 MB. */
const bomb = (text) => Buffer.concat(Array(4096).fill(gzipSync(Buffer.alloc(2 ** 20, text))));

const made = (text) => (typeof text === "function" ? text() : text);

/**
 * Input past each limit: its name, what makes its files, the command line, and what the refusal must say.
 *
 * @param size About how many characters the excess has.
 */
export function extremes(size) {
  const many = (text) => text.repeat(size / text.length);
  const [digits, open] = [many("9"), many("(")];
  const check = (name, file, text, says, others = {}) => ({
    name,
    files: () => ({ ...others, [file]: made(text) }),
    args: ["check", file],
    says,
  });
  const myr = (name, text, says) => check(name, "m.myr", `events a(d)\n${text}\n`, says);
  const changed = (name, file, part, by, says) =>
    check(name, file, seed(file).replace(part, by), says);
  const using = (file, args) => (name, own, text, says) => ({
    name,
    files: () => ({ [file]: seed(file), [own]: made(text) }),
    args: args(own),
    says,
  });
  const property = using("pool.lola", (own) => ["check", "pool.lola", "--properties", own]);
  const log = using("shop.myr", (own) => ["monitor", "shop.myr", own]);
  const qtl = using("files.csv", (own) => ["monitor", own, "files.csv"]);
  const evidence = using("pool.lola", (own) => ["certify", "pool.lola", own]);
  const results = using("pool.lola", (own) => ["merge", own]);
  const [deep, long, large] = [/nest|deep/, /digits/, /more than 2000000/];
  const product = (factor, times) => Array(times).fill(factor).join(" * ");
  const doubling = (line) => Array.from({ length: 100 }, (_, at) => line(at, at + 1)).join("\n");
  return [
    myr("nested constant", `const N = ${open}`, deep),
    myr("long sum", `const N = ${many("1 + ")}1`, deep),
    myr("nested ltl", `ltl f = ${many("!X ")}a`, deep),
    myr("chain of untils", `ltl f = ${many("a U ")}a`, deep),
    myr("nested mso", `mso f = ${many("exists x. ")}true`, deep),
    myr("nested pdl", `pdl f = ${many("<next>")}a`, deep),
    myr("starred path", `pdl f = <next${many("*")}> a`, deep),
    myr("nested ctl", `ctl f = ${many("AG ")}true`, deep),
    myr("nested word", `word w = ${many("[")}`, deep),
    myr("nested tree", `tree t = ${many("a(1)[")}`, deep),
    myr("nested loops", many("for i in 1..1 { "), deep),
    myr("nested tuple", `automaton A { accumulators y = 0; output q: ${open} }`, deep),
    myr("long number", `const N = ${digits}`, long),
    myr("long number in ltl", `ltl f = a(${digits})`, long),
    myr("long number in a word", `word w = a(${digits})`, long),
    myr(
      "squared numbers",
      `const c0 = 99\n${doubling((i, j) => `const c${j} = c${i} * c${i}`)}`,
      long,
    ),
    myr("long loop", "for i in 1..9000000000000 { const c{i} = i }", large),
    myr("loops in loops", "for i in 1..99999 { for j in 1..99999 { } }", large),
    myr(
      "loops in guards in loops",
      `automaton A { registers x; initial q1
        for i in 1..9999 { q{i} -> q{i+1} on a(d) if for j in 1..i { d != j & x != j } } }`,
      large,
    ),
    myr("long loop in a formula", "ltl f = for i in 1..9000000000000 { a(i) }", large),
    myr("repeated repeats", "word w = [[a(1)^9999]^9999]^9999", large),
    myr(
      "doubled formulas",
      `ltl f0 = a\n${doubling((i, j) => `ltl f${j} = f${i} U f${i}`)}`,
      /expands/,
    ),
    myr(
      "doubled constructions",
      `automaton A0 { initial 0 }\n${doubling((i, j) => `let A${j} = A${i} & !A${i}`)}`,
      large,
    ),
    myr("long string", `const S = "${many("x")}`, /never closed/),
    myr("long blank", `${many(" ")}?`, /unexpected/),
    check("import cycle", "a.myr", 'import B from "b.myr"', /cycle/, {
      "b.myr": 'import A from "a.myr"',
    }),
    check("endless gzip", "m.myr.gz", () => bomb(" "), /256 MB/),
    log("endless gzipped line", "log.gz", () => bomb("x"), /16 MB/),
    log("nested log line", "log.jsonl", `{"event":${many("[")}\n`, /nest|16 MB/),
    log("long number in a log", "log.csv", `order,1,${digits}\n`, /not a number|16 MB/),
    myr("nested step", `mu f { nu V = ${many("<down>")} V }`, deep),
    myr("long query", `xpath q = "${many("a/")}a"`, /20000 characters/),
    check("nested content model", "s.dtd", `<!ELEMENT a ${open}`, deep),
    check(
      "doubled entities",
      "s.dtd",
      `<!ENTITY % e0 "x">${doubling((i, j) => `<!ENTITY % e${j} "%e${i};%e${i};">`)}`,
      /expansion/,
    ),
    check("nested pltl", "f.pltl", `G ${many("!X ")}p`, deep),
    check("brackets in pltl", "f.pltl", open, deep),
    check("nested mona", "f.mona", `ws1s; ${many("~(")}`, deep),
    check("long number in mona", "f.mona", `ws1s; var1 x; x = ${digits};`, /2\^31/),
    check("long blank in mona", "f.mona", `ws1s; ${many("#\n")}?`, /unexpected/),
    changed("huge arity in timbuk", "lists.timbuk", "cons:2", `cons:${digits}`, /1000/),
    changed("brackets in timbuk", "lists.timbuk", "succ(odd)", `succ${open}`, /expected/),
    changed("long number in spec", "cache.spec", ">= 2", `>= ${digits}`, long),
    changed("long number in lola", "pool.lola", "idle: 3", `idle: ${digits}`, long),
    changed("long number in pnml", "order.pnml", ">2<", `>${digits}<`, long),
    changed("nested pnml", "order.pnml", "<place", `${many("<page>")}<place`, deep),
    changed("nested deq", "fresh.xml", "<states>", many("<states>"), deep),
    changed("nested ralib guard", "tickets.xml", "p == last", open, deep),
    changed("long number in ralib", "tickets.xml", ">7<", `>${digits}<`, long),
    changed("long number in kmc", "ping.txt", "idle 1", `idle ${digits}`, /no machine/),
    changed("marks in kmc", "ping.txt", "!", many("!"), /expected/),
    check("long number in cuba", "m.pds", `${digits}\nPDA 0 1\n`, /expected/),
    check("marks in cuba", "m.pds", `2\nPDA 0 1\n${many("|")}\n`, /expected/),
    property("nested LoLA formula", "f", `EF ${open}`, deep),
    property("long number in a LoLA formula", "f", `EF idle > ${digits}`, long),
    property(
      "long product in a LoLA formula",
      "f",
      `EF idle > ${product("9".repeat(9000), 2000)}`,
      long,
    ),
    property("open comments in a LoLA formula", "f", `EF ${many("{")}`, /never closed/),
    property("nested contest formula", "f.xml", `<property-set>${many("<negation>")}`, deep),
    qtl("nested QTL", "f.qtl", `prop p : ${many("!(")}`, deep),
    qtl("long number in QTL", "f.qtl", `prop p : P[<=${digits}] close(1)`, long),
    qtl("open comments in QTL", "f.qtl", `prop p : ${many("/* ")}`, /unexpected/),
    evidence("nested evidence", "e.json", many("["), deep),
    results("nested results", "r.json", many("["), /check --json/),
  ];
}
