// Run by the Rust test `browser`, which writes the pages to the folder in PAGES.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(() => browser.close());

/** Opens a page, and afterwards checks that it neither complained nor asked for anything. */
function onPage(title, file, check, width = 1200) {
  test(title, async () => {
    const page = await browser.newPage({ viewport: { width, height: 1000 }, offline: true });
    const [address, trouble] = [pathToFileURL(join(process.env.PAGES, file)).href, []];
    page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("dialog", (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => request.url() === address || trouble.push(request.url()));
    await page.goto(address);
    await check(page);
    assert.deepEqual(trouble, []);
    await page.close();
  });
}

const result = (file) => JSON.parse(readFileSync(join(process.env.PAGES, file), "utf8"));
const settled = (page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
const drawn = async (page) => (await settled(page), Number(await page.getAttribute("#gantt", "data-drawn")));

/** A point near the top of a row's bars, clear of their labels, on the canvas and on the screen. */
async function point(page, row, time) {
  await page.locator("#viewport").scrollIntoViewIfNeeded();
  await settled(page);
  const [x, y] = await page.evaluate(`[xOf(${time}), AXIS + (${row} + 0.2) * view.rowHeight]`);
  const box = await page.locator("#gantt").boundingBox();
  return { x, y, screen: [box.x + x, box.y + y] };
}

async function colour(page, row, time) {
  await settled(page);
  const { x, y } = await point(page, row, time);
  return page.locator("#gantt").evaluate((canvas, at) => canvas.getContext("2d").getImageData(...at, 1, 1).data.slice(0, 3).join(), [x, y]);
}

const [INDIGO, WHITE] = ["51,34,136", "255,255,255"];

onPage("the pump's bars stand where they should", "pump.html", async (page) => {
  for (const [row, time, expected] of [[0, 4.5, INDIGO], [0, 9, INDIGO], [0, 12.5, WHITE], [1, 4.5, WHITE], [1, 9, INDIGO], [1, 13, INDIGO]]) {
    assert.equal(await colour(page, row, time), expected, `row ${row} at ${time}`);
  }
  assert.equal(await drawn(page), 4);
});

onPage("hover gives details", "pump.html", async (page) => {
  await page.mouse.move(...(await point(page, 1, 9)).screen);
  assert.match(await page.innerText("#tip"), /pump \/ shaft\nsublot 1, step 2: 2 on mill\nsetup 1, from 7\nrun 3, from 8 to 11/);
  await page.mouse.move(...(await point(page, 1, 3)).screen);
  assert.ok(await page.isHidden("#tip"));
});

onPage("a machine waits for the setter, whose row says where the setter is", "setter.html", async (page) => {
  await page.mouse.move(...(await point(page, 1, 15)).screen);
  assert.match(await page.innerText("#tip"), /m1 waits for setter\nfrom 0 to 30/);
  await page.mouse.move(...(await point(page, 2, 45)).screen);
  assert.match(await page.innerText("#tip"), /setter: 1 of 1 in use\nm1: 1 × J1 \/ p/);
  assert.notEqual(await colour(page, 2, 45), WHITE);
  assert.equal(await colour(page, 2, 73), WHITE);
});

onPage("a load is one block, with its last member on top", "load.html", async (page) => {
  assert.equal(await colour(page, 0, 13), "136,204,238");
  await page.mouse.move(...(await point(page, 0, 13)).screen);
  assert.match(await page.innerText("#tip"), /^J1 \/ p[^]*its load is 100% full:\n5 × J0 \/ p\n5 × J1 \/ p/);
});

onPage("the chart of a running shop begins at now, and stays there", "running.html", async (page) => {
  await page.click("#zoom-out");
  assert.deepEqual(await page.evaluate("[view.from, view.to]"), [100, 117]);
  await page.mouse.move(...(await point(page, 0, 103)).screen);
  assert.match(await page.innerText("#tip"), /\nrunning\nwhen the plan begins: 1 running step 1/);
  assert.match(await page.innerText("#legend"), /now: 100/);
});

onPage("the critical path fades the rest", "pump.html", async (page) => {
  await page.click("#critical");
  assert.equal(await colour(page, 1, 13), INDIGO);
  assert.notEqual(await colour(page, 1, 9), INDIGO);
});

onPage("every operation is drawn, by machine and by product, and zoom narrows the view", "plant.html", async (page) => {
  const all = result("plant.json").operations.length;
  assert.equal(await drawn(page), all);
  await page.click("#zoom-in");
  const zoomed = await drawn(page);
  assert.ok(zoomed > 0 && zoomed < all);
  await page.click("#zoom-all");
  await page.mouse.move(...(await point(page, 2, 500)).screen);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -600);
  await page.keyboard.up("Control");
  await page.waitForFunction((all) => document.getElementById("gantt").dataset.drawn < all, all);
  await page.click("#zoom-all");
  await page.setViewportSize({ width: 1200, height: 4000 });
  await page.click("#by-product");
  assert.equal(await drawn(page), all);
});

onPage("a click follows one part", "plant.html", async (page) => {
  const first = result("plant.json").operations.find((operation) => operation.machine === "saw");
  const before = await page.locator("#gantt").evaluate((canvas) => canvas.toDataURL());
  await page.mouse.click(...(await point(page, 0, (first.start + first.end) / 2)).screen);
  assert.match(await page.innerText("#status"), new RegExp(`Following ${first.product} / ${first.part}`));
  await settled(page);
  assert.notEqual(await page.locator("#gantt").evaluate((canvas) => canvas.toDataURL()), before);
  await page.keyboard.press("Escape");
  assert.doesNotMatch(await page.innerText("#status"), /Following/);
});

onPage("20,000 operations are all drawn", "large.html", async (page) => {
  const all = result("large.json").operations.length;
  assert.ok(all >= 20000);
  assert.equal(await drawn(page), all);
});

onPage("hostile names stay text", "hostile.html", async (page) => {
  assert.equal(await page.innerText("h1"), "</script><img src=x onerror=alert(1)>");
  await page.mouse.move(...(await point(page, 0, 5)).screen);
  assert.match(await page.innerText("#tip"), /^<\/script><img/);
  await page.click("#orders tbody tr");
  assert.equal(await page.innerText("#panel-title"), "</script><img src=x onerror=alert(1)>");
  assert.equal(await page.locator("img").count(), 0);
});

const plan = result("orders.json");
const lateNames = plan.late_orders.map((order) => order.name);
const column = (page, list, index) => page.locator(`#${list} tbody tr > :nth-child(${index})`).allInnerTexts();
const listed = (page) => column(page, "orders", 1);
const DAY = 1440;

onPage("300 orders: the first screen says how many are on time, the latest, and the bottleneck", "orders.html", async (page) => {
  const figures = await page.locator(".figures dd").allInnerTexts();
  const latest = `${Math.round((10 * plan.due_dates.most_late_by) / DAY) / 10} days`;
  assert.deepEqual(figures.slice(0, 4), [`${300 - lateNames.length} of 300`, `${lateNames.length}`, latest, plan.bottlenecks[0].machine]);
  assert.deepEqual((await listed(page)).slice(0, 10), lateNames.slice(0, 10));
  assert.ok((await page.locator("#orders tbody tr").first().boundingBox()).y < 700);
  assert.equal(await drawn(page), plan.operations.length);
});

onPage("300 orders: the list sorts by value, filters, and shows all on request", "orders.html", async (page) => {
  assert.equal((await listed(page)).length, 200);
  await page.click("#orders .more");
  await page.click("#orders th:has-text('completed')");
  const completed = new Map(plan.products.map((order) => [order.name, order.completed]));
  const rising = [...completed.values()].sort((a, b) => a - b);
  assert.deepEqual((await listed(page)).map((name) => completed.get(name)), rising);
  await page.click("#orders th:has-text('completed')");
  assert.deepEqual((await listed(page)).map((name) => completed.get(name)), rising.reverse());

  await page.selectOption("#order-filter", "late");
  assert.deepEqual((await listed(page)).sort(), lateNames.toSorted());
  await page.selectOption("#order-filter", "kind-material");
  const lacking = plan.late_orders.filter((order) => order.time.some((row) => row.cause === "material"));
  assert.deepEqual((await listed(page)).sort(), lacking.map((order) => order.name).sort());
  await page.click(".bands button:has-text('on time')");
  assert.equal((await listed(page)).length, 300 - lateNames.length);
  await page.locator("#machines tbody button").first().click();
  assert.equal((await listed(page)).length, plan.bottlenecks.find((machine) => machine.orders > 0).orders);
});

onPage("300 orders: the search narrows the lists and the chart, and Enter opens the order", "orders.html", async (page) => {
  await page.fill("#search", "so-0299");
  assert.deepEqual(await listed(page), ["SO-0299"]);
  const own = plan.operations.filter((operation) => operation.product === "SO-0299");
  assert.equal(await page.innerText("#found"), `1 order, ${own.length} operations`);
  await page.keyboard.press("Enter");
  assert.match(await page.innerText("#panel-title"), /^SO-0299 is /);
  await page.fill("#search", "harden");
  const hardened = plan.operations.filter((operation) => operation.step_name === "Harden");
  assert.match(await page.innerText("#found"), new RegExp(`, ${hardened.length} operations`));
  await page.fill("#search", "no such thing");
  assert.match(await page.innerText("#orders"), /0 of 300 rows match/);
});

onPage("300 orders: a click on an order shows its chain and where its time went", "orders.html", async (page) => {
  const order = plan.late_orders[0];
  await page.click("#orders tbody tr:first-child");
  assert.match(await page.innerText("#panel-title"), new RegExp(`^${order.name} is late by`));
  const spent = await page.locator("#panel-spent li").allInnerTexts();
  assert.equal(spent.length, order.time.length);
  order.time.forEach((row, index) => assert.ok(spent[index].includes(row.machine ?? row.part ?? row.cause), spent[index]));
  const units = new Set(plan.operations.filter((row) => row.product === order.name).map((row) => `${row.machine} ${row.unit}`));
  assert.equal(await page.evaluate("view.rows.length"), 1 + units.size);
  assert.ok((await page.locator("#gantt").boundingBox()).y < 500);
  const ends = await page.evaluate("[view.order.chain[0].from, view.order.chain.at(-1).to]");
  assert.deepEqual(ends, [0, plan.products[order.product].completed]);

  await page.click("#next-order");
  assert.match(await page.innerText("#panel-title"), new RegExp(`^${lateNames[1]} `));
  await page.keyboard.press("Escape");
  assert.ok(await page.isHidden("#panel"));
  assert.equal(await drawn(page), plan.operations.length);
});

onPage("300 orders: bars are coloured by lateness, and a day of the load leads to them", "orders.html", async (page) => {
  const [onTime, latest] = ["107,163,207", "117,11,22"];
  const row = await page.evaluate("data.lanes.findIndex((lane) => lane.name === 'furnace')");
  const lateness = new Map(plan.products.map((order) => [order.name, order.lateness]));
  for (const [from, to, expected] of [[-Infinity, 0, onTime], [7 * DAY, Infinity, latest]]) {
    const hardening = plan.operations.find(({ machine, product }) =>
      machine === "furnace" && lateness.get(product) > from && lateness.get(product) <= to);
    const middle = (hardening.start + hardening.end) / 2;
    const day = plan.periods.findIndex((period) => period.to > middle);
    await page.locator("#machines tbody tr:first-child .strip i").nth(day).click();
    assert.deepEqual(await page.evaluate("[view.from, view.to]"), [plan.periods[day].from, Math.min(plan.periods[day].to, await page.evaluate("data.horizon"))]);
    assert.equal(await colour(page, row, middle), expected);
  }
  await page.click("#by-lateness");
  assert.doesNotMatch(await page.innerText("#legend"), /on time/);
});

onPage("300 orders: hiding closed time joins Friday evening to Monday morning", "orders.html", async (page) => {
  const [fridayEvening, mondayMorning] = [4 * DAY + 16 * 60, 7 * DAY];
  const weekend = () => page.evaluate(`xOf(${mondayMorning}) - xOf(${fridayEvening})`);
  assert.ok((await weekend()) > 20);
  await page.click("#hide-closed");
  assert.equal(await weekend(), 0);
  assert.equal(await page.evaluate(`placeOf(${mondayMorning})`), 5 * 16 * 60);
  assert.equal(await drawn(page), plan.operations.length);
  assert.match(await page.innerText("#legend"), /without shifts may work/);
  const labels = await page.evaluate("marks(0, 7 * 16 * 60 - 1, 12).map(([, label]) => label)");
  assert.deepEqual(labels.filter((label) => !label.includes(":")), ["Tue 2 Mar", "Wed 3 Mar", "Thu 4 Mar", "Fri 5 Mar", "Mon 8 Mar", "Tue 9 Mar"]);
});

for (const file of ["plant.html", "orders.html", "comparison.html", "study.html"]) {
  onPage(`${file} fits a narrow screen and has its charts`, file, async (page) => {
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
    assert.ok((await page.locator("svg, canvas").count()) > 0 && (await page.locator("tbody tr").count()) > 0);
  }, 380);
}
