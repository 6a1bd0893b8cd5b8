import { readFileSync } from "node:fs";
import { Meter } from "@myriad/core";
import { decide as decideOnChannels } from "@myriad/counter-systems/channels";
import { describe, expect, test } from "vitest";
import { certifyEvidence, parseEvidence, runCheck } from "../src/index.js";
import { open, results, storedEvidence } from "./support.js";

const CROSSING = `events a, b
  system S {
    stack s: p
    stack t: p
    process p {
      initial 0; final 3
      0 -> 1 on a do push s x(1), push t y
      1 -> 2 on b pop s x(v) if v == 1
      2 -> 3 on b pop t _
    }
  }
  behaviour cross { stack s: p; stack t: p; p: on a push s x, push t y, on b pop s x, on b pop t y }`;

const LINK = `events a, b
  architecture Link { process p, q; queue c: p -> q }
  pdl answered = A(a -> <edge(c)> b)
  behaviour good { queue c: p -> q; p: on a send c m; q: on b recv c m }
  behaviour bad { queue c: p -> q; p: on a send c m; q: on a recv c m }`;

const sender = (name, structure, body) => `system ${name} {
  ${structure} c: p -> q
  process p { initial 0; ${body} }
  process q { initial 0; 0 -> 0 on b recv c _ }
}`;

describe("each check has the verdict in its name", () => {
  test.each(
    Object.entries({
      "every bound has its threshold": `${CROSSING}
        check holds1: empty S within contexts 3
        check fails1: empty S within contexts 4
        check holds2: empty S within phases 1
        check fails2: empty S within phases 2
        check holds3: empty S within scope 2
        check fails3: empty S within scope 3
        check holds4: empty S within buffers 0
        check fails4: empty S within buffers 1
        check holds5: empty S within width 1
        check fails5: empty S within width 2
        check holds6: empty S within splitWidth 1
        check fails6: empty S within splitWidth 3
        check holds7: S reaches p.1 within width 1`,
      "measures combine in a claim": `${CROSSING}
        check holds1: S accepts cross
        check holds2: contexts(cross) == 4 & phases(cross) == 2 & !(scope(cross) != 3)
        check fails1: width(cross) < 2 | linearisations(cross) > 1
        check holds3: S rejects cross within contexts 3
        check holds4: configurations(S) == 4`,
      "formulas, synthesis and translations": `${LINK}
        let Made = synthesize(answered, Link)
        check holds1: answered accepts good
        check holds2: answered rejects bad
        check holds3: Made accepts good
        check holds4: Made rejects bad
        check holds5: Made equivalent Link & answered within width 2
        check fails1: Link satisfies Made within width 1
        check holds6: toMso(Made) accepts good
        check holds7: toPdl(Made) rejects bad`,
      "systems on the same queues are compared as graphs": `events a, b
        ${sender("Early", "queue", "final 2; 0 -> 1 on a do send c m; 1 -> 2 on a")}
        ${sender("Any", "queue", "0 -> 0 on a do send c m; 0 -> 0 on a")}
        ${sender("Quiet", "queue", "0 -> 0 on a do send c m; 0 -> 0")}
        check holds1: Early satisfies Any within buffers 1
        check fails1: Early satisfies Quiet within buffers 1
        check holds2: Early satisfies Any`,
      "the order of declarations does not matter": `events a, b
        ${sender("S", "bag", "0 -> 0 on a do send c m")}
        architecture Bag { process q, p; bag c: p -> q }
        pdl taken = A(a -> <edge(c)> (b & at(q)))
        check holds1: S satisfies Bag within width 2
        check fails1: Bag satisfies S within width 2
        check holds2: S satisfies taken`,
      "undirected graphs": `events a
        cograph line = join(a, union(a, a))
        mso triangle = exists x. exists y. exists z. adjacent(x, y) & adjacent(y, z) & adjacent(x, z)
        check holds1: triangle rejects line
        check holds2: satisfiable triangle on cographs
        check fails1: satisfiable triangle on graphs within width 1
        check holds3: satisfiable triangle on graphs within width 2`,
    }),
  )("%s", async (_, text) => {
    const all = await results(text);
    expect(all.map(({ verdict }) => verdict)).toEqual(all.map(({ name }) => name.slice(0, 5)));
  });
});

