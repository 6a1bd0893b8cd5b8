import { Meter } from "@myriad/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { explore, holds } from "../../../tooling/oracles/counters/index.js";
import { sparseNets } from "../../../tooling/oracles/counters/reachability.js";
import {
  readContestProperties,
  readLolaFormulas,
  readPnml,
  writePnml,
} from "../src/formats/index.js";

const read = (body, type = "ptnet") =>
  readPnml({ name: "n.pnml", text: `<pnml><net id="n" type="${type}">${body}</net></pnml>` });
const markings = (net) => explore(net, 15).markings.map(String).sort();
const place = (id, tokens, more = "") =>
  `<place id="${id}"><initialMarking><text>${tokens}</text></initialMarking>${more}</place>`;
const arc = (source, target, attributes = "", inner = "") =>
  `<arc id="a" source="${source}" target="${target}" ${attributes}>${inner}</arc>`;
const step = `<transition id="t"/>${arc("p", "t")}${arc("t", "q")}`;
const two = `${place("p", 3)}<place id="q"/>`;

test.each(
  Object.entries({
    "arcs before their ends, on nested pages": [
      `${step}<page id="g"><page id="h">${two}</page></page>`,
      ["0,3", "1,2", "2,1", "3,0"],
    ],
    "parallel arcs": [two + step + arc("p", "t"), ["1,1", "3,0"]],
    "a chain of references": [
      `${two}<transition id="t"/><referencePlace id="r" ref="s"/><referencePlace id="s" ref="p"/>${arc("r", "t")}`,
      ["0,0", "1,0", "2,0", "3,0"],
    ],
    "PIPE's values and capacities": [
      `<place id="p"><initialMarking><value>Default,3</value></initialMarking><capacity><value>0</value></capacity></place>
       <place id="q"><capacity><value>2</value></capacity></place>${step}`,
      ["1,2", "2,1", "3,0"],
    ],
    "PIPE's inhibitors": [
      two + step + arc("q", "t", "", '<type value="inhibitor"/>'),
      ["2,1", "3,0"],
    ],
    "TAPAAL's weighted inhibitors": [
      two + step + arc("q", "t", 'type="inhibitor"', "<inscription><text>2</text></inscription>"),
      ["1,2", "2,1", "3,0"],
    ],
    "ProM's resets and final markings": [
      `${two}${step}${arc("p", "t", "", "<arctype><text>reset</text></arctype>")}<finalmarkings><marking><place idref="q"/></marking></finalmarkings>`,
      ["0,1", "3,0"],
    ],
    "WoPeD's sub-processes": [
      `${two}${step}<page id="t"><net><place id="p"/><place id="q"/><transition id="u"/>${arc("p", "u", "", "<inscription><text>3</text></inscription>")}${arc("u", "q")}</net></page>`,
      ["0,1", "3,0"],
    ],
    "places inside toolspecific": [
      `${two}<toolspecific><place id="x"/><places>p q</places></toolspecific>`,
      ["3,0"],
    ],
    "an isolated transition": [`${two}<transition id="t"/>`, ["3,0"]],
    "no nodes": ["", [""]],
  }),
)("PNML with %s", (_, [body, expected]) => expect(markings(read(body).net)).toEqual(expected));

test("a marking keeps every digit", () => {
  expect(read(place("p", "90071992547409930")).net.places[0].least).toBe(90071992547409930n);
});

test.each([
  [() => read("", "http://www.pnml.org/version-2009/grammar/symmetricnet"), "coloured"],
  [() => read('<place id="p"><hlinitialMarking/></place>'), "coloured"],
  [() => read(place("p", "Default,1,Red,2")), "coloured"],
  [() => read(two + step + arc("q", "t", 'type="transport"')), "unknown arc type `transport`"],
  [() => read(two + step + arc("t", "q", 'type="inhibitor"')), "from a place to a transition"],
  [() => read(two + arc("p", "q")), "joins two places"],
  [() => read(two + arc("p", "nowhere")), "unknown node `nowhere`"],
  [() => read(two + two), "used twice"],
  [() => read(place("p", "-1")), "natural number"],
  [() => read(place("p", "1,5")), "natural number"],
  [() => read('<Place id="p"/>'), "unknown element `Place`"],
  [() => read(`<transition id="t"/><referencePlace id="r" ref="r"/>${arc("r", "t")}`), "cycle"],
  [() => read('</net><net id="m">'), "several nets"],
  [() => readPnml({ name: "n", text: "<pnml/>" }), "no <net>"],
  [() => readPnml({ name: "n", text: "<svg/>" }), "found <svg>"],
])("bad PNML is refused: %#", (action, message) => expect(action).toThrow(message));

