// One search box for the chart and every list.
"use strict";
/* global data, element, lists, markOrder, operations, orderList, redraw, showOrder, stepName, view */

const searchBox = /** @type {HTMLInputElement} */ (element("search"));

/** @type {string[] | undefined} For each operation. They are made at the first search. */
let operationTexts;

/** @param {Operation} operation */
function searchText(operation) {
  const { job, part, lane } = operation;
  return `${data.jobs[job].name} ${data.parts[part].name} ${stepName(operation)} ${data.lanes[lane].name}`.toLowerCase();
}

/** @param {string[]} words */
function findOperations(words) {
  const texts = (operationTexts ??= operations.map(searchText));
  return new Set(operations.filter((_, index) => words.every((word) => texts[index].includes(word))));
}

function search() {
  const words = searchBox.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const list of lists) list.change({ words });
  markOrder();
  view.found = words.length > 0 ? findOperations(words) : null;
  const counted = (/** @type {number} */ count, /** @type {string} */ noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const noun = orderList.headers[0].textContent ?? "";
  element("found").textContent = view.found
    ? `${counted(orderList.passing.length, noun)}, ${counted(view.found.size, "operation")}`
    : "";
  redraw();
}

searchBox.addEventListener("input", search);
searchBox.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  const wanted = searchBox.value.trim().toLowerCase();
  const named = orderList.passing.find((row) => row.cells[0].textContent?.toLowerCase() === wanted);
  const row = named ?? orderList.passing[0];
  if (row) showOrder(row);
});
