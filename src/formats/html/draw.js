// A position as SVG, from the page's sprites.

import { shape } from "./dom.js";

/** @param {import("./game.js").Game} game */
export function draw(game) {
  /** @param {number} square */
  const place = (square) => ({ x: square % game.width, y: Math.floor(square / game.width) });
  /** @param {Set<number>} squares */
  const outline = (squares) => [...squares].map((square) => `M${place(square).x} ${place(square).y}h1v1h-1z`).join("");
  /** @type {(sprite: string, square: number) => SVGElement} */
  const put = (sprite, square) => shape("use", { href: `#${sprite}`, ...place(square) });
  return shape(
    "svg",
    { viewBox: `0 0 ${game.width} ${game.height}`, "aria-hidden": "true" },
    shape("path", { d: outline(game.floor), class: "floor" }),
    shape("path", { d: outline(game.walls), class: "wall" }),
    ...[...game.goals].filter((goal) => !game.boxes.has(goal)).map((goal) => put("goal", goal)),
    ...[...game.boxes].map((box) => put(game.goals.has(box) ? "placed" : "box", box)),
    ...(game.player < 0 ? [] : [put(game.goals.has(game.player) ? "keeper-on-goal" : "keeper", game.player)]),
  );
}
