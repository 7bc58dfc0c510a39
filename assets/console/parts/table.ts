/** Tables: a plain one, one that is searched and paged here, and one whose pages the service gives. */
import { words } from "../language.ts";
import { button } from "./controls.ts";
import { type Child, fill, IS_PHONE, make, note } from "./dom.ts";
import { load } from "./work.ts";

/** `roles` say whose claim a column holds. They stand above it, and span the neighbours that share them. */
export type Column = string | { readonly name: string; readonly roles: readonly string[] };

/** On a phone each row is a tall card. */
const PAGE_ROWS = IS_PHONE ? 3 : 10;

const partsOf = (column: Column): Exclude<Column, string> =>
  typeof column === "string" ? { name: column, roles: [] } : column;

function headOf(columns: readonly Column[]): HTMLElement {
  const parts = columns.map(partsOf);
  if (parts.every(({ roles }) => roles.length === 0))
    return make("thead", {}, make("tr", {}, ...parts.map(({ name }) => make("th", { scope: "col" }, name))));
  const [above, below] = [make("tr"), make("tr")];
  let group: HTMLTableCellElement | undefined;
  for (const { name, roles } of parts) {
    const cell = make("th", { scope: "col" }, name);
    const whose = words.joined(roles);
    if (roles.length === 0) {
      above.append(Object.assign(cell, { rowSpan: 2 }));
      group = undefined;
      continue;
    }
    if (group?.textContent === whose) group.colSpan += 1;
    else {
      group = above.appendChild(make("th", { scope: "colgroup", className: "whose" }, whose));
      cell.className = "first";
    }
    below.append(cell);
  }
  return make("thead", {}, above, below);
}

export function table(
  name: string,
  columns: readonly Column[],
  rows: readonly (readonly Child[])[],
): HTMLElement {
  const parts = columns.map(partsOf);
  const cellOf = (content: Child, index: number): HTMLElement => {
    const { name: own = "", roles = [] } = parts[index] ?? {};
    const startsGroup = roles.join() !== (parts[index - 1]?.roles ?? []).join();
    const cell = make("td", startsGroup ? "first" : {}, content);
    // A phone shows each row as a card, with this beside the value.
    cell.dataset.label = words.joined([...roles, own]);
    return cell;
  };
  const body = make("tbody", {}, ...rows.map((cells) => make("tr", {}, ...cells.map(cellOf))));
  // A wide table scrolls sideways, which the keyboard can do only if it can take the focus.
  const frame = { className: "table", tabIndex: 0, role: "group", ariaLabel: name };
  return make("div", frame, make("table", { ariaLabel: name }, headOf(columns), body));
}

const folded = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

interface Rows<Item> {
  readonly name: string;
  readonly columns: readonly Column[];
  cellsOf(item: Item): readonly Child[];
}

export function pagedTable<Item>(
  { name, columns, cellsOf }: Rows<Item>,
  items: readonly Item[],
  textOf: (item: Item) => string,
): HTMLElement {
  if (items.length <= PAGE_ROWS) return table(name, columns, items.map(cellsOf));
  const texts = items.map((item) => folded(textOf(item)));
  const { common } = words;
  const search = make("input", {
    type: "search",
    placeholder: common.search,
    ariaLabel: words.joined([common.search, name]),
  });
  const place = make("span", { role: "status" });
  const page = make("div");
  let start = 0;

  function show(wanted: number): void {
    const term = folded(search.value.trim());
    const found = items.filter((_, index) => texts[index]?.includes(term));
    if (wanted === 0 || (wanted > 0 && wanted < found.length)) start = wanted;
    const shown = found.slice(start, start + PAGE_ROWS);
    place.textContent =
      shown.length === 0 ? common.noMatch : common.range(start + 1, start + shown.length, found.length);
    previous.ariaDisabled = String(start === 0);
    next.ariaDisabled = String(start + PAGE_ROWS >= found.length);
    fill(page, shown.length > 0 && table(name, columns, shown.map(cellsOf)));
  }

  const previous = button(common.previous, () => show(start - PAGE_ROWS), "small");
  const next = button(common.next, () => show(start + PAGE_ROWS), "small");
  search.addEventListener("input", () => show(0));
  // Enter would submit the form round the table.
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  show(0);
  return make("div", "paged", make("div", "paging", search, place, previous, next), page);
}

/** `fetchPage` is given the `next` of the page before, or nothing for the first. */
export function fetchedTable<Item>(
  { name, columns, cellsOf }: Rows<Item>,
  ifEmpty: string,
  fetchPage: (cursor: string | undefined) => Promise<{ items: readonly Item[]; next: string | null }>,
): HTMLElement {
  const page = make("div");
  let cursors: readonly string[] = [];
  let following: string | null = null;

  function show(wanted: readonly string[]): Promise<void> {
    return load(page, async () => {
      const { items, next: after } = await fetchPage(wanted.at(-1));
      [cursors, following] = [wanted, after];
      previous.ariaDisabled = String(cursors.length === 0);
      next.ariaDisabled = String(following === null);
      paging.hidden = cursors.length === 0 && following === null;
      return [items.length === 0 ? note(ifEmpty) : table(name, columns, items.map(cellsOf))];
    });
  }

  const previous = button(
    words.common.previous,
    () => cursors.length > 0 && show(cursors.slice(0, -1)),
    "small",
  );
  const next = button(words.common.next, () => following !== null && show([...cursors, following]), "small");
  const paging = make("div", { className: "paging", hidden: true }, previous, next);
  void show([]);
  return make("div", "paged", page, paging);
}
