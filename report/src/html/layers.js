// The canvas, the view, and the layers that every chart has. Only what is in view is painted, so that size costs little.
"use strict";
/* global data, critical, element, firstReaching, placeOf, standstillsOf, stepName, timeOf */
/* exported AXIS, CLOSED, FONT, canvas, view, xOf, placeAt, timeAt, paintBars, paintStops, paintLabels, paintArrival, paintJob,
   paintJourney, paintChain, paintDueLine */

const AXIS = 24;
const INK = "#222";
const LATE = "#b2182b";
const CLOSED = "rgb(232 232 232 / 90%)";
/** Faded, it must still differ from the grey of closed time. */
const OTHER_ORDERS = "#1f66b0";
const FONT = "system-ui, sans-serif";

const canvas = /** @type {HTMLCanvasElement} */ (element("gantt"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

const view = {
  /** @type {Row[]} */
  rows: [],
  byMachine: true,
  byLateness: false,
  rowHeight: 24,
  /** From and to are places on the axis, which are times unless closed time is hidden. */
  from: data.origin,
  to: data.horizon,
  /** The pixels of rows that are scrolled away. */
  top: 0,
  left: 0,
  width: 0,
  height: 0,
  /** @type {Operation | null} Its part is followed through the shop. */
  followed: null,
  /** @type {Order | null} Its chain is shown. */
  order: null,
  showsCritical: false,
  /** @type {Set<Operation> | null} What the search has found. */
  found: null,
};

/** @param {number} time */
function xOf(time) {
  return view.left + ((placeOf(time) - view.from) / (view.to - view.from)) * (view.width - view.left - 12);
}

/** @param {number} x */
function placeAt(x) {
  return view.from + ((x - view.left) / (view.width - view.left - 12)) * (view.to - view.from);
}

/** @param {number} x */
function timeAt(x) {
  return timeOf(placeAt(x));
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
  const first = firstReaching(spans, (span) => placeOf(span[1]), view.from);
  for (let i = first; i < spans.length && placeOf(spans[i][0]) <= view.to; i++) {
    const [left, width] = extent(...spans[i]);
    pen.fillRect(left, y, width, height);
  }
}

/** @param {Operation} operation */
function standsOut(operation) {
  if (view.followed) return operation.job === view.followed.job && operation.part === view.followed.part;
  if (view.order) return operation.job === view.order.index;
  return view.showsCritical ? critical.has(operation) : (view.found?.has(operation) ?? true);
}

/** @param {Operation} operation One that stands out. */
function isOutlined(operation) {
  return view.order ? view.order.onChain.has(operation) : view.followed !== null || view.showsCritical;
}

/**
 * The fill of its bar, and the colour of a label on it.
 * @param {Operation} operation
 */
function coloursOf(operation) {
  if (view.byLateness) return data.bands[data.jobs[operation.job].band].colours;
  return data.palette[data.parts[operation.part].series % data.palette.length];
}

/**
 * The operations of a row that are in view.
 * @param {Row} row
 */
function inView(row) {
  const first = firstReaching(row.operations, (operation) => placeOf(operation.end), view.from);
  let next = first;
  while (next < row.operations.length && placeOf(row.operations[next].setupStart) <= view.to) next++;
  return row.operations.slice(first, next);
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

/** @param {Operation} operation */
function joinsLoad(operation) {
  return operation.load !== undefined && operation.load.members[0] !== operation;
}

/**
 * What a bar could say, the fullest first.
 * @param {Operation} operation
 * @param {Row} row
 */
function labelsOf(operation, row) {
  const part = data.parts[operation.part];
  const name = row.lane ? part.name : data.lanes[operation.lane].name;
  const labels = part.quantity > 1 ? [`${name} ${operation.quantity}`, String(operation.quantity)] : [name];
  if (stepName(operation)) labels.unshift(`${labels[0]}: ${stepName(operation)}`);
  if (!row.lane || !view.byLateness || view.order) return labels;
  // The colour no longer says whose bar it is, and a bare quantity says too little.
  const job = data.jobs[operation.job].name;
  return [`${job} ${labels[0]}`, job];
}

/**
 * Paints one kind of thing in one row, whose top is at `y`.
 * @typedef {(row: Row, y: number) => void} RowLayer
 */

/** @type {RowLayer} */
function paintBars(row, y) {
  const inset = view.rowHeight / 8;
  const [top, height] = [y + inset, view.rowHeight - 2 * inset];
  for (const operation of inView(row)) {
    const isPicked = standsOut(operation);
    const [left, width] = extent(operation.start, operation.end);
    const [setupLeft, setupWidth] = extent(operation.setupStart, operation.start);
    pen.globalAlpha = isPicked ? 1 : 0.18;
    const fill = isPicked || !view.order ? coloursOf(operation)[0] : OTHER_ORDERS;
    if (setupWidth > 0.2 && !(row.lane && joinsLoad(operation))) {
      // Hatching needs room, and without it a grey sliver before each bar would drown the colours.
      pen.fillStyle = setupWidth > 3 ? SETUP : fill;
      pen.fillRect(setupLeft, top, setupWidth, height);
    }
    pen.fillStyle = fill;
    // The members of a load fill its block from the bottom, as they fill the machine.
    const [below, share] = (row.lane && operation.layer) || [0, 1];
    const seam = share < 1 && share * height > 3 ? 0.6 : 0;
    const [layerTop, layerHeight] = [top + height * (1 - below - share) + seam, height * share - seam];
    if (width >= 0) pen.fillRect(left, layerTop, width > 4 ? width - 1 : Math.max(width, 0.6), layerHeight);
    if (isPicked && isOutlined(operation)) {
      pen.strokeRect(setupLeft, top, Math.max(extent(operation.setupStart, operation.end)[1], 1), height);
    }
  }
  pen.globalAlpha = 1;
}

/** @type {RowLayer} */
function paintStops({ lane }, y) {
  if (!lane) return;
  pen.fillStyle = BROKEN;
  paintSpans(lane.broken, y + view.rowHeight / 8, (view.rowHeight * 3) / 4);
  pen.fillStyle = CLOSED;
  paintSpans(lane.closed, y, view.rowHeight);
}

/**
 * When an operation's run does not show in a row, in order.
 * @param {Operation} operation
 * @param {Row} row
 * @returns {Span[]}
 */
function pausesOf(operation, { lane }) {
  if (!lane) return [];
  const standstills = standstillsOf.get(lane) ?? [];
  const [first, last] = [operation.start, operation.end].map((time) => firstReaching(standstills, ({ from }) => from, time));
  if (first === last) return lane.closed;
  // Both kinds may overlap, so the room before the first of either will do.
  const closes = lane.closed[firstReaching(lane.closed, (gap) => gap[0], operation.start)]?.[0] ?? Infinity;
  return [[Math.min(standstills[first].from, closes), Infinity]];
}

/** @type {RowLayer} */
function paintLabels(row, y) {
  if (view.rowHeight < 14) return;
  for (const operation of inView(row)) {
    if (extent(operation.start, operation.end)[1] <= 10 || !standsOut(operation) || (row.lane && operation.load)) continue;
    const [left, width] = roomForLabel(operation, pausesOf(operation, row));
    const text = labelsOf(operation, row).find((label) => pen.measureText(label).width + 4 <= width);
    pen.fillStyle = coloursOf(operation)[1];
    if (text) pen.fillText(text, left + width / 2, y + view.rowHeight / 2 + 1);
  }
}

/** @type {RowLayer} */
function paintArrival({ arrives }, y) {
  if (arrives === undefined) return;
  pen.fillStyle = "#009e73";
  pen.beginPath();
  pen.arc(xOf(arrives), y + view.rowHeight / 2, 4.5, 0, 2 * Math.PI);
  pen.fill();
}

/** @type {RowLayer} */
function paintJob({ job }, y) {
  if (!job) return;
  const middle = y + view.rowHeight / 2;
  pen.fillStyle = "#999";
  paintSpans([[job.release, job.completed]], middle, 1);
  pen.fillStyle = LATE;
  if (job.due !== null && job.completed > job.due) paintSpans([[job.due, job.completed]], middle - 1, 3);
  for (const { reason, from, to } of view.order?.chain ?? []) {
    const [left, width] = extent(from, to);
    pen.fillStyle = reason.colour;
    if (width > 0) pen.fillRect(left, y + view.rowHeight / 4, width, view.rowHeight / 2);
  }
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

/**
 * Those operations that pass a test, each with the height of the middle of its row.
 * @param {(operation: Operation) => boolean} test
 */
function heightsOf(test) {
  return new Map(view.rows.flatMap((row, index) =>
    row.operations.filter(test).map((operation) => [operation, AXIS + (index + 0.5) * view.rowHeight - view.top])));
}

/** Joins the operations of each followed sublot, step by step. */
function paintJourney() {
  if (!view.followed) return;
  const stops = [...heightsOf(standsOut)].sort(([a], [b]) => a.sublot - b.sublot || a.step - b.step);
  pen.beginPath();
  stops.forEach(([operation, y], index) => {
    if (stops[index - 1]?.[0].sublot !== operation.sublot) return;
    pen.moveTo(xOf(stops[index - 1][0].end), stops[index - 1][1]);
    pen.lineTo(xOf(operation.setupStart), y);
  });
  pen.stroke();
}

/** An order's chain: a thin line from unit to unit, and a dashed one along a unit while it waits there. */
function paintChain() {
  if (!view.order) return;
  const { chain, onChain } = view.order;
  const heights = heightsOf((operation) => onChain.has(operation));
  const [moves, waits] = [new Path2D(), new Path2D()];
  const orderHeight = AXIS + view.rowHeight / 2 - view.top;
  let previous;
  for (const { from, to, operation, isRunning } of chain) {
    const y = (operation && heights.get(operation)) ?? orderHeight;
    moves.moveTo(xOf(from), previous ?? y);
    moves.lineTo(xOf(from), y);
    const [left, width] = extent(from, to);
    if (operation && !isRunning && width > 0) waits.addPath(new Path2D(`M${left} ${y}h${width}`));
    previous = y;
  }
  pen.save();
  pen.stroke(moves);
  pen.lineWidth = 2;
  pen.setLineDash([5, 3]);
  pen.stroke(waits);
  pen.restore();
}

function paintDueLine() {
  const job = view.order?.job;
  if (!job || job.due === null) return;
  pen.fillStyle = job.completed > job.due ? LATE : INK;
  pen.fillRect(xOf(job.due) - 0.75, AXIS, 1.5, view.height);
}
