import {
  drawAlternating,
  writeAlternating,
  writeGainy,
} from "@myriad/alternating-automata/formats";
import type { Area, Writer } from "../../area.js";
import { CONSTRUCTIONS, OVERLOADS } from "./constructions.js";
import { transferAutomata } from "./gainy.js";
import type { AlternatingModel, GainyModel } from "./models.js";
import { pose } from "./problems.js";
import { PROCEDURES } from "./routes.js";

export { assistingRegisters, assistingTemporal } from "./assistance.js";

const WRITERS: readonly Writer[] = [
  {
    format: "myr",
    write(subject, name, meter) {
      if (subject.kind === "gainy")
        return writeGainy((subject as GainyModel).automaton(meter, "finite"), name);
      if (subject.kind !== "alternating") return undefined;
      return writeAlternating((subject as AlternatingModel).automaton(meter), name);
    },
  },
  {
    format: "dot",
    write: (subject, _, meter) =>
      subject.kind === "alternating"
        ? drawAlternating((subject as AlternatingModel).automaton(meter))
        : undefined,
  },
];

/** Comes before the counter systems, which would otherwise take an automaton with `move`. */
export const alternation: Area = {
  automata: [transferAutomata],
  functions: CONSTRUCTIONS,
  overloads: OVERLOADS,
  properties: ["safety", "oneWay"],
  writers: WRITERS,
  procedures: PROCEDURES,
  structures: ["finite words", "infinite words"],
  pose,
};
