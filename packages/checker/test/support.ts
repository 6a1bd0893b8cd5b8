import { InputError } from "@myriad/core";
import { Document, runCheck } from "../src/index.js";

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
