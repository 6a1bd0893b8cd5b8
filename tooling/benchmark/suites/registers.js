import { readFileSync } from "node:fs";

/** DEQ's own CPU seconds on each pair, as recorded for this kind of machine. */
const DEQ_PAIRS = [
  ["lrstack-200", "rlstack-200", 0.51],
  ["gloloL-200", "gloloG-200", 0.55],
  ["cpt-50", "cptR-50", 1.2],
];

const FAMILY_CHECKS = { self: 0, reimplemented: 0, broken: 1 };

export default function* registers({ bare, data, myriad }) {
  yield {
    name: "trivial check",
    command: myriad("check", "examples/login.myr", "--only", "nobodyLockedOut"),
    limit: { wall: 3 * bare.wall },
  };

  const model = (file) => data("data/register-automata", file);
  const cases = readFileSync(model("cases.tsv"), "utf8");
  for (const [, left, right, flag, verdict] of cases.matchAll(
    /^compare (wiki\S+) (\S+) ?(\S*)\t(\w+)/gm,
  )) {
    yield {
      name: `${left} ${right}`.replaceAll(/\S+\/|\.xml/g, ""),
      command: myriad("compare", model(left), model(right), ...(flag ? [flag] : [])),
      status: verdict === "holds" ? 0 : 1,
      limit: { wall: 1 },
    };
  }

  yield {
    name: "lrralib-20 rlralib-20, all overlapping guards",
    command: myriad(
      "compare",
      model("wiki-stacks/lrralib-20.xml"),
      model("wiki-stacks/rlralib-20.xml"),
    ),
    limit: { wall: 1 },
  };

  for (const [left, right, cpu] of DEQ_PAIRS) {
    const command = myriad("compare", model(`deq/${left}.xml`), model(`deq/${right}.xml`));
    yield { name: `${left} ${right}`, command, limit: { cpu } };
  }

  // Two files are two automata to the checker, so it cannot get by on noticing that A is A.
  const fifoSet = "tooling/benchmark/models/fifo-set.myr";
  yield {
    name: "FIFO-set 50, two copies",
    command: myriad("compare", fifoSet, fifoSet),
    limit: { wall: 5 },
  };

  for (const family of ["stack", "queue", "fifo-set"]) {
    for (const [check, status] of Object.entries(FAMILY_CHECKS)) {
      const file = data(`acceptance/registers/${family}-family.myr`);
      const command = myriad("check", file, "--set", "N=50", "--only", check);
      const limit = family === "fifo-set" && check === "self" ? { wall: 5 } : {};
      yield { name: `${family} 50, ${check}`, command, status, limit };
    }
  }
}
