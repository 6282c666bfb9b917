// Resources, loads, idle units and the marks on operations: their rows, and their words.
"use strict";
/* global data, operations, showTime */
/* exported poolRows, loads, standstillsOf, describeFloor, describePool, describeStandstill, memberAt */

/**
 * @typedef {{from: number, to: number, count: number, operation: Operation, pool: Pool}} Booking
 * @typedef {{from: number, to: number, cause: Cause, operation: Operation}} Standstill
 * @typedef {{fill: string, members: Operation[]}} Load
 */

/** @type {Load[]} Each member gets its load, and its layer of the block: what lies below it, and its own share. */
const loads = data.floor.loads.map(({ fill, members }) => {
  const load = { fill, members: members.map(([index]) => operations[index]) };
  let below = 0;
  for (const [index, share] of members) {
    Object.assign(operations[index], { load, layer: [below, share] });
    below += share;
  }
  return load;
});

/** @type {Row[]} A load's bookings count for each of its members. */
const poolRows = data.floor.pools.map((pool) => {
  const bookings = pool.bookings.map(([from, to, count, index]) => ({ from, to, count, operation: operations[index], pool }));
  for (const booking of bookings) {
    for (const holder of booking.operation.load?.members ?? [booking.operation]) (holder.bookings ??= []).push(booking);
  }
  return { name: pool.name, indent: 0, operations: [], pool, bookings };
});

for (const mark of data.floor.marks) {
  for (const [index, note] of mark.operations) (operations[index].marks ??= []).push({ mark, note });
}

/** @type {Map<Lane, Standstill[]>} In order of time. */
const standstillsOf = new Map(data.lanes.map((lane) => [lane, []]));
for (const [from, to, cause, index] of data.floor.standstills) {
  const operation = operations[index];
  standstillsOf.get(data.lanes[operation.lane])?.push({ from, to, cause: data.floor.causes[cause], operation });
}

/**
 * The member of an operation's load whose layer is at this share of the block's height, or else the topmost.
 * @param {Operation} operation
 * @param {number} height
 */
function memberAt(operation, height) {
  return operation.load?.members.filter(({ layer = [0, 1] }) => layer[0] <= Math.max(height, 0)).pop() ?? operation;
}

/**
 * At most a few lines, and then how many more there are.
 * @param {string[]} lines
 */
function firstFew(lines) {
  const most = 8;
  return lines.length > most ? [...lines.slice(0, most), `and ${lines.length - most} more`] : lines;
}

/** @param {Operation} operation */
function piecesOf({ job, part, quantity }) {
  return `${quantity} × ${data.jobs[job].name} / ${data.parts[part].name}`;
}

/**
 * What an operation's tooltip adds.
 * @param {Operation} operation
 */
function describeFloor(operation) {
  const { load, bookings = [], marks = [] } = operation;
  const names = new Set(bookings.map((booking) => booking.pool.resource));
  const progress = data.parts[operation.part].progress;
  const lines = marks.map(({ note }) => note);
  if (names.size > 0) lines.push(`with ${[...names].join(", ")}`);
  if (progress) lines.push(`when the plan begins: ${progress}`);
  if (load) lines.push(`its load is ${load.fill} full:`, ...firstFew(load.members.map(piecesOf)));
  return lines;
}

/**
 * @param {Row} row Of a resource.
 * @param {number} time
 */
function describePool({ pool, bookings = [] }, time) {
  if (!pool) return [];
  const held = bookings.filter(({ from, to }) => from <= time && time < to);
  const amount = Number(held.reduce((sum, { count }) => sum + count, 0).toFixed(6));
  const isAway = pool.closed.some(([from, to]) => from <= time && time < to);
  const holders = held.map(({ operation }) => `${data.lanes[operation.lane].name}: ${piecesOf(operation)}`);
  return [`${pool.resource}: ${isAway ? "off shift or away" : `${amount} of ${pool.count} in use`}`, ...firstFew(holders)];
}

/** @param {Standstill} standstill */
function describeStandstill({ from, to, cause, operation }) {
  return [`${data.lanes[operation.lane].name} ${cause.phrase}`, `from ${showTime(from)} to ${showTime(to)}`, piecesOf(operation)];
}
