// Starts the jar and the browser, and joins them through host.mjs.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { buildSync } from "esbuild";
import puppeteer from "puppeteer-core";

// Makes the package unpack the libraries and the font that a bare machine lacks.
process.env.AWS_EXECUTION_ENV = "AWS_Lambda_nodejs22.x";
const { default: chromium } = await import("@sparticuz/chromium");

mkdirSync("files", { recursive: true });
writeFileSync("files/ambiguous.csv", "day,amount\n03/04/2024,5\n05/06/2024,7\n07/08/2024,6\n");
writeFileSync("config.yaml", "timezone: Asia/Shanghai\nsources: {demo: {type: demo}, local: {type: files, path: files}}");

const extensions = { "io.modelcontextprotocol/ui": { mimeTypes: ["text/html;profile=mcp-app"] } };
const client = new Client({ name: "browser", version: "1" }, { capabilities: { extensions } });
await client.connect(
  new StdioClientTransport({
    command: "java",
    args: ["-jar", process.argv[2], "stdio", "--config", "config.yaml"],
    env: { XDG_CACHE_HOME: resolve("cache") },
    stderr: "ignore",
  }),
);
const { tools } = await client.listTools();
const { contents } = await client.readResource({ uri: tools.find(({ name }) => name === "show")._meta.ui.resourceUri });
const host = buildSync({ entryPoints: ["host.mjs"], bundle: true, write: false }).outputFiles[0].text;

// The machine's own fonts, if it has any, come after the package's.
const executablePath = await chromium.executablePath();
writeFileSync(
  "fonts.conf",
  `<fontconfig><dir>${resolve("tmp/fonts")}</dir><include ignore_missing="yes">/etc/fonts/fonts.conf</include>
  <cachedir>${resolve("cache/fonts")}</cachedir></fontconfig>`,
);
const browser = await puppeteer.launch({
  executablePath,
  headless: "shell",
  env: { ...process.env, FONTCONFIG_FILE: resolve("fonts.conf"), XDG_CACHE_HOME: resolve("cache") },
  args: [
    ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
    ...["--disable-background-networking", "--disable-component-update"],
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ],
});

export async function stop() {
  await browser.close();
  await client.close();
}

/** Calls show, runs the checks on its page, and fails on any error, dialog or request in it. */
export async function shown(name, input, { width = 760, context = {}, downloads = true }, check) {
  const page = await browser.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => faults.push(request.url()));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  // Neither UTC nor the configured zone, so that a leak of the browser's zone shows.
  await page.emulateTimezone("America/Los_Angeles");
  await page.setViewport({ width, height: 700, deviceScaleFactor: 1.5 });
  await page.exposeFunction("callTool", (params) => client.callTool(params));
  await page.evaluate(host);
  const answer = await page.evaluate((call) => window.show(call), {
    html: contents[0].text,
    input,
    context: { theme: "light", locale: "en-US", ...context },
    capabilities: { serverTools: {}, ...(downloads && { downloadFile: {} }) },
  });

  const element = await page.$("iframe");
  const frame = await element.contentFrame();
  await frame.waitForSelector("main > :not([hidden])");
  const settle = async () => {
    await frame.waitForFunction(() => Math.abs(innerHeight - document.body.offsetHeight) <= 1);
    await frame.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  };
  const view = {
    page,
    frame,
    answer,
    settle,
    text: (selector) => frame.$eval(selector, (node) => node.textContent),
    isVisible: (selector) => frame.$eval(selector, (node) => node.checkVisibility()),
    column: (number) =>
      frame.evaluate((cells) => [...document.querySelectorAll(cells)].map((cell) => cell.textContent), `td:nth-child(${number})`),
    chart: () =>
      frame.evaluate(() => {
        const { config, data, tooltip } = Chart.getChart(document.querySelector("canvas"));
        const series = Object.fromEntries(data.datasets.map(({ label = "", data }) => [label, data]));
        return { type: config.type, labels: data.labels, series, tooltip: tooltip.title };
      }),
    async click(selector) {
      await frame.click(selector);
      await settle();
    },
    async screenshot(suffix = "") {
      await settle();
      await element.screenshot({ path: `screenshots/${name}${suffix}.png` });
    },
  };
  await view.screenshot();
  await check(view);
  assert.ok(await frame.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "The page is too wide");
  assert.deepEqual(faults, []);
  await page.close();
}
