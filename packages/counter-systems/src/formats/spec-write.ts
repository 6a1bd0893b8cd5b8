import { type Budget, FALSE, InputError, Meter, range, TRUE, uniqueNamer } from "@myriad/core";
import { type Limit, type Requirement, requirementsOf } from "../model/conditions.js";
import {
  type Condition,
  type Count,
  entriesOf,
  type Net,
  type Rule,
  type Vector,
} from "../model/net.js";
import { leastAbove } from "../analysis/cases.js";
import { countAt } from "../analysis/vectors.js";

const KEYWORDS = ["vars", "rules", "init", "target", "invariants", "true", "in"];

/** A factor is written as so many copies of its place. */
const LARGEST_FACTOR = 1000n;

function refuse(cause: string): never {
  throw new InputError(`the spec format cannot express this net: ${cause}`);
}

class SpecWriter {
  private readonly names: string[];

  constructor(
    private readonly net: Net,
    private readonly meter: Meter,
  ) {
    if (net.places.some(({ fault }) => fault !== undefined))
      refuse("it has lossy or gainy counters");
    this.names = net.places
      .map(({ name }) => name.replace(/\W|^(?=\d|$)/g, "_"))
      .map(uniqueNamer(KEYWORDS));
  }

  write(target: Condition): string {
    const { net, names } = this;
    const section = (title: string, lines: readonly string[]): string =>
      [title, ...lines].join("\n  ");
    const initial = net.places.map(({ least, most }, place) => this.constraint(place, least, most));
    const targets = this.alternatives([], target).map(
      (parts) => parts.join(", ") || `${names[0]} >= 0`,
    );
    const sections = [
      section("vars", [names.join(" ")]),
      section(
        "rules",
        net.rules.flatMap((rule) => this.rule(rule)),
      ),
      section("init", [initial.join(",\n  ")]),
      section("target", targets),
    ];
    return `${sections.join("\n\n")}\n`;
  }

  private constraint(place: number, least: Count, most: Count | undefined): string {
    const name = this.names[place];
    if (most === undefined) return `${name} >= ${least}`;
    return BigInt(least) === BigInt(most) ? `${name} = ${least}` : `${name} in [${least}, ${most}]`;
  }

  private ceilings({ upper, mixed }: Requirement): Map<number, bigint> {
    const isIntervals = ({ sum, bound }: Limit): boolean => sum.length === 2 || bound <= 0;
    if (mixed.length > 0 || !upper.every(isIntervals))
      refuse("it limits a sum of places from above");
    const ceilings = new Map<number, bigint>();
    for (const { sum, bound } of upper) {
      for (const [place, factor] of entriesOf(sum)) {
        const most = bound < 0 ? -1n : BigInt(bound) / factor;
        if (most < (ceilings.get(place) ?? Infinity)) ceilings.set(place, most);
      }
    }
    return ceilings;
  }

  /** A condition as alternatives of intervals. */
  private alternatives(needs: Vector, condition: Condition): string[][] {
    return requirementsOf(condition, this.meter).flatMap((requirement) => {
      const ceilings = this.ceilings(requirement);
      return [...leastAbove(needs, requirement.lower, this.meter)]
        .filter((floor) => [...ceilings].every(([place, most]) => countAt(floor, place) <= most))
        .map((floor) =>
          [...new Set([...entriesOf(floor).map(([place]) => place), ...ceilings.keys()])].map(
            (place) => this.constraint(place, countAt(floor, place), ceilings.get(place)),
          ),
        );
    });
  }

  private rule({ needs, delta, guard = TRUE, assignments = [] }: Rule): string[] {
    const { names } = this;
    const changes = entriesOf(delta).map(([place, constant]) => ({
      place,
      sum: [place, 1],
      constant,
    }));
    const updates = [...changes, ...assignments].map(({ place, sum, constant }) => {
      const terms = entriesOf(sum).flatMap(([source, factor]) => {
        if (factor > LARGEST_FACTOR)
          refuse(`it multiplies \`${names[source]}\` by more than ${LARGEST_FACTOR}`);
        return range(Number(factor)).map(() => names[source]);
      });
      if (constant > 0 || terms.length === 0) terms.push(`${constant > 0 ? constant : 0}`);
      return `${names[place]}' = ${terms.join(" + ")}${constant < 0 ? ` - ${-constant}` : ""}`;
    });
    return this.alternatives(needs, guard).map(
      (parts) => `${parts.join(", ") || "true"} -> ${updates.join(", ")};`,
    );
  }
}

/**
 * Writes a net, and the markings that it should never reach, in the `.spec` format.
 *
 * @throws InputError with the cause, if the format cannot express them.
 */
export function writeSpec(net: Net, target: Condition = FALSE, budget?: Budget | Meter): string {
  return new SpecWriter(net, Meter.of(budget)).write(target);
}
