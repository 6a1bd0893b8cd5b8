import { atomsOf, InputError, mapAtoms } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import { type Formula, formatFormula } from "@myriad/logics";
import { isPltl, readPltl, writeEquations, writeHoa } from "@myriad/temporal/formats";
import { type Behaviour, propositionalForm } from "@myriad/temporal/model";
import type { Area, Format, Writer } from "../../area.js";
import { Expansion, Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { alphabetLine } from "../common/alphabet.js";
import type { LtlModel } from "../ltl/formulas.js";
import { condition, ctlStatement, poseCtl } from "./ctl.js";
import { automaton, type MuModel, muStatement, toMu } from "./equations.js";
import { ltlStatement } from "./ltl.js";
import { ALL_PROCEDURES } from "./routes.js";
import { poseWords } from "./words.js";

const pltl: Format = {
  name: "ltl",
  recognises: isPltl,
  read(source, name): LtlModel {
    const { formula, props } = readPltl(source);
    const definition = {
      parameters: [],
      template: (): Formula => formula,
      scope: new Scope(new Map(), new Expansion()),
    };
    return { kind: "ltl", name, events: [], props, formula, definition };
  },
  defaultChecks: "check satisfiable: satisfiable M on infinite words",
};

const WRITERS: readonly Writer[] = [
  {
    format: "myr",
    write(subject, name, meter) {
      if (subject.kind === "mu")
        return (
          alphabetLine(subject as MuModel) +
          writeEquations((subject as MuModel).equations(meter), name)
        );
      if (subject.kind !== "ltl" && subject.kind !== "counting") return undefined;
      const { formula, definition } = subject as LtlModel;
      const parameters =
        definition.parameters.length > 0
          ? `(${definition.parameters.map((one) => formatName(one)).join(", ")})`
          : "";
      return `${alphabetLine(subject as LtlModel)}ltl ${formatName(name)}${parameters} = ${formatFormula(formula)}\n`;
    },
  },
  {
    format: "hoa",
    write(subject, name, budget) {
      const models = atomsOf(subject);
      if (models.length === 0 || models.some(({ kind }) => kind !== "ltl")) return undefined;
      const language = mapAtoms<Model, Behaviour>(subject, (model) => ({
        kind: "formula",
        formula: (model as LtlModel).formula,
      }));
      const [{ events, props }] = models;
      const formula = propositionalForm({
        kind: "empty",
        language,
        alphabet: props ? { props } : { events },
        words: "infinite",
      });
      if (formula === undefined) throw new InputError("HOA cannot express data values");
      return writeHoa(formula, { name, budget });
    },
  },
];

export const temporal: Area = {
  statements: { ltl: ltlStatement, ctl: ctlStatement, mu: muStatement },
  functions: { automaton, toMu, condition },
  properties: ["disjunctive"],
  formats: [pltl],
  writers: WRITERS,
  procedures: ALL_PROCEDURES,
  structures: ["finite words", "infinite words"],
  pose: (question) => poseCtl(question) ?? poseWords(question),
};
