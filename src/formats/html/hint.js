// Finding a push that helps.

import { Game } from "./game.js";

/** The most states that are searched for a way back to the known solution, and the most time for that. */
const MAX_STATES = 100_000;
const MAX_MILLISECONDS = 1500;

/** @typedef {{ box: number, step: string }} Push */

/**
 * The next push of `solution` if the game is in one of its states, and else the first on a shortest way to one or to the end.
 * @param {Game} game
 * @param {string} board
 * @param {string} solution
 * @returns {Push | "lost" | "unknown"}
 */
export function findHint(game, board, solution) {
  const known = pushesOf(board, solution);
  const live = liveSquares(game);
  /** @type {{ boxes: Set<number>, player: number, first?: Push }[]} */
  const queue = [{ boxes: game.boxes, player: game.player }];
  const seen = new Set();
  const end = performance.now() + MAX_MILLISECONDS;
  for (const { boxes, player, first } of queue) {
    const reach = game.ways(player, boxes);
    const key = keyOf(boxes, reach);
    if (seen.has(key)) continue;
    seen.add(key);
    const isEnd = [...boxes].every((box) => game.goals.has(box) || !game.floor.has(box));
    if (known.has(key) || isEnd) return first ?? known.get(key) ?? "unknown";
    if (seen.size > MAX_STATES || performance.now() > end) return "unknown";
    for (const box of boxes) {
      for (const step of "lurd") {
        const to = game.beside(box, step);
        if (!reach.has(game.beside(box, step, -1)) || !live.has(to) || boxes.has(to)) continue;
        const after = new Set(boxes).add(to);
        after.delete(box);
        queue.push({ boxes: after, player: box, first: first ?? { box, step } });
      }
    }
  }
  return "lost";
}

/**
 * @param {Set<number>} boxes
 * @param {Map<number, string>} reach
 */
function keyOf(boxes, reach) {
  return `${[...boxes].sort()} ${Math.min(...reach.keys())}`;
}

/**
 * For each state of a solution, the push that it makes there last.
 * @param {string} board
 * @param {string} solution
 */
function pushesOf(board, solution) {
  const game = new Game(board);
  /** @type {Map<string, Push>} */
  const pushes = new Map();
  for (const letter of solution) {
    const step = letter.toLowerCase();
    const box = game.beside(game.player, step);
    if (letter !== step) pushes.set(keyOf(game.boxes, game.ways(game.player, game.boxes)), { box, step });
    game.move(step);
  }
  return pushes;
}

/**
 * The squares from which a box that is alone can reach a goal.
 * @param {Game} game
 */
function liveSquares(game) {
  const live = new Set(game.goals);
  for (const square of live) {
    for (const step of "lurd") {
      const from = game.beside(square, step);
      if (game.beside(from, step) >= 0) live.add(from);
    }
  }
  return live;
}
