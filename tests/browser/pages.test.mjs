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
  assert.equal(await page.locator("img").count(), 0);
});

for (const file of ["plant.html", "comparison.html", "study.html"]) {
  onPage(`${file} fits a narrow screen and has its charts`, file, async (page) => {
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
    assert.ok((await page.locator("svg").count()) > 0 && (await page.locator("tbody tr").count()) > 0);
  }, 380);
}
