import { Meter, range } from "@myriad/core";
import { formatName, formatValue } from "@myriad/data-words";
import { compare, type Condition, literal, register } from "@myriad/register-automata/model";
import { ConfigurationGraph, type CtlClaim, type Labelling } from "../model/ctl.js";

/** A test, with the initial configurations that pass it as a bit set. */
interface Literal {
  readonly text: string;
  readonly passing: bigint;
}

const bitsOf = (truths: readonly boolean[]): bigint =>
  BigInt(`0b0${truths.map(Number).reverse().join("")}`);

/** In `.myr` syntax: the condition under which a formula is true in an initial configuration. */
export function describeCondition(claim: CtlClaim, { nodes, truths }: Labelling): string {
  if (!truths.includes(false) || !truths.includes(true)) return `${!truths.includes(false)}`;
  const { locations, registers } = claim.automaton;
  const { values } = new ConfigurationGraph(claim, new Meter());
  const threads = truths.map((_, at) => ConfigurationGraph.threadOf(nodes[at])!);
  const literalOf = (text: string, condition: Condition): Literal => ({
    text,
    passing: bitsOf(threads.map((thread) => ConfigurationGraph.meets(thread, condition))),
  });
  const terms = [
    ...range(registers.length)
      .filter((index) => threads.some((thread) => thread[2][index] !== null))
      .map((index) => ({ text: formatName(registers[index]), term: register(index) })),
    ...values.constants.map((value) => ({ text: formatValue(value), term: literal(value) })),
  ];
  // The earlier ones are dropped first, so that equations are what remains.
  const literals = [
    ...(values.domain === "order"
      ? (["!=", "==", "<", ">", "<=", ">="] as const)
      : (["!=", "=="] as const)
    ).flatMap((comparator) =>
      terms.flatMap((left, at) =>
        (left.term.kind === "register" ? terms.slice(at + 1) : []).map((right) =>
          literalOf(
            `${left.text} ${comparator} ${right.text}`,
            compare(left.term, comparator, right.term),
          ),
        ),
      ),
    ),
    ...[...new Set(threads.map(([location]) => location))].map((location) =>
      literalOf(formatName(locations[location]), { kind: "at", location }),
    ),
  ];
  const wanted = bitsOf(truths);
  const passingAll = (cube: readonly Literal[]): bigint =>
    cube.reduce((bits, { passing }) => bits & passing, (1n << BigInt(truths.length)) - 1n);
  const covered = (cubes: readonly Literal[][]): bigint =>
    cubes.reduce((bits, cube) => bits | passingAll(cube), 0n);
  let cubes: Literal[][] = [];
  for (let open = wanted; open !== 0n; open &= ~covered(cubes.slice(-1))) {
    const one = open & -open;
    let cube = literals.filter(({ passing }) => (passing & one) !== 0n);
    const alone = cube.findLast(({ passing }) => (passing & ~wanted) === 0n);
    if (alone !== undefined) cube = [alone];
    for (const dropped of cube) {
      const smaller = cube.filter((other) => other !== dropped);
      if ((passingAll(smaller) & ~wanted) === 0n) cube = smaller;
    }
    cubes.push(cube);
  }
  for (const dropped of cubes.toSorted((one, other) => other.length - one.length)) {
    const fewer = cubes.filter((other) => other !== dropped);
    if (covered(fewer) === covered(cubes)) cubes = fewer;
  }
  return cubes.map((cube) => cube.map(({ text }) => text).join(" & ")).join(" | ");
}
