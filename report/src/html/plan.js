// The schedule, and the rows that show it.
"use strict";
/* exported data, operations, critical, machineRows, productRows, element, firstReaching */

/**
 * @typedef {[number, number]} Span
 * @typedef {{name: string, closed: Span[], broken: Span[]}} Lane
 * @typedef {{name: string, product: number, quantity: number, series: number, depth: number}} Part
 * @typedef {{name: string, product: number, release: number, kitted: number, assembly: number,
 *   completed: number, due: number | null}} Job
 * @typedef {{horizon: number, clock: [number, number] | null, palette: [string, string][], series: string[],
 *   lanes: Lane[], parts: Part[], jobs: Job[], operations: [number[], number[]][], critical: number[]}} Data
 * @typedef {{lane: number, job: number, part: number, sublot: number, step: number, quantity: number,
 *   setupStart: number, start: number, end: number, setupTime: number, runTime: number}} Operation
 * @typedef {{name: string, indent: number, operations: Operation[], lane?: Lane, job?: Job}} Row
 *   Its operations never overlap, so they are in order by both start and end.
 */

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");

/** @type {Operation[]} */
const operations = data.operations.map(
  ([[lane, job, part, sublot, step, quantity], [setupStart, start, end, setupTime, runTime]]) =>
    ({ lane, job, part, sublot, step, quantity, setupStart, start, end, setupTime, runTime }),
);

const critical = new Set(data.critical.map((index) => operations[index]));

/** @returns {Row[]} A row for each unit, and then one for each product's kit and assembly. */
function machineRows() {
  /** @type {Row[]} */
  const rows = data.lanes.map((lane) => ({ name: lane.name, indent: 0, operations: [], lane }));
  for (const operation of operations) rows[operation.lane].operations.push(operation);
  const saySomething = data.jobs.some((job) => job.due !== null || job.completed > job.kitted);
  const jobs = saySomething && data.jobs.length <= 40 ? data.jobs : [];
  return rows.concat(jobs.map((job) => ({ name: job.name, indent: 0, operations: [], job })));
}

/** @returns {Row[]} Each product, then its parts, with as many rows as sublots of a part run at once. */
function productRows() {
  /** @type {Map<number, Operation[][]>[]} */
  const tracks = data.jobs.map(() => new Map());
  for (const operation of operations) {
    const ofPart = tracks[operation.job].get(operation.part) ?? [];
    tracks[operation.job].set(operation.part, ofPart);
    const free = ofPart.find((track) => track[track.length - 1].end <= operation.setupStart);
    if (free) free.push(operation);
    else ofPart.push([operation]);
  }
  return data.jobs.flatMap((job, index) => {
    const parts = [...tracks[index]].sort(([a], [b]) => a - b).flatMap(([part, ofPart]) =>
      ofPart.map((track, number) => ({
        name: number === 0 ? data.parts[part].name : "",
        indent: data.parts[part].depth + 1,
        operations: track,
      })));
    return [{ name: job.name, indent: 0, operations: [], job }, ...parts];
  });
}

/**
 * The index of the first item that ends at or after a time.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} end
 * @param {number} time
 */
function firstReaching(items, end, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (end(items[middle]) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
