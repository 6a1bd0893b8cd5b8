import type { Area } from "../area.js";
import { alternation, assistingRegisters, assistingTemporal } from "./alternation/index.js";
import { accumulators } from "./accumulators/index.js";
import { channels } from "./channels/index.js";
import { classes } from "./classes/index.js";
import { common } from "./common/index.js";
import { concurrency } from "./concurrency/index.js";
import { counters } from "./counters/index.js";
import { dataChannels } from "./data-channels/index.js";
import { dataStacks } from "./data-stacks/index.js";
import { dataTrees } from "./data-trees/index.js";
import { frequency } from "./frequency/index.js";
import { messages } from "./messages/index.js";
import { monitoring } from "./monitoring/index.js";
import { nesting } from "./nesting/index.js";
import { pdl } from "./pdl/index.js";
import { registers } from "./registers/index.js";
import { pushdown } from "./pushdown/index.js";
import { classCounters, semilinear } from "./semilinear/index.js";
import { temporal } from "./temporal/index.js";
import { memoryless, symbolic } from "./symbolic/index.js";
import { mona } from "./trees/mona.js";
import { timbuk } from "./trees/timbuk.js";

/** A question goes to the first area that takes it. */
export const AREAS: readonly Area[] = [
  common,
  dataTrees,
  messages,
  dataChannels,
  nesting,
  pdl,
  frequency,
  accumulators,
  classes,
  classCounters,
  memoryless,
  assistingRegisters(registers),
  alternation,
  counters,
  concurrency,
  channels,
  timbuk,
  mona,
  dataStacks,
  pushdown,
  assistingTemporal(temporal),
  symbolic,
  semilinear,
  monitoring,
];
