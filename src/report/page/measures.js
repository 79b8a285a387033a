// What is known of the level that is being played.

import { find, make } from "../../formats/html/dom.js";

/**
 * @param {string[]} names
 * @param {import("./gallery.js").Level} level
 */
export function showMeasures(names, { values, space }) {
  const known = names.flatMap((name, at) =>
    values[at] === null ? [] : make("div", {}, make("dt", {}, name), make("dd", {}, String(values[at]))),
  );
  find("#measures", HTMLElement).replaceChildren(...known);
  const picture = space === undefined ? [] : [find(`#space-${space}`, HTMLTemplateElement).content.cloneNode(true)];
  find("#space > div", HTMLElement).replaceChildren(...picture);
  find("#space", HTMLElement).hidden = space === undefined;
}
