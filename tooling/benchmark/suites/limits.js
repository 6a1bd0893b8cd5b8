import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { extremes } from "../../fuzz/extremes.js";

/** The heap is held to 1 GB, so a refusal that needs more has the wrong exit status. */
export default function* limits({ myriad }) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "myriad-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  for (const { name, files, args } of extremes(15_000_000)) {
    const contents = files();
    for (const file in contents) writeFileSync(path.join(folder, file), contents[file]);
    const [node, ...rest] = myriad(
      ...args.map((one) => (one in contents ? path.join(folder, one) : one)),
    );
    yield {
      name,
      command: [node, "--max-old-space-size=1024", ...rest],
      status: 2,
      limit: { cpu: 2 },
    };
  }
}
