// The window in which a level is played.

import { find, make, onClick } from "./dom.js";
import { draw } from "./draw.js";
import { Game } from "./game.js";

/** @type {Record<string, string>} */
const KEYS = { arrowleft: "l", arrowup: "u", arrowright: "r", arrowdown: "d", a: "l", w: "u", d: "r", s: "d" };

/** The pixels from which a touch is a swipe, and not a tap. */
const SWIPE = 24;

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
    onClick("#undo", () => this.act(() => this.game.undo()));
    onClick("#restart", () => this.restart());
    onClick("#solution", () => this.toggleSolution());
    onClick("#copy", () => this.copy());
    for (const step of "lurd") onClick(`[data-step=${step}]`, () => this.walk(step));
    this.dialog.addEventListener("close", () => this.pause());
    document.addEventListener("keydown", (event) => this.press(event));
    this.stage.addEventListener("pointerdown", (down) => {
      this.stage.setPointerCapture(down.pointerId);
      this.stage.onpointerup = (up) => this.touch(down, up);
    });
  }

  /** @param {Playable} level */
  open(level) {
    this.level = level;
    find("#playing", HTMLElement).textContent = level.title;
    find("#solution", HTMLButtonElement).disabled = level.solution === null;
    this.restart();
    this.dialog.showModal();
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
    const { steps } = this.game;
    const [pushes, moves] = [steps.replace(/[lurd]/g, "").length, steps.length];
    const count = `${pushes} push${pushes === 1 ? "" : "es"}, ${moves} move${moves === 1 ? "" : "s"}`;
    const score = find("#score", HTMLElement);
    score.textContent = this.game.isSolved() ? `Solved in ${count}` : count;
    score.classList.toggle("solved", this.game.isSolved());
    find("#copy", HTMLElement).textContent = "Copy XSB";
    this.stage.replaceChildren(draw(this.game));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const key = event.key.toLowerCase();
    const step = KEYS[key];
    if (!this.dialog.open || ((event.ctrlKey || event.metaKey || event.altKey) && key !== "z")) return;
    if (step !== undefined) this.walk(step);
    else if (["z", "u", "backspace"].includes(key)) this.act(() => this.game.undo());
    else if (key === "r") this.restart();
    else return;
    event.preventDefault();
  }

  /**
   * @param {PointerEvent} down
   * @param {PointerEvent} up
   */
  touch(down, up) {
    this.stage.onpointerup = null;
    const [dx, dy] = [up.clientX - down.clientX, up.clientY - down.clientY];
    if (Math.hypot(dx, dy) >= SWIPE) {
      this.walk(Math.abs(dx) > Math.abs(dy) ? (dx < 0 ? "l" : "r") : dy < 0 ? "u" : "d");
      return;
    }
    const toBoard = find("svg", SVGSVGElement, this.stage).getScreenCTM()?.inverse();
    const { x, y } = new DOMPoint(up.clientX, up.clientY).matrixTransform(toBoard);
    if (x >= 0 && y >= 0 && x < this.game.width) {
      this.walk(this.game.wayTo(Math.floor(y) * this.game.width + Math.floor(x)));
    }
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
