// Times in words, and the marks on the axis. Dates are kept in UTC, since the plan has no time zone.
"use strict";
/* global data, placeOf, timeOf */
/* exported dayOf, showSpan, showTime, showVerdict, marks */

const DAY = 86400;
const STEPS = [1, 10, 60, 300, 900, 1800, 3600, 7200, 14400, 21600, 43200, DAY, 2 * DAY, 7 * DAY];
/** Seconds count from a Thursday, and weeks from a Monday. */
const FIRST_MONDAY = 4 * DAY;
/** @type {[number, string][]} */
const UNITS = [[DAY, "days"], [3600, "h"], [60, "min"], [1, "s"]];

/** @param {number} value */
function showNumber(value) {
  return String(Number(value.toFixed(6)));
}

/** @param {number} length */
function showSpan(length) {
  if (!data.clock) return showNumber(length);
  const seconds = (length * data.clock[1]) / 1000;
  const unit = UNITS.find(([size]) => seconds >= size * 0.9999);
  if (!unit) return `${showNumber(seconds)} s`;
  return `${Math.round((10 * seconds) / unit[0]) / 10} ${unit[1]}`.replace(/^1 days/, "1 day");
}

/** @param {Job} job */
function showVerdict(job) {
  if (job.due === null) return "";
  if (job.completed > job.due) return `late by ${showSpan(job.completed - job.due)}`;
  return job.completed < job.due ? `on time, with ${showSpan(job.due - job.completed)} to spare` : "just on time";
}

/** @param {Date} date */
function showDay(date) {
  return date.toUTCString().slice(0, 11).replace(/, 0?/, " ");
}

/** @param {number} time */
function dateOf(time) {
  return data.clock && new Date(Math.round((data.clock[0] + time * data.clock[1]) / 1000) * 1000);
}

/** @param {number} time */
function dayOf(time) {
  const date = dateOf(time);
  return date ? showDay(date) : "";
}

/** @param {number} time */
function showTime(time) {
  const date = dateOf(time);
  return date && !Number.isNaN(date.getTime()) ? `${showDay(date)} ${date.toISOString().slice(11, 16)}` : showNumber(time);
}

/**
 * Round times between two places on the axis. One that is hidden moves on to where the shop opens.
 * @param {number} from
 * @param {number} to
 * @param {number} most
 * @returns {[number, string][]}
 */
function marks(from, to, most) {
  const [origin, scale] = data.clock ? [data.clock[0] / 1000 - FIRST_MONDAY, data.clock[1] / 1000] : [0, 1];
  const least = ((to - from) * scale) / Math.max(1, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = data.clock
    ? (STEPS.find((step) => step >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY)
    : ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;

  /** @type {[number, string][]} */
  const found = [];
  let previous = -Infinity;
  let index = Math.ceil((origin + timeOf(from) * scale) / step);
  // The first mark may be the last midnight, if nothing but hidden time has passed since.
  if (placeOf(((index - 1) * step - origin) / scale) >= from) index--;
  for (; placeOf((index * step - origin) / scale) <= to; index++) {
    const round = (index * step - origin) / scale;
    const time = Math.max(round, timeOf(placeOf(round)));
    if ((placeOf(time) - previous) * scale >= 0.85 * least) {
      found.push([time, markLabel(time, round, step)]);
      previous = placeOf(time);
    }
    // Steps of seconds must not walk through a whole weekend.
    index = Math.max(index, Math.floor((origin + time * scale) / step));
  }
  return found;
}

/**
 * @param {number} time Where the mark stands.
 * @param {number} round Where it would stand if no time were hidden.
 * @param {number} step In seconds.
 */
function markLabel(time, round, step) {
  const date = dateOf(time);
  if (!date) return showNumber(time);
  if (step > 14 * DAY) return date.toISOString().slice(0, 10);
  const opensDay = date.getTime() % (DAY * 1000) === 0 || step >= DAY || timeOf(placeOf(round) - 1e-6) < time - 1e-3;
  return opensDay ? showDay(date) : date.toISOString().slice(11, step < 60 ? 19 : 16);
}
