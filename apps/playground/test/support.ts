import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser, startPlayground } from "../../../tooling/testing/browser.js";

const PATIENCE = 120_000;

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE });

/** Starts a server and a browser for a suite, and returns the function that opens a tab. */
export function usePlayground() {
  let [server, browser] = [];
  beforeAll(async () => {
    server = await startPlayground();
    browser = await launchBrowser();
  }, PATIENCE);
  afterAll(async () => {
    server?.stop();
    await browser?.close();
  }, PATIENCE);

  /** A test fails if its page throws, logs an error, or asks another host for anything. */
  return async function visit({ address = server.address, ...options } = {}) {
    const context = await browser.newContext({
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(PATIENCE);
    const page = await context.newPage();
    const mishaps = [];
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("console", (line) => line.type() === "error" && mishaps.push(line.text()));
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(address).origin) mishaps.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(mishaps).toEqual([]);
    }, PATIENCE);
    await page.goto(address);
    return page;
  };
}

export const editorOf = (page) => page.getByRole("textbox", { name: "Model" });

export async function write(page, text) {
  await editorOf(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** Each result as "verdict name", once the run is over. */
export async function verdicts(page) {
  await page.locator("#results[aria-busy=false]").waitFor({ state: "attached" });
  const heads = await page.locator("#results summary").allTextContents();
  return heads.map((head) => head.replace(/^(holds|fails|unknown|shows)(.*?): .*/s, "$1 $2"));
}

/** Drops files on the editor, and waits until the page has taken them. */
export async function drop(page, files) {
  const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of all) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, entries);
  await editorOf(page).dispatchEvent("drop", { dataTransfer });
  await page
    .locator("#files, #notice")
    .getByText(entries[0][0])
    .or(page.locator("#notice:not(:empty)"))
    .first()
    .waitFor();
}
