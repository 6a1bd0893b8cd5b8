import { atomsOf, type Meter } from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import { generateTests, type RegisterAutomaton } from "@myriad/register-automata";
import {
  readDeq,
  readRalib,
  writeDot,
  writeMyr,
  writeRalib,
} from "@myriad/register-automata/formats";
import type { Format, Writer } from "../../area.js";
import { asOneModel, isRegisterBehaviours, plainModel } from "./models.js";

const defaultChecks = `
  show unreachableLocations: unreachableLocations(M)
  show deadTransitions: deadTransitions(M)`;

export const FORMATS: readonly Format[] = [
  {
    name: "ralib",
    recognises: (text) => rootElementName(text) === "register-automaton",
    // Its values are numbers, so a claim may order them even if no guard does.
    read: (source, name, options) => plainModel(name, readRalib(source, options), true),
    defaultChecks,
  },
  {
    name: "deq",
    recognises: (text) => rootElementName(text) === "dra",
    read: (source, name) => plainModel(name, readDeq(source)),
    defaultChecks,
  },
];

function writer(
  format: string,
  write: (automaton: RegisterAutomaton, name: string, meter: Meter) => string,
): Writer {
  return {
    format,
    write(subject, name, meter) {
      if (!isRegisterBehaviours(subject)) return undefined;
      const alphabet = atomsOf(subject).flatMap((model) => model.events);
      return write(asOneModel(subject, { name, alphabet }).automaton(meter), name, meter);
    },
  };
}

export const WRITERS: readonly Writer[] = [
  writer("myr", (automaton, name) => writeMyr(automaton, name)),
  writer("ralib", (automaton) => writeRalib(automaton)),
  writer("dot", (automaton) => writeDot(automaton)),
  writer("tests", (automaton, _, meter) =>
    generateTests(automaton, meter)
      .map((test) => `${JSON.stringify(test)}\n`)
      .join(""),
  ),
];
