// Stands in for the package z3-solver, whose browser build leaves the loading to its user.
import { BudgetExhausted } from "@myriad/core";
import { init as start } from "z3-solver/build/browser.js";

declare function importScripts(address: string): void;

export function init(): ReturnType<typeof start> {
  if (!crossOriginIsolated) {
    const cause = "this check needs Z3, and the page's server does not allow it shared memory";
    throw new BudgetExhausted("memory", `${cause}; use myriad playground`);
  }
  const script = new URL("z3-built.js", location.href).href;
  importScripts(script);
  return start({ mainScriptUrlOrBlob: script });
}
