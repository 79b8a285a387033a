// The report's page.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { ARROWS, ATTACK, folder, sokobeta, visit } from "./browser.js";

sokobeta("batch", fileURLToPath(new URL("../../experiments/smoke.toml", import.meta.url)), "--out", "smoke");
sokobeta("report", "smoke");
const records = readFileSync(join(folder, "smoke/records.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const small = { version: 1, level: ATTACK, title: ATTACK, author: ATTACK, method: ATTACK, solution: "rRR" };
const board = "#######\n#@ $ .#\n#     #\n#######";
const bounds = { h1: 2, original_h1: 2, original_board: board, search: "gbfs", solver: ATTACK, solver_seconds: 1 };
writeFileSync(join(folder, "small.jsonl"), JSON.stringify({ ...small, ...bounds, board }));
sokobeta("report", "small.jsonl", "--out", "small.html", "--title", ATTACK);

test("the tables sort both ways, fit the page, and show the paper's figures only for all its mazes", async () => {
  await visit("smoke/report.html", async (page) => {
    const table = page.locator("table").first();
    const column = async () => (await table.locator("td:nth-of-type(2)").allTextContents()).map(Number.parseFloat);
    const before = await column();
    for (const sign of [-1, 1, 0]) {
      await table.getByRole("button", { name: "Pushes" }).click();
      assert.deepEqual(
        await column(),
        [...before].sort((one, other) => sign * (one - other)),
      );
    }
    assert.equal(await page.locator("table small").count(), 0);
    const overflows = (/** @type {Element[]} */ boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth);
    assert.equal(await page.locator("#summary .scroll").evaluateAll(overflows), false);
  });
  const all = Array.from({ length: 90 }, (_, at) => JSON.stringify({ ...records[0], level: `xsokoban/${at + 1}` }));
  writeFileSync(join(folder, "all.jsonl"), all.join("\n"));
  sokobeta("report", "all.jsonl", "--out", "all.html");
  await visit("all.html", async (page) => {
    const paper = await page.locator("table small").allTextContents();
    assert.deepEqual(paper, "4M 148.37 159.96 161.09 176.33 11.60 1.14 15.24 19.5".split(" "));
  });
});

test("the plots have a series for each method, which the legend hides, and can be saved", () =>
  visit("smoke/report.html", async (page) => {
    const shown = page.locator(".view:not([hidden])");
    assert.equal(await shown.nth(0).locator("circle:visible").count(), 4 * 3);
    assert.equal(await shown.nth(1).locator(".series").count(), 5);
    assert.equal(await shown.nth(2).locator(".series").count(), 3);
    assert.ok((await shown.nth(3).locator("circle:visible").count()) > 0);
    await page.locator("#legend button").first().click();
    assert.equal(await shown.nth(0).locator("circle:visible").count(), 3 * 3);
    await page.locator("#plots figure select").nth(2).selectOption("conflicts");
    assert.equal(await shown.nth(2).locator(".series").count(), 1);

    const [download] = await Promise.all([page.waitForEvent("download"), page.locator(".save").first().click()]);
    await download.saveAs(join(folder, "plot.svg"));
    await visit("plot.svg", async (plot) => assert.equal(await plot.locator("circle:visible").count(), 3 * 3));
  }));

test("a level is played to its end by keys, with undo and restart, and copied", () =>
  visit(
    "smoke/report.html",
    async (page) => {
      const { board, solution, pushes, moves } = records[12];
      const [stage, score] = [page.locator("#stage"), page.locator("#score")];
      await page.click("#next");
      await page.locator(".side").first().click();
      const start = await stage.innerHTML();
      for (const step of solution.toLowerCase()) await page.keyboard.press(ARROWS[step] ?? "");
      assert.equal(await score.textContent(), `Solved in ${pushes} pushes, ${moves} moves`);
      await page.keyboard.press("z");
      assert.equal(await score.textContent(), `${pushes - 1} pushes, ${moves - 1} moves`);
      await page.keyboard.press("r");
      assert.equal(await stage.innerHTML(), start);

      await page.click("#copy");
      await page.getByText("Copied").waitFor();
      assert.equal(await page.evaluate(() => navigator.clipboard.readText()), `${board}\n`);
      await page.keyboard.press("Escape");
      await page.locator(".side").nth(1).click();
      assert.match(await page.locator("#playing").innerText(), /xSokoban 1, by /);
      assert.ok(await page.locator("#solution").isEnabled());
    },
    { permissions: ["clipboard-read", "clipboard-write"] },
  ));

test("on a phone, taps and swipes play a level, and its solution plays back", () =>
  visit(
    "small.html",
    async (page) => {
      const score = page.locator("#score");
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 390));
      await page.locator(".side").first().tap();
      const area = await page.locator("#stage svg").boundingBox();
      assert.ok(area);
      /** @type {(column: number, row: number) => { x: number, y: number }} */
      const at = (column, row) => ({
        x: area.x + ((column + 0.5) * area.width) / 7,
        y: area.y + ((row + 0.5) * area.height) / 4,
      });
      await page.getByRole("button", { name: "Left" }).tap();
      assert.equal(await score.textContent(), "0 pushes, 0 moves");
      for (const { x, y } of [at(2, 2), at(2, 1), at(3, 1)]) await page.touchscreen.tap(x, y);
      assert.equal(await score.textContent(), "1 push, 4 moves");

      const screen = await page.context().newCDPSession(page);
      await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [at(1, 2)] });
      await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [at(4, 2)] });
      await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
      await page.getByText("Solved in 2 pushes, 5 moves").waitFor();
      await page.click("#solution");
      await page.getByText("Solved in 2 pushes, 3 moves").waitFor();
    },
    { hasTouch: true, isMobile: true, viewport: { width: 390, height: 780 } },
  ));

