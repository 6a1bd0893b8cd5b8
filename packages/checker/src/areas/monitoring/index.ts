import type { Area } from "../../area.js";
import { logStatement, watchStatement } from "./statements.js";

export const monitoring: Area = { statements: { watch: watchStatement, log: logStatement } };
