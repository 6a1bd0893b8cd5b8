import fc from "fast-check";

// MYRIAD_SEED and MYRIAD_RUNS turn the quick, repeatable suite into a longer hunt.
fc.configureGlobal({
  seed: Number(process.env.MYRIAD_SEED ?? 1),
  numRuns: Number(process.env.MYRIAD_RUNS ?? 60),
});