test("a rated level shows its measures and its live states", () => {
  writeFileSync(join(folder, "two.sok"), "7#|#  @  #|# $ $ #|#.   .#|7#");
  sokobeta("rate", "two.sok", "--human", "--out", "rated.jsonl");
  sokobeta("report", "rated.jsonl", "small.jsonl", "--out", "rated.html");
  const rated = JSON.parse(readFileSync(join(folder, "rated.jsonl"), "utf8"));
  return visit("rated.html", async (page) => {
    await page.locator(".side").first().click();
    assert.equal(await page.locator("#measures dt:text-is('box changes') + dd").textContent(), "2");
    assert.equal(await page.locator("#space circle:visible").count(), rated.live_states);
    assert.match((await page.locator("#space .start").textContent()) ?? "", /visits, 4 to go/);
    assert.equal(await page.locator("#space .end").textContent(), "1.00 visits, 0 to go");
    await page.keyboard.press("Escape");
    await page.locator(".side").nth(1).click();
    assert.ok(await page.locator("#space").isHidden());
  });
});

test("text from a file stays text, in the page and in a picture", async () => {
  await visit("small.html", async (page) => {
    for (const selector of ["h1", "tbody th", "#legend button", "article h3"]) {
      assert.equal(await page.locator(selector).first().textContent(), ATTACK);
    }
    assert.equal(await page.locator("img").count(), 0);
  });
  writeFileSync(join(folder, "odd.jsonl"), JSON.stringify({ title: `${ATTACK}\u0001\uffff`, board }));
  sokobeta("convert", "odd.jsonl", "xsokoban/1", "--out", "two.svg");
  await visit("two.svg", async (page) => {
    assert.deepEqual(await page.locator("text").allTextContents(), [`${ATTACK}  `, "xSokoban 1"]);
    assert.equal(await page.locator("parsererror, img").count(), 0);
    assert.equal(await page.locator("use:visible").count(), 3 + 13);
  });
});

test("of 10,000 levels only a page is drawn, and any can be found", () => {
  const many = Array.from({ length: 10_000 }, (_, at) => ({
    ...records[at % 24],
    title: `No. ${at}`,
    level: `maze ${at}`,
  }));
  writeFileSync(join(folder, "many.jsonl"), many.map((record) => JSON.stringify(record)).join("\n"));
  sokobeta("report", "many.jsonl");
  return visit("report.html", async (page) => {
    assert.equal(await page.locator("#place").textContent(), "1–12 of 10000");
    assert.equal(await page.locator("article").count(), 12);
    // Five views of dots, each of at most 3,000 with their labels.
    assert.ok((await page.locator("*").count()) < 35_000);
    await page.selectOption("#sort", { label: "Highest h4 first" });
    assert.match(
      await page.locator(".side").first().innerText(),
      new RegExp(`h4 ${Math.max(...many.map(({ h4 }) => h4))} `),
    );
    await page.fill("#search", "no. 9999");
    assert.deepEqual(await page.locator("article h3").allTextContents(), [`No. 9999, seed ${many[9999].seed}`]);
  });
});
