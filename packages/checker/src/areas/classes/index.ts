import type { Area, Writer } from "../../area.js";
import type { Model } from "../../problem.js";
import { CONSTRUCTIONS, OVERLOADS } from "./constructions.js";
import { formOf } from "./models.js";
import { FORMS, pose, toolsOf } from "./problems.js";
import { ROUTES } from "./routes.js";
import { classAutomata, modeStatement } from "./statements.js";

const writer = (format: "myr" | "dot"): Writer => ({
  format,
  write(subject, name, meter) {
    if (subject.kind !== "classes") return undefined;
    const { events, props } = subject as Model;
    return Promise.all([toolsOf(meter), import("@myriad/data-automata/formats")]).then(
      ([tools, { writeMyr, writeDot }]) =>
        (format === "myr" ? writeMyr : writeDot)(formOf(subject, tools), { events, props }, name),
    );
  },
});

/** Comes before the other areas that have counters, `perValue` or `mso`, and leaves them what is theirs. */
export const classes: Area = {
  statements: { twoway: modeStatement("twoway"), grouped: modeStatement("grouped") },
  automata: [classAutomata],
  functions: CONSTRUCTIONS,
  overloads: OVERLOADS,
  properties: FORMS,
  writers: [writer("myr"), writer("dot")],
  procedures: ROUTES,
  pose,
};
