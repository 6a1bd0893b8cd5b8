import type { Meter } from "@myriad/core";
import {
  readLola,
  readSpec,
  writeDot,
  writeLola,
  writeSpec,
} from "@myriad/counter-systems/formats";
import type { Format, Writer } from "../../area.js";
import { type CounterModel, counterModel, isCounterModel } from "./model.js";
import { writeNet } from "./myr.js";

/** The first word that is not in a comment. */
function firstWord(text: string, comment: RegExp): string | undefined {
  const pieces = new RegExp(`\\s+|${comment.source}|(\\w+)`, "gy");
  for (const [, word] of text.matchAll(pieces)) if (word !== undefined) return word;
  return undefined;
}

export const FORMATS: readonly (Format & { readonly readsBytes: true })[] = [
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
    recognises: (text) => firstWord(text, /\{[^}]*\}|\/\*[^]*?\*\//) === "PLACE",
    read: (source, name) => counterModel(name, { net: readLola(source) }),
    defaultChecks: "",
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
  writer("myr", writeNet),
  writer("spec", ({ net, target }, _, meter) => writeSpec(net, target, meter)),
  writer("lola", ({ net }) => writeLola(net)),
  writer("dot", ({ net }) => writeDot(net)),
];
