import { dotGraph, dotLabel } from "@myriad/core";
import { add } from "../analysis/vectors.js";
import { entriesOf, type Net, type Place } from "../model/net.js";
import { describeCondition, describeSum } from "./describe.js";

function describeTokens({ least, most, fault }: Place): string[] {
  const tokens =
    most === undefined
      ? least === 0
        ? "any"
        : `≥ ${least}`
      : least === most
        ? `${least}`
        : `${least}..${most}`;
  return [...(tokens === "0" ? [] : [tokens]), ...(fault ? [fault] : [])];
}

/** A Graphviz drawing. Guards, resets and transfers are written into their transitions' boxes. */
export function writeDot(net: Net): string {
  const names = net.places.map(({ name }) => name);
  const places = net.places.map(
    (place, at) => `p${at} [${dotLabel([place.name, ...describeTokens(place)])}]`,
  );
  const transitions = net.rules.flatMap(({ name, needs, delta, guard, assignments = [] }, at) => {
    const lines = [
      name,
      ...(guard ? [`if ${describeCondition(names, guard)}`] : []),
      ...assignments.map(
        ({ place, sum, constant }) => `${names[place]} := ${describeSum(names, sum, constant)}`,
      ),
    ];
    const weight = (count: bigint): string => (count === 1n ? "" : ` [${dotLabel([`${count}`])}]`);
    const isAssigned = (place: number): boolean =>
      assignments.some((assignment) => assignment.place === place);
    const outputs = entriesOf(add(needs, delta)).filter(([place]) => !isAssigned(place));
    return [
      `t${at} [shape=box, ${dotLabel(lines)}]`,
      ...entriesOf(needs).map(([place, count]) => `p${place} -> t${at}${weight(count)}`),
      ...outputs.map(([place, count]) => `t${at} -> p${place}${weight(count)}`),
      ...assignments.map(({ place }) => `t${at} -> p${place} [style=dashed]`),
    ];
  });
  return dotGraph([...places, ...transitions]);
}
