import { Meter } from "@myriad/core";
import {
  casesOf,
  type Claim,
  type EmptyClaim,
  followsRuns,
  givenIn,
  type NeverClaim,
} from "./claims.js";
import { type Architecture, architectureOf, effectiveBound, hasOnly } from "./system.js";

export type Method =
  | "stack-summaries"
  | "context-bounded"
  | "phase-bounded"
  | "scope-bounded"
  | "buffer-bounded"
  | "bag-net"
  | "term-saturation"
  | "rising-bounds"
  | "graph-evaluation";

export function architectureIn(claim: NeverClaim | EmptyClaim): Architecture {
  return claim.kind === "never" ? architectureOf(claim.system) : claim.architecture;
}

/** @param hasMachine Whether the runs of one machine are all that is sought. */
export function methodOfCase(claim: NeverClaim | EmptyClaim, hasMachine: boolean): Method {
  const architecture = architectureIn(claim);
  const { name } = effectiveBound(architecture, claim.within) ?? {};
  if (name === undefined) {
    if (architecture.structures.length <= 1 && hasOnly(architecture, "stack"))
      return hasMachine ? "stack-summaries" : "term-saturation";
    return hasMachine && hasOnly(architecture, "bag") ? "bag-net" : "rising-bounds";
  }
  if (!hasMachine || name === "width" || name === "splitWidth") return "term-saturation";
  return (
    {
      contexts: "context-bounded",
      phases: "phase-bounded",
      scope: "scope-bounded",
      buffers: "buffer-bounded",
    } as const
  )[name];
}

/** The method for a claim or, if its cases need several, for the hardest. */
export function methodFor(claim: Claim): Method {
  switch (claim.kind) {
    case "never":
      return methodOfCase(claim, true);
    case "visibleStates":
      return claim.within ? "context-bounded" : "rising-bounds";
    case "configurations":
      return claim.within ? "buffer-bounded" : "rising-bounds";
    case "noGraph":
      return typeof claim.among === "object" && "graph" in claim.among
        ? "graph-evaluation"
        : "term-saturation";
    case "measure":
      return "graph-evaluation";
    case "empty": {
      const cases = casesOf(claim, new Meter()).filter((one) => !givenIn(claim, one));
      if (cases.length === 0) return "graph-evaluation";
      return methodOfCase(
        claim,
        cases.every((one) => followsRuns(claim, one)),
      );
    }
  }
}
