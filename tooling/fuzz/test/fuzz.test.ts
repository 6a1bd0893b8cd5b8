import { expect, test } from "vitest";
import { AREAS } from "../../../packages/checker/src/areas/index.js";
import { describeChange, fuzz } from "../fuzz.js";

test("every reader ends each mutant in a result or a located error", async () => {
  const options = { seed: process.env.MYRIAD_SEED ?? 1, runs: process.env.MYRIAD_RUNS ?? 150 };
  const [faults, read, refused] = [[], new Set(), new Set()];
  await fuzz({ ...options, growing: 0.03 }, (trial) => {
    const { reader, outcome, seed, cause } = trial;
    if (outcome === "fault") faults.push(`${reader}, ${seed}: ${describeChange(trial)}: ${cause}`);
    else (outcome === "read" ? read : refused).add(reader);
  });
  expect(faults).toEqual([]);
  // The mutants of each reader must be neither all harmless nor all hopeless.
  expect(read).toEqual(refused);
  const formats = AREAS.flatMap((area) => area.formats ?? []).map(({ name }) => name);
  expect(
    formats.filter((name) => !read.has(name)),
    "these formats need a file in tooling/fuzz/seeds",
  ).toEqual([]);
});
