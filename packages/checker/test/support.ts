import { readFileSync } from "node:fs";
import { InputError } from "@myriad/core";
import { certifyEvidence, Document, parseEvidence, runCheck } from "../src/index.js";

export function open(text, { files = {}, ...options } = {}) {
  const read = (name) => {
    if (name in files) return { name, text: files[name] };
    throw new InputError("no such file", name);
  };
  return new Document({ name: "m.myr", text }, { read, ...options });
}

export async function results(text, options) {
  const all = [];
  for (const check of open(text, options).checks)
    all.push((await runCheck(check, { certify: true })).result);
  return all;
}

/** Each check is named after its expected verdict, with any suffix. */
export async function unexpected(text, options) {
  const all = await results(text, options);
  if (all.length === 0) throw new Error("the text has no check");
  return all.filter(({ name, verdict, certified }) => !name.startsWith(verdict) || !certified);
}

/** A folder with `model.myr` and its evidence files. `accepts` checks one, perhaps damaged, on a model. */
export function storedEvidence(folder) {
  const stored = (name) => ({
    name,
    text: readFileSync(new URL(`${folder}/${name}`, import.meta.url), "utf8"),
  });
  const accepts = async (name, model, change = () => {}) => {
    const file = parseEvidence(stored(`model.${name}.json`));
    change(file.answers[0].evidence);
    const check = open(model).checks.find((one) => one.name === name);
    return (await certifyEvidence(check, file)).accepted;
  };
  return { MODEL: stored("model.myr").text, accepts };
}
