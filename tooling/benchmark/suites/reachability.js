export default function* reachability({ data }) {
  const script = [process.execPath, "tooling/benchmark/reachability.js", data("data/petri")];
  const cases = [
    ["smpt, at 10 s", "smpt/", "10"],
    ["sypet and random_walk, at 10 s", "sypet/|random_walk/", "10"],
    ["every 23rd line of mcc2021, at 3 s", "mcc2021/", "3", "23"],
  ];
  for (const [name, ...choice] of cases)
    yield { name, command: [...script, ...choice], showsOutput: true };
}
