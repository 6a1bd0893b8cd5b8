import type { Meter } from "@myriad/core";
import { type Certificate, type Net, weightRows } from "@myriad/counter-systems/model";
import { ensure } from "../certification.js";
import { checkPlausibility } from "./plausibility.js";
import { type Firing, parseTokens, type Tokens, weigh } from "./tokens.js";

export function ensureNeverHeavier(
  weights: Tokens,
  firings: readonly Firing[],
  meter: Meter,
): void {
  meter.tick(firings.length);
  for (const { rule } of firings) {
    ensure(
      weightRows(rule).every((row) => weigh(row, weights) <= 0n),
      `\`${rule.name}\` can raise a weighted sum`,
    );
  }
}

/** The most that an initial marking weighs. */
export function initialWeight({ places }: Net, weights: Tokens): bigint {
  return [...weights].reduce((total, [place, weight]) => {
    const { most, name } = places[place];
    ensure(most !== undefined, `\`${name}\` has a weight but no initial limit`);
    return total + weight * BigInt(most);
  }, 0n);
}

export function checkWeights(
  net: Net,
  certificate: Certificate & { kind: "weights" },
  meter: Meter,
): void {
  const { allows, firings } = checkPlausibility(net, certificate.plausibility, meter);
  const weights = parseTokens(net, certificate.weights);
  initialWeight(net, weights);
  ensureNeverHeavier(weights, firings, meter);
  net.places.forEach(({ name }, place) =>
    ensure(
      weights.has(place) || !allows(new Map([[place, 1n]])),
      `\`${name}\` can be marked but has no weight`,
    ),
  );
}

/** Once the earlier layers' rules have stopped, a layer's own can fire only finitely often. */
export function checkRanking(
  net: Net,
  certificate: Certificate & { kind: "ranking" },
  meter: Meter,
): void {
  let { firings } = checkPlausibility(net, certificate.plausibility, meter);
  for (const layer of certificate.layers) {
    const weights = parseTokens(net, layer);
    ensureNeverHeavier(weights, firings, meter);
    firings = firings.filter(({ rule }) => weigh(weightRows(rule)[0], weights) === 0n);
  }
  const unranked = firings.find(({ index }) => index < net.rules.length);
  ensure(unranked === undefined, `no layer falls with \`${unranked?.rule.name}\``);
}
