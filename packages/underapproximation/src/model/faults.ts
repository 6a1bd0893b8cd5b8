import { atomsOf } from "@myriad/core";
import { type Formula, RELATIONS, subformulas } from "@myriad/logics/mso";
import { type Pdl, pdlParts } from "@myriad/logics/pdl";
import type { Claim } from "./claims.js";
import { type Architecture, architectureOf, BOUNDS } from "./system.js";
import { isGlobal } from "./walks.js";

function missing(on: Architecture, process?: string, structure?: string): string | undefined {
  if (process !== undefined && !on.processes.includes(process))
    return `there is no process \`${process}\``;
  const isKnown = structure === undefined || on.structures.some(({ name }) => name === structure);
  return isKnown ? undefined : `there is no stack, queue or bag \`${structure}\``;
}

function msoFault(formula: Formula, on?: Architecture): string | undefined {
  const where = on ? "behaviours" : "graphs";
  for (const part of subformulas(formula)) {
    if (part.kind === "test") return `${where} have no data values`;
    if (part.kind === "most" || (part.kind === "exists" && part.sort === "chain"))
      return `\`${part.kind === "most" ? "most" : "chain"}\` has no meaning on ${where}`;
    if (part.kind !== "relation") continue;
    if (!(RELATIONS[where] as readonly string[]).includes(part.name))
      return `\`${part.name}\` has no meaning on ${where}`;
    const fault =
      on && (part.name === "at" ? missing(on, part.of) : missing(on, undefined, part.of));
    if (fault) return fault;
  }
  return undefined;
}

function isSentence(formula: Pdl): boolean {
  return atomsOf(formula).every(isGlobal);
}

/** Why a formula is no sentence about the behaviours on an architecture. */
export function pdlFault(formula: Pdl, on: Architecture): string | undefined {
  const parts = [...pdlParts(formula)];
  if (
    !isSentence(formula) ||
    parts.some((part) => part.kind === "choose" && !isSentence(part.body))
  )
    return "a behaviour has no first event, so a pdl formula must be a combination of `E φ` and `A φ`";
  return parts
    .map((part) => {
      if (part.kind === "compare") return "behaviours have no data values";
      if (part.kind === "at") return missing(on, part.process);
      return part.kind === "edge" ? missing(on, undefined, part.structure) : undefined;
    })
    .find(Boolean);
}

/** Why a claim has no meaning, if it has none. */
export function faultIn(claim: Claim): string | undefined {
  if (claim.kind === "noGraph") return msoFault(claim.formula);
  const { name: given = "width", size = 0 } = (claim.kind !== "measure" && claim.within) || {};
  if (!BOUNDS.includes(given)) return `there is no bound on \`${given}\``;
  if (!Number.isInteger(size) || size < 0) return `the bound on ${given} must be a natural number`;
  const on = "system" in claim ? architectureOf(claim.system) : claim.architecture;
  const name = claim.kind === "measure" ? claim.name : claim.within?.name;
  const other = on.structures.find(({ kind }) => kind !== "stack");
  if (
    other &&
    (name === "contexts" || name === "phases" || name === "scope" || claim.kind === "visibleStates")
  )
    return `\`${claim.kind === "visibleStates" ? claim.kind : name}\` needs all structures to be stacks, but \`${other.name}\` is a ${other.kind}`;
  if (claim.kind === "visibleStates" && (name ?? "contexts") !== "contexts")
    return "visible states are counted within contexts";
  if (claim.kind === "configurations" && (name ?? "buffers") !== "buffers")
    return "configurations are counted within buffers";
  if (
    claim.kind === "never" &&
    !claim.system.bottoms &&
    atomsOf(claim.condition).some(({ kind }) => kind === "top")
  )
    return "a condition sees the tops only of stacks that do not start empty";
  const atoms = claim.kind === "empty" ? atomsOf(claim.language) : [];
  if (
    "system" in claim &&
    claim.system.bottoms &&
    !["contexts", "buffers"].includes(name ?? "contexts")
  )
    return `stacks that do not start empty have no bound on ${name}, only on contexts or buffers`;
  return atoms
    .map((atom) => {
      if (atom.kind === "system" && atom.system.bottoms)
        return "a system whose stacks do not start empty has no behaviours";
      if (atom.kind === "mso") return msoFault(atom.formula, on);
      return atom.kind === "pdl" ? pdlFault(atom.formula, on) : undefined;
    })
    .find(Boolean);
}
