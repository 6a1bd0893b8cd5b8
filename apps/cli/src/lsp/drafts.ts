import path from "node:path";
import type { Fault } from "@myriad/checker/editing";
import { importPath } from "@myriad/checker/node";
import type { Source } from "@myriad/core";
import { readSource } from "@myriad/core/node";

/** Diagnoses a text in an editor. Of what it imports, the editor's version goes before the disk's. */
export async function diagnoseDraft(request: {
  source: Source;
  drafts: readonly Source[];
}): Promise<Fault | undefined> {
  const { diagnose } = await import("@myriad/checker/editing");
  return diagnose(request.source, {
    read(target, from) {
      const file = path.resolve(importPath(target, from));
      return (
        request.drafts.find(({ name }) => name === file) ?? readSource(file, { tolerant: true })
      );
    },
  });
}
