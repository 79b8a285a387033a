// Choosing which methods the plots show, and saving a plot.

import { find, make, shape } from "../../formats/html/dom.js";

/** The first seven are Okabe and Ito's, which people with colour blindness can tell apart. */
const COLOURS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #222222 #56b4e9 #7b3294 #8c6d31 #b2182b".split(" ");
const FAINT = "#d9dde3";

/** The most methods that are shown at first. */
const AT_FIRST = 6;

export function setUpPlots() {
  const buttons = [...find("#legend", HTMLElement).querySelectorAll("button")];
  /** @type {Map<number, string>} The colour of each method that is shown. */
  const shown = new Map();

  /** @param {number} method */
  const toggle = (method) => {
    const free = COLOURS.find((colour) => ![...shown.values()].includes(colour));
    if (!shown.delete(method)) shown.set(method, free ?? `hsl(${(method * 137) % 360} 60% 45%)`);
    const colour = shown.get(method);
    buttons[method]?.setAttribute("aria-pressed", String(colour !== undefined));
    buttons[method]?.style.setProperty("--colour", colour ?? FAINT);
    for (const series of document.querySelectorAll(`.series[data-method="${method}"]`)) paint(series, colour);
  };
  for (const series of document.querySelectorAll(".series")) paint(series, undefined);
  for (const [method, button] of buttons.entries()) button.addEventListener("click", () => toggle(method));
  // Plans tend to end with their best methods and their references.
  const first = Math.max(0, buttons.length - AT_FIRST);
  for (const method of [...buttons.keys()].slice(first)) toggle(method);

  for (const figure of document.querySelectorAll("#plots figure")) {
    const choice = find("select", HTMLSelectElement, figure);
    choice.addEventListener("input", () => {
      for (const [at, view] of figure.querySelectorAll(".view").entries()) {
        view.toggleAttribute("hidden", at !== choice.selectedIndex);
      }
    });
    find(".save", HTMLButtonElement, figure).addEventListener("click", () => save(figure, buttons, shown));
  }
}

/**
 * A line that is not chosen stays behind the others as a faint one. Dots would hide too much.
 * @param {Element} series
 * @param {string | undefined} colour
 */
function paint(series, colour) {
  series.setAttribute("color", colour ?? FAINT);
  series.setAttribute("display", colour === undefined && series.classList.contains("dots") ? "none" : "inline");
  if (colour === undefined) series.parentNode?.querySelector(".series")?.before(series);
  else series.parentNode?.append(series);
}

/**
 * Downloads the plot as it is shown, with a legend below it.
 * @param {Element} figure
 * @param {HTMLElement[]} buttons
 * @param {Map<number, string>} shown
 */
function save(figure, buttons, shown) {
  const plot = find(".view:not([hidden]) svg", SVGSVGElement, figure);
  const { width, height } = plot.viewBox.baseVal;
  const drawn = [...shown].filter(([method]) => plot.querySelector(`[data-method="${method}"]`));
  const legend = drawn.map(([method, fill], at) => {
    const place = { x: 72, y: height + 14 + 20 * at, fill, "font-family": "sans-serif", "font-size": 14 };
    return shape("text", place, `● ${buttons[method]?.textContent}`);
  });
  const sheet = shape(
    "svg",
    { viewBox: `0 0 ${width} ${height + 20 * legend.length + 10}` },
    shape("rect", { width: "100%", height: "100%", fill: "#fff" }),
    ...[...plot.children].map((child) => child.cloneNode(true)),
    ...legend,
  );
  const href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(sheet))}`;
  make("a", { href, download: `${find("h3", HTMLElement, figure).textContent}.svg` }).click();
}
