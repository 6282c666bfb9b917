// The words around the chart: its legend, the tooltips, and the panel that says where one order's time went.
"use strict";
/* global closedTime, critical, data, describeFloor, element, loads, make, NOW, operations, showSpan, showTime,
   changeSigns, describeMove, showVerdict, stepName, view */
/* exported describeOperation, describeJob, fillLegend, fillPanel, lotName */

/** @param {Operation} operation */
function lotName(operation) {
  return `${data.jobs[operation.job].name} / ${data.parts[operation.part].name}`;
}

/** @param {Operation} operation */
function stepOf(operation) {
  const name = stepName(operation);
  return `sublot ${operation.sublot}, step ${operation.step}${name ? ` (${name})` : ""}`;
}

/** @param {Job} job */
function dueLine(job) {
  return job.due === null ? "" : `due ${job.deadline}: ${showVerdict(job)}`;
}

/** @param {Operation} operation */
function describeOperation(operation) {
  const { setupTime } = operation.load?.members[0] ?? operation;
  return [
    lotName(operation),
    `${stepOf(operation)}: ${operation.quantity} on ${data.lanes[operation.lane].name}`,
    setupTime > 0 ? `setup ${showSpan(setupTime)}, from ${showTime(operation.setupStart)}` : "no setup",
    `run ${showSpan(operation.runTime)}, from ${showTime(operation.start)} to ${showTime(operation.end)}`,
    dueLine(data.jobs[operation.job]),
    critical.has(operation) ? "on the critical path" : "",
    ...describeFloor(operation),
    ...describeMove(operation),
  ];
}

/** @param {Stage} stage */
function describeStage({ reason, operation, isRunning }) {
  if (!operation) return reason.phrase;
  const what = isRunning ? `${operation.quantity} on ${data.lanes[operation.lane].name}` : reason.phrase;
  return `${data.parts[operation.part].name}, ${stepOf(operation)}: ${what}`;
}

/**
 * @param {Job} job
 * @param {Stage} [stage] The one that is pointed at.
 */
function describeJob(job, stage) {
  const pointedAt = stage ? `${describeStage(stage)}, for ${showSpan(stage.to - stage.from)}` : "";
  return [job.name, pointedAt, `kitted ${showTime(job.kitted)}`, `completed ${showTime(job.completed)}`, dueLine(job)];
}

/**
 * @param {string} meaning
 * @param {{className?: string, sign?: string, style?: string}} look
 */
function legendEntry(meaning, { className = "", sign = "", style = "" }) {
  const swatch = make("i", sign);
  swatch.className = className;
  swatch.style.cssText = style;
  return make("li", swatch, meaning);
}

/** @param {Mark} mark */
function markEntry({ meaning, outline, alerts }) {
  const entry = legendEntry(meaning, {});
  const [picture, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  picture.setAttribute("viewBox", "0 0 14 14");
  path.setAttribute("d", `${alerts ? "M7 10" : "M5 6"}${outline}`);
  path.setAttribute("fill", alerts ? "#b2182b" : "#222");
  picture.append(path);
  entry.children[0].append(picture);
  return entry;
}

function floorLegend() {
  const { causes, marks, shades } = data.floor;
  const entries = marks.map(markEntry);
  if (view.byMachine) {
    const idle = new Map(causes.map(({ meaning, colour }) => [meaning, colour]));
    entries.push(...[...idle].map(([meaning, colour]) => legendEntry(meaning, { className: "idle", style: `background:${colour}` })));
    if (loads.length > 0) entries.push(legendEntry("a load, as high as it is full", { className: "load" }));
  }
  if (view.rows.some((row) => row.pool)) {
    entries.push(...["partly in use", "all in use"].map((meaning, index) => legendEntry(meaning, { style: `background:${shades[index]}` })));
  }
  if (data.origin > 0) entries.push(legendEntry(`now: ${showTime(data.origin)}`, { className: "now", style: `background:${NOW}` }));
  return entries;
}

function fillLegend() {
  const mostSeries = 40;
  const colours = view.byLateness
    ? data.bands.filter((band, index) => (view.order ? view.order.job.band === index : band.jobs > 0)).map((band) => [band.name, band.colours[0]])
    : (data.series.length <= mostSeries ? data.series : []).map((name, index) => [name, data.palette[index % data.palette.length][0]]);
  const jobs = view.rows.flatMap((row) => row.job ?? []);
  /** @type {[boolean, string, Parameters<typeof legendEntry>[1]][]} Whether it shows, its meaning, and its look. */
  const signs = [
    [operations.some((operation) => operation.setupTime > 0), "setup", { className: "setup" }],
    [view.order !== null && view.byMachine, "other work", { style: "background:#d7e3f1" }],
    [view.rows.some((row) => (row.lane ?? row.pool)?.closed.length), "closed", { className: "closed" }],
    [view.rows.some((row) => row.lane?.broken.length), "broken down", { className: "broken" }],
    [view.order !== null, "its chain waits", { sign: "╍" }],
    [view.rows.some((row) => row.arrives !== undefined), "arrives", { sign: "●", style: "color:#009e73" }],
    [jobs.length > 0, "kitted", { sign: "◇" }],
    [jobs.some((job) => job.completed > job.assembly), "assembly", { style: "background:#555" }],
    [jobs.some((job) => job.due !== null && job.completed <= job.due), "due", { sign: "▼" }],
    [jobs.some((job) => job.due !== null && job.completed > job.due), "due, and missed", { sign: "▼", style: "color:#b2182b" }],
    ...changeSigns(),
  ];
  const entries = colours.map(([name, colour]) => legendEntry(name, { style: `background:${colour}` }));
  entries.push(...signs.filter(([shows]) => shows).map(([, meaning, look]) => legendEntry(meaning, look)));
  entries.push(...floorLegend());
  if (closedTime.isHidden && !closedTime.coversAll) {
    entries.push(make("li", "Machines without shifts may work in the time that is hidden."));
  }
  element("legend").replaceChildren(...entries);
}

/** @param {Stage} stage */
function chainRow(stage) {
  const times = [showTime(stage.from), showTime(stage.to), showSpan(stage.to - stage.from)];
  const cells = times.map((text) => Object.assign(make("td", text), { className: "number" }));
  return make("tr", ...cells, make("td", describeStage(stage)));
}

function fillPanel() {
  const order = view.order;
  element("panel").hidden = !order;
  element("chain").hidden = !order;
  if (!order) return;
  const { job, chain } = order;
  const flowTime = job.completed - job.release;
  element("panel-title").textContent = job.due === null ? job.name : `${job.name} is ${showVerdict(job)}`;
  const due = job.due === null ? "" : `, due ${job.deadline}`;
  element("panel-dates").textContent =
    `Released ${showTime(job.release)}${due}, completed ${showTime(job.completed)}. That is ${showSpan(flowTime)} in all:`;

  const spent = job.spent.map(([reason, time]) => ({ ...data.reasons[reason], time }));
  element("panel-bar").replaceChildren(...spent.map(({ phrase, colour, time }) => {
    const bar = Object.assign(make("span"), { title: `${phrase}: ${showSpan(time)}` });
    bar.style.cssText = `flex:${time / flowTime} 0 0;background:${colour}`;
    return bar;
  }));
  element("panel-spent").replaceChildren(...spent.map(({ phrase, colour, time }) =>
    legendEntry(`${phrase}: ${showSpan(time)}`, { style: `background:${colour}` })));
  element("chain-rows").replaceChildren(...chain.map(chainRow));
}
