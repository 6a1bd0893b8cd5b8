import { readFileSync } from "node:fs";

/** The widest that each check is run at. */
const WIDEST = { shuttle: 4, echo: 4, link: 4, shuttleSplit: 5, echoSplit: 4, linkSplit: 5 };

export default function* concurrency({ data, myriad }) {
  const check = (file, claim) => myriad("check", data("data/pushdown", file), "--claim", claim);
  const rows = readFileSync(data("data/pushdown/cases.tsv"), "utf8");
  for (const [, file, claim, verdict] of rows.matchAll(/^check (\S+) --claim "(.*)"\t(\w+)/gm)) {
    const status = Number(verdict === "fails");
    yield { name: `${file} ${claim}`, command: check(file, claim), status, limit: { cpu: 2 } };
  }
  yield {
    name: "stefan-8.pds visibleStates(M) within contexts 4",
    command: check("stefan-8.pds", "visibleStates(M) > 0 within contexts 4"),
    showsOutput: true,
  };
  for (const [only, widest] of Object.entries(WIDEST)) {
    for (let width = 2; width <= widest; width++) {
      const options = ["--only", only, "--set", `K=${width}`];
      const command = myriad("check", "tooling/benchmark/models/widths.myr", ...options);
      yield { name: `widths.myr ${only} ${width}`, command };
    }
  }
}
