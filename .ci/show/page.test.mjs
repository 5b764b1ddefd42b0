// Usage: node page.test.mjs JAR
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { shown, stop } from "./harness.mjs";

after(stop);

const scenario = (name, input, options, check) => test(name, () => shown(name, input, options, check));

const BY_MONTH = `SELECT strftime(inspected_at, '%Y-%m') AS month, site, sum(minutes) AS minutes
FROM demo.inspections JOIN demo.equipment ON equipment_code = code
GROUP BY ALL ORDER BY ALL`;
const BY_CATEGORY = "SELECT category, sum(price) AS price FROM demo.equipment GROUP BY ALL ORDER BY 2 DESC";
const HOSTILE = [
  "<img src=x onerror=alert(1)>",
  "</script><script>alert(2)</script>",
  "<b>bold</b> &amp; 'more'",
  '=HYPERLINK("x")',
  "__proto__",
];

scenario("readme", { title: "Inspection time by site", chart: "bar", sql: BY_MONTH }, {}, async (view) => {
  const { type, labels, series } = await view.chart();
  assert.equal(type, "bar");
  assert.deepEqual(labels, ["2026-10", "2026-11", "2026-12"]);
  assert.equal(Object.keys(series).length, 3);
  assert.equal(await view.text("#status"), "Complete: 9 rows.");
  await view.click("[data-view=sql]");
  assert.equal(await view.text("#sql"), BY_MONTH);
  await view.screenshot("-sql");
  await view.click("[data-view=table]");
  assert.deepEqual((await view.column(3)).map(Number).sort(), Object.values(series).flat().sort());
});

scenario("bar", { sql: "SELECT site, count(*) AS machines, sum(price) AS price FROM demo.equipment GROUP BY ALL" }, {}, async (view) => {
  const { type, series } = await view.chart();
  assert.equal(type, "bar");
  assert.equal(series.machines.reduce((sum, count) => sum + count), 16);
});

const WITH_GAP = `SELECT TIMESTAMPTZ '2026-11-01 16:30:00+00' + to_days(n::INT) AS "day",
  CASE WHEN n <> 7 THEN 20 + n * 7 % 11 END AS faults FROM range(30) days(n) WHERE n NOT IN (20, 21)`;

scenario("line", { title: "Faults a day", sql: WITH_GAP }, {}, async (view) => {
  const { type, series } = await view.chart();
  assert.equal(type, "line");
  assert.deepEqual(series.faults.slice(6, 9).map(({ y }) => y), [29, null, 21]);
  assert.match(await view.text("#count"), /Not drawn: 1 /);
  await view.frame.focus("canvas");
  await view.page.keyboard.press("ArrowRight");
  await view.page.keyboard.press("ArrowRight");
  assert.equal(await view.text("#spoken"), "2026-11-03 00:30, faults: 27");
  await view.screenshot("-tooltip");
});

scenario("pie", { chart: "pie", sql: "SELECT name, price FROM demo.equipment" }, {}, async (view) => {
  const { type, labels } = await view.chart();
  assert.equal(type, "pie");
  assert.equal(labels.length, 10);
  assert.match(labels.at(-1), /^7 others/);
});

scenario("scatter", { sql: "SELECT minutes, repair_cost, result FROM demo.inspections WHERE repair_cost > 0" }, {}, async (view) => {
  assert.equal((await view.chart()).type, "scatter");
});

const MANY = `SELECT 7000000000000000001 + n * 7 % 5000 AS id, '设备 Machine ' || n AS name,
  CASE WHEN n > 0 THEN (n % 97 - 40) * 1.25 END AS drift, TIMESTAMPTZ '2026-11-01 00:00:05+00' + to_minutes(n) AS seen
FROM range(5000) machines(n)`;

scenario("table", { title: "Machines", sql: MANY }, {}, async (view) => {
  const { keyboard } = view.page;
  assert.equal(await view.text("#status"), "Complete: 5,000 rows.");
  assert.ok(view.answer.length < 700, view.answer);
  assert.equal(await view.text("tbody tr"), "7000000000000000001设备 Machine 0NULL2026-11-01 08:00:05");

  await view.frame.focus("#table");
  await keyboard.press("End");
  await view.frame.waitForFunction(() => document.querySelector("tbody:last-child tr:last-child").getBoundingClientRect().top < innerHeight);
  assert.ok(await view.frame.$eval("#status", (status) => status.getBoundingClientRect().top >= 0));

  await keyboard.press("Tab");
  await keyboard.press("Enter");
  await keyboard.press("Enter");
  assert.deepEqual((await view.column(1)).slice(0, 2), ["7000000000000005000", "7000000000000004999"]);
  await view.click("th:nth-child(3) button");
  const drifts = await view.column(3);
  assert.deepEqual([drifts[0], drifts.at(-2), drifts.at(-1)], ["-50.00", "70.00", "NULL"]);

  await view.frame.type("#filter", "设备 e 4999");
  assert.equal(await view.text("#count"), "2 of 5,000 rows match");
  await view.screenshot("-filtered");
});

