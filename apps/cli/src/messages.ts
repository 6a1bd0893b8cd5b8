import type { Diagnostic, Exhaustion } from "@myriad/core";
import type { Limits } from "./limits.js";
import type { Operations } from "./operations.js";

export interface Request {
  readonly operation: keyof Operations;
  readonly argument: unknown;
  readonly limits: Limits;
}

/** How an operation ended. */
export type Reply<Value = unknown> =
  | { readonly kind: "done"; readonly value: Value }
  | { readonly kind: "refused"; readonly diagnostic: Diagnostic }
  | { readonly kind: "stopped"; readonly exhausted: Exhaustion; readonly reason: string }
  | { readonly kind: "crashed"; readonly details: string };

export type Message = Reply | { readonly kind: "progress"; readonly status: string };
