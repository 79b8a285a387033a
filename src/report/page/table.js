// Sorting the summary.

import { find } from "../../formats/html/dom.js";

export function setUpTables() {
  for (const table of document.querySelectorAll("#summary table")) setUpTable(table);
}

/** @param {Element} table */
function setUpTable(table) {
  const body = find("tbody", HTMLTableSectionElement, table);
  const rows = [...body.rows];
  const headings = [...find(".titles", HTMLTableRowElement, table).cells];
  for (const [column, heading] of headings.entries()) {
    heading.addEventListener("click", () => {
      // A third click brings back the order of the plan.
      const turns = column === 0 ? ["ascending", "descending"] : ["descending", "ascending"];
      const order = turns[turns.indexOf(heading.ariaSort ?? "") + 1] ?? null;
      for (const other of headings) other.ariaSort = other === heading ? order : null;
      const sign = order === "ascending" ? 1 : -1;
      const sorted = [...rows].sort((one, other) => compare(one.cells[column], other.cells[column], sign));
      body.append(...(order === null ? rows : sorted));
    });
  }
}

/**
 * Cells with no value come last either way.
 * @param {HTMLElement | undefined} one
 * @param {HTMLElement | undefined} other
 * @param {number} sign
 */
function compare(one, other, sign) {
  if (one?.tagName === "TH")
    return sign * one.textContent.localeCompare(other?.textContent ?? "", "en", { numeric: true });
  const [first, second] = [one?.dataset.value, other?.dataset.value];
  if (first === undefined || second === undefined) return Number(first === undefined) - Number(second === undefined);
  return sign * (Number(first) - Number(second));
}
