export default function* counters({ data }) {
  yield {
    name: "coverability, five suites in one process",
    command: [process.execPath, "tooling/benchmark/coverability.js", data("data/petri")],
    limit: { cpu: 15 },
    showsOutput: true,
  };
}
