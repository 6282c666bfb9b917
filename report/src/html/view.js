// Changes what the chart shows: its size, its stretch of time, its rows, and what stands out.
"use strict";
/* global AXIS, canvas, closedTime, critical, data, draw, element, fillLegend, fillPanel, hideClosed, lotName, machineRows,
   orderOf, orderRows, placeOf, poolRows, productRows, timeOf, view */
/* exported scroller, redraw, fit, show, showTimes, zoom, pick, arrange, switchClosedTime, switchColours */

const scroller = element("viewport");
const HINT = "Hover for details, and click an operation to follow its part. Drag to pan; hold Ctrl and scroll to zoom.";

let isPending = false;
function redraw() {
  if (isPending) return;
  isPending = true;
  requestAnimationFrame(() => {
    isPending = false;
    draw();
  });
}

/** Sizes the canvas to the window, or for print to a page that holds every row. */
function fit(forPrint = false) {
  const [printWidth, printHeight] = [1100, 620];
  view.rowHeight = forPrint ? Math.min(24, printHeight / view.rows.length) : view.rows.length > 40 ? 16 : 24;
  const fullHeight = AXIS + view.rows.length * view.rowHeight;
  element("extent").style.height = `${fullHeight}px`;
  [view.width, view.height] = forPrint ? [printWidth, fullHeight] : [scroller.clientWidth, scroller.clientHeight];
  view.top = forPrint ? 0 : scroller.scrollTop;
  const density = forPrint ? 3 : window.devicePixelRatio;
  Object.assign(canvas, { width: view.width * density, height: view.height * density });
  Object.assign(canvas.style, { width: `${view.width}px`, height: `${view.height}px` });
  const brush = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  brush.scale(density, density);
  brush.font = "600 12px system-ui, sans-serif";
  const widths = view.rows.slice(0, 2000).map((row) => brush.measureText(row.name).width + 8 * Math.min(row.indent, 4));
  view.left = Math.min(Math.max(0, ...widths) + 20, view.width / 3);
  draw();
}

/**
 * @param {number} from A place on the axis.
 * @param {number} length
 */
function show(from, length) {
  const end = placeOf(data.horizon);
  const begin = placeOf(data.origin);
  const fitting = Math.min(Math.max(length, end / 1e7), end - begin);
  view.from = Math.min(Math.max(from, begin), end - fitting);
  view.to = view.from + fitting;
  element("tip").hidden = true;
  redraw();
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} margin On either side, as a share.
 */
function showTimes(from, to, margin = 0) {
  const length = placeOf(to) - placeOf(from) || (placeOf(data.horizon) - placeOf(data.origin)) / 10;
  show(placeOf(from) - margin * length, (1 + 2 * margin) * length);
}

/**
 * @param {number} factor
 * @param {number} around The place that stays where it is.
 */
function zoom(factor, around = (view.from + view.to) / 2) {
  const length = Math.max((view.to - view.from) / factor, placeOf(data.horizon) / 1e7);
  show(around - ((around - view.from) / (view.to - view.from)) * length, length);
}

/**
 * @param {string} id
 * @param {boolean} isPressed
 */
function press(id, isPressed) {
  element(id).setAttribute("aria-pressed", String(isPressed));
}

function describePick() {
  const toLeave = "Click elsewhere, or press Escape, to show all.";
  if (view.followed) return `Following ${lotName(view.followed)}. ${toLeave}`;
  const toGoOn = view.byMachine ? " Click other work to see whose it is." : "";
  if (view.order) return `Its chain is outlined: the pieces that came last to each kit.${toGoOn}`;
  return view.showsCritical ? `The ${critical.size} operations that set the makespan.` : HINT;
}

/**
 * Makes one thing stand out, or nothing: the part of an operation, a job with its chain, or the critical path.
 * @param {{followed?: Operation, job?: number, showsCritical?: boolean}} what
 */
function pick({ followed, job, showsCritical = false }) {
  const changesRows = view.order !== null || job !== undefined;
  Object.assign(view, { followed: followed ?? null, order: job === undefined ? null : orderOf(job), showsCritical });
  press("critical", showsCritical);
  element("status").textContent = describePick();
  element("whole-order").hidden = !followed;
  if (changesRows) {
    fillPanel();
    arrange(view.byMachine);
    const { release = 0, completed = data.horizon, due = null } = view.order?.job ?? {};
    showTimes(Math.max(release, data.origin), Math.max(completed, data.origin, Math.min(due ?? 0, data.horizon)), 0.03);
    document.dispatchEvent(new Event("orderchange"));
  }
  redraw();
}

/** @param {boolean} byMachine */
function arrange(byMachine) {
  view.byMachine = byMachine;
  if (view.order) view.rows = byMachine ? orderRows(view.order, poolRows) : productRows([view.order.index]);
  else view.rows = byMachine ? machineRows(poolRows) : productRows([...data.jobs.keys()]);
  press("by-machine", byMachine);
  press("by-product", !byMachine);
  element("status").textContent = describePick();
  scroller.scrollTop = 0;
  fillLegend();
  fit();
}

function switchClosedTime() {
  const [from, to] = [view.from, view.to].map(timeOf);
  hideClosed(!closedTime.isHidden);
  press("hide-closed", closedTime.isHidden);
  fillLegend();
  showTimes(from, to);
}

/** @param {boolean} byLateness */
function switchColours(byLateness) {
  view.byLateness = byLateness;
  press("by-lateness", byLateness);
  fillLegend();
  redraw();
}
