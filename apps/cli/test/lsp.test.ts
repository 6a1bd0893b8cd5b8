import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node.js";
import { MAIN } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const LIBRARY = "events put(x)\nautomaton Box { initial full }\n";
const TEXT = `import Box from "lib.myr"
// Is *it* so?
let Both=Box & Box
check c: Bothh is deterministic
`;
const range = (line, from, to) => ({
  start: { line, character: from },
  end: { line, character: to },
});

test("an editor's session", async () => {
  const folder = scratchFolder({ "lib.myr": LIBRARY });
  const [uri, library] = ["my model.myr", "lib.myr"].map(
    (name) => pathToFileURL(path.join(folder, name)).href,
  );
  const child = spawn(process.execPath, [MAIN, "lsp", "--stdio"]);
  onTestFinished(() => void child.kill());
  const editor = createProtocolConnection(child.stdout, child.stdin);
  const published = {};
  editor.onNotification(
    "textDocument/publishDiagnostics",
    (sent) => (published[sent.uri] = sent.diagnostics),
  );
  editor.listen();
  const faults = () => expect.poll(() => published[uri], { timeout: 100_000 });
  const tell = (what, textDocument, more) =>
    editor.sendNotification(`textDocument/${what}`, { textDocument, ...more });
  const ask = (what, line, character) =>
    editor.sendRequest(`textDocument/${what}`, {
      textDocument: { uri },
      position: line === undefined ? undefined : { line, character },
    });

  const { capabilities } = await editor.sendRequest("initialize", {
    processId: null,
    capabilities: {},
  });
  await tell("didOpen", { uri, languageId: "myr", version: 1, text: TEXT });
  await faults().toMatchObject([
    { range: range(3, 9, 14), message: expect.stringContaining("did you mean `Both`") },
  ]);
  expect((await ask("completion", 3, 11)).map(({ label }) => label)).toContain("Both");

  await tell(
    "didChange",
    { uri, version: 2 },
    { contentChanges: [{ range: range(3, 13, 14), text: "" }] },
  );
  await faults().toEqual([]);
  expect((await ask("hover", 3, 10)).contents.value).toBe(
    "```myr\nlet Both=Box & Box\n```\nIs \\*it\\* so?",
  );
  expect(await ask("definition", 3, 10)).toEqual({ uri, range: range(2, 4, 8) });
  expect((await ask("definition", 0, 8)).uri).toBe(library);
  expect((await ask("formatting"))[0].newText).toContain("let Both = Box & Box");
  expect((await ask("documentSymbol")).map(({ name }) => name)).toEqual(["Box", "Both", "c"]);
  const keyword = capabilities.semanticTokensProvider.legend.tokenTypes.indexOf("keyword");
  expect((await ask("semanticTokens/full")).data.slice(0, 5)).toEqual([0, 0, 6, keyword, 0]);

  // An unsaved fault in the imported file counts, until that file is closed.
  await tell("didOpen", { uri: library, languageId: "myr", version: 1, text: `${LIBRARY}chek` });
  await faults().toMatchObject([
    { range: range(0, 16, 25), message: expect.stringContaining("lib.myr:3:1") },
  ]);
  await tell("didClose", { uri: library });
  await faults().toEqual([]);

  await editor.sendRequest("shutdown");
  await editor.sendNotification("exit");
  expect(await once(child, "exit")).toEqual([0, null]);
});
