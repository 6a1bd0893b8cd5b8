import { asExhaustion, BudgetExhausted, Meter } from "@myriad/core";

/** The result of a job, or `undefined` if it takes more than some work. */
export function withinWork<Result>(
  work: number,
  outer: Meter,
  job: (meter: Meter) => Result,
): Result | undefined {
  const enough = new BudgetExhausted("time", "enough work");
  const meter = new Meter();
  meter.tick = (amount = 1) => {
    outer.tick(amount);
    if ((meter.work += amount) > work) throw enough;
  };
  try {
    return job(meter);
  } catch (error) {
    if (error === enough || (error instanceof RangeError && asExhaustion(error))) return undefined;
    throw error;
  }
}
