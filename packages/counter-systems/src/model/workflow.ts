import { and, InputError, range } from "@myriad/core";
import { atLeast } from "./conditions.js";
import { type Condition, entriesOf, type Net, type Rule, vectorOf } from "./net.js";
import { startingAt } from "./spelled.js";

/** A workflow net is sound exactly if it never meets `leftovers` and `restarting` is live. */
export interface Workflow {
  /** The net with one token on its source. */
  readonly net: Net;
  /** The sink is marked, and some other token remains. */
  readonly leftovers: Condition;
  /** The same with one more rule, which moves a token from the sink to the source. */
  readonly restarting: Net;
}

function refuse(cause: string): never {
  throw new InputError(`this is no workflow net: ${cause}`);
}

const inputsOf = ({ needs }: Rule): number[] => entriesOf(needs).map(([place]) => place);
const outputsOf = ({ needs, delta }: Rule): number[] =>
  entriesOf(vectorOf([...entriesOf(needs), ...entriesOf(delta)])).map(([place]) => place);

/** The only place that no rule leads to. Every node must be on a path from it. */
function endOf(
  { places, rules }: Net,
  [behind, ahead]: readonly (typeof inputsOf)[],
  role: "source" | "sink",
): number {
  const entered = new Set(rules.flatMap(ahead));
  const ends = range(places.length).filter((place) => !entered.has(place));
  const side = role === "source" ? "incoming" : "outgoing";
  if (ends.length === 0) refuse(`every place has an ${side} arc, so there is no ${role}`);
  if (ends.length > 1)
    refuse(
      `neither \`${places[ends[0]].name}\` nor \`${places[ends[1]].name}\` has an ${side} arc, and only the ${role} may lack one`,
    );
  const onward = places.map((): Rule[] => []);
  for (const rule of rules) for (const place of behind(rule)) onward[place].push(rule);
  const [seen, passed] = [new Set(ends), new Set<Rule>()];
  for (const place of seen) {
    for (const rule of onward[place].filter((one) => !passed.has(one))) {
      passed.add(rule);
      for (const next of ahead(rule)) seen.add(next);
    }
  }
  const stray = rules.find((rule) => !passed.has(rule));
  if (stray)
    refuse(`\`${stray.name}\` is on no path ${role === "source" ? "from" : "to"} the ${role}`);
  return ends[0];
}

/**
 * Reads a net as a workflow (van der Aalst, "Verification of Workflow Nets", 1997). Editors often
 * save one without its token, so an empty net gets it here.
 *
 * @throws InputError if it is none.
 */
export function asWorkflow(given: Net): Workflow {
  const { places, rules } = given;
  const resetting = rules.find(({ assignments }) => assignments?.length);
  if (resetting) refuse(`\`${resetting.name}\` has a reset or a transfer`);
  const source = endOf(given, [inputsOf, outputsOf], "source");
  const sink = endOf(given, [outputsOf, inputsOf], "sink");
  if (source === sink) refuse("it has no transition");
  const odd = places.find(
    ({ least, most, fault }, at) => fault || least !== most || least > (at === source ? 1 : 0),
  );
  if (odd)
    refuse(
      `it must start with one token, on \`${places[source].name}\`, but \`${odd.name}\` ${odd.fault ? `is ${odd.fault}` : "may have more"}`,
    );
  const net = startingAt(
    given,
    places.map((_, at) => (at === source ? 1n : 0n)),
  );
  const restart = {
    name: "(end of the case)",
    needs: [sink, 1],
    delta: vectorOf([
      [sink, -1],
      [source, 1],
    ]),
  };
  return {
    net,
    leftovers: and([
      atLeast([sink, 1], 1),
      atLeast(
        places.flatMap((_, at) => [at, 1]),
        2,
      ),
    ]),
    restarting: { places: net.places, rules: [...rules, restart] },
  };
}
