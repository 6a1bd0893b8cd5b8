import type { Operations } from "./worker/operations.js";

export interface Request {
  readonly operation: keyof Operations;
  readonly argument: unknown;
}

export type Reply<Value = unknown> =
  | { readonly kind: "done"; readonly value: Value }
  /** Bad input or an internal error, as text for the user. */
  | { readonly kind: "failed"; readonly message: string }
  | { readonly kind: "stopped"; readonly message: string };

export type Message = Reply | { readonly kind: "progress"; readonly status: string };
