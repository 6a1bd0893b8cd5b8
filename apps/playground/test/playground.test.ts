import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { root } from "../../../tooling/scripts/setup.js";
import { browserPath } from "../../../tooling/testing/browser.js";
import { myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";
import { drop, editorOf, eventually, usePlayground, verdicts, write } from "./support.js";

const example = (name) => readFileSync(path.join(root, "examples", name), "utf8");

const ENDLESS = `events tick
automaton Counter { var k: 0..1000000000000; initial p; p -> p on tick do k += 1 }
check endless: Counter never k < 0
check later: Counter reaches k == 2`;

/** The labels of the nodes that are drawn with a thick line. */
const litIn = (result) =>
  result
    .locator(".node")
    .evaluateAll((nodes) =>
      nodes
        .filter((node) => parseFloat(getComputedStyle(node.firstElementChild).strokeWidth) > 2)
        .map((node) => node.textContent),
    );

function buildSolverWorker() {
  const outDir = scratchFolder();
  const script = `import { build } from "tsup"; import configs from "./tsup.config.js";
    await build({ ...configs.at(-1), config: false, silent: true, entry: ["test/solvers.js"], outDir: process.argv[1] });`;
  execFileSync(process.execPath, ["--input-type=module", "-e", script, outDir], {
    cwd: path.join(root, "apps/playground"),
  });
  return readFileSync(path.join(outDir, "solvers.js"));
}

describe.skipIf(browserPath === undefined)("in a browser", () => {
  const visit = usePlayground();

  test("every example is in the gallery, and gets the command line's verdicts", async () => {
    const page = await visit();
    const titles = (await page.locator("#examples option").allTextContents()).slice(1);
    const names = titles.map((title) => title.split(":")[0]);
    const models = readdirSync(path.join(root, "examples")).filter((name) => name.endsWith(".myr"));
    expect(names).toEqual(expect.arrayContaining(models));
    const { results } = myriad(["check", "--json", ...names], path.join(root, "examples")).json();
    for (const [at, name] of names.entries()) {
      await page.selectOption("#examples", { label: titles[at] });
      const shown = (await verdicts(page)).map((line) => line.replace(/^shows/, "holds"));
      const expected = results
        .filter(({ file }) => file === name)
        .map((one) => `${one.verdict} ${one.name}`);
      expect(shown.length, name).toBeGreaterThan(0);
      expect(shown.slice(0, expected.length), name).toEqual(expected);
      expect(await page.locator("#results .error").allTextContents(), name).toEqual([]);
    }
  });

  test("the keyboard alone edits, checks and steps, in dark mode", async () => {
    const page = await visit({ colorScheme: "dark" });
    await verdicts(page);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
      "rgb(21, 24, 30)",
    );
    const tabTo = async (selector) => {
      for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
        expect(presses).toBeLessThan(30);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo(".cm-content");
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.insertText("check mine: Servr never inside");
    await eventually(() => page.textContent("#problem")).toMatch(
      /^Line 26, column 13: .*`Server`/s,
    );
    expect(await page.textContent(".cm-lintRange-error")).toBe("Servr");
    expect(await page.locator(".is-keyword").last().textContent()).toBe("never");
    expect(await page.isVisible("#stale")).toBe(true);
    for (let presses = 0; presses < 14; presses++) await page.keyboard.press("ArrowLeft");
    await page.keyboard.insertText("e");
    await eventually(() => page.textContent("#problem")).toBe("");
    await page.keyboard.press("ControlOrMeta+Enter");
    expect(await verdicts(page)).toEqual([
      "holds nobodyLockedOut",
      "fails onlyValidLogins",
      "fails mine",
    ]);
    await tabTo("#result-3 input");
    const result = page.locator("#result-3");
    expect(await litIn(result)).toEqual(["new"]);
    await page.keyboard.press("ArrowDown");
    expect(await litIn(result)).toEqual(["out"]);
    await result.getByText("Next").locator("visible=true").click();
    expect(await litIn(result)).toEqual(["inside"]);
  });

  test("a long check shows progress, can be cancelled, and ends at its limit", async () => {
    const page = await visit();
    await write(page, ENDLESS);
    await page.fill("#seconds", "9999");
    await page.click("#check");
    await eventually(() => page.textContent("#progress")).toMatch(/^endless: .* s \d+/);
    await page.keyboard.press("Escape");
    expect(await verdicts(page)).toEqual(["unknown endless"]);
    expect(await page.textContent("#status")).toMatch(/^Cancelled/);
    await page.fill("#seconds", "1");
    await page.click("#check");
    // The next check is still run. On a busy machine, it may reach the limit too.
    expect(await verdicts(page)).toEqual(["unknown endless", expect.stringMatching(/ later$/)]);
    expect(await page.textContent("#result-1")).toContain("time limit");
  });

  test("foreign models, imports and logs can be dropped, however they were saved", async () => {
    const page = await visit();
    const xml = myriad(["convert", "examples/locker.myr", "--to", "ralib"]).stdout;
    await drop(page, { "locker.xml.gz": gzipSync(xml) });
    await page.fill("#claim", "M never occupied");
    await page.press("#claim", "Enter");
    expect(await verdicts(page)).toEqual(["fails claim"]);

    await drop(page, { "uses.myr": 'import L from "models/l.xml"\ncheck c: L is deterministic' });
    await eventually(() => page.textContent("#problem")).toContain("drop it on this page");
    await drop(page, { "l.xml": xml });
    expect(await verdicts(page)).toEqual(["holds c"]);

    await drop(page, { "latin.myr": Buffer.from("events `é`", "latin1") });
    expect(await page.textContent("#notice")).toContain("not valid UTF-8");
    expect(await editorOf(page).textContent()).toContain("import L");

    const utf16 = (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
    await drop(page, {
      "shop.jsonl": gzipSync(example("web-service.jsonl")),
      "shop.myr": utf16(example("web-service.myr")),
    });
    expect(await verdicts(page)).toContain("fails chargedOnce");
    expect(await page.textContent("#result-1")).toContain('line 12 (event 12) for id = "r-05"');
  });

  test("a link and a reload keep the model, whose names stay text", async () => {
    const name = "`<mark>é</mark>`";
    const text = `net N { places ${name} = 1, b; t: ${name} -> b } check ${name}: N never b >= 1`;
    const page = await visit();
    await write(page, text);
    await page.reload();
    expect(await editorOf(page).textContent()).toBe(text);
    await page.click("#share");
    await page.getByText("on the clipboard").waitFor();
    const address = await page.evaluate(() => navigator.clipboard.readText());
    const other = await visit({ address });
    await eventually(() => verdicts(other)).toEqual(["fails <mark>é</mark>"]);
    expect(await other.locator("#results .node").first().textContent()).toContain("<mark>é</mark>");
    expect(await other.locator("mark").count()).toBe(0);
    await other.goto(address.slice(0, -20));
    await other.getByText("this link is damaged").waitFor();
    expect(await editorOf(other).textContent()).toBe(text);
  });

  test("HiGHS and Z3 work, also in an exported site, which says so if Z3 lacks its headers", async () => {
    const site = scratchFolder({ "solvers.js": buildSolverWorker() });
    expect(myriad(["playground", "--export", site]).status).toBe(0);
    const isolation = [
      ...readFileSync(path.join(site, "_headers"), "utf8").matchAll(/^ +(.*): (.*)/gm),
    ];
    const types = {
      ".html": "text/html",
      ".css": "text/css",
      ".js": "text/javascript",
      ".wasm": "application/wasm",
    };
    const server = createServer(({ url }, response) => {
      if (url.startsWith("/isolated/"))
        for (const [, name, value] of isolation) response.setHeader(name, value);
      response.setHeader("Content-Type", types[path.extname(url)]);
      response.end(readFileSync(path.join(site, path.basename(url))));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const hosted = (folder) =>
      visit({ address: `http://127.0.0.1:${server.address().port}/${folder}/index.html` });
    const solve = (page) =>
      page.evaluate(
        () =>
          new Promise(
            (resolve) => (new Worker("solvers.js").onmessage = ({ data }) => resolve(data)),
          ),
      );
    expect(await solve(await hosted("isolated"))).toBe("2,3 2,4");
    const plain = await hosted("plain");
    expect(await verdicts(plain)).toEqual(["holds nobodyLockedOut", "fails onlyValidLogins"]);
    expect(await solve(plain)).toContain("needs Z3");

    const served = await visit();
    await served.route("**/solvers.js", async (route) => {
      const response = await route.fetch({ url: new URL("worker.js", served.url()).href });
      const body = readFileSync(path.join(site, "solvers.js"));
      await route.fulfill({ response, body });
    });
    expect(await solve(served)).toBe("2,3 2,4");
  });

  test("a report steps through a witness from a file, without scripts", async () => {
    const file = path.join(scratchFolder(), "report.html");
    myriad(["check", "examples/mutex.myr", "--report", file]);
    const page = await visit({ address: pathToFileURL(file).href, javaScriptEnabled: false });
    const tokens = () => page.locator(".badge:visible").allTextContents();
    expect(await tokens()).toHaveLength(2);
    await page.locator("#result-2 input").last().check();
    expect(await tokens()).toContain("2");
  });
});
