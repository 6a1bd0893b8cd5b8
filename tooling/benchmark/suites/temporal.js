export default function* temporal({ data, myriad }) {
  yield {
    name: "LTL collection in one process",
    command: [process.execPath, "tooling/benchmark/ltl.js", data("data/ltl")],
    showsOutput: true,
  };
  for (const [file, only, status] of [
    ["temporal/alternating-bit", "noOvertaking", 0],
    ["temporal/buchi-registers", "runsDry", 0],
    ["temporal/byzantine-generals", "alwaysAgree", 1],
    ["temporal/past-ltl", "longModel", 0],
    ["pushdown/towers-of-hanoi", "correctAtBothHeights", 0],
    ["pushdown/unbounded-depth", "tallWitness", 0],
  ]) {
    const command = myriad("check", data(`acceptance/${file}.myr`), "--only", only, "--certify");
    yield { name: `${file} ${only}`, command, status };
  }
}