scenario("empty", { chart: "bar", sql: "SELECT name, price FROM demo.equipment WHERE site = 'north plant'" }, {}, async (view) => {
  assert.match(await view.text("#status"), /^Complete: 0 rows\./);
  assert.ok(await view.isVisible(".empty"));
});

scenario("error", { title: "Prices", sql: "SELECT name, prize FROM demo.equipment" }, {}, async (view) => {
  assert.equal(await view.text("#status.error"), "Error: " + view.answer);
  assert.match(view.answer, /price/);
});

scenario("partial", { sql: "SELECT day, amount FROM local.ambiguous" }, {}, async (view) => {
  assert.match(await view.text("#status.partial"), /^PARTIAL: 3 rows\..*date_order/);
  await view.click("#download");
  await view.page.waitForFunction(() => downloads.length);
  assert.equal(await view.page.evaluate(() => downloads[0].uri), "file:///records-PARTIAL.csv");
});

scenario("cut", { chart: "line", sql: "SELECT n, round(sin(n / 300) * n) AS swing FROM range(12345) steps(n)" }, {}, async (view) => {
  assert.equal(await view.text("#status.partial"), "PARTIAL: only the first 5,000 of 12,345 rows are shown.");
  assert.equal((await view.chart()).series.swing.length, 5000);
});

const hostileRows = HOSTILE.map((text, row) => `('${text.replaceAll("'", "''")}', ${row - 1})`).join();

scenario("hostile", { title: HOSTILE[0], sql: `FROM (VALUES ${hostileRows}) t("<i>label</i>", "<u>n</u>")` }, {}, async (view) => {
  assert.equal(await view.text("#title"), HOSTILE[0]);
  assert.deepEqual((await view.chart()).labels, HOSTILE);
  await view.frame.focus("canvas");
  await view.page.keyboard.press("ArrowRight");
  assert.deepEqual((await view.chart()).tooltip, [HOSTILE[0]]);
  await view.screenshot("-tooltip");
  await view.click("[data-view=table]");
  assert.deepEqual(await view.column(1), HOSTILE);
  assert.equal(await view.frame.$("body :is(img, b, i, u)"), null);
  await view.screenshot("-table");
  await view.click("#download");
  await view.page.waitForFunction(() => downloads.length);
  const lines = (await view.page.evaluate(() => downloads[0].text)).split("\r\n");
  assert.equal(lines[0], '\uFEFF"<i>label</i>","<u>n</u>"');
  assert.equal(lines[1], '"<img src=x onerror=alert(1)>",-1');
  assert.equal(lines[4], `"'=HYPERLINK(""x"")",2`);
});

scenario("dark", { title: "Value by category", sql: BY_CATEGORY }, { context: { theme: "dark" }, downloads: false }, async (view) => {
  const background = () => view.frame.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), "rgb(31, 31, 33)");
  assert.equal(await view.isVisible("#download"), false);
  await view.page.evaluate(() =>
    bridge.sendHostContextChange({ theme: "light", styles: { variables: { "--color-background-primary": "#faf9f5" } } }),
  );
  await view.frame.waitForFunction(() => document.documentElement.style.colorScheme === "light");
  assert.equal(await background(), "rgb(250, 249, 245)");
});

const IN_CHINESE = `SELECT name AS 设备, price AS 价格 FROM demo.equipment ORDER BY length(name) = strlen(name), price DESC LIMIT 8`;

scenario("narrow", { title: "价格最高的设备", sql: IN_CHINESE }, { width: 340, context: { locale: "zh-CN" } }, async (view) => {
  assert.equal(await view.text("#status"), "完整：共 8 行。");
  await view.click("[data-view=table]");
  await view.screenshot("-table");
});

const SMALL = { width: 340, context: { theme: "dark", containerDimensions: { maxHeight: 420 } } };

scenario("narrow-dark", { sql: "FROM demo.inspections, local.ambiguous" }, SMALL, async (view) => {
  assert.ok(await view.isVisible("#status.partial"));
  assert.equal(await view.frame.evaluate(() => document.documentElement.scrollHeight), 420);
});
