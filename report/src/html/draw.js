// Paints the rows and the stretch of time in view, and nothing else, so that size costs little.
"use strict";
/* global data, critical, element, firstReaching, machineRows, marks */
/* exported AXIS, canvas, view, draw, xOf, timeAt */

const AXIS = 24;
const INK = "#222";
const LATE = "#b2182b";
const FONT = "system-ui, sans-serif";

const canvas = /** @type {HTMLCanvasElement} */ (element("gantt"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

const view = {
  rows: machineRows(),
  rowHeight: 24,
  from: 0,
  to: data.horizon,
  /** The pixels of rows that are scrolled away. */
  top: 0,
  left: 0,
  width: 0,
  height: 0,
  /** @type {Operation | null} Its part is followed through the shop. */
  followed: null,
  showsCritical: false,
};

/** @param {number} time */
function xOf(time) {
  return view.left + ((time - view.from) / (view.to - view.from)) * (view.width - view.left - 12);
}

/** @param {number} x */
function timeAt(x) {
  return view.from + ((x - view.left) / (view.width - view.left - 12)) * (view.to - view.from);
}

/**
 * @param {string} colour
 * @param {string} path
 * @param {number} size
 */
function hatching(colour, path, size) {
  const tile = Object.assign(document.createElement("canvas"), { width: size, height: size });
  const brush = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  Object.assign(brush, { fillStyle: "#fff", strokeStyle: colour }).fillRect(0, 0, size, size);
  brush.stroke(new Path2D(path));
  return pen.createPattern(tile, "repeat") ?? colour;
}

const SETUP = hatching("#333", "M-1 1l2-2M0 4l4-4M3 5l2-2", 4);
const BROKEN = hatching(LATE, "M0 0l6 6M0 6l6-6", 6);

/**
 * The left edge and width of a stretch, cut to the view.
 * @param {number} from
 * @param {number} to
 */
function extent(from, to) {
  const left = Math.max(xOf(from), view.left - 2);
  return [left, Math.min(xOf(to), view.width + 2) - left];
}

/**
 * @param {Span[]} spans
 * @param {number} y
 * @param {number} height
 */
function paintSpans(spans, y, height) {
  for (let i = firstReaching(spans, (span) => span[1], view.from); i < spans.length && spans[i][0] <= view.to; i++) {
    const [left, width] = extent(...spans[i]);
    pen.fillRect(left, y, width, height);
  }
}

/** @param {Operation} operation */
function standsOut(operation) {
  if (view.followed) return operation.job === view.followed.job && operation.part === view.followed.part;
  return !view.showsCritical || critical.has(operation);
}

/**
 * The longest stretch of an operation's run in view that no gap interrupts.
 * @param {Operation} operation
 * @param {Span[]} gaps
 */
function roomForLabel(operation, gaps) {
  let [best, from] = [[0, 0], operation.start];
  for (let i = firstReaching(gaps, (gap) => gap[1], from); from < operation.end; i++) {
    const room = extent(from, Math.min(gaps[i]?.[0] ?? Infinity, operation.end));
    if (room[1] > best[1]) best = room;
    from = gaps[i]?.[1] ?? Infinity;
  }
  return best;
}

/**
 * @param {Operation} operation
 * @param {Row} row
 * @param {number} y
 */
function paintLabel(operation, row, y) {
  const [part, [left, width]] = [data.parts[operation.part], roomForLabel(operation, row.lane?.closed ?? [])];
  const name = row.lane ? part.name : data.lanes[operation.lane].name;
  const wishes = part.quantity > 1 ? [`${name} ${operation.quantity}`, String(operation.quantity)] : [name];
  const text = wishes.find((wish) => pen.measureText(wish).width + 4 <= width);
  pen.fillStyle = data.palette[part.series % data.palette.length][1];
  if (text) pen.fillText(text, left + width / 2, y + view.rowHeight / 2 + 1);
}

/**
 * @param {Row} row
 * @param {number} y
 * @returns {number} How many operations it drew.
 */
function paintOperations(row, y) {
  const [inset, isPicking] = [view.rowHeight / 8, view.followed !== null || view.showsCritical];
  const [top, height] = [y + inset, view.rowHeight - 2 * inset];
  const first = firstReaching(row.operations, (operation) => operation.end, view.from);
  const wide = [];
  let next = first;
  for (; next < row.operations.length && row.operations[next].setupStart <= view.to; next++) {
    const operation = row.operations[next];
    const [[left, width], isPicked] = [extent(operation.start, operation.end), standsOut(operation)];
    const [setupLeft, setupWidth] = extent(operation.setupStart, operation.start);
    pen.globalAlpha = isPicked ? 1 : 0.18;
    if (setupWidth > 0.2) {
      pen.fillStyle = setupWidth > 2 ? SETUP : "#999";
      pen.fillRect(setupLeft, top, setupWidth, height);
    }
    pen.fillStyle = data.palette[data.parts[operation.part].series % data.palette.length][0];
    if (width >= 0) pen.fillRect(left, top, width > 4 ? width - 1 : Math.max(width, 0.6), height);
    if (isPicking && isPicked) pen.strokeRect(setupLeft, top, Math.max(extent(operation.setupStart, operation.end)[1], 1), height);
    if (isPicked && width > 10 && view.rowHeight >= 14) wide.push(operation);
  }
  pen.globalAlpha = 1;
  if (row.lane) {
    pen.fillStyle = BROKEN;
    paintSpans(row.lane.broken, top, height);
    pen.fillStyle = "rgb(224 224 224 / 88%)";
    paintSpans(row.lane.closed, y, view.rowHeight);
  }
  for (const operation of wide) paintLabel(operation, row, y);
  return next - first;
}

/**
 * @param {Job} job
 * @param {number} y
 */
function paintJob(job, y) {
  const middle = y + view.rowHeight / 2;
  pen.fillStyle = "#999";
  paintSpans([[job.release, job.completed]], middle, 1);
  pen.fillStyle = "#555";
  paintSpans([[job.assembly, job.completed]], y + view.rowHeight / 4, view.rowHeight / 2);
  const kit = new Path2D(`M${xOf(job.kitted)} ${middle - 6}l5 6-5 6-5-6z`);
  pen.fillStyle = "#fff";
  pen.fill(kit);
  pen.stroke(kit);
  if (job.due === null) return;
  pen.fillStyle = job.completed > job.due ? LATE : INK;
  pen.fill(new Path2D(`M${xOf(job.due)} ${middle}l-6-9h12zm-.5 0h1v9h-1z`));
}

/** Joins the operations of each followed sublot, step by step. */
function paintJourney() {
  /** @type {[Operation, number][]} */
  const stops = view.rows.flatMap((row, index) => row.operations.filter(standsOut).map(
    (operation) => /** @type {[Operation, number]} */ ([operation, AXIS + (index + 0.5) * view.rowHeight - view.top]),
  ));
  stops.sort(([a], [b]) => a.sublot - b.sublot || a.step - b.step);
  pen.beginPath();
  stops.forEach(([operation, y], index) => {
    if (operation.step === 1) return;
    pen.moveTo(xOf(stops[index - 1][0].end), stops[index - 1][1]);
    pen.lineTo(xOf(operation.setupStart), y);
  });
  pen.stroke();
}

/**
 * @param {Row} row
 * @param {number} y
 */
function paintName(row, y) {
  const left = 6 + 8 * Math.min(row.indent, 4);
  pen.font = `${row.job ? "600 " : ""}${Math.min(12, view.rowHeight)}px ${FONT}`;
  const letters = [...row.name].slice(0, 80);
  let text = letters.join("");
  while (letters.length > 0 && pen.measureText(text).width > view.left - left - 8) {
    letters.pop();
    text = `${letters.join("")}…`;
  }
  pen.fillText(text, left, y + view.rowHeight / 2 + 1);
}

function draw() {
  const axis = marks(view.from, view.to, (view.width - view.left) / 85);
  const first = Math.floor(view.top / view.rowHeight);
  const rows = view.rows.slice(first, first + Math.ceil(view.height / view.rowHeight) + 1);
  /** @param {number} index */
  const yOf = (index) => AXIS + (first + index) * view.rowHeight - view.top;
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 1.2, textAlign: "center", textBaseline: "middle" });
  pen.font = `11px ${FONT}`;
  pen.fillRect(0, 0, view.width, view.height);
  pen.fillStyle = "#e4e4e4";
  for (const [time] of axis) pen.fillRect(Math.round(xOf(time)), AXIS, 1, view.height);

  let drawn = 0;
  rows.forEach((row, index) => {
    drawn += paintOperations(row, yOf(index));
    if (row.job) paintJob(row.job, yOf(index));
  });
  if (view.followed) paintJourney();

  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, view.left - 5, view.height);
  Object.assign(pen, { fillStyle: INK, textAlign: "left" });
  rows.forEach((row, index) => paintName(row, yOf(index)));
  pen.fillStyle = "#f3f5f7";
  pen.fillRect(0, 0, view.width, AXIS);
  Object.assign(pen, { fillStyle: INK, textAlign: "center", font: `11px ${FONT}` });
  for (const [time, label] of axis) {
    // A day's name stands over its own hours, and not astride the midnight before it.
    const half = pen.measureText(label).width / 2;
    const centre = xOf(time) + (/^\p{L}/u.test(label) ? half + 3 : 0);
    if (centre + half <= view.width) pen.fillText(label, centre, AXIS / 2 + 1);
  }
  canvas.dataset.drawn = String(drawn);
}
