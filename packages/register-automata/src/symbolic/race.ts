import { type Meter, Race, type Strategy } from "@myriad/core";

/** Small problems finish within this much work, so their witnesses are shortest ones. */
const HEAD_START = 200_000;

/** Runs a search that never gives up against rivals that start later. */
export function race<Result>(
  meter: Meter,
  main: Strategy<Result>,
  ...rivals: Strategy<Result>[]
): Result {
  const runners = new Race<Result>(meter).enter(main);
  rivals.forEach((rival, at) => runners.enter(rival, HEAD_START * 4 ** at));
  return runners.run()!;
}
