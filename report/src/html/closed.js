// The time axis with or without closed time. A place on the axis is a time less all hidden time before it.
"use strict";
/* global data, firstReaching */
/* exported closedTime, placeOf, timeOf, hideClosed */

/**
 * The time that lies in both lists, each of which is in order.
 * @param {Span[]} one
 * @param {Span[]} other
 */
function inBoth(one, other) {
  /** @type {Span[]} */
  const common = [];
  let next = 0;
  for (const [from, to] of one) {
    while (next < other.length && other[next][1] <= from) next++;
    for (let i = next; i < other.length && other[i][0] < to; i++) {
      common.push([Math.max(from, other[i][0]), Math.min(to, other[i][1])]);
    }
  }
  return common;
}

/** When every machine on shifts is closed. One furnace that never stops must not keep all the nights in view. */
function findClosedTime() {
  const onShifts = data.lanes.filter((lane) => lane.shifts);
  const lanes = onShifts.length > 0 ? onShifts : data.lanes;
  const spans = lanes.length > 0 ? lanes.map((lane) => lane.closed).reduce(inBoth) : [];
  let hidden = 0;
  const gaps = spans.map(([from, to]) => {
    const place = from - hidden;
    hidden += to - from;
    return { from, to, place };
  });
  return { gaps: hidden < data.horizon - data.origin ? gaps : [], coversAll: lanes.length === data.lanes.length, isHidden: false };
}

const closedTime = findClosedTime();

/** @param {boolean} isHidden */
function hideClosed(isHidden) {
  closedTime.isHidden = isHidden;
  document.body.classList.toggle("hides-closed", isHidden);
}

/** @param {number} time */
function placeOf(time) {
  if (!closedTime.isHidden) return time;
  const gap = closedTime.gaps[firstReaching(closedTime.gaps, (gap) => gap.from, time) - 1];
  return gap ? gap.place + Math.max(0, time - gap.to) : time;
}

/**
 * At the place of a gap, this is the time at which the gap ends.
 * @param {number} place
 */
function timeOf(place) {
  if (!closedTime.isHidden) return place;
  const next = firstReaching(closedTime.gaps, (gap) => gap.place, place);
  const gap = closedTime.gaps[closedTime.gaps[next]?.place === place ? next : next - 1];
  return gap ? gap.to + (place - gap.place) : place;
}
