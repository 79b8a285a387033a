// The page for players.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ARROWS, ATTACK, folder, sokobeta, visit } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

const levels = [
  { title: ATTACK, author: ATTACK, board: "#######\n#@ $ .#\n#     #\n#######", solution: "rRR" },
  { title: "Unsaved", board: "#######\n#     #\n# $ $ #\n#@    #\n#.   .#\n#######" },
];
writeFileSync(join(folder, "two.jsonl"), levels.map((level) => JSON.stringify(level)).join("\n"));
sokobeta("convert", "two.jsonl", "xsokoban/10", "--out", "play.html");

/** @type {(page: Page, steps: string) => Promise<void>} */
async function press(page, steps) {
  for (const step of steps) await page.keyboard.press(ARROWS[step] ?? step);
}

test("it opens on the first level, plays by keys, and keeps the best score", () =>
  visit("play.html", async (page) => {
    const [score, note] = [page.locator("#score"), page.locator("#note")];
    assert.equal(await page.locator("#credit").textContent(), `By ${ATTACK}`);
    assert.equal(await page.locator("img").count(), 0);
    await press(page, "durrz");
    assert.equal(await score.textContent(), "0 pushes, 3 moves");
    await press(page, "rr");
    assert.equal(await score.textContent(), "Solved in 2 pushes, 5 moves");
    for (const steps of ["rrr", "dudurrr"]) {
      await page.click("#restart");
      await press(page, steps);
    }
    await page.reload();
    assert.equal(await note.textContent(), "Your best: 2 pushes, 3 moves.");
    assert.deepEqual(await page.locator("option").allTextContents(), [`${ATTACK} ✓`, "Unsaved", "xSokoban 10"]);
    await page.click("#next");
    assert.equal(await page.locator("#levels").inputValue(), "Unsaved");
  }));

test("a hint leads on from off the known solution, and says when the level is lost", () =>
  visit("play.html", async (page) => {
    const note = page.locator("#note");
    await press(page, "drrrulh");
    assert.equal(await note.textContent(), "Push the marked box right.");
    assert.equal(await page.locator(".hint").count(), 1);
    await press(page, "lh");
    assert.match((await note.textContent()) ?? "", /cannot be solved from here/);
    await press(page, "nh");
    assert.match((await note.textContent()) ?? "", /Push the marked box/);
  }));

for (const viewport of [
  { width: 360, height: 640 },
  { width: 740, height: 360 },
  { width: 1440, height: 900 },
]) {
  test(`at ${viewport.width}x${viewport.height}, taps and swipes play, and a large board needs no scrolling`, () =>
    visit(
      "play.html",
      async (page) => {
        /** @type {(column: number, row: number) => Promise<{ x: number, y: number }>} */
        const at = (column, row) =>
          page.evaluate(
            ({ column, row }) => {
              const matrix = /** @type {SVGSVGElement} */ (document.querySelector("#stage svg")).getScreenCTM();
              const { x, y } = new DOMPoint(column + 0.5, row + 0.5).matrixTransform(matrix ?? undefined);
              return { x, y };
            },
            { column, row },
          );
        for (const { x, y } of [await at(2, 1), await at(3, 1)]) await page.touchscreen.tap(x, y);
        const screen = await page.context().newCDPSession(page);
        await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [await at(1, 2)] });
        await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [await at(4, 2)] });
        await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
        await page.getByText("Solved in 2 pushes, 3 moves").waitFor();

        await page.selectOption("#levels", "xSokoban 10");
        const size = await page.evaluate(() => [document.documentElement.scrollWidth, document.body.scrollHeight]);
        assert.deepEqual(size, [viewport.width, viewport.height]);
        const walls = await page.locator("#stage .wall").boundingBox();
        assert.ok(walls && walls.y >= 0 && walls.y + walls.height <= viewport.height && walls.height > 180);
      },
      { hasTouch: true, isMobile: viewport.width < 1000, viewport },
    ));
}

test("a level with more goals than boxes is solved once every box is on one", () => {
  writeFileSync(join(folder, "spare.xsb"), "#######\n#.@$ .#\n#######\n");
  sokobeta("convert", "spare.xsb", "--out", "spare.html");
  return visit("spare.html", async (page) => {
    await press(page, "rr");
    assert.equal(await page.locator("#score").textContent(), "Solved in 2 pushes, 2 moves");
  });
});
