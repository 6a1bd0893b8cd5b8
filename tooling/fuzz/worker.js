import { parentPort, workerData } from "node:worker_threads";
import { formatDiagnostic, InputError } from "../../packages/core/src/index.js";
import { chooser, grow, mutate } from "./mutate.js";
import { readersOf } from "./readers.js";

/** Faults of a file as a whole, which have no line to point at. */
const PLACELESS = new RegExp(
  [
    "is empty|not text|no known format|nothing to watch|no line `PDA`|needs one net|no such file",
    "only .myr can be formatted|evidence|checkpoint|check --json",
  ].join("|"),
);

const { seeds, seed: start, runs, only, growing, runsEngines, resumeAt } = workerData;

const cpuSeconds = () => process.cpuUsage().user / 1e6;

async function outcomeOf(reader, trial) {
  try {
    await reader.read(trial);
    return { outcome: "read" };
  } catch (error) {
    if (!(error instanceof InputError))
      return { outcome: "fault", cause: error.stack ?? `${error}` };
    const { diagnostic } = error;
    const cause = formatDiagnostic(diagnostic);
    if (cause.length > 2000) return { outcome: "fault", cause: `a flood: ${cause.slice(0, 99)}` };
    if (diagnostic.line > 0 || (diagnostic.file && PLACELESS.test(diagnostic.message)))
      return { outcome: "refused" };
    return { outcome: "fault", cause: `an error without a place: ${diagnostic.message}` };
  }
}

const pairs = seeds.flatMap((seed) => readersOf(seed).map((reader) => ({ seed, reader })));
const names = [...new Set(pairs.map(({ reader }) => reader.name))].filter((name) =>
  new RegExp(only).test(name),
);

async function run(index, reader, seed, text, bytes, choose) {
  parentPort.postMessage({ begins: { index, reader: reader.name, seed: seed.id, text, bytes } });
  let [stage, since, slowest] = ["reading", cpuSeconds(), { seconds: 0 }];
  const enter = (next) => {
    const seconds = cpuSeconds() - since;
    if (seconds > slowest.seconds) slowest = { seconds, stage };
    [stage, since] = [next, since + seconds];
    if (next !== undefined) parentPort.postMessage({ stage });
  };
  const ending = await outcomeOf(reader, { seed, bytes, choose, enter, runsEngines });
  enter(undefined);
  parentPort.postMessage({ ends: { ...ending, slowest } });
  return ending.outcome;
}

for (let index = resumeAt; index < runs * names.length; index++) {
  const name = names[index % names.length];
  const choose = chooser(`${start} ${name} ${Math.floor(index / names.length)}`);
  const fitting = pairs.filter(({ reader }) => reader.name === name);
  const { seed, reader } = choose.pick(fitting);
  const derived = reader.textOf?.({ seed, choose, enter() {} });
  const text = derived ?? seed.text;
  const attempt = (bytes) => run(index, reader, seed, text, bytes, choose);
  if (choose.below(1000) < 1000 * growing) {
    const { slightly, greatly } = grow(text, choose);
    if ((await attempt(slightly)) === "read") await attempt(greatly());
  } else {
    const donor = derived ?? choose.pick(fitting).seed.text;
    await attempt(mutate(text, choose, { donor, isJson: reader.isJson }));
  }
}
parentPort.postMessage({ isDone: true });
