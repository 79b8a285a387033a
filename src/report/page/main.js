// The report joins these modules into one script by dropping `import` lines and the word `export`.
// So each import takes one line, and no two modules may use one name at their top level.

import { find } from "../../formats/html/dom.js";
import { Gallery } from "./gallery.js";
import { showMeasures } from "./measures.js";
import { Player } from "./player.js";
import { setUpPlots } from "./plots.js";
import { setUpTables } from "./table.js";

setUpTables();
setUpPlots();
const player = new Player();
/** @type {import("./gallery.js").Data} */
const pageData = JSON.parse(find("#data", HTMLScriptElement).text);
new Gallery(pageData, (level) => {
  showMeasures(pageData.measures, level);
  player.open(level);
});