test("a run of 2^41 events stays compressed, and is certified", async () => {
  const [result] = await results(`system S { stack s: p; process p {
      initial in40; final out40; in0 -> out0
      for i in 1..40 {
        in{i} -> in{i-1} do push s first{i}
        out{i-1} -> in{i-1} pop s first{i} do push s second{i}
        out{i-1} -> out{i} pop s second{i}
      } } }
    check long: nonempty S`);
  expect(result).toMatchObject({ verdict: "holds", certified: true });
  expect(JSON.stringify(result)).toContain(`${5 * 2 ** 40 - 4} events`);
});

test("an undecidable claim ends in unknown, with the bound that was cleared", async () => {
  const [check] = open(`system Twins { stack s: p; stack t: p; process p {
      initial 0
      0 -> 0 do push s x, push t x
      0 -> 0 do push s y, push t y
      0 -> 0 pop s x, pop t x
      0 -> 0 pop s y, pop t y
      0 -> 1 pop s x, pop t y
    } }
    check equal: Twins never p.1`).checks;
  const stop = new AbortController();
  const onProgress = (status) => /clearing ([3-9]|\d\d)/.test(status) && stop.abort();
  const { result } = await runCheck(check, { budget: { signal: stop.signal, onProgress } });
  expect(result.verdict).toBe("unknown");
  expect(result.reason).toMatch(/undecidable.*clearing [1-9]\d* contexts/);
});

test.each([
  ["system S { stack s: p; process p { initial 0; 0 -> 0 do send s m } }", "`s` is a stack"],
  [
    "system S { stack s: p; process p { initial 0 }; process q { initial 0; 0 -> 0 pop s m } }",
    "only `p` may pop from `s`",
  ],
  [`events b\n${sender("S", "bag", "")}\ncheck c: empty S within contexts 2`, "`c` is a bag"],
  ["behaviour b { stack s: p; p: pop s x }", "no write to `s` is left"],
  ["behaviour b { stack s: p; p: push s x, push s y, pop s x }", "delivers `y` here"],
  ["behaviour b { bag s: p -> p; p: send s x, send s x, recv s x }", "more than one `x`"],
  [
    "behaviour b { queue c: p -> q; queue d: q -> p; p: recv d x, send c x; q: recv c x, send d x }",
    "can only come after it",
  ],
  [`${LINK}\npdl f = a\ncheck c: satisfiable Link & f within width 1`, "no first event"],
  [`${LINK}\npdl f = E at(r)\ncheck c: satisfiable Link & f within width 1`, "no process `r`"],
  [`${LINK}\nmso f = exists x. edge(d, x, x)\ncheck c: f accepts good`, "queue or bag `d`"],
  [`${LINK}\npdl f = E loop(next)\nlet S = synthesize(f, Link)`, "`loop`"],
  [`${LINK}\npdl f = E <next . prev> a\nlet S = synthesize(f, Link)`, "forward and backward"],
  [
    `${LINK}\narchitecture Other { process p, q }\ncheck c: Link satisfies Other within width 1`,
    "`Link` has `queue c: p -> q`, and `Other` does not",
  ],
  [`${LINK}\nevents d(x)\npdl f = E d\ncheck c: empty Link & f within width 1`, "`d` has values"],
  ["events d(x)\nmso f = exists x. d(x)\ncheck c: empty f on cographs", "`d` has values"],
  ["events a\nmso f = exists x. a(x)\ncheck c: valid f on graphs", "needs a bound"],
  ["events a\nmso f = exists x. x < x\ncheck c: valid f on cographs", "no meaning on graphs"],
  ["events a\nmso f = exists x. adjacent(x, x)\ncheck c: valid f", "adjacent"],
  ["events a\nmso f = exists x. at(p, x)\ncheck c: valid f", "`at`"],
])("%s is refused", async (text, cause) => {
  await expect(results(text)).rejects.toThrow(cause);
});

