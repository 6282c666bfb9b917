// Zoom, pan, hover and click.
"use strict";
/* global AXIS, canvas, critical, data, draw, element, firstReaching, machineRows, operations, productRows,
   showNumber, showTime, timeAt, view */

const scroller = element("viewport");
const tip = element("tip");
const HINT = "Hover for details, and click an operation to follow its part. Drag to pan; hold Ctrl and scroll to zoom.";
/** How far the pointer may move in a click, and miss a thin bar, in pixels. */
const SLACK = 3;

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
  view.rowHeight = forPrint ? Math.min(24, printHeight / view.rows.length) : view.rows.length > 40 ? 18 : 24;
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
  view.left = Math.min(Math.max(...widths) + 20, view.width / 3);
  draw();
}

/**
 * @param {number} from
 * @param {number} length
 */
function show(from, length) {
  view.from = Math.min(Math.max(from, 0), data.horizon - length);
  view.to = view.from + length;
  tip.hidden = true;
  redraw();
}

/**
 * @param {number} factor
 * @param {number} around The time that stays in place.
 */
function zoom(factor, around = (view.from + view.to) / 2) {
  const length = Math.min(Math.max((view.to - view.from) / factor, data.horizon / 1e7), data.horizon);
  show(around - ((around - view.from) / (view.to - view.from)) * length, length);
}

/** @param {MouseEvent} event */
function pointedAt(event) {
  const box = canvas.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  const row = x >= view.left - SLACK && y >= AXIS ? view.rows[Math.floor((y - AXIS + view.top) / view.rowHeight)] : undefined;
  const near = (/** @type {number} */ slack) => {
    const next = row?.operations[firstReaching(row.operations, (operation) => operation.end, timeAt(x - slack))];
    return next && next.setupStart <= timeAt(x + slack) ? next : undefined;
  };
  return { row, time: timeAt(x), operation: near(0) ?? near(SLACK) };
}

/** @param {Operation} operation */
function lotName(operation) {
  return `${data.jobs[operation.job].name} / ${data.parts[operation.part].name}`;
}

/** @param {Operation} operation */
function describeOperation(operation) {
  return [
    lotName(operation),
    `sublot ${operation.sublot}, step ${operation.step}: ${operation.quantity} on ${data.lanes[operation.lane].name}`,
    operation.setupTime > 0 ? `setup ${showNumber(operation.setupTime)}, from ${showTime(operation.setupStart)}` : "no setup",
    `run ${showNumber(operation.runTime)}, from ${showTime(operation.start)} to ${showTime(operation.end)}`,
    critical.has(operation) ? "on the critical path" : "",
  ];
}

/** @param {Job} job */
function describeJob(job) {
  const verdict = job.due !== null && job.completed > job.due ? `late by ${showNumber(job.completed - job.due)}` : "on time";
  return [job.name, `kitted ${showTime(job.kitted)}`, `completed ${showTime(job.completed)}`,
    job.due === null ? "" : `due ${showTime(job.due)}: ${verdict}`];
}

/** @param {MouseEvent} event */
function hover(event) {
  const { row, operation } = pointedAt(event);
  const lines = operation ? describeOperation(operation) : row?.job ? describeJob(row.job) : [];
  tip.textContent = lines.filter(Boolean).join("\n");
  tip.hidden = lines.length === 0;
  canvas.style.cursor = operation ? "pointer" : "grab";
  tip.style.left = "0";
  const below = event.clientY + 16;
  tip.style.top = `${below + tip.offsetHeight > window.innerHeight ? event.clientY - tip.offsetHeight - 8 : below}px`;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, window.innerWidth - tip.offsetWidth - 20))}px`;
}

/**
 * @param {Operation | null} followed
 * @param {boolean} showsCritical
 */
function pick(followed, showsCritical) {
  Object.assign(view, { followed, showsCritical });
  element("critical").setAttribute("aria-pressed", String(showsCritical));
  element("status").textContent = followed
    ? `Following ${lotName(followed)}. Click elsewhere, or press Escape, to show all.`
    : showsCritical ? `The ${critical.size} operations that set the makespan.` : HINT;
  redraw();
}

/** @param {boolean} byMachine */
function arrange(byMachine) {
  view.rows = byMachine ? machineRows() : productRows();
  element("by-machine").setAttribute("aria-pressed", String(byMachine));
  element("by-product").setAttribute("aria-pressed", String(!byMachine));
  scroller.scrollTop = 0;
  fit();
}

function fillLegend() {
  /** @type {[boolean, string, string, string, string][]} Whether it shows, its meaning, class, sign and style. */
  const entries = [
    [operations.some((operation) => operation.setupTime > 0), "setup", "setup", "", ""],
    [data.lanes.some((lane) => lane.closed.length > 0), "closed", "closed", "", ""],
    [data.lanes.some((lane) => lane.broken.length > 0), "broken down", "broken", "", ""],
    [true, "kitted", "", "◇", ""],
    [data.jobs.some((job) => job.completed > job.assembly), "assembly", "", "", "background:#555"],
    [data.jobs.some((job) => job.due !== null), "due", "", "▼", ""],
    [data.jobs.some((job) => job.due !== null && job.completed > job.due), "due, and missed", "", "▼", "color:#b2182b"],
  ];
  const series = data.series.length <= 40 ? data.series : [];
  series.forEach((name, index) =>
    entries.splice(index, 0, [true, name, "", "", `background:${data.palette[index % data.palette.length][0]}`]));
  for (const [, meaning, className, textContent, style] of entries.filter(([shows]) => shows)) {
    const sign = Object.assign(document.createElement("i"), { className, textContent });
    sign.style.cssText = style;
    element("legend").appendChild(document.createElement("li")).append(sign, meaning);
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
    show(drag.from - (timeAt(event.clientX) - timeAt(drag.x)), view.to - view.from);
  } else {
    hover(event);
  }
});
canvas.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    const { operation } = pointedAt(event);
    pick(operation && operation !== view.followed ? operation : null, false);
    hover(event);
  }
  drag = null;
});
canvas.addEventListener("pointercancel", () => { drag = null; });
canvas.addEventListener("mouseleave", () => { tip.hidden = true; });
canvas.addEventListener("dblclick", (event) => zoom(3, pointedAt(event).time));
canvas.addEventListener("wheel", (event) => {
  if (event.ctrlKey || event.metaKey) zoom(1.003 ** -event.deltaY, pointedAt(event).time);
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) show(timeAt(view.left + event.deltaX), view.to - view.from);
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
    Escape: () => pick(null, false),
  };
  keys[event.key]?.();
});
scroller.addEventListener("scroll", () => {
  view.top = scroller.scrollTop;
  redraw();
});
element("zoom-in").addEventListener("click", () => zoom(2));
element("zoom-out").addEventListener("click", () => zoom(0.5));
element("zoom-all").addEventListener("click", () => show(0, data.horizon));
element("by-machine").addEventListener("click", () => arrange(true));
element("by-product").addEventListener("click", () => arrange(false));
element("critical").addEventListener("click", () => pick(null, !view.showsCritical));

let isPrinting = false;
window.addEventListener("beforeprint", () => fit((isPrinting = true)));
window.addEventListener("afterprint", () => fit((isPrinting = false)));
window.addEventListener("resize", () => fit(isPrinting));
window.addEventListener("scroll", () => { tip.hidden = true; });

fillLegend();
pick(null, false);
fit();
