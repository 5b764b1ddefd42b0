// The page's life: it hears of the call, fetches the rows, and shows one of three views.
"use strict";

const byId = (id) => document.getElementById(id);
const viewButtons = [...document.querySelectorAll("[data-view]")];
const state = { capabilities: {}, context: {}, input: null, answer: null, result: null, table: null, view: null };

function setStatus(kind, lead, text) {
  byId("status").className = kind;
  byId("status").replaceChildren(element(kind ? "strong" : "span", lead), text);
}

function applyContext(change) {
  const { theme, locale = navigator.language, styles, containerDimensions = {} } = Object.assign(state.context, change);
  const root = document.documentElement;
  root.style.cssText = "";
  root.style.colorScheme = theme ?? "light dark";
  for (const [name, value] of Object.entries(styles?.variables ?? {})) {
    if (value) root.style.setProperty(name, value);
  }
  const { height, maxHeight } = containerDimensions;
  if (height) root.style.setProperty("--height", height + "px");
  root.style.setProperty("--max-height", (height ?? Math.min(maxHeight ?? Infinity, 600)) + "px");

  const chinese = locale.toLowerCase().startsWith("zh");
  root.lang = chinese ? locale : "en";
  words = chinese ? WORDS.zh : WORDS.en;
  viewButtons[0].textContent = words.chart;
  viewButtons[1].textContent = byId("table").ariaLabel = words.table;
  byId("filter").placeholder = byId("filter").ariaLabel = words.filter;
  byId("download").textContent = words.download;
  if (state.result) showResult();
}

/** Waits for the model's call to end, which leaves the vendor's rows in the server's cache. */
async function load() {
  const { input, answer } = state;
  const textOf = (reply) => reply.content?.find((block) => block.type === "text")?.text ?? "";
  if (!answer) return;
  if (answer.isError) return showFailure(textOf(answer));
  if (!input) return;
  try {
    const reply = await host.request("tools/call", { name: "show-rows", arguments: input });
    if (answer !== state.answer) return;
    if (reply.isError) return showFailure(textOf(reply));
    state.result = JSON.parse(textOf(reply));
  } catch (failure) {
    return showFailure(failure.message);
  }
  state.table = null;
  state.view = state.result.view;
  showResult();
}

function showFailure(message) {
  state.result = null;
  setStatus("error", words.error, message);
  byId("time").textContent = "";
  byId("toolbar").hidden = true;
  showView(state.input ? "sql" : null);
}

function showResult() {
  const { partial, cut, total, warnings, notes, columns, chart, readAt, zone } = state.result;
  const rows = columns[0].cells.length;
  const sentences = [cut ? words.firstRows(rows, total) : words.rows(rows), ...warnings, ...notes];
  setStatus(partial ? "partial" : "", partial ? words.partial : words.complete, sentences.join(" "));
  byId("time").textContent = words.readAt(readAt.slice(0, 16).replace("T", " "), zone === "Z" ? "UTC" : zone);
  byId("toolbar").hidden = false;
  viewButtons[0].hidden = !chart;
  byId("download").hidden = !state.capabilities.downloadFile || rows === 0;
  showView(state.view);
}

function showView(view) {
  state.view = view;
  for (const button of viewButtons) {
    button.ariaPressed = String(button.dataset.view === view);
    byId(button.dataset.view).hidden = button.dataset.view !== view;
  }
  byId("filter").hidden = view !== "table" || state.result.columns[0].cells.length === 0;
  byId("count").textContent = "";
  if (view === "chart") {
    const speak = (text) => (byId("spoken").textContent = text);
    const missing = drawChart(document.querySelector("canvas"), state.result, speak);
    byId("count").textContent = missing ? words.notDrawn(missing) : "";
  } else if (view === "table") {
    state.table ??= createTable(byId("table"), state.result.columns);
    if (byId("filter").value) filter();
  }
}

function filter() {
  const text = byId("filter").value;
  const count = state.table.filter(text);
  byId("count").textContent = text.trim() ? words.matching(count, state.result.columns[0].cells.length) : "";
}

/** The name says what the status line does, since the file goes on without it. */
async function download() {
  const title = byId("title").textContent.replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  const name = ([...title].slice(0, 60).join("") || "records").replaceAll(" ", "-") + (state.result.partial ? "-PARTIAL" : "");
  const resource = { uri: `file:///${name}.csv`, mimeType: "text/csv", text: csv(state.result.columns) };
  const outcome = await host.request("ui/download-file", { contents: [{ type: "resource", resource }] }).catch(() => ({ isError: true }));
  if (outcome.isError) byId("count").textContent = words.notSaved;
}

host.on("ui/notifications/host-context-changed", applyContext);
host.on("ui/notifications/tool-cancelled", () => setStatus("", "", words.cancelled));
host.on("ui/notifications/tool-input", ({ arguments: input = {} }) => {
  state.input = input;
  byId("title").textContent = byId("title").title = input.title ?? "";
  byId("title").hidden = !input.title;
  byId("sql").textContent = input.sql ?? "";
  load();
});
host.on("ui/notifications/tool-result", (answer) => {
  state.answer = answer;
  load();
});

viewButtons.forEach((button) => (button.onclick = () => showView(button.dataset.view)));
byId("filter").oninput = filter;
byId("download").onclick = download;

host
  .request("ui/initialize", {
    protocolVersion: "2026-01-26",
    appInfo: { name: "records-mcp", version: "1" },
    appCapabilities: { availableDisplayModes: ["inline"] },
  })
  .then(({ hostCapabilities, hostContext }) => {
    state.capabilities = hostCapabilities ?? {};
    applyContext(hostContext);
    setStatus("", "", words.loading);
    host.notify("ui/notifications/initialized");

    let width = document.body.clientWidth;
    new ResizeObserver(() => {
      host.notify("ui/notifications/size-changed", { height: Math.ceil(document.body.getBoundingClientRect().height) });
      // The width decides which way bars lie, and where the legend goes.
      if (width !== document.body.clientWidth && state.view === "chart") requestAnimationFrame(() => showView(state.view));
      width = document.body.clientWidth;
    }).observe(document.body);
  });
