import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { Document, routingTable } from "../../../packages/checker/src/index.js";
import { packageFolders, root } from "../../scripts/setup.js";
import { anchorsOf, codeBlocks, exampleOf, localLinks } from "../markdown.js";
import { commandsIn, exchangesIn, readersFolder } from "../reader.js";

const inRoot = (...parts) => path.join(root, ...parts);
const manual = readdirSync(inRoot("docs")).flatMap((name) =>
  name.endsWith(".md") ? path.join("docs", name) : [],
);
const pages = [
  "README.md",
  ...manual,
  ...packageFolders().map((folder) => path.join(folder, "README.md")),
];
const hasParallel = spawnSync("parallel", ["--version"]).status === 0;
const timeless = (text) => text.replace(/[\d.]+ (ms|s)\b/g, "… $1");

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

/** For each language of a block, what has to be true of it. */
const EXPECTATIONS = {
  myr: (text, _, name) => expect(() => new Document({ name, text })).not.toThrow(),
  js(code, reader) {
    const { status, stderr } = reader.runScript(code);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  },
  console(code, reader) {
    for (const { command, output } of exchangesIn(code)) {
      const { stdout, stderr } = reader.type(command);
      expect(timeless(stdout + stderr), command).toBe(timeless(output));
    }
  },
  sh(code, reader) {
    for (const command of commandsIn(code)) {
      const { status, stderr } = reader.type(command);
      expect([0, 1], `${command}\n${stderr}`).toContain(status);
      expect(stderr, command).not.toMatch(/error/i);
    }
  },
};

/** A saved file is tested by the commands that use it, and a library's example by the test above. */
function stepsOf(page) {
  const blocks = codeBlocks(inRoot(page));
  const example = page.startsWith("packages") && blocks.find(({ language }) => language === "js");
  return blocks.filter((one) => one !== example && (one.savedAs || one.language in EXPECTATIONS));
}

test.for(pages.filter((page) => stepsOf(page).length > 0))(
  "following %s gives what it says",
  (page, { skip }) => {
    const steps = stepsOf(page);
    skip(!hasParallel && steps.some(({ code }) => /^(\$ )?parallel /m.test(code)));
    const reader = readersFolder();
    for (const { language, code, savedAs } of steps) {
      if (savedAs) reader.save(savedAs, code);
      else EXPECTATIONS[language](code, reader, page);
    }
  },
);

test("every link leads to a file, and to a heading in it", () => {
  const broken = pages.flatMap((page) =>
    localLinks(inRoot(page)).flatMap((link) => {
      const [name, anchor] = link.split("#");
      const file = name === "" ? inRoot(page) : inRoot(path.dirname(page), name);
      const isSound = existsSync(file) && (!anchor || anchorsOf(file).includes(anchor));
      return isSound ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the page of procedures is the routing table", async () => {
  const row = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  const columns = ["Method", "For", "What is decided", "Evidence"];
  const rows = routingTable().map(({ method, needs, guarantees, evidence, source }) => [
    `\`${method}\`${source ? `<br>${source}` : ""}`,
    `${needs[0].toUpperCase()}${needs.slice(1)}.`,
    guarantees,
    evidence,
  ]);
  const table = [columns, columns.map(() => "---"), ...rows].map(row).join("");
  const [introduction] = readFileSync(inRoot("docs/procedures.md"), "utf8").split(/^[|]|^## /m);
  await expect(introduction + table).toMatchFileSnapshot(inRoot("docs/procedures.md"));
});
