import type { Prospect, Store } from "../plan/nodes.js";
import { Algebra } from "../relations/algebra.js";
import type { Cells } from "./cells.js";
import type { Table } from "./table.js";

/** All that the compiled nodes of one property read. */
export class Machine extends Algebra {
  readonly tables = new Map<Store, Table>();
  readonly cells = new Map<Prospect, Cells>();
  /** The obligations that wait for a cell which the current event has touched. */
  woken: object[] = [];
  /** How many events came before the current one. */
  position = 0;
  /** The current event. Its type is -1 if the property does not mention it. */
  type = -1;
  values: readonly string[] = [];
  previousType = -1;
  previousValues: readonly string[] = [];
  previousTime = 0n;
}
