import type { Evidence } from "./model/methods.js";

/** What one method makes of a claim. */
export type Answer =
  | { readonly verdict: "holds" | "fails"; readonly evidence?: Evidence }
  | { readonly verdict: "unknown"; readonly reason: string };
