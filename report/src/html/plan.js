// The schedule, and the rows that show it.
"use strict";
/* exported data, operations, critical, machineRows, orderOf, orderRows, productRows, element, firstReaching, make, stepName */

/**
 * @typedef {[number, number]} Span
 * @typedef {{name: string, shifts: boolean, closed: Span[], broken: Span[]}} Lane
 * @typedef {{name: string, product: number, quantity: number, series: number, depth: number,
 *   steps: (string | null)[], arrives: number | null, progress: string | null}} Part
 * @typedef {{name: string, product: number, release: number, kitted: number, assembly: number,
 *   completed: number, due: number | null, deadline: string | null, band: number, spent: [number, number][],
 *   chain: [number, number, number, number | null, boolean][]}} Job
 * @typedef {{name: string, colours: [string, string], jobs: number}} Band
 * @typedef {{phrase: string, colour: string}} Reason
 * @typedef {{name: string, resource: string, count: number, closed: Span[], levels: [number, number, number][],
 *   bookings: [number, number, number, number][]}} Pool
 * @typedef {{phrase: string, meaning: string, colour: string}} Cause
 * @typedef {{meaning: string, outline: string, operations: [number, string][], alerts: boolean}} Mark
 * @typedef {{pools: Pool[], shades: [string, string], loads: {fill: string, members: [number, number][]}[],
 *   causes: Cause[], standstills: [number, number, number, number][], marks: Mark[]}} Floor
 * @typedef {{origin: number, horizon: number, clock: [number, number] | null, palette: [string, string][], series: string[],
 *   bands: Band[], reasons: Reason[], lanes: Lane[], parts: Part[], jobs: Job[],
 *   operations: [number[], number[]][], critical: number[], floor: Floor, changes: Changes}} Data
 * @typedef {{lane: number, job: number, part: number, sublot: number, step: number, quantity: number,
 *   setupStart: number, start: number, end: number, setupTime: number, runTime: number,
 *   load?: Load, layer?: Span, bookings?: Booking[], marks?: {mark: Mark, note: string}[]}} Operation
 * @typedef {{reason: Reason, from: number, to: number, operation: Operation | null, isRunning: boolean}} Stage
 * @typedef {{index: number, job: Job, chain: Stage[], onChain: Set<Operation | null>}} Order
 * @typedef {{name: string, indent: number, operations: Operation[], lane?: Lane, job?: Job, arrives?: number,
 *   pool?: Pool, bookings?: Booking[], note?: string}} Row
 *   Its operations overlap only as members of one load, so they are in order by both start and end.
 */

/**
 * Texts among the children stay text.
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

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

/** @param {Operation} operation */
function stepName(operation) {
  return data.parts[operation.part].steps[operation.step - 1] ?? "";
}

/**
 * @param {number} index Of a job.
 * @returns {Order}
 */
function orderOf(index) {
  const job = data.jobs[index];
  const chain = job.chain.map(([reason, from, to, operation, isRunning]) =>
    ({ reason: data.reasons[reason], from, to, operation: operation === null ? null : operations[operation], isRunning }));
  return { index, job, chain, onChain: new Set(chain.map((stage) => stage.operation)) };
}

/** @type {Row[]} */
const laneRows = data.lanes.map((lane) => ({ name: lane.name, indent: 0, operations: [], lane }));
/** @type {Operation[][]} */
const operationsOfJob = data.jobs.map(() => []);
for (const operation of operations) {
  laneRows[operation.lane].operations.push(operation);
  operationsOfJob[operation.job].push(operation);
}

/** @type {Map<number, number[]>} For each product, its parts that get a row even without operations: those bought or begun. */
const listedParts = new Map();
data.parts.forEach(({ product, arrives, progress }, part) => {
  if (arrives !== null || progress !== null) listedParts.set(product, [...(listedParts.get(product) ?? []), part]);
});

/**
 * @param {Job} job
 * @returns {Row}
 */
function jobRow(job) {
  return { name: job.name, indent: 0, operations: [], job };
}

/**
 * @param {Row[]} pools
 * @returns {Row[]} A row for each unit and each resource, and then one for each product's kit and assembly.
 */
function machineRows(pools) {
  const saySomething = data.jobs.some((job) => job.due !== null || job.completed > job.kitted);
  return laneRows.concat(pools, saySomething && data.jobs.length <= 20 ? data.jobs.map(jobRow) : []);
}

/**
 * @param {Order} order
 * @param {Row[]} pools
 * @returns {Row[]} The order, the units of its chain as it reaches them, and the other units and resources that work on it.
 */
function orderRows(order, pools) {
  const own = [...order.chain.flatMap((stage) => stage.operation ?? []), ...operationsOfJob[order.index]];
  const used = new Set(own.flatMap(({ bookings = [] }) => bookings.map((booking) => booking.pool)));
  const ownPools = pools.filter(({ pool }) => pool && used.has(pool));
  return [jobRow(order.job), ...new Set(own.map((operation) => laneRows[operation.lane])), ...ownPools];
}

/**
 * @param {number} index Of a job.
 * @returns {Row[]} For each of its parts, as many rows as sublots of it run at once.
 */
function partRows(index) {
  const job = data.jobs[index];
  /** @type {Map<number, Operation[][]>} */
  const tracks = new Map(listedParts.get(job.product)?.map((part) => [part, [[]]]));
  for (const operation of operationsOfJob[index]) {
    const ofPart = tracks.get(operation.part) ?? [];
    tracks.set(operation.part, ofPart);
    const free = ofPart.find((track) => (track[track.length - 1]?.end ?? 0) <= operation.setupStart);
    if (free) free.push(operation);
    else ofPart.push([operation]);
  }
  return [...tracks].sort(([a], [b]) => a - b).flatMap(([part, ofPart]) => {
    const { name, depth, arrives, progress } = data.parts[part];
    return ofPart.map((track, number) => ({
      name: number === 0 ? name : "",
      indent: depth + 1,
      operations: track,
      arrives: arrives === null ? undefined : Math.max(arrives, job.release, data.origin),
      note: track.length === 0 ? (progress ?? undefined) : undefined,
    }));
  });
}

/**
 * @param {number[]} jobs
 * @returns {Row[]} Each of these, and then its parts.
 */
function productRows(jobs) {
  return jobs.flatMap((index) => [jobRow(data.jobs[index]), ...partRows(index)]);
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
