import {
  drawAlternating,
  writeAlternating,
  writeGainy,
} from "@myriad/alternating-automata/formats";
import type { GainyTreeAutomaton } from "@myriad/alternating-automata/trees/model";
import { formatName } from "@myriad/data-words";
import { writeTreeFormula } from "@myriad/logics/trees";
import type { Area, Writer } from "../../area.js";
import type { Model } from "../../problem.js";
import { alphabetLine } from "../common/alphabet.js";
import { alternatingStatement, TREE_AUTOMATA } from "./automata.js";
import { builderOf, sortOf } from "./behaviours.js";
import { CONSTRUCTIONS, OVERLOADS } from "./constructions.js";
import { loadEngine, type TreeFormulaModel, type XPathModel } from "./models.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";
import { DTD_FORMAT, XML_FORMAT, xpathStatement } from "./xml.js";

/** Only a step to a node marks an automaton as one on trees. This one never succeeds. */
function withTreeStep(automaton: GainyTreeAutomaton): GainyTreeAutomaton {
  const { transitions, initial } = automaton;
  if (transitions.some(({ to }) => to === undefined)) return automaton;
  const idle = { from: initial[0] ?? 0, event: 0, down: { isBox: false, to: false } };
  return { ...automaton, transitions: [...transitions, idle] };
}

const WRITERS: readonly Writer[] = [
  {
    format: "myr",
    write(subject, name, meter) {
      const model = subject as Model;
      const { text } = model as XPathModel;
      if (model.kind === "xpath" && text !== undefined)
        return `xpath ${formatName(name)} = ${JSON.stringify(text)}\n`;
      if (model.kind === "treeFormula")
        return alphabetLine(model) + writeTreeFormula((model as TreeFormulaModel).formula, name);
      if (model.kind !== "treeMachine") return undefined;
      return loadEngine().then((engine) => {
        const { behaviour, events } = builderOf(model)(engine, meter, "finite");
        if (behaviour.kind === "gainy") return writeGainy(withTreeStep(behaviour.automaton), name);
        if (behaviour.kind === "alternating") return writeAlternating(behaviour.automaton, name);
        const head = alphabetLine(events ? { ...model, events, props: undefined } : model);
        return head + writeTreeFormula(behaviour.formula as TreeFormulaModel["formula"], name);
      });
    },
  },
  {
    format: "dot",
    write(subject, _, meter) {
      const model = subject as Model;
      if (model.kind !== "treeMachine" || sortOf(model) !== "alternating") return undefined;
      return loadEngine().then((engine) => {
        const { behaviour } = builderOf(model)(engine, meter, "finite");
        return drawAlternating((behaviour as typeof behaviour & { kind: "alternating" }).automaton);
      });
    },
  },
];

/** Comes before all other automata, since they would not see the steps in a target. */
export const dataTrees: Area = {
  statements: { alternating: alternatingStatement, xpath: xpathStatement },
  automata: TREE_AUTOMATA,
  functions: CONSTRUCTIONS,
  overloads: OVERLOADS,
  properties: ["safety", "forward"],
  formats: [DTD_FORMAT, XML_FORMAT],
  writers: WRITERS,
  procedures: ROUTES,
  structures: ["finite trees", "infinite trees"],
  pose,
};