describe("CUBA's files", () => {
  const files = {
    "m.pds": "2\nPDA 0 1\n0 0 -> 0 0 1\n1 0 -> 1 -\nPDA 0 0\n0 0 -> 1 -",
    "m.init": "0|0,0",
    "m.spec": "1|1,-",
  };
  const text = `import M from "m.pds"
    check a: M never target within contexts 2
    check b: M reaches target within contexts 3
    check c: visibleStates(M) == 4`;

  test("bring their start and their target", async () => {
    const all = await results(text, { files });
    expect(all.map(({ verdict }) => verdict)).toEqual(["holds", "holds", "holds"]);
  });

  test.each(["m.init", "m.spec"])("are refused without %s", (name) => {
    const others = Object.fromEntries(Object.entries(files).filter(([key]) => key !== name));
    expect(() => open(text, { files: others })).toThrow("no such file");
  });
});

test.each([
  "run",
  "behaviour",
  "graph",
  "stretches",
  "configurations",
  "controls",
  "net",
  "evaluation",
  "pieces",
])("a stored %s still opens", async (kind) => {
  const read = (name) =>
    readFileSync(new URL(`concurrency-evidence/${name}`, import.meta.url), "utf8");
  const file = parseEvidence({ name: kind, text: read(`model.${kind}.json`) });
  const check = open(read("model.myr")).checks.find(({ name }) => name === kind);
  const [{ evidence }] = file.answers;
  expect((evidence.proofs?.[0] ?? evidence).kind).toBe(kind);
  expect(await certifyEvidence(check, file)).toMatchObject({ accepted: true });
});

test("a proof by pieces needs each of them, and fits no wider bound", async () => {
  const { MODEL, accepts } = storedEvidence("concurrency-evidence");
  expect(await accepts("joins", MODEL)).toBe(true);
  expect(await accepts("joins", MODEL.replace("final odd", "final even"))).toBe(false);
  expect(await accepts("pieces", MODEL.replace("width 1", "width 2"))).toBe(false);
  for (const damage of [
    (proof) => proof.maximal.pop(),
    (proof) =>
      (proof.maximal = proof.maximal.filter((at) => at !== proof.pieces.length - 1)) &&
      proof.pieces.pop(),
    (proof) => Object.assign(proof, { pieces: [], maximal: [] }),
    (proof) => (proof.countsStretches = true),
  ])
    expect(await accepts("pieces", MODEL, ({ proofs }) => damage(proofs[0]))).toBe(false);
});

describe("reliable queues without a bound", () => {
  const pump = (rest) => `system S {
      queue c: p -> q
      queue noise: r -> q
      process p { initial 0; 0 -> 0 do send c x, send c y }
      process r { initial 0; 0 -> 0 do send noise x; 0 -> 0 do send noise y }
      process q { var n: 0..40; initial 0; 0 -> 1 recv c x; 1 -> 0 recv c y do n := n + 1; ${rest} }
    }`;

  const decided = (text) => {
    const { input } = open(text).checks[0].task.problems[0](new Meter());
    return decideOnChannels(input, { patience: 30_000 });
  };

  test("a long run with short queues is found", () => {
    expect(decided(`${pump("")}\ncheck long: S never q.n == 40`).verdict).toBe("fails");
  });

  test("an unknown names the bound that was cleared", () => {
    const { verdict, reason } = decided(
      `${pump("0 -> lost recv c y")}\ncheck safe: S never q.lost`,
    );
    expect(verdict).toBe("unknown");
    expect(reason).toMatch(/clearing buffers [2-9]/);
  });
});
