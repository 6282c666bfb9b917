// Zoom, pan, hover and click.
"use strict";
/* global AXIS, arrange, canvas, closedTime, data, describeJob, describeOperation, describePool, describeStandstill, element,
   firstReaching, fit, memberAt, pick, placeAt, redraw, scroller, show, showTimes, standstillsOf, switchClosedTime, switchColours, timeAt, view, zoom */

const tip = element("tip");
/** How far the pointer may move in a click, and miss a thin bar, in pixels. */
const SLACK = 3;

/** @param {MouseEvent} event */
function pointedAt(event) {
  const box = canvas.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  const row = x >= view.left - SLACK && y >= AXIS ? view.rows[Math.floor((y - AXIS + view.top) / view.rowHeight)] : undefined;
  const near = (/** @type {number} */ slack) => {
    const next = row?.operations[firstReaching(row.operations, (operation) => operation.end, timeAt(x - slack))];
    return next && next.setupStart <= timeAt(x + slack) ? next : undefined;
  };
  const time = timeAt(x);
  const standstill = row?.lane && standstillsOf.get(row.lane)?.find(({ from, to }) => from <= time && time < to);
  const found = standstill ? undefined : (near(0) ?? near(SLACK));
  // A bar leaves an eighth of its row free above and below.
  const height = (7 / 8 - (((y - AXIS + view.top) / view.rowHeight) % 1)) / (3 / 4);
  return { row, place: placeAt(x), time, standstill, operation: found && row?.lane ? memberAt(found, height) : found };
}

/** @param {ReturnType<typeof pointedAt>} target */
function describe({ row, time, standstill, operation }) {
  if (operation) return describeOperation(operation);
  if (standstill) return describeStandstill(standstill);
  if (row?.job) return describeJob(row.job, view.order?.chain.find(({ from, to }) => from <= time && time < to));
  return row ? describePool(row, time) : [];
}

/** @param {MouseEvent} event */
function hover(event) {
  const target = pointedAt(event);
  const lines = describe(target);
  tip.textContent = lines.filter(Boolean).join("\n");
  tip.hidden = lines.length === 0;
  canvas.style.cursor = target.operation || target.row?.job ? "pointer" : "grab";
  tip.style.left = "0";
  const below = event.clientY + 16;
  tip.style.top = `${below + tip.offsetHeight > window.innerHeight ? event.clientY - tip.offsetHeight - 8 : below}px`;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, window.innerWidth - tip.offsetWidth - 20))}px`;
}

/** @param {MouseEvent} event */
function click(event) {
  const { row, operation } = pointedAt(event);
  if (view.order) {
    // What an order waited for is another order, so a click on that leads on to its chain.
    if (operation && operation.job !== view.order.index) pick({ job: operation.job });
  } else if (row?.job) {
    pick({ job: data.jobs.indexOf(row.job) });
  } else {
    pick({ followed: operation === view.followed ? undefined : operation });
  }
}

/** @type {{x: number, from: number, moved: boolean} | null} */
let drag = null;
canvas.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, from: view.from, moved: false };
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("pointermove", (event) => {
  if (drag && (drag.moved ||= Math.abs(event.clientX - drag.x) > SLACK)) {
    show(drag.from - (placeAt(event.clientX) - placeAt(drag.x)), view.to - view.from);
  } else {
    hover(event);
  }
});
canvas.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    click(event);
    hover(event);
  }
  drag = null;
});
canvas.addEventListener("pointercancel", () => { drag = null; });
canvas.addEventListener("mouseleave", () => { tip.hidden = true; });
canvas.addEventListener("dblclick", (event) => zoom(3, pointedAt(event).place));
canvas.addEventListener("wheel", (event) => {
  if (event.ctrlKey || event.metaKey) zoom(1.003 ** -event.deltaY, pointedAt(event).place);
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) show(placeAt(view.left + event.deltaX), view.to - view.from);
  else return;
  event.preventDefault();
}, { passive: false });
canvas.addEventListener("keydown", (event) => {
  const length = view.to - view.from;
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoom(2),
    "-": () => zoom(0.5),
    ArrowLeft: () => show(view.from - length / 5, length),
    ArrowRight: () => show(view.from + length / 5, length),
  };
  keys[event.key]?.();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick({});
});
scroller.addEventListener("scroll", () => {
  view.top = scroller.scrollTop;
  redraw();
});
element("zoom-in").addEventListener("click", () => zoom(2));
element("zoom-out").addEventListener("click", () => zoom(0.5));
element("zoom-all").addEventListener("click", () => showTimes(data.origin, data.horizon));
element("by-machine").addEventListener("click", () => arrange(true));
element("by-product").addEventListener("click", () => arrange(false));
element("critical").addEventListener("click", () => pick({ showsCritical: !view.showsCritical }));
element("by-lateness").addEventListener("click", () => switchColours(!view.byLateness));
element("hide-closed").addEventListener("click", switchClosedTime);
element("whole-order").addEventListener("click", () => pick({ job: view.followed?.job }));
element("close-panel").addEventListener("click", () => pick({}));

let isPrinting = false;
window.addEventListener("beforeprint", () => fit((isPrinting = true)));
window.addEventListener("afterprint", () => fit((isPrinting = false)));
window.addEventListener("resize", () => fit(isPrinting));
window.addEventListener("scroll", () => { tip.hidden = true; });

element("hide-closed").hidden = closedTime.gaps.length === 0;
// With more orders than colours, a colour no longer tells whose a bar is.
switchColours(data.jobs.length > data.palette.length && data.jobs.some((job) => job.due !== null));
// In a large plan the nights and weekends would take half the room.
if (view.byLateness && closedTime.coversAll && closedTime.gaps.length > 0) switchClosedTime();
pick({});
arrange(true);
