import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Document, routingTable } from "../../../packages/checker/src/index.js";
import { packageFolders, root } from "../../scripts/setup.js";
import { myriad } from "../cli.js";
import { codeBlocks, exampleOf } from "../markdown.js";

const inRoot = (...parts) => path.join(root, ...parts);
const pages = [
  "README.md",
  ...readdirSync(inRoot("docs")).flatMap((name) =>
    name.endsWith(".md") ? path.join("docs", name) : [],
  ),
  ...packageFolders().map((folder) => path.join(folder, "README.md")),
];
const blocksIn = (wanted) =>
  pages.flatMap((page) =>
    codeBlocks(inRoot(page)).flatMap(({ language, code }) =>
      language === wanted ? [[page, code]] : [],
    ),
  );

test.each(packageFolders().filter((folder) => folder.startsWith("packages")))(
  "the example of %s prints what it says",
  (folder) => {
    const { code, output } = exampleOf(inRoot(folder, "README.md"));
    const child = spawnSync(process.execPath, ["--input-type=module"], {
      cwd: inRoot(folder),
      input: code,
      encoding: "utf8",
    });
    expect(child.stderr + child.stdout).toBe(output);
  },
);

test.each(blocksIn("console"))("a command in %s prints what it says", (_, code) => {
  const [command, ...output] = code.split("\n");
  const words = command.replace(/^\$ (npm start --|myriad) /, "").match(/"[^"]*"|\S+/g);
  const { stdout, stderr } = myriad(words.map((word) => word.replace(/^"|"$/g, "")));
  const timeless = (text) => text.replace(/[\d.]+ (ms|s)\b/g, "… $1");
  expect(timeless(stdout + stderr)).toBe(timeless(output.join("\n")));
});

test.each(blocksIn("myr"))("a model in %s is valid", (name, text) => {
  expect(() => new Document({ name, text })).not.toThrow();
});

test("the page of procedures is the routing table", async () => {
  const sections = routingTable().map(({ method, needs, guarantees, evidence, source }) =>
    [
      `## \`${method}\``,
      "",
      `- **For:** ${needs}.`,
      `- **Guarantee:** ${guarantees}`,
      `- **Evidence:** ${evidence}`,
      ...(source ? [`- **Source:** ${source}.`] : []),
    ].join("\n"),
  );
  const [introduction] = readFileSync(inRoot("docs/procedures.md"), "utf8").split("\n## ");
  await expect(`${introduction}\n${sections.join("\n\n")}\n`).toMatchFileSnapshot(
    inRoot("docs/procedures.md"),
  );
});
