import { matchesXPath, parseXPath, readDocument, selectXPath } from "@myriad/logics/xml";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as oracle from "../../../tooling/oracles/data-trees/index.js";
import { results } from "./support.js";

const { matches, parsed } = oracle;
const TEXTS = fc.sample(oracle.documents(5), { numRuns: 60, seed: 1 });
const FORWARD = oracle.queries();
const ANY = oracle.queries({ isForward: false });

const law = (name, runs, arbitraries, check) =>
  test(name, () =>
    fc.assert(fc.asyncProperty(...arbitraries, check), {
      numRuns: Number(process.env.MYRIAD_RUNS ?? runs),
    }),
  );

/** Decides that a language is empty, and has the other library confirm the witness or fail to find one. */
async function decided(language, { queries = {}, dtds = {} }, accepts) {
  const files = Object.fromEntries(
    Object.entries(dtds).map(([name, dtd]) => [name, oracle.dtdText(dtd)]),
  );
  const text = [
    ...Object.keys(dtds).map((name) => `import ${name} from "${name}"`),
    ...Object.entries(queries).map(([name, query]) => `xpath ${name} = "${query}"`),
    `check c: unsatisfiable ${language} on finite trees`,
  ].join("\n");
  const [{ verdict, certified, witness }] = await results(text, { files });
  expect(certified).toBe(verdict !== "unknown");
  const [first] = Object.values(dtds);
  const samples = () => TEXTS.map((one) => (first ? oracle.repaired(first, one) : parsed(one)));
  if (verdict === "fails") expect(accepts(parsed(witness.word)), witness.word).toBe(true);
  else expect(samples().findIndex(accepts)).toBe(-1);
  return verdict;
}

law(
  "the evaluator agrees with an independent library",
  300,
  [ANY.paths, ANY.conditions, oracle.documents(9)],
  async (path, condition, text) => {
    const document = readDocument({ name: "d.xml", text });
    const nodes = selectXPath(parseXPath(path), document);
    expect(nodes.map(({ element, attribute = "" }) => `${element} ${attribute}`).sort()).toEqual(
      oracle.selected(path, parsed(text)),
    );
    expect(matchesXPath(parseXPath(condition), document)).toBe(matches(condition, parsed(text)));
  },
);

law(
  "Boolean combinations of forward queries are decided",
  40,
  [FORWARD.conditions, FORWARD.conditions],
  async (p, q) => {
    const accepts = (document) => matches(p, document) && !matches(q, document);
    expect(await decided("p & !q", { queries: { p, q } }, accepts)).not.toBe("unknown");
    const alone = (document) => matches(p, document);
    const verdict = await decided("p", { queries: { p } }, alone);
    const [encoded] = await results(
      `xpath p = "${p}"\ncheck c: unsatisfiable toMu(p) on finite trees`,
    );
    expect(encoded.verdict).toBe(verdict);
  },
);

const operation = fc.constantFrom("except", "intersect");

law(
  "set operations are decided under a DTD",
  40,
  [oracle.dtds(), operation, FORWARD.paths, FORWARD.paths],
  async (D, kind, p, q) => {
    const accepts = (document) =>
      oracle.isValid(D, document) && matches(`(${p}) ${kind} (${q})`, document);
    const verdict = await decided(`D & ${kind}(p, q)`, { queries: { p, q }, dtds: { D } }, accepts);
    expect(verdict).not.toBe("unknown");
  },
);

law(
  "inclusion of DTDs is decided",
  30,
  [oracle.dtds(), oracle.dtds(), FORWARD.conditions],
  async (D, other, p) => {
    const E = { ...D, b: other.b };
    const accepts = (document) =>
      oracle.isValid(D, document) && !oracle.isValid(E, document) && matches(p, document);
    expect(await decided("D & !E & p", { queries: { p }, dtds: { D, E } }, accepts)).not.toBe(
      "unknown",
    );
  },
);

const SHALLOW = oracle.queries({ isForward: false, depth: 1 });

law(
  "other queries and keys get no wrong answer, and small witnesses are found",
  8,
  [oracle.dtds({ hasKeys: true }), SHALLOW.conditions],
  async (D, p) => {
    await decided(
      "D & p",
      { queries: { p }, dtds: { D } },
      (document) => oracle.isValid(D, document) && matches(p, document),
    );
  },
);

law(
  "set operations on other queries get no wrong answer, also negated",
  6,
  [operation, SHALLOW.paths, SHALLOW.paths, fc.boolean()],
  async (kind, p, q, is) => {
    const accepts = (document) =>
      matches(p, document) && matches(`(${p}) ${kind} (${q})`, document) === is;
    await decided(`p & ${is ? "" : "!"}${kind}(p, q)`, { queries: { p, q } }, accepts);
  },
);
