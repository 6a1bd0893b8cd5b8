import { expect, test } from "vitest";
import { myriad } from "../../testing/cli.js";
import { scratchFolder } from "../../testing/scratch.js";
import { extremes } from "../extremes.js";

test.each(extremes(1_200_000))("$name is refused", ({ files, args, says }) => {
  const { status, stderr } = myriad(args, scratchFolder(files()));
  expect(stderr).toMatch(says);
  expect(stderr).toMatch(/^[\w.]+(:\d+)*: error: /);
  expect(stderr.length).toBeLessThan(1500);
  expect(status).toBe(2);
});
