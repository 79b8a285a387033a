// The cards of levels. Only one page of them is in the document, so their number does not slow it.

import { find, make, onClick } from "../../formats/html/dom.js";
import { draw } from "../../formats/html/draw.js";
import { Game } from "../../formats/html/game.js";

/**
 * @typedef {object} Level
 * @property {string} title
 * @property {string} maze
 * @property {number | null} method Its place in `methods`.
 * @property {number | null} human The place in `humans` of the level whose maze it has.
 * @property {string} board
 * @property {string | null} solution
 * @property {string | null} status The solver's verdict.
 * @property {(number | null)[]} values One for each of `measures`.
 * @property {number} [space] The number of the template that draws its live states.
 */

/** @typedef {{ methods: string[], measures: string[], levels: Level[], humans: Level[] }} Data */

const PAGE = 12;

/** The measures that stand under a board. Of each group, the first that is known. */
const SHOWN = [
  ["h4", "h3", "h2", "h1"],
  ["4C", "3C", "2C"],
  ["pushes"],
  ["difficulty", "estimated difficulty", "decomposition"],
];

export class Gallery {
  /**
   * @param {Data} data
   * @param {(level: Level) => void} play
   */
  constructor(data, play) {
    this.data = data;
    this.play = play;
    this.chosen = data.levels;
    this.page = 0;
    this.search = find("#search", HTMLInputElement);
    this.method = find("#method", HTMLSelectElement);
    this.sort = find("#sort", HTMLSelectElement);
    for (const [at, name] of data.measures.entries()) {
      if (data.levels.some((level) => level.values[at] !== null)) {
        this.sort.append(make("option", { value: String(at) }, `Highest ${name} first`));
      }
    }
    for (const control of [this.search, this.method, this.sort]) control.addEventListener("input", () => this.choose());
    onClick("#previous", () => this.turnTo(this.page - 1));
    onClick("#next", () => this.turnTo(this.page + 1));
    this.choose();
  }

  choose() {
    const [words, method, sort] = [this.search.value.trim().toLowerCase(), this.method.value, this.sort.value];
    this.chosen = this.data.levels
      .filter((level) => method === "" || level.method === Number(method))
      .filter((level) => `${level.title} ${level.maze}`.toLowerCase().includes(words));
    /** @param {Level} level */
    const value = (level) => level.values[Number(sort)] ?? -1;
    if (sort !== "") this.chosen.sort((one, other) => value(other) - value(one));
    this.turnTo(0);
  }

  /** @param {number} page */
  turnTo(page) {
    this.page = page;
    const all = this.chosen.length;
    const [first, end] = [page * PAGE, Math.min((page + 1) * PAGE, all)];
    find("#cards", HTMLElement).replaceChildren(...this.chosen.slice(first, end).map((level) => this.card(level)));
    find("#place", HTMLElement).textContent = all === 0 ? "No level matches" : `${first + 1}–${end} of ${all}`;
    find("#previous", HTMLButtonElement).disabled = first === 0;
    find("#next", HTMLButtonElement).disabled = end === all;
  }

  /** @param {Level} level */
  card(level) {
    const human = this.data.humans[level.human ?? -1];
    const sides = human ? [this.side(level, "Generated"), this.side(human, "Human")] : [this.side(level, "Level")];
    const method = make("span", { class: "note method" }, this.data.methods[level.method ?? -1] ?? "");
    const heading = make("div", { class: "bar" }, make("h3", { title: level.title }, level.title), method);
    return make("article", {}, heading, make("div", { class: "sides" }, ...sides));
  }

  /**
   * @param {Level} level
   * @param {string} kind
   */
  side(level, kind) {
    /** @param {string} name */
    const value = (name) => level.values[this.data.measures.indexOf(name)] ?? null;
    const names = SHOWN.flatMap((group) => group.find((name) => value(name) !== null) ?? []);
    const facts = names.map((name) => `${name} ${value(name)}`).join(" · ");
    const verdict = level.status === null ? "" : `solver: ${level.status.replace("_", " ")}`;
    const button = make(
      "button",
      { class: "side", "aria-label": `Play ${level.title}` },
      draw(new Game(level.board)),
      make("span", {}, make("b", {}, kind), " ", make("span", { class: `verdict ${level.status}` }, verdict)),
      make("span", { class: "note" }, facts),
    );
    button.addEventListener("click", () => this.play(level));
    return button;
  }
}
