import { isKmc, readKmc, writeDot } from "@myriad/counter-systems/channels";
import type { Area } from "../../area.js";
import { type ChannelModel, isChannelModel } from "./model.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";
import { channelAutomata, systemStatement } from "./systems.js";

export const channels: Area = {
  statements: { system: systemStatement },
  automata: [channelAutomata],
  properties: ["terminating"],
  formats: [
    {
      name: "kmc",
      recognises: isKmc,
      read: (source, name): ChannelModel => {
        return { kind: "channels", name, events: [], system: readKmc(source), qualified: true };
      },
      defaultChecks: "",
    },
  ],
  writers: [
    {
      format: "dot",
      write: (subject) => (isChannelModel(subject) ? writeDot(subject.system) : undefined),
    },
  ],
  procedures: ROUTES,
  pose,
};
