// The window in which a level is played.

import { describeSteps, listen } from "../../formats/html/controls.js";
import { find, make, onClick } from "../../formats/html/dom.js";
import { draw } from "../../formats/html/draw.js";
import { Game } from "../../formats/html/game.js";

/** @typedef {{ title: string, board: string, solution: string | null }} Playable */

export class Player {
  constructor() {
    this.dialog = find("#player", HTMLDialogElement);
    this.stage = find("#stage", HTMLElement);
    /** @type {Playable} */
    this.level = { title: "", board: "", solution: null };
    this.game = new Game("");
    /** @type {number | undefined} */
    this.playback = undefined;

    onClick("#close", () => this.dialog.close());
    onClick("#undo", () => this.undo());
    onClick("#restart", () => this.restart());
    onClick("#solution", () => this.toggleSolution());
    onClick("#copy", () => this.copy());
    for (const step of "lurd") onClick(`[data-step=${step}]`, () => this.walk(step));
    this.dialog.addEventListener("close", () => this.pause());
    listen(this.stage, this);
  }

  /** @param {Playable} level */
  open(level) {
    this.level = level;
    find("#playing", HTMLElement).textContent = level.title;
    find("#solution", HTMLButtonElement).disabled = level.solution === null;
    this.restart();
    this.dialog.showModal();
  }

  undo() {
    this.act(() => this.game.undo());
  }

  restart() {
    this.act(() => {
      this.game = new Game(this.level.board);
    });
  }

  /** @param {string} steps */
  walk(steps) {
    this.act(() => {
      for (const step of steps) this.game.move(step);
    });
  }

  /**
   * Whatever the reader does ends a playback.
   * @param {() => void} change
   */
  act(change) {
    this.pause();
    change();
    this.show();
  }

  show() {
    const count = describeSteps(this.game.steps);
    const score = find("#score", HTMLElement);
    score.textContent = this.game.isSolved() ? `Solved in ${count}` : count;
    score.classList.toggle("solved", this.game.isSolved());
    find("#copy", HTMLElement).textContent = "Copy XSB";
    this.stage.replaceChildren(draw(this.game));
  }

  /** Plays on from where the reader is, if that is on the solution's way. */
  toggleSolution() {
    const solution = this.level.solution ?? "";
    if (this.playback !== undefined) {
      this.pause();
      return;
    }
    if (!solution.startsWith(this.game.steps) || solution === this.game.steps) this.restart();
    find("#solution", HTMLElement).textContent = "Pause";
    const interval = Math.min(Math.max(30_000 / solution.length, 16), 120);
    this.playback = window.setInterval(() => {
      const step = solution[this.game.steps.length];
      if (step === undefined) this.pause();
      else this.game.move(step);
      this.show();
    }, interval);
  }

  pause() {
    window.clearInterval(this.playback);
    this.playback = undefined;
    find("#solution", HTMLElement).textContent = "Play solution";
  }

  async copy() {
    const text = `${this.level.board}\n`;
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A page that is served without TLS has no clipboard object.
      const field = this.dialog.appendChild(make("textarea", {}, text));
      field.select();
      isCopied = document.execCommand("copy");
      field.remove();
    }
    find("#copy", HTMLElement).textContent = isCopied ? "Copied" : "The browser refused";
  }
}
