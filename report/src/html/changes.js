// The frozen span, the operations that have moved since the previous plan, and where orders were to end.
"use strict";
/* global data, inView, operations, paintSpans, pen, showTime, standsOut, view, xOf */
/* exported paintFrozenSpan, paintMoved, paintOldCompletion, describeMove, changeSigns */

/** @typedef {{frozen: number | null, moved: [number, string][], before: [number, number][]}} Changes */

const FROZEN = "#dcedf9";
const CHANGED = "#7b2d8e";

const moves = new Map(data.changes.moved.map(([index, note]) => [operations[index], note]));
const oldCompletions = new Map(data.changes.before.map(([index, time]) => [data.jobs[index], time]));

/** @type {RowLayer} */
function paintFrozenSpan(_, y) {
  if (data.changes.frozen === null) return;
  pen.fillStyle = FROZEN;
  paintSpans([[data.origin, data.changes.frozen]], y, view.rowHeight);
}

/**
 * A line below each, which leaves its colour and its label as they are.
 * @type {RowLayer}
 */
function paintMoved(row, y) {
  if (moves.size === 0) return;
  pen.fillStyle = CHANGED;
  const moved = inView(row).filter((operation) => moves.has(operation) && standsOut(operation));
  for (const { setupStart, end } of moved) paintSpans([[setupStart, end]], y + (view.rowHeight * 7) / 8, Math.max(1.5, view.rowHeight / 10));
}

/** @type {RowLayer} */
function paintOldCompletion({ job }, y) {
  const before = job && oldCompletions.get(job);
  if (!job || before === undefined) return;
  const line = y + view.rowHeight * 0.8;
  pen.fillStyle = CHANGED;
  paintSpans([[Math.min(before, job.completed), Math.max(before, job.completed)]], line - 0.5, 1);
  pen.fill(new Path2D(`M${xOf(before) - 3} ${line}a3 3 0 1 0 0-.1z`));
}

/**
 * What an operation's tooltip adds.
 * @param {Operation} operation
 */
function describeMove(operation) {
  const note = moves.get(operation);
  return note ? [note] : [];
}

/** @returns {[boolean, string, {className?: string, sign?: string, style?: string}][]} For the legend. */
function changeSigns() {
  const { frozen } = data.changes;
  return [
    [frozen !== null, `frozen until ${showTime(frozen ?? 0)}`, { style: `background:${FROZEN}` }],
    [moves.size > 0, "changed machine, size or order", { sign: "▁", style: `color:${CHANGED}` }],
    [view.rows.some(({ job }) => job && oldCompletions.has(job)), "was to be complete", { sign: "•", style: `color:${CHANGED}` }],
  ];
}
