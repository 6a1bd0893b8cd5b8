import { asExhaustion, type Meter, Ration } from "@myriad/core";

/** The result of a job, or `undefined` if it takes more than some work or overflows the stack. */
export function withinWork<Result>(
  work: number,
  outer: Meter,
  job: (meter: Meter) => Result,
): Result | undefined {
  try {
    return new Ration(outer, work).run(job);
  } catch (error) {
    if (error instanceof RangeError && asExhaustion(error)) return undefined;
    throw error;
  }
}
