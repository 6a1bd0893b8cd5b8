import { readFileSync } from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { packageFolders, root } from "../../scripts/setup.js";

const manifest = (folder) =>
  JSON.parse(readFileSync(path.join(root, folder, "package.json"), "utf8"));

test.each([
  ["packages/core/src/x.ts", 'import "@myriad/data-words";', false],
  ["packages/core/src/x.ts", 'import "node:fs";', false],
  ["packages/core/src/node/x.ts", 'import "node:fs";', true],
  ["packages/certify/src/x.ts", 'import "@myriad/register-automata/model";', true],
  ["packages/certify/src/x.ts", 'import "@myriad/register-automata";', false],
  ["packages/certify/src/x.ts", 'await import("@myriad/register-automata");', false],
  ["packages/certify/src/x.ts", 'import "../../register-automata/src/index.js";', false],
  ["packages/register-automata/src/model/x.ts", 'import "../symbolic/search.js";', false],
  ["packages/unlisted/src/x.ts", 'import "@myriad/core";', false],
])("in %s the import table judges %s as allowed: %s", async (filePath, code, allowed) => {
  const [{ messages }] = await new ESLint({ cwd: root }).lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => /^no-restricted/.test(ruleId))).toEqual(
    allowed ? [] : [true],
  );
});

test("the command and the root declare what the bundled packages import", () => {
  const external = packageFolders()
    .flatMap((folder) => Object.entries(manifest(folder).dependencies ?? {}))
    .filter(([name]) => !name.startsWith("@myriad/"));
  expect(manifest("apps/cli").dependencies).toEqual(Object.fromEntries(external));
  expect(manifest(".").dependencies).toEqual(Object.fromEntries(external));
});