test("a written net reads back with the same markings and names", () => {
  fc.assert(
    fc.property(sparseNets(), fc.constantFrom("p", '<a> & "b"', "t0", "1"), (given, name) => {
      const net = { ...given, places: given.places.with(0, { ...given.places[0], name }) };
      const again = readPnml({ name: "n", text: writePnml(net, name, new Meter()) });
      expect(markings(again.net)).toEqual(markings(net));
      expect(again.labels.get(again.net.places[0].name)).toBe(name);
    }),
  );
});

describe("property files", () => {
  const names = ["a", "List<int[]>"];
  const net = {
    places: names.map((name) => ({ name, least: 0, most: 0 })),
    rules: [{ name: "t", needs: [0, 2], delta: [0, -1] }],
  };
  const grid = [0, 1, 2, 3].flatMap((a) => [0, 1, 2].map((b) => [a, b]));
  const meaning = ({ kind, condition }) => [
    kind,
    grid.filter((marking) => holds(condition, marking)),
  ];
  const lola = (text) => readLolaFormulas({ name: "f", text }, net);
  const contest = (formula) =>
    readContestProperties(
      {
        name: "f",
        text: `<property-set><property><id>f</id><formula>${formula}</formula></property></property-set>`,
      },
      net,
    );
  const tag = (name, ...parts) => `<${name}>${parts.join("")}</${name}>`;
  const [a, b] = ["a", "List&lt;int[]&gt;"].map((name) => tag("place", name));
  const number = (value) => tag("integer-constant", value);
  const ever = (body) => tag("exists-path", tag("finally", body));

  test.each([
    [lola("EF ((a = 1 AND\n List<int[]> >= 1))"), "reaches", (a, b) => a === 1 && b >= 1],
    [
      lola("AG (2*a - List<int[]> < 3 OR NOT FIREABLE(t))"),
      "never",
      (a, b) => 2 * a - b >= 3 && a >= 2,
    ],
    [lola("{ note } NOT (EF (a>=1 -> DEADLOCK));"), "never", (a) => a < 2],
    [
      contest(ever(tag("integer-le", tag("tokens-count", a, b), number(2)))),
      "reaches",
      (a, b) => a + b <= 2,
    ],
    [
      contest(
        ever(
          tag(
            "integer-gt",
            tag(
              "integer-difference",
              tag("tokens-count", a),
              tag("integer-product", number(2), tag("tokens-count", b)),
            ),
            number(0),
          ),
        ),
      ),
      "reaches",
      (a, b) => a - 2 * b > 0,
    ],
    [
      contest(tag("all-paths", tag("globally", tag("is-fireable", tag("transition", "t"))))),
      "never",
      (a) => a < 2,
    ],
    [contest(tag("negation", ever(tag("negation", "<deadlock/>")))), "never", (a) => a >= 2],
  ])("formula %# means what it says", ([property], kind, truth) => {
    expect(meaning(property)).toEqual([kind, grid.filter(([a, b]) => truth(a, b))]);
  });

  test("bounds, lists and other temporal formulas", () => {
    expect(contest(tag("place-bound", a, b))).toEqual([
      { id: "f", kind: "maximum", sum: [0, 1, 1, 1] },
    ]);
    expect(contest(ever(ever("<deadlock/>")))[0].kind).toBe("unsupported");
    expect(lola("MAX(a) : AG EF a = 0 : EF a = 0").map(({ id, kind }) => `${id} ${kind}`)).toEqual([
      "formula1 maximum",
      "formula2 unsupported",
      "formula3 reaches",
    ]);
  });

  test.each([
    [() => lola("EF (c = 1)"), "unknown place `c`"],
    [() => lola("EF (a = 1"), "expected `)`, found the end"],
    [() => lola("EF a"), "expected a condition"],
    [() => lola("EF a * a = 1"), "not linear"],
    [() => lola(`EF ${"(".repeat(5000)}`), "levels deep"],
    [() => contest(ever(tag("is-fireable", tag("transition", "u")))), "unknown transition `u`"],
    [() => contest(ever(tag("integer-le", number(1)))), "needs 2 operand"],
    [() => contest(ever("<negation>".repeat(5000) + "</negation>".repeat(5000))), "levels deep"],
  ])("a bad one is refused: %#", (action, message) => expect(action).toThrow(message));
});
