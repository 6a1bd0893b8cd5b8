import { InputError, type Meter, uniqueNamer } from "@myriad/core";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { add, divideUp, maximum, plus } from "../analysis/vectors.js";
import { requirementsOf } from "../model/conditions.js";
import { type Count, entriesOf, type Net, type Rule } from "../model/net.js";

function refuse(cause: string): never {
  throw new InputError(`PNML cannot express this net: ${cause}`);
}

const label = (name: string, text: Count | string): XmlNode =>
  element(name, {}, [element("text", {}, `${text}`)]);

type Arc = readonly [place: number, weight: Count, kind: "in" | "out" | "inhibitor" | "reset"];

function arcsOf({ name, needs, delta, guard, assignments = [] }: Rule, meter: Meter): Arc[] {
  const alternatives = guard ? requirementsOf(guard, meter) : [{ lower: [], upper: [], mixed: [] }];
  if (alternatives.length !== 1) refuse(`the guard of \`${name}\` is no conjunction`);
  const [{ lower, upper, mixed }] = alternatives;
  if (mixed.length > 0 || [...lower, ...upper].some(({ sum }) => sum.length > 2))
    refuse(`the guard of \`${name}\` compares several places`);
  if (assignments.some(({ sum, constant }) => sum.length > 0 || constant < 0))
    refuse(`\`${name}\` has a transfer`);
  const taken = lower
    .filter(({ bound }) => bound > 0)
    .reduce((all, { sum, bound }) => maximum(all, [sum[0], divideUp(bound, sum[1])]), needs);
  const isReset = (place: number): boolean => assignments.some((one) => one.place === place);
  return [
    ...entriesOf(taken).map(([place, count]): Arc => [place, count, "in"]),
    ...entriesOf(add(taken, delta)).flatMap(([place, count]): Arc[] =>
      isReset(place) ? [] : [[place, count, "out"]],
    ),
    ...upper.map(({ sum, bound }): Arc => [
      sum[0] as number,
      bound < 0 ? 0 : divideUp(plus(bound, 1), sum[1]),
      "inhibitor",
    ]),
    ...assignments.flatMap(({ place, constant }): Arc[] => [
      [place, 1, "reset"],
      ...(constant > 0 ? [[place, constant, "out"] as const] : []),
    ]),
  ];
}

/**
 * Writes standard PNML. Inhibitor and reset arcs get a `type`.
 *
 * @param labels Names to show, where they differ from the nodes' own.
 * @throws InputError for faults, transfers, a choice of starts, and guards that no arcs express.
 */
export function writePnml(
  { places, rules }: Net,
  name: string,
  meter: Meter,
  labels?: ReadonlyMap<string, string>,
): string {
  const odd = places.find(({ least, most, fault }) => least !== most || fault !== undefined);
  if (odd)
    refuse(`\`${odd.name}\` ${odd.fault ? `is ${odd.fault}` : "has several initial values"}`);
  const unique = uniqueNamer();
  const idOf = (wish: string): string =>
    unique(wish.replace(/[^\p{L}\p{N}_.-]/gu, "_").replace(/^(?![\p{L}_])/u, "_"));
  const [placeIds, ruleIds] = [places, rules].map((nodes) => nodes.map((node) => idOf(node.name)));
  const nameOf = (node: { name: string }): XmlNode =>
    label("name", labels?.get(node.name) ?? node.name);
  const arcs = rules.flatMap((rule, at) =>
    arcsOf(rule, meter).map(([place, weight, kind]) => {
      const ends = [placeIds[place], ruleIds[at]];
      const [source, target] = kind === "out" ? ends.reverse() : ends;
      const type = kind === "in" || kind === "out" ? undefined : kind;
      return element(
        "arc",
        { id: unique("arc"), source, target, type },
        BigInt(weight) === 1n ? [] : [label("inscription", weight)],
      );
    }),
  );
  const page = element("page", { id: unique("page") }, [
    ...places.map((place, at) =>
      element("place", { id: placeIds[at] }, [
        nameOf(place),
        ...(place.least > 0 ? [label("initialMarking", place.least)] : []),
      ]),
    ),
    ...rules.map((rule, at) => element("transition", { id: ruleIds[at] }, [nameOf(rule)])),
    ...arcs,
  ]);
  const grammar = "http://www.pnml.org/version-2009/grammar";
  const net = element("net", { id: idOf(name), type: `${grammar}/ptnet` }, [
    label("name", name),
    page,
  ]);
  return writeXml(element("pnml", { xmlns: `${grammar}/pnml` }, [net]));
}
