// Tables: a plain one, and one that is searched and paged.
/** @import { Child } from "./dom.js" */
import { button, fill, make } from "./dom.js";

// On a phone each row is a tall card.
const PAGE_ROWS = matchMedia("(max-width: 44rem)").matches ? 3 : 10;

/** @type {(name: string, headers: string[], rows: Child[][]) => HTMLElement} */
export function table(name, headers, rows) {
  const head = make("tr", {}, ...headers.map((header) => make("th", { scope: "col" }, header)));
  const body = rows.map((cells) =>
    make(
      "tr",
      {},
      ...cells.map((cell, index) => {
        const element = make("td", {}, cell);
        // A phone shows each row as a card, with this beside the value.
        element.dataset.label = headers[index];
        return element;
      }),
    ),
  );
  const grid = make("table", { ariaLabel: name }, make("thead", {}, head), make("tbody", {}, ...body));
  return make("div", { className: "table" }, grid);
}

/**
 * @template Item
 * @param {{ name: string, headers: string[], items: Item[], cellsOf: (item: Item) => Child[], textOf: (item: Item) => string }} source
 * @returns {HTMLElement}
 */
export function pagedTable({ name, headers, items, cellsOf, textOf }) {
  if (items.length <= PAGE_ROWS) return table(name, headers, items.map(cellsOf));
  const texts = items.map((item) => folded(textOf(item)));
  const search = make("input", {
    type: "search",
    placeholder: "Search these rows",
    ariaLabel: `Search: ${name}`,
  });
  const place = make("span", { role: "status" });
  const page = make("div");
  let start = 0;

  /** @type {(wanted: number) => void} */
  function show(wanted) {
    const term = folded(search.value.trim());
    const found = items.filter((_, index) => texts[index]?.includes(term));
    if (wanted === 0 || (wanted > 0 && wanted < found.length)) start = wanted;
    const shown = found.slice(start, start + PAGE_ROWS);
    place.textContent =
      shown.length === 0 ? "No row matches" : `${start + 1}–${start + shown.length} of ${found.length}`;
    previous.ariaDisabled = String(start === 0);
    next.ariaDisabled = String(start + PAGE_ROWS >= found.length);
    fill(page, table(name, headers, shown.map(cellsOf)));
  }

  const previous = button("Previous", () => show(start - PAGE_ROWS), "small");
  const next = button("Next", () => show(start + PAGE_ROWS), "small");
  search.addEventListener("input", () => show(0));
  // Enter would submit the form round the table.
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  show(0);
  return make("div", {}, make("div", { className: "paging" }, search, place, previous, next), page);
}

/** @type {(text: string) => string} */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
