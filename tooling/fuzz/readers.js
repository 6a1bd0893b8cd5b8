import { createHash } from "node:crypto";
import { decodeCheckpoint, encodeCheckpoint } from "../../apps/cli/src/monitor/checkpoint-file.js";
import { parseRuns } from "../../apps/cli/src/commands/runs.js";
import { junitReport } from "../../apps/cli/src/junit.js";
import * as editing from "../../packages/checker/src/editing/index.js";
import * as checker from "../../packages/checker/src/index.js";
import { BudgetExhausted, decodeSource, InputError } from "../../packages/core/src/index.js";
import { LogReader } from "../../packages/data-words/src/logs/index.js";
import { parseFormula, parseWatches } from "../../packages/logics/src/index.js";
import { parseMso } from "../../packages/logics/src/mso/index.js";
import { parsePdl } from "../../packages/logics/src/pdl/index.js";
import { parseXPath } from "../../packages/logics/src/xml/index.js";
import { formatViolation, Monitor, needsTimes } from "../../packages/monitor/src/index.js";
import { reportPage, resultHtml } from "../../packages/report/src/index.js";

const budget = { seconds: 0.05, megabytes: 256 };
const WRITTEN = ["myr", "dot", "ralib", "spec", "lola", "pnml", "timbuk", "hoa", "tests"];

/** The seed's folder, with the mutant in its place. Nothing is read from the disk. */
function filesOf({ seed, bytes }) {
  return (name, tolerant = true) => {
    if (name === seed.name) return decodeSource(name, bytes, { tolerant });
    if (seed.beside.has(name)) return { name, text: seed.beside.get(name) };
    throw new InputError("no such file", name);
  };
}

/** The file that has the same name before its first dot, and one of some extensions. */
function companion({ name, beside }, ...extensions) {
  const names = extensions.map((extension) => `${name.split(".")[0]}.${extension}`);
  return names.find((other) => other !== name && beside.has(other));
}

/** For what follows the reading: a model may well be refused, or be too much for the budget. */
async function attempt(action) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof BudgetExhausted)) throw error;
  }
}

async function openAndUse(trial, name, properties) {
  const { choose, enter } = trial;
  const file = filesOf(trial);
  const document = new checker.Document(file(name), {
    read: (other) => file(other),
    properties: properties && file(properties, false),
  });
  if (!trial.runsEngines) return;
  enter("checking");
  const check = choose.pick(document.checks);
  await attempt(async () => {
    if (check === undefined) return;
    const { result } = await checker.runCheck(check, { budget, certify: true });
    const failure = /please report this|ran out of room: Maximum call stack/;
    if (failure.test(result.reason)) throw new Error(result.reason);
  });
  enter("writing");
  const model = choose.pick(document.models);
  await attempt(() => document.render(choose.pick(WRITTEN), { model, budget }));
}

function monitorOf(trial, specification) {
  const file = filesOf(trial);
  const watches = checker.readWatches(file(specification, false), { read: file });
  return new Monitor(watches);
}

/** Feeds the log in pieces, which may end inside a line or a character. */
function feed(monitor, log, bytes, { choose, enter }) {
  enter("monitoring");
  const watches = monitor.specification;
  const verbatim = watches.dialect === "qtl";
  const options = { ...watches, file: log, verbatim, needsTimes: !verbatim && needsTimes(watches) };
  const reader = new LogReader(options, {
    onRecord: (record) => monitor.feedRecord(record).forEach((one) => formatViolation(one)),
    onBadLine: choose.below(2) === 0 ? undefined : () => {},
  });
  const size = choose.pick([bytes.length > 5000 ? 4099 : 7, 1 << 16]);
  for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
  reader.end();
}

const LOGS = ["csv", "tsv", "jsonl"];
const isLog = (seed) => /\.(csv|tsv|jsonl)$/.test(seed.name) && companion(seed, "myr", "qtl");
const checksumOf = (body) => createHash("sha256").update(body).digest("hex");

const named = (pattern) => (seed) => pattern.test(seed.name);
const formula = (name, parse) => ({
  name,
  takes: (seed) => seed.name.endsWith(`.${name}`),
  read: (trial) => parse(filesOf(trial)(trial.seed.name, false)),
});

