import { BudgetExhausted, Meter } from "../../packages/core/src/index.js";

/** A budget counted in work, so that a search that never ends stops at the same point each time. */
export function workLimit(limit) {
  const meter = new Meter();
  const tick = meter.tick.bind(meter);
  meter.tick = (work) => {
    tick(work);
    if (meter.work > limit) throw new BudgetExhausted("time", "out of work");
  };
  return meter;
}
