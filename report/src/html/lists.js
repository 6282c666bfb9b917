// Tables that sort and filter, and the clicks that lead from them to the chart.
"use strict";
/* global element, make, pick, showTimes, view */
/* exported lists, orderList, markOrder, showOrder */

/** More rows at once would make typing slow. The style sheet has the same number. */
const FIRST_ROWS = 200;
const inNaturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

/**
 * A number if the cell has one, and else its text.
 * @param {HTMLTableCellElement} cell
 */
function sortKey(cell) {
  const text = cell.dataset.key ?? cell.textContent ?? "";
  const number = Number(text.replace(/%$/, ""));
  return text === "" || Number.isNaN(number) ? text : number;
}

class List {
  /** @param {Element} box */
  constructor(box) {
    const table = /** @type {HTMLTableElement} */ (box.querySelector("table"));
    this.id = box.id;
    this.body = table.tBodies[0];
    this.headers = [...table.rows[0].cells];
    this.rows = [...this.body.rows].map((row) => {
      const texts = [...row.cells].map((cell) => cell.textContent);
      return { row, text: [...texts, row.dataset.words].join(" ").toLowerCase(), tags: row.dataset.tags?.split(" ") ?? [] };
    });
    /** @type {HTMLTableRowElement[]} Those that pass the search and the filter, in order. */
    this.passing = [];
    /** @type {string[]} */
    this.words = [];
    this.tag = "";
    this.most = FIRST_ROWS;

    this.count = make("span");
    this.more = Object.assign(make("button", "Show all"), { type: "button", className: "link more" });
    this.more.addEventListener("click", () => this.change({ most: Infinity }));
    box.append(Object.assign(make("p", this.count, " ", this.more), { className: "note" }));
    this.headers.forEach((header, column) => {
      if (header.classList.contains("fixed")) return;
      header.append(Object.assign(make("button", ...header.childNodes), { type: "button" }));
      header.addEventListener("click", () => this.sort(column));
    });
    this.change({});
    box.classList.add("ready");
  }

  /** @param {{words?: string[], tag?: string, most?: number}} settings */
  change(settings) {
    Object.assign(this, settings);
    const passing = this.rows.filter(({ text, tags }) =>
      this.words.every((word) => text.includes(word)) && (this.tag === "" || tags.includes(this.tag)));
    this.passing = passing.map(({ row }) => row);
    const shown = this.passing.slice(0, this.most);
    this.body.replaceChildren(...shown);
    const isCut = shown.length < passing.length;
    const matching = passing.length < this.rows.length ? `${passing.length} of ${this.rows.length} rows match.` : "";
    this.count.textContent = isCut ? `${matching} The first ${shown.length} of ${passing.length} are shown.` : matching;
    this.more.hidden = !isCut;
  }

  /**
   * Rising at first, and falling on a second click. Empty cells stay last.
   * @param {number} column
   */
  sort(column) {
    const isRising = this.headers[column].ariaSort !== "ascending";
    for (const header of this.headers) header.ariaSort = null;
    this.headers[column].ariaSort = isRising ? "ascending" : "descending";
    const keyed = this.rows.map((entry) => ({ entry, key: sortKey(entry.row.cells[column]) }));
    keyed.sort(({ key: a }, { key: b }) => {
      if (a === "" || b === "") return Number(a === "") - Number(b === "");
      const order = typeof a === "number" && typeof b === "number" ? a - b : inNaturalOrder(String(a), String(b));
      return isRising ? order : -order;
    });
    this.rows = keyed.map(({ entry }) => entry);
    this.change({});
    this.body.closest(".scroll")?.scrollTo({ top: 0 });
  }
}

const lists = [...document.querySelectorAll(".list")].map((box) => new List(box));
const orderList = /** @type {List} */ (lists.find((list) => list.id === "orders"));
const orderFilter = /** @type {HTMLSelectElement | null} */ (document.getElementById("order-filter"));

/** @param {HTMLElement} row */
function showOrder(row) {
  pick({ job: Number(row.dataset.job) });
  element("plan-section").scrollIntoView();
}

/**
 * The row so many places from that of the order on show, as the list is sorted and filtered now.
 * @param {number} places
 */
function neighbour(places) {
  const index = orderList.passing.findIndex((row) => Number(row.dataset.job) === view.order?.index);
  return index < 0 ? undefined : orderList.passing[index + places];
}

/** @type {[HTMLElement, number][]} */
const steppers = [[element("previous-order"), -1], [element("next-order"), 1]];
for (const [button, places] of steppers) {
  button.addEventListener("click", () => {
    const row = neighbour(places);
    if (row) showOrder(row);
  });
}

function markOrder() {
  for (const { row } of orderList.rows) row.ariaCurrent = Number(row.dataset.job) === view.order?.index ? "true" : null;
  for (const [button, places] of steppers) button.toggleAttribute("disabled", !neighbour(places));
}
document.addEventListener("orderchange", markOrder);

/** @param {string} tag */
function filterOrders(tag) {
  if (!orderFilter) return;
  orderFilter.value = tag;
  // One band may hold all the late orders, and then it has no choice of its own.
  if (orderFilter.selectedIndex < 0) orderFilter.value = "late";
  orderList.change({ tag });
  markOrder();
}
orderFilter?.addEventListener("change", () => filterOrders(orderFilter.value));

document.addEventListener("click", (event) => {
  const target = /** @type {HTMLElement} */ (event.target).closest("[data-job], [data-filter], [data-span]");
  if (!(target instanceof HTMLElement)) return;
  const { filter, span } = target.dataset;
  if (filter !== undefined) {
    filterOrders(filter);
    element("orders-section").scrollIntoView();
  } else if (span !== undefined) {
    const [from, to] = span.split(" ").map(Number);
    pick({});
    showTimes(from, to);
    element("plan-section").scrollIntoView();
  } else {
    showOrder(target);
  }
});
window.addEventListener("beforeprint", () => orderList.change({ most: Infinity }));
