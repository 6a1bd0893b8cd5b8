import { and, constantTruth, FALSE, mapAtoms, TRUE, uniqueNamer } from "@myriad/core";
import { describeCondition, describeSum } from "@myriad/counter-systems/formats";
import {
  atLeast,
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
import { alphabetLine } from "../common/alphabet.js";
import type { CounterModel } from "./model.js";

const KEYWORDS = new Set(["any", "do", "false", "for", "if", "on", "places", "true"]);

const namesOf = ({ places }: Net): string[] =>
  places
    .map(({ name }) => name)
    .map(uniqueNamer())
    .map((name) => formatName(name, KEYWORDS));

const indented = (lines: readonly string[]): string => lines.map((line) => `  ${line}\n`).join("");

function declaration({ least, most, fault }: Place, name: string, keyword = "places"): string {
  const range = least === 0 && most === undefined ? " = any" : `: ${least}..${most ?? "any"}`;
  return `${fault ? `${fault} ` : ""}${keyword} ${name}${least !== most ? range : least === 0 ? "" : ` = ${least}`}`;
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
  const names = namesOf(net);
  const body = [
    ...net.places.map((place, at) => declaration(place, names[at])),
    ...net.rules.map((rule) => transition(rule, names)),
  ];
  const check = target
    ? `\ncheck safe: ${formatName(modelName)} never ${describeCondition(names, target)}\n`
    : "";
  return `net ${formatName(modelName)} {\n${indented(body)}}\n${check}`;
}

/** What follows `FROM -> TO on EVENT`. It leaves out the places that stand for locations. */
function clausesOf(rule: Rule, names: readonly string[], locations: ReadonlySet<number>): string {
  const own = (vector: Vector): [number, bigint][] =>
    entriesOf(vector).filter(([place]) => !locations.has(place));
  const changes = new Map(own(rule.delta));
  const tests = own(rule.needs)
    .filter(([place, count]) => count !== -(changes.get(place) ?? 0n))
    .map(([place, count]) => atLeast([place, 1], toCount(count)));
  const guard = and([...tests, rule.guard ?? TRUE]);
  const actions = [
    ...[...changes].map(
      ([place, change]) => `${names[place]} ${change < 0n ? `-= ${-change}` : `+= ${change}`}`,
    ),
    ...(rule.assignments ?? []).map(
      ({ place, sum, constant }) => `${names[place]} := ${describeSum(names, sum, constant)}`,
    ),
  ];
  return (
    (constantTruth(guard) ? "" : ` if ${describeCondition(names, guard)}`) +
    (actions.length > 0 ? ` do ${actions.join(", ")}` : "")
  );
}

/** A counter automaton with the same words. Variables become part of the locations. */
export function writeAutomaton(model: CounterModel, modelName: string): string {
  const { net, letters, accepting } = model.acceptor!;
  const names = namesOf(net);
  // A construction keeps its locations in counters, and so has just one.
  const only = uniqueNamer(names)("running");
  const locations = new Set(
    model.automaton ? [...net.places.keys()].filter((at) => net.places[at].isControl) : [],
  );
  const locationIn = (vector: Vector): number | undefined =>
    entriesOf(vector).find(([place]) => locations.has(place))?.[0];
  const nameOf = (place?: number): string => (place === undefined ? only : names[place]);
  const start = [...locations].find((place) => net.places[place].least === 1);
  const isChoice =
    start !== undefined && !model.automaton!.controls.some(({ place }) => place === start);
  const [initial, steps]: string[][] = [isChoice ? [] : [nameOf(start)], []];
  for (const [at, rule] of net.rules.entries()) {
    const from = locationIn(rule.needs);
    const to = locationIn(vectorOf([...entriesOf(rule.needs), ...entriesOf(rule.delta)]));
    if (isChoice && from === start) initial.push(nameOf(to));
    else
      for (const letter of letters[at] ?? [undefined]) {
        const event = letter === undefined ? "" : ` on ${letter.replace(/\([0, ]+\)$/, "")}`;
        steps.push(`${nameOf(from)} -> ${nameOf(to)}${event}${clausesOf(rule, names, locations)}`);
      }
  }
  const finals = (locations.size > 0 ? [...locations] : [undefined]).flatMap((location) => {
    const test = mapAtoms(accepting, (atom): Condition => {
      const place = locationIn(atom.sum);
      return place === undefined ? atom : place === location ? TRUE : FALSE;
    });
    const truth = constantTruth(test);
    const clause = truth ? "" : ` if ${describeCondition(names, test)}`;
    return truth === false ? [] : `final ${nameOf(location)}${clause}`;
  });
  const body = [
    ...net.places.flatMap((place, at) =>
      locations.has(at) ? [] : declaration(place, names[at], "counters"),
    ),
    `initial ${initial.join(", ")}`,
    ...(finals.length > 0 ? finals : [`final ${initial[0]} if false`]),
    ...steps,
    // A condition may name a location that no step leads to.
    ...(model.automaton?.locations ?? [])
      .filter((one) => !model.automaton!.controls.some(({ location }) => location === one))
      .map((one) => `final ${formatName(one, KEYWORDS)} if false`),
  ];
  return `${alphabetLine(model)}automaton ${formatName(modelName)} {\n${indented(body)}}\n`;
}
