// Puts the chart together: its grid, its layers, the names of its rows and its axis.
"use strict";
/* global AXIS, FONT, INK, canvas, dayOf, inView, marks, paintArrival, paintBars, paintChain, paintDueLine, paintJob,
   paintJourney, paintLabels, paintLoadFrames, paintLoadLabels, paintMarks, paintNote, paintNow, paintPool, paintStandstills,
   paintFrozenSpan, paintMoved, paintOldCompletion, paintStops, pen, timeOf, view, xOf */
/* exported draw */

/** From the bottom up. Whatever else the chart is to show is one more entry in one of these. */
const ROW_LAYERS = [
  paintFrozenSpan, paintBars, paintMoved, paintLoadFrames, paintStandstills, paintPool, paintStops, paintLabels,
  paintLoadLabels, paintMarks, paintNote, paintArrival, paintJob, paintOldCompletion,
];
const CHART_LAYERS = [paintJourney, paintChain, paintDueLine, paintNow];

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

  for (const paint of ROW_LAYERS) rows.forEach((row, index) => paint(row, yOf(index)));
  for (const paint of CHART_LAYERS) paint();

  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, view.left - 5, view.height);
  Object.assign(pen, { fillStyle: INK, textAlign: "left" });
  rows.forEach((row, index) => paintName(row, yOf(index)));
  pen.fillStyle = "#f3f5f7";
  pen.fillRect(0, 0, view.width, AXIS);
  Object.assign(pen, { fillStyle: INK, textAlign: "center", font: `11px ${FONT}` });
  // Zoomed in to a few hours, no mark would name the day.
  const firstDay = dayOf(timeOf(view.from));
  const cornerEnd = firstDay ? pen.measureText(firstDay).width + 12 : 0;
  pen.fillText(firstDay, cornerEnd / 2, AXIS / 2 + 1);
  for (const [time, label] of axis) {
    // A day's name stands over its own hours, and not astride the midnight before it.
    const half = pen.measureText(label).width / 2;
    const centre = xOf(time) + (/^\p{L}/u.test(label) ? half + 3 : 0);
    if (centre - half >= cornerEnd && centre + half <= view.width) pen.fillText(label, centre, AXIS / 2 + 1);
  }
  canvas.dataset.drawn = String(rows.reduce((sum, row) => sum + inView(row).length, 0));
}
