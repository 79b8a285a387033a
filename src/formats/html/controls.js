// Keys, swipes and taps, as steps.

import { find } from "./dom.js";

/** @type {Record<string, string>} */
const KEYS = { arrowleft: "l", arrowup: "u", arrowright: "r", arrowdown: "d", a: "l", w: "u", d: "r", s: "d" };

/** The pixels from which a touch is a swipe, and not a tap. */
const SWIPE = 24;

/**
 * @typedef {object} Controlled
 * @property {import("./game.js").Game} game
 * @property {(steps: string) => void} walk
 * @property {() => void} undo
 * @property {() => void} restart
 */

/**
 * Lets the user play on `stage`, whenever it is shown.
 * @param {HTMLElement} stage
 * @param {Controlled} player
 * @param {Record<string, () => void>} moreKeys
 */
export function listen(stage, player, moreKeys = {}) {
  const undo = () => player.undo();
  const actions = new Map(
    Object.entries({ z: undo, u: undo, backspace: undo, r: () => player.restart(), ...moreKeys }),
  );
  for (const [key, step] of Object.entries(KEYS)) actions.set(key, () => player.walk(step));
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const action = actions.get(key);
    const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && key !== "z";
    if (action === undefined || isShortcut || stage.clientWidth === 0) return;
    event.preventDefault();
    action();
  });
  stage.addEventListener("pointerdown", (down) => {
    stage.setPointerCapture(down.pointerId);
    stage.onpointerup = (up) => {
      stage.onpointerup = null;
      player.walk(stepsOfTouch(stage, player.game, down, up));
    };
  });
}

/**
 * @param {HTMLElement} stage
 * @param {import("./game.js").Game} game
 * @param {PointerEvent} down
 * @param {PointerEvent} up
 */
function stepsOfTouch(stage, game, down, up) {
  const [dx, dy] = [up.clientX - down.clientX, up.clientY - down.clientY];
  if (Math.hypot(dx, dy) >= SWIPE) return Math.abs(dx) > Math.abs(dy) ? (dx < 0 ? "l" : "r") : dy < 0 ? "u" : "d";
  const toBoard = find("svg", SVGSVGElement, stage).getScreenCTM()?.inverse();
  const { x, y } = new DOMPoint(up.clientX, up.clientY).matrixTransform(toBoard);
  return x >= 0 && y >= 0 && x < game.width ? game.wayTo(Math.floor(y) * game.width + Math.floor(x)) : "";
}

/**
 * The length of some steps, in words.
 * @param {string} steps
 */
export function describeSteps(steps) {
  const [pushes, moves] = [steps.replace(/[lurd]/g, "").length, steps.length];
  return `${pushes} push${pushes === 1 ? "" : "es"}, ${moves} move${moves === 1 ? "" : "s"}`;
}
