const SIZES = { stages: [4, 8, 16], subtasks: [1, 3, 5] };

export default function* twoVariable() {
  for (const [family, sizes] of Object.entries(SIZES))
    for (const size of sizes)
      for (const solver of ["myriad", "z3"])
        yield {
          name: `${family} ${size}, ${solver}`,
          command: [
            process.execPath,
            "tooling/benchmark/two-variable.js",
            family,
            `${size}`,
            solver,
          ],
          showsOutput: true,
        };
}
