import { writeDot } from "@myriad/counter-systems/channels";
import type { Area } from "../../area.js";
import { behaviourDot } from "../concurrency/writers.js";
import type { ChartsModel, MessageModel } from "./model.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";

/** Its models come from `system`, `architecture`, `behaviour` and `ltl`, which belong to other areas. */
export const messages: Area = {
  writers: [
    {
      format: "dot",
      write(subject) {
        if (subject.kind === "charts") {
          const { atom, architecture } = subject as ChartsModel;
          const given = atom();
          return given.kind === "behaviour" ? behaviourDot(given.events, architecture) : undefined;
        }
        if (subject.kind !== "messages") return undefined;
        const { passing } = subject as MessageModel;
        const channels = passing.structures.map(({ name, lossy = false }) => ({ name, lossy }));
        return writeDot({ ...passing, channels });
      },
    },
  ],
  procedures: ROUTES,
  structures: ["finite words", "infinite words"],
  pose,
};
