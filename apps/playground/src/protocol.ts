import type { Source } from "@myriad/core";
import type { Operations } from "./worker/operations.js";

/** All that the user has entered, apart from a log. */
export interface Project {
  readonly source: Source;
  /** Instead of the file's own checks, unless it is empty. */
  readonly claim: string;
  /** What the source imports, or a property file. */
  readonly attachments: readonly Source[];
}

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
