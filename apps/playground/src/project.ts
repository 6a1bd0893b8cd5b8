import type { Source } from "@myriad/core";

/** All that the user has entered, apart from a log. */
export interface Project {
  readonly source: Source;
  /** Instead of the file's own checks, unless it is empty. */
  readonly claim: string;
  /** What the source imports, or a property file. */
  readonly attachments: readonly Source[];
}
