// A real browser and a scratch folder, for the tests of the pages. `run` in this folder starts them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const ATTACK = `</script><img src=x onerror="document.title='pwned'"><!-- & ]]>`;
/** @type {Record<string, string>} */
export const ARROWS = { l: "ArrowLeft", u: "ArrowUp", r: "ArrowRight", d: "ArrowDown" };

export const folder = mkdtempSync(join(tmpdir(), "sokobeta-page-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {...string} words */
export function sokobeta(...words) {
  return execFileSync(process.env.SOKOBETA ?? "sokobeta", [...words, "--quiet"], { cwd: folder, encoding: "utf8" });
}

/**
 * Runs `check` on a file, offline. Any error of the page, or request for another file, fails the test.
 * @param {string} file
 * @param {(page: Page) => Promise<void>} check
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(file, check, options = {}) {
  const context = await browser.newContext({ offline: true, viewport: { width: 1440, height: 900 }, ...options });
  const [page, url] = [await context.newPage(), pathToFileURL(join(folder, file)).href];
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  await page.goto(url);
  await check(page);
  await context.close();
  assert.deepEqual(faults, []);
}
