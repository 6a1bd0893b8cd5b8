import { type Meter, range } from "@myriad/core";
import { ensure } from "../certification.js";

type Permutation = readonly number[];

function isPermutation(candidate: Permutation, size: number): boolean {
  return candidate.length === size && range(size).every((point) => candidate.includes(point));
}

/**
 * A membership test for the group of some permutations. It says yes only after writing its argument
 * as a product of them. It may say no wrongly, unless they are a strong generating set.
 */
export function membershipTest(
  generators: readonly Permutation[],
  size: number,
  meter: Meter,
): (candidate: Permutation) => boolean {
  ensure(
    generators.every((generator) => isPermutation(generator, size)),
    "a bad permutation",
  );
  let fixing = generators;
  const levels = range(size).map((point) => {
    const reaching = new Map([[point, range(size)]]);
    for (const [image, element] of reaching) {
      meter.tick(1 + fixing.length);
      for (const generator of fixing.filter((one) => !reaching.has(one[image]))) {
        reaching.set(
          generator[image],
          element.map((at) => generator[at]),
        );
      }
    }
    fixing = fixing.filter((generator) => generator[point] === point);
    return reaching;
  });
  return (candidate) => {
    let rest = candidate;
    return levels.every((reaching, point) => {
      if (rest[point] === point) return true;
      const element = reaching.get(rest[point]);
      if (element !== undefined) rest = rest.map((image) => element.indexOf(image));
      return element !== undefined;
    });
  };
}
