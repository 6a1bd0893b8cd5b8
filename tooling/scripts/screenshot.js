// Retakes the README's picture of the playground.
import path from "node:path";
import { launchBrowser, startPlayground } from "../testing/browser.js";
import { root } from "./setup.js";

const browser = await launchBrowser();
const { address, stop } = await startPlayground();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 756 } });
  await page.goto(address);
  await page.locator("#result-2 input").last().check();
  await page.screenshot({ path: path.join(root, "docs/playground.png") });
} finally {
  stop();
  await browser.close();
}
