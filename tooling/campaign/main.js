// npm run campaign -- [FAMILY...] [--claims N] [--seed S] [--case N] [--no-shrink] [--reasons] [--plant]
//
// See docs/campaign.md.
import { parseArgs } from "node:util";
import { crossExamine, describe } from "./campaign.js";
import { FAMILIES } from "./families/index.js";
import { FAULTS } from "./faults.js";
import { loadProduct } from "./product.js";
import { Tally } from "./tally.js";

const SHRINK_ATTEMPTS = 1500;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    claims: { type: "string" },
    seed: { type: "string", default: "1" },
    case: { type: "string", default: "0" },
    "no-shrink": { type: "boolean", default: false },
    reasons: { type: "boolean", default: false },
    plant: { type: "boolean", default: false },
  },
});
const names = FAMILIES.map(({ name }) => name);
const stray = positionals.find((name) => !names.includes(name));
const problem =
  (stray && `there is no family ${stray}; there are: ${names.join(", ")}`) ||
  (![options.claims ?? "0", options.case].every((one) => /^\d+$/.test(one)) &&
    "--claims and --case must be whole numbers");
if (problem) {
  console.error(problem);
  process.exit(2);
}

const isWanted = (name) => positionals.length === 0 || positionals.includes(name);
const sum = (families) => families.reduce((all, { share }) => all + share, 0);
const settings = (family, among) => ({
  seed: options.seed,
  first: Number(options.case),
  claims: Math.ceil(family.share * (options.claims ? Number(options.claims) / sum(among) : 1000)),
});
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const list = (tally, topic) =>
  tally
    .entries(topic)
    .map((entry) => entry.join(" "))
    .join(", ");

async function search() {
  const [product, whole] = [await loadProduct(), new Tally()];
  const families = FAMILIES.filter(({ name }) => isWanted(name));
  const topics = ["claims", "oracle", "witnesses", "certified", "rivalled", "restated", "refused"];
  const report = (name, tally) =>
    row(
      name,
      ...topics.map((topic) => tally.total(topic)),
      tally.topics.claims?.unknown ?? 0,
      tally.total("seconds").toFixed(0),
    );
  row("Family", ...topics, "unknown", "CPU s");
  for (const family of families) {
    const [tally, started] = [new Tally(), process.cpuUsage()];
    const attempts = options["no-shrink"] ? 0 : SHRINK_ATTEMPTS;
    for await (const { at, found } of crossExamine(product, family, tally, {
      ...settings(family, families),
      attempts,
    })) {
      whole.count("disagreements");
      console.error(`\n=== ${family.name} --seed ${options.seed} --case ${at}\n${describe(found)}`);
    }
    tally.count("seconds", "", process.cpuUsage(started).user / 1e6);
    report(family.name, tally);
    for (const topic of options.reasons ? ["refused", "open"] : [])
      for (const [reason, count] of tally.entries(topic))
        console.error(`${topic} ${count}: ${reason}`);
    whole.add(tally);
  }
  report("all", whole);
  const idle = product.routingTable().filter(({ method }) => !whole.topics.rows?.[method]);
  console.log(`\nVerdicts: ${list(whole, "claims")}.\nRestatements: ${list(whole, "restated")}.`);
  console.log(`Answers by row: ${list(whole, "rows")}.`);
  if (positionals.length === 0)
    console.log(
      `Rows without an answer: ${idle.map(({ method }) => method).join(", ") || "none"}.`,
    );
  console.log(`Disagreements: ${whole.total("disagreements")}.`);
  return whole.total("disagreements") === 0;
}

async function plant() {
  let missed = 0;
  row("Fault", "Family", "Caught by", "Claims");
  for (const fault of FAULTS.filter(({ family }) => isWanted(family))) {
    const [family, tally] = [FAMILIES.find(({ name }) => name === fault.family), new Tally()];
    const { value } = await crossExamine(
      await loadProduct(fault),
      family,
      tally,
      settings(family, FAMILIES),
    ).next();
    row(fault.name, family.name, value?.found.kind ?? "nothing", tally.total("claims"));
    if (value === undefined) missed++;
  }
  return missed === 0;
}

// Z3's threads would keep the process alive.
process.exit((await (options.plant ? plant() : search())) ? 0 : 1);
