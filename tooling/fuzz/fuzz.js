import path from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "tsup";
import { root } from "../scripts/setup.js";
import { seedsIn } from "./corpus.js";

/** The stack is that of Node's main thread, which is what a user of the libraries has. */
const resourceLimits = { maxOldGenerationSizeMb: 1024, stackSizeMb: 1.2 };

/** From source, so that the readers inside the command are within reach. */
async function bundleWorker() {
  const outDir = path.join(root, "node_modules/.cache/fuzz");
  await build({
    config: false,
    entry: [path.join(root, "tooling/fuzz/worker.js")],
    outDir,
    outExtension: () => ({ js: ".mjs" }),
    format: "esm",
    target: "node20",
    splitting: false,
    silent: true,
    removeNodeProtocol: false,
    noExternal: [/^@myriad\//],
    esbuildOptions: (options) => void (options.conditions = ["@myriad/source"]),
  });
  return path.join(outDir, "worker.mjs");
}

/** Runs trials until the last, or until one costs the worker its life. Gives the next one's index. */
function runWorker(file, workerData, patience, record) {
  const worker = new Worker(file, { workerData, resourceLimits });
  return new Promise((resolve, reject) => {
    let trial, watchdog;
    const leave = (next) => {
      clearTimeout(watchdog);
      worker.removeAllListeners("message").terminate();
      resolve(next);
    };
    const giveUp = (cause) => {
      record({ ...trial, outcome: "fault", cause: `${cause} while ${trial.stage}` });
      leave(trial.index + 1);
    };
    worker.on("error", (error) => (trial ? giveUp(error.message) : reject(error)));
    worker.on("message", ({ begins, stage, ends, isDone }) => {
      clearTimeout(watchdog);
      if (isDone) return leave(undefined);
      if (ends) {
        record({ ...trial, ...ends });
        trial = undefined;
        return;
      }
      trial = { ...trial, ...begins, stage: stage ?? "reading" };
      watchdog = setTimeout(() => giveUp("a hang"), 1000 * patience);
    });
  });
}

/**
 * Gives each reader `runs` mutants of the files below `folders`, and tells `record` how each ended:
 * as `read`, `refused` or `fault`. The same options and files give the same mutants.
 *
 * @param options.only A pattern for the names of the readers.
 * @param options.patience Seconds after which a trial counts as a hang.
 * @param options.runsEngines Whether a model that is read is also checked and converted.
 */
export async function fuzz({ folders, patience = 60, ...options }, record) {
  const file = await bundleWorker();
  const settings = { only: "", growing: 0.05, ...options, seeds: seedsIn(folders) };
  for (let resumeAt = 0; resumeAt !== undefined;)
    resumeAt = await runWorker(file, { ...settings, resumeAt }, patience, record);
}

/** What a mutant has in place of which part of its seed. */
export function describeChange({ text, bytes }) {
  const mutant = Buffer.from(bytes).toString();
  const shorter = Math.min(text.length, mutant.length);
  let [head, tail] = [0, 0];
  while (head < shorter && text[head] === mutant[head]) head++;
  while (tail < shorter - head && text.at(-1 - tail) === mutant.at(-1 - tail)) tail++;
  const middle = (whole) =>
    JSON.stringify(whole.slice(Math.max(0, head - 40), whole.length - tail + 20).slice(0, 160));
  return `${middle(text)} became ${middle(mutant)} (${mutant.length} characters)`;
}
