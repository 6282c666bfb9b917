// The layers for loads, idle units, resources, marked operations and a running shop.
"use strict";
/* global AXIS, CLOSED, INK, LATE, data, extent, firstReaching, inView, labelsOf, paintSpans, pausesOf, pen, placeOf,
   roomForLabel, standsOut, standstillsOf, view, xOf */
/* exported paintLoadFrames, paintStandstills, paintPool, paintMarks, paintLoadLabels, paintNote, paintNow */

const NOW = "#0072b2";

/**
 * The loads of a unit's row that are in view.
 * @param {Row} row
 */
function loadsInView(row) {
  return row.lane ? new Set(inView(row).flatMap((operation) => operation.load ?? [])) : [];
}

/** @type {RowLayer} */
function paintLoadFrames(row, y) {
  pen.save();
  pen.lineWidth = 0.7;
  for (const { members } of loadsInView(row)) {
    const [left, width] = extent(members[0].start, members[0].end);
    pen.globalAlpha = members.some(standsOut) ? 1 : 0.18;
    if (width > 4) pen.strokeRect(left, y + view.rowHeight / 8, width - 1, (view.rowHeight * 3) / 4);
  }
  pen.restore();
}

/** @type {RowLayer} */
function paintStandstills({ lane }, y) {
  const standstills = (lane && standstillsOf.get(lane)) ?? [];
  const first = firstReaching(standstills, ({ to }) => placeOf(to), view.from);
  for (let i = first; i < standstills.length && placeOf(standstills[i].from) <= view.to; i++) {
    const { from, to, cause, operation } = standstills[i];
    const [left, width] = extent(from, to);
    // A pause lies within its operation, and so blanks that out first.
    pen.fillStyle = "#fff";
    if (operation.setupStart <= from && from < operation.end) pen.fillRect(left, y + view.rowHeight / 8, width, (view.rowHeight * 3) / 4);
    pen.fillStyle = cause.colour;
    pen.globalAlpha = view.order || standsOut(operation) ? 1 : 0.18;
    pen.fillRect(left, y + view.rowHeight * 0.39, width, view.rowHeight * 0.22);
    pen.globalAlpha = 1;
  }
}

/**
 * As high as the share of the resource that is in use.
 * @type {RowLayer}
 */
function paintPool({ pool }, y) {
  if (!pool) return;
  const first = firstReaching(pool.levels, (level) => placeOf(level[1]), view.from);
  for (let i = first; i < pool.levels.length && placeOf(pool.levels[i][0]) <= view.to; i++) {
    const [from, to, held] = pool.levels[i];
    const [left, width] = extent(from, to);
    const height = (view.rowHeight * 3 * held) / (4 * pool.count);
    pen.fillStyle = data.floor.shades[held < pool.count ? 0 : 1];
    pen.fillRect(left, y + (view.rowHeight * 7) / 8 - height, width, height);
  }
  pen.fillStyle = CLOSED;
  paintSpans(pool.closed, y, view.rowHeight);
}

/** @type {RowLayer} */
function paintMarks(row, y) {
  if (data.floor.marks.length === 0) return;
  pen.save();
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 1.6 });
  for (const operation of inView(row)) {
    for (const { mark } of operation.marks ?? []) {
      const [time, depth] = mark.alerts ? [operation.start, 7 / 8] : [operation.setupStart, 1 / 8];
      const outline = new Path2D(`M${xOf(time)} ${y + depth * view.rowHeight}${mark.outline}`);
      pen.fillStyle = mark.alerts ? LATE : INK;
      pen.stroke(outline);
      pen.fill(outline);
    }
  }
  pen.restore();
}

/**
 * A load has several colours, so its label stands on a ground of its own.
 * @type {RowLayer}
 */
function paintLoadLabels(row, y) {
  if (view.rowHeight < 14) return;
  for (const { fill, members } of loadsInView(row)) {
    const [left, width] = roomForLabel(members[0], pausesOf(members[0], row));
    const name = members.length > 1 ? `${members.length} sublots` : labelsOf(members[0], row)[0];
    // The members' colours must show on both sides.
    const text = [`${name}, ${fill}`, fill].find((label) => 1.4 * pen.measureText(label).width <= width);
    if (!text || !members.some(standsOut)) continue;
    const half = pen.measureText(text).width / 2 + 1;
    pen.fillStyle = "rgb(255 255 255 / 85%)";
    pen.fillRect(left + width / 2 - half, y + view.rowHeight / 2 - 5, 2 * half, 11);
    pen.fillStyle = INK;
    pen.fillText(text, left + width / 2, y + view.rowHeight / 2 + 1);
  }
}

/** @type {RowLayer} */
function paintNote({ note }, y) {
  if (!note) return;
  pen.fillStyle = "#555";
  pen.fillText(note, view.left + 8 + pen.measureText(note).width / 2, y + view.rowHeight / 2 + 1);
}

function paintNow() {
  if (data.origin === 0) return;
  pen.fillStyle = NOW;
  pen.fillRect(xOf(data.origin) - 2, AXIS, 2, view.height);
}
