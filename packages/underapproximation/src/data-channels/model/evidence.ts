// Users store these shapes in evidence files: change one only together with the file's version.

import type { Evidence as PlainEvidence } from "@myriad/counter-systems/channels/model";
import type { Configuration, Run } from "./runs.js";
import type { ConfigurationSet } from "./sets.js";

export type Evidence =
  | { readonly kind: "run"; readonly run: Run }
  /** They hold the initial configurations, and no step leaves them, even if all channels are lossy. */
  | { readonly kind: "sets"; readonly sets: readonly ConfigurationSet[] }
  /** No step leaves them, up to renaming. */
  | { readonly kind: "configurations"; readonly configurations: readonly Configuration[] }
  /** The proof of the claim's `reductionOf`. */
  | { readonly kind: "reduction"; readonly proof: PlainEvidence };
