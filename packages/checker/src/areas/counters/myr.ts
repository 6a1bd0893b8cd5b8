import { uniqueNamer } from "@myriad/core";
import { describeCondition, describeSum } from "@myriad/counter-systems/formats";
import {
  type Condition,
  entriesOf,
  type Net,
  type Place,
  type Rule,
  toCount,
  type Vector,
  vectorOf,
} from "@myriad/counter-systems/model";
import { formatName } from "@myriad/data-words";

const KEYWORDS = new Set(["any", "do", "false", "for", "if", "places", "true"]);

function declaration({ least, most, fault }: Place, name: string): string {
  const range = least === 0 && most === undefined ? " = any" : `: ${least}..${most ?? "any"}`;
  return `${fault ? `${fault} ` : ""}places ${name}${least !== most ? range : least === 0 ? "" : ` = ${least}`}`;
}

function transition(
  { name, needs, delta, guard, assignments = [] }: Rule,
  names: readonly string[],
): string {
  const side = (vector: Vector): string =>
    entriesOf(vector)
      .map(([place, count]) => `${count === 1n ? "" : `${count} `}${names[place]}`)
      .join(" + ") || "0";
  const isAssigned = (place: number): boolean =>
    assignments.some((assignment) => assignment.place === place);
  const right = vectorOf(
    [...entriesOf(needs), ...entriesOf(delta)].filter(([place]) => !isAssigned(place)),
  );
  const taken = new Map(entriesOf(needs));
  // Actions see the marking without the left side, so their sums get those tokens back.
  const actions = assignments.map(({ place, sum, constant }) => {
    const missing = entriesOf(sum).reduce(
      (all, [source, factor]) => all + factor * (taken.get(source) ?? 0n),
      0n,
    );
    return `${names[place]} := ${describeSum(names, sum, toCount(BigInt(constant) + missing))}`;
  });
  const clauses = [
    guard && `if ${describeCondition(names, guard)}`,
    actions.length > 0 && `do ${actions.join(", ")}`,
  ];
  return [`${formatName(name, KEYWORDS)}: ${side(needs)} -> ${side(right)}`, ...clauses]
    .filter(Boolean)
    .join(" ");
}

/** A `.myr` file that declares the net, and checks its target if it has one. */
export function writeNet(
  { net, target }: { net: Net; target?: Condition },
  modelName: string,
): string {
  const names = net.places
    .map(({ name }) => name)
    .map(uniqueNamer())
    .map((name) => formatName(name, KEYWORDS));
  const body = [
    ...net.places.map((place, at) => declaration(place, names[at])),
    ...net.rules.map((rule) => transition(rule, names)),
  ];
  const check = target
    ? `\ncheck safe: ${formatName(modelName)} never ${describeCondition(names, target)}\n`
    : "";
  return `net ${formatName(modelName)} {\n${body.map((line) => `  ${line}\n`).join("")}}\n${check}`;
}
