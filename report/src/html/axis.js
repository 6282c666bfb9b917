// Times in words, and the marks on the axis. Dates are kept in UTC, since the plan has no time zone.
"use strict";
/* global data */
/* exported showNumber, showTime, marks */

const DAY = 86400;
const STEPS = [1, 10, 60, 300, 900, 1800, 3600, 7200, 14400, 21600, 43200, DAY, 2 * DAY, 7 * DAY];

/** @param {number} value */
function showNumber(value) {
  return String(Number(value.toFixed(6)));
}

/** @param {Date} date */
function showDay(date) {
  return date.toUTCString().slice(0, 11).replace(/, 0?/, " ");
}

/** @param {number} time */
function showTime(time) {
  if (!data.clock) return showNumber(time);
  const date = new Date(Math.round((data.clock[0] + time * data.clock[1]) / 1000) * 1000);
  return Number.isNaN(date.getTime()) ? showNumber(time) : `${showDay(date)} ${date.toISOString().slice(11, 16)}`;
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} most
 * @returns {[number, string][]}
 */
function marks(from, to, most) {
  const [origin, scale] = data.clock ? [data.clock[0] / 1000, data.clock[1] / 1000] : [0, 1];
  const least = ((to - from) * scale) / Math.max(1, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = data.clock
    ? (STEPS.find((step) => step >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY)
    : ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
  /** @param {number} value */
  const label = (value) => {
    if (!data.clock) return showNumber(value);
    const date = new Date(value * 1000);
    if (step > 14 * DAY) return date.toISOString().slice(0, 10);
    return value % DAY === 0 ? showDay(date) : date.toISOString().slice(11, step < 60 ? 19 : 16);
  };
  const first = Math.ceil((origin + from * scale) / step);
  const count = Math.floor((origin + to * scale) / step) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step)
    .map((value) => [(value - origin) / scale, label(value)]);
}