/** Readers of files that are no models. `textOf` gives what is mutated, if not the seed itself. */
const SPECIAL = [
  {
    name: "log",
    takes: isLog,
    read(trial) {
      const monitor = monitorOf(trial, companion(trial.seed, "myr", "qtl"));
      feed(monitor, trial.seed.name, trial.bytes, trial);
      monitor.finish();
    },
  },
  {
    name: "evidence",
    takes: (seed) => seed.text.includes('"myriad-evidence"') && companion(seed, "myr"),
    isJson: true,
    async read(trial) {
      const file = filesOf(trial);
      const evidence = checker.parseEvidence(file(trial.seed.name, false));
      trial.enter("certifying");
      const model = file(companion(trial.seed, "myr"));
      const { checks } = new checker.Document(model, { read: (name) => file(name) });
      const check = checks.find(({ name }) => name === evidence.name);
      if (check) await attempt(() => checker.certifyEvidence(check, evidence, budget));
    },
  },
  {
    name: "results",
    takes: named(/^results\.json$/),
    isJson: true,
    async read(trial) {
      for (const { results, errors } of parseRuns(filesOf(trial)(trial.seed.name, false))) {
        junitReport(results, errors);
        reportPage({ entries: results.map((result) => ({ result, html: "" })), errors });
        for (const result of results) await resultHtml(result, { id: "one", shows: false });
      }
    },
  },
  {
    name: "properties",
    takes: (seed) => named(/\.(formula|xml)$/)(seed) && companion(seed, "lola", "pnml"),
    read: (trial) => openAndUse(trial, companion(trial.seed, "lola", "pnml"), trial.seed.name),
  },
  {
    name: "cuba",
    takes: (seed) => companion(seed, "pds") || seed.name.endsWith(".pds"),
    read(trial) {
      const file = filesOf(trial);
      const model = file(companion(trial.seed, "pds") ?? trial.seed.name);
      new checker.Document(model, { read: (name) => file(name), claims: ["M never target"] });
    },
  },
  formula("ltl", parseFormula),
  formula("mso", parseMso),
  formula("pdl", parsePdl),
  formula("xpath", parseXPath),
  {
    name: "xml",
    takes: (seed) => seed.name.endsWith(".xml") && companion(seed, "dtd"),
    async read(trial) {
      const [dtd, document] = [companion(trial.seed, "dtd"), trial.seed.name];
      const text = checker.xpathChecks({ queries: ["//*[@name = .//*/@name]"], dtd, document });
      const read = (name) => filesOf(trial)(name);
      const [check] = new checker.Document({ name: "xpath", text }, { read }).checks;
      if (trial.runsEngines) await attempt(() => checker.runCheck(check, { budget }));
    },
  },
];

/** Further readers of the same files. */
const FURTHER = [
  {
    name: "watches",
    takes: ({ name, text }) => name.endsWith(".myr") && /^watch /m.test(text),
    read: watch,
  },
  {
    name: "library watches",
    takes: named(/^shop\.myr$/),
    read: (trial) => parseWatches(filesOf(trial)(trial.seed.name, false)),
  },
  {
    name: "checkpoint",
    takes: isLog,
    textOf(trial) {
      const monitor = monitorOf(trial, companion(trial.seed, "myr", "qtl"));
      feed(monitor, trial.seed.name, Buffer.from(trial.seed.text), trial);
      return encodeCheckpoint({ monitor: monitor.snapshot() }, checksumOf);
    },
    read(trial) {
      const { seed, bytes } = trial;
      const { monitor: state } = decodeCheckpoint(seed.name, bytes.toString(), checksumOf);
      const monitor = monitorOf(trial, companion(seed, "myr", "qtl"));
      monitor.restore(state);
      monitor.finish();
    },
  },
  {
    name: "editor",
    takes: named(/\.myr$/),
    read(trial) {
      const source = filesOf(trial)(trial.seed.name);
      editing.highlight(source.text);
      const [outline, at] = [
        new editing.Outline(source.text),
        trial.choose.below(source.text.length),
      ];
      for (const query of ["hoverAt", "definitionAt", "completionsAt"]) outline[query](at);
      editing.formatMyr(source);
    },
  },
];

function watch(trial) {
  const monitor = monitorOf(trial, trial.seed.name);
  const log = companion(trial.seed, ...LOGS);
  if (log !== undefined) feed(monitor, log, Buffer.from(trial.seed.beside.get(log)), trial);
  monitor.finish();
}

/** Every reader that a seed is input for. A new format of models needs only a seed. */
export function readersOf(seed) {
  const format = editing.recogniseFormat(seed);
  const read = format === "qtl" ? watch : (trial) => openAndUse(trial, seed.name);
  const isStray = format === "myr" && !seed.name.endsWith(".myr");
  const own = SPECIAL.find(({ takes }) => takes(seed)) ?? (isStray ? [] : { name: format, read });
  return [own, FURTHER.filter(({ takes }) => takes(seed))].flat();
}
