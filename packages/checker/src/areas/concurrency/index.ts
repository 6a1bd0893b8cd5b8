import { isCuba, readCuba, readCubaTarget } from "@myriad/underapproximation/formats";
import type { Area, Format } from "../../area.js";
import { FUNCTIONS } from "./functions.js";
import type { CubaModel } from "./model.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";
import { architectureStatement, behaviourStatement, cographStatement } from "./statements.js";
import { WRITERS } from "./writers.js";

const cuba: Format = {
  name: "cuba",
  readsBytes: true,
  recognises: isCuba,
  read(source, name, _, beside): CubaModel {
    const concurrent = readCuba(source, () => beside(".init"));
    const target: CubaModel["target"] = () => readCubaTarget(beside(".spec"), concurrent);
    return { kind: "system", name, events: [], concurrent, target };
  },
  defaultChecks: "",
};

/** Comes before the channels, whose `system` it shares, and hands on the claims that they decide. */
export const concurrency: Area = {
  statements: {
    architecture: architectureStatement,
    behaviour: behaviourStatement,
    cograph: cographStatement,
  },
  functions: FUNCTIONS,
  formats: [cuba],
  writers: WRITERS,
  procedures: ROUTES,
  structures: ["cographs", "graphs"],
  pose,
};
