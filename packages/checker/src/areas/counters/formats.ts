import type { Meter } from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import {
  readLola,
  readPnml,
  readSpec,
  writeDot,
  writeLola,
  writePnml,
  writeSpec,
} from "@myriad/counter-systems/formats";
import type { Format, Writer } from "../../area.js";
import { type CounterModel, counterModel, isCounterModel, labelled } from "./model.js";
import { writeAutomaton, writeNet } from "./myr.js";

/** The first word that is not in a comment. */
export function firstWord(text: string, comment: RegExp): string | undefined {
  const pieces = new RegExp(`\\s+|${comment.source}|(\\w+)`, "gy");
  for (const [, word] of text.matchAll(pieces)) if (word !== undefined) return word;
  return undefined;
}

export const LOLA_COMMENT = /\{[^}]*\}|\/\*[^]*?\*\//;

const DEADLOCK_FREE = "check deadlockFree: M is deadlockFree";

export const FORMATS: readonly Format[] = [
  {
    name: "spec",
    readsBytes: true,
    recognises: (text) => firstWord(text, /#.*/) === "vars",
    read: (source, name) => counterModel(name, readSpec(source)),
    defaultChecks: "check safe: M never target",
  },
  {
    name: "lola",
    readsBytes: true,
    recognises: (text) => firstWord(text, LOLA_COMMENT) === "PLACE",
    read: (source, name) => counterModel(name, { net: readLola(source) }),
    defaultChecks: DEADLOCK_FREE,
  },
  {
    name: "pnml",
    recognises: (text) => rootElementName(text) === "pnml",
    read: (source, name) => counterModel(name, readPnml(source)),
    defaultChecks: DEADLOCK_FREE,
  },
];

function writer(
  format: string,
  write: (model: CounterModel, name: string, meter: Meter) => string,
): Writer {
  return {
    format,
    write: (subject, name, meter) =>
      isCounterModel(subject) ? write(subject, name, meter) : undefined,
  };
}

export const WRITERS: readonly Writer[] = [
  writer("myr", (model, name) => (model.acceptor ? writeAutomaton : writeNet)(model, name)),
  writer("spec", ({ net, target }, _, meter) => writeSpec(net, target, meter)),
  writer("lola", ({ net }) => writeLola(net)),
  writer("pnml", ({ net, labels }, name, meter) => writePnml(net, name, meter, labels)),
  writer("dot", (model) => writeDot(labelled(model))),
];
