// The page for players. Its modules are joined into one script by dropping `import` lines and the word `export`.
// So each import takes one line, and no two modules may use one name at their top level.

import { describeSteps, listen } from "./controls.js";
import { find, make, onClick, shape } from "./dom.js";
import { draw } from "./draw.js";
import { Game } from "./game.js";
import { findHint } from "./hint.js";
import { bestOf, offerBest } from "./scores.js";

/** @typedef {{ title: string, author: string | null, board: string, solution: string | null }} Level */

const WAYS = ["up", "right", "down", "left"];

class Page {
  /** @param {[Level, ...Level[]]} levels */
  constructor(levels) {
    this.levels = levels;
    this.level = levels[0];
    this.game = new Game(this.level.board);
    this.stage = find("#stage", HTMLElement);
    this.list = find("#levels", HTMLSelectElement);
    /** @type {number[]} For each key, swipe or tap, the steps that had been taken before it. */
    this.history = [];

    for (const level of levels) this.list.append(make("option", {}, nameOf(level)));
    this.list.addEventListener("change", () => this.open(this.list.selectedIndex));
    onClick("#undo", () => this.undo());
    onClick("#restart", () => this.restart());
    onClick("#hint", () => this.hint());
    onClick("#next", () => this.next());
    listen(this.stage, this, { h: () => this.hint(), n: () => this.next() });
    this.open(0);
  }

  /** @param {number} index */
  open(index) {
    this.level = this.levels[index] ?? this.level;
    this.list.selectedIndex = this.levels.indexOf(this.level);
    find("#next", HTMLButtonElement).disabled = this.level === this.levels.at(-1);
    find("#credit", HTMLElement).textContent = this.level.author === null ? "" : `By ${this.level.author}`;
    this.stage.focus();
    this.restart();
  }

  next() {
    if (this.level !== this.levels.at(-1)) this.open(this.list.selectedIndex + 1);
  }

  restart() {
    this.game = new Game(this.level.board);
    this.history = [];
    this.show();
  }

  undo() {
    const length = this.history.pop() ?? 0;
    while (this.game.steps.length > length) this.game.undo();
    this.show();
  }

  /** @param {string} steps */
  walk(steps) {
    if (this.game.isSolved()) return;
    const before = this.game.steps.length;
    for (const step of steps) this.game.move(step);
    if (this.game.steps.length > before) this.history.push(before);
    if (this.game.isSolved()) {
      offerBest(this.level.board, this.game.steps);
      for (const option of this.list.selectedOptions) option.text = nameOf(this.level);
    }
    this.show();
  }

  hint() {
    if (this.game.isSolved()) return;
    const push = findHint(this.game, this.level.board, this.level.solution ?? "");
    if (push === "lost") return this.show("It cannot be solved from here. Undo, or restart.");
    if (push === "unknown") return this.show("No way on was found from here. Undo, or restart.");
    const turns = "urdl".indexOf(push.step);
    this.show(`Push the marked box ${WAYS[turns]}.`);
    const [x, y] = [push.box % this.game.width, Math.floor(push.box / this.game.width)];
    const transform = `translate(${x + 0.5} ${y + 0.5}) rotate(${90 * turns})`;
    this.stage.firstChild?.appendChild(
      shape("path", { d: "M0-.34l.27 .3h-.16v.34h-.22v-.34h-.16z", transform, class: "hint" }),
    );
  }

  /** @param {string} [note] */
  show(note) {
    const [isSolved, best] = [this.game.isSolved(), bestOf(this.level.board)];
    const isAllSolved = isSolved && this.levels.every((level) => bestOf(level.board) !== undefined);
    const record = best === undefined ? "" : `Your best: ${describeSteps(best)}.`;
    document.body.classList.toggle("solved", isSolved);
    find("#score", HTMLElement).textContent = `${isSolved ? "Solved in " : ""}${describeSteps(this.game.steps)}`;
    find("#note", HTMLElement).textContent = note ?? (isAllSolved ? `${record} You have solved them all.` : record);
    find("#undo", HTMLButtonElement).disabled = this.history.length === 0;
    this.stage.replaceChildren(draw(this.game));
  }
}

/** @param {Level} level */
function nameOf(level) {
  return bestOf(level.board) === undefined ? level.title : `${level.title} ✓`;
}

new Page(JSON.parse(find("#data", HTMLScriptElement).text));
