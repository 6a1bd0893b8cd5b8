const SIZES = { rounds: [3, 4, 5, 6], locks: [2, 4, 6, 12] };

export default function* alternation() {
  for (const [family, sizes] of Object.entries(SIZES))
    for (const size of sizes)
      for (const pruning of ["none", "subsumption", "simulation", "invariants"])
        yield {
          name: `${family} ${size}, ${pruning}`,
          command: [
            process.execPath,
            "tooling/benchmark/alternation.js",
            family,
            `${size}`,
            pruning,
          ],
          showsOutput: true,
        };
}
