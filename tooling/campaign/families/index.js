// A family has a `name`, a `share` in thousands of claims, and `claims(dice)`, which makes those of one case.
import * as arithmetic from "./arithmetic.js";
import * as classes from "./classes.js";
import * as counters from "./counters.js";
import * as dataStacks from "./data-stacks.js";
import * as messages from "./messages.js";
import * as nesting from "./nesting.js";
import * as registers from "./registers.js";
import * as seams from "./seams.js";
import * as symbolic from "./symbolic.js";
import * as systems from "./systems.js";
import * as temporal from "./temporal.js";
import * as trees from "./trees.js";

export const FAMILIES = [
  registers,
  temporal,
  counters,
  systems,
  symbolic,
  arithmetic,
  seams,
  trees,
  messages,
  dataStacks,
  nesting,
  classes,
]
  .flatMap(Object.values)
  .filter((exported) => exported.claims);
