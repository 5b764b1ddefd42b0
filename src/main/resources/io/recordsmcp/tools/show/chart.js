// Charts. Every mark knows its row, so that labels and tooltips give the server's text.
"use strict";

const COLOURS = [
  "#3b7dd8", "#ec8a2c", "#2fa37c", "#d9534f", "#9068d0", "#c9a417", "#2aa9c4", "#d967a8", "#9c6b4e", "#80878f",
  "#9cc0f0", "#f7c48e", "#92d6bc", "#f0a5a2", "#c7b2ea", "#e6d67e", "#97dbe8", "#efb5d6", "#cdae9b", "#c0c4c9",
];
const MOST_SLICES = 10;

/** Draws the chart, and tells how many values it had no place for. */
function drawChart(canvas, { chart, columns }, speak) {
  Chart.getChart(canvas)?.destroy();
  const style = getComputedStyle(document.body);
  const faint = getComputedStyle(document.querySelector("footer")).color;
  const line = getComputedStyle(document.querySelector("#filter")).borderTopColor;
  Object.assign(Chart.defaults, { color: faint, borderColor: line, locale: "en-US" });
  Chart.defaults.font.family = style.fontFamily;

  const x = columns[chart.x];
  const plot = {
    ...chart,
    columns,
    x,
    labels: cellTexts(x).map((text) => text ?? "NULL"),
    narrow: document.body.clientWidth < 480,
    background: style.backgroundColor,
  };
  const { type, data, options, height } = chart.type === "pie" ? pie(plot) : onAxes(plot);
  canvas.parentElement.style.setProperty("--chart-height", (height ?? 320) + "px");
  const drawn = new Chart(canvas, {
    type,
    data,
    options: Chart.helpers.merge(
      {
        animation: false,
        maintainAspectRatio: false,
        plugins: {
          legend: { position: "bottom", labels: { boxWidth: 10, boxHeight: 10, padding: 14 } },
          tooltip: { padding: 8, boxPadding: 4, backgroundColor: "rgba(24, 24, 27, 0.94)" },
        },
      },
      options,
    ),
  });
  followKeys(drawn, speak);
  canvas.ariaLabel = `${chart.y.map((y) => columns[y].name).join(", ")} / ${x.name}. ${words.chartKeys}`;
  const values = data.datasets.flatMap((dataset) => dataset.marks).filter((mark) => mark && mark.y !== null);
  return x.cells.length * chart.y.length - values.reduce((sum, mark) => sum + (mark.rows ?? 1), 0);
}

function clip(text, most) {
  const letters = [...text.slice(0, 4 * most).replace(/\s+/g, " ")];
  if (textWidth(letters.join("")) <= most) return letters.join("");
  while (textWidth(letters.join("")) >= most) letters.pop();
  return letters.join("") + "…";
}

function mark(plot, column, row) {
  const cell = column.cells[row];
  const text = cell && column.kind === "number" ? withCommas(cell) : cell;
  return { row, y: position("number", cell), label: plot.labels[row], text: text ?? "NULL" };
}

const markOf = (item) => item.dataset.marks[item.dataIndex];

/** One series for each column of y and each value of the series column. */
function seriesOf(plot) {
  const names = plot.series === undefined ? plot.labels.map(() => "") : cellTexts(plot.columns[plot.series]);
  const groups = new Map();
  names.forEach((name, row) => (groups.get(name) ?? groups.set(name, []).get(name)).push(row));
  return plot.y.flatMap((y) =>
    [...groups].map(([name, rows]) => {
      const column = plot.columns[y];
      const group = plot.series === undefined ? [] : [name ?? "NULL"];
      const label = [...group, ...(plot.y.length > 1 || !group.length ? [column.name] : [])].join(" · ");
      return { label: clip(label, 40), column, marks: rows.map((row) => mark(plot, column, row)) };
    }),
  );
}

/** Gives each label a place. One that a series repeats gets another, so no row hides a row. */
function placeInCategories(plot, series) {
  const places = new Map();
  for (const { marks } of series) {
    const seen = new Map();
    for (const mark of marks) {
      const cell = plot.x.cells[mark.row];
      seen.set(cell, (seen.get(cell) ?? 0) + 1);
      mark.place = JSON.stringify([cell, seen.get(cell)]);
      places.set(mark.place, Math.min(mark.row, places.get(mark.place) ?? Infinity));
    }
  }
  const compare = comparator(plot.x);
  const isNull = (row) => plot.x.cells[row] === null;
  const inTime = (a, b) => (isNull(a) || isNull(b) ? isNull(a) - isNull(b) : compare(a, b));
  const byTime = plot.x.isPeriod && (plot.type === "line" || plot.series !== undefined);
  const order = [...places].sort(([, a], [, b]) => (byTime && inTime(a, b)) || a - b);
  for (const one of series) {
    const marks = new Map(one.marks.map((mark) => [mark.place, mark]));
    one.marks = order.map(([place]) => marks.get(place));
    one.data = one.marks.map((mark) => mark?.y ?? null);
  }
  return order.map(([, row]) => plot.labels[row]);
}

function placeOnScale(plot, series) {
  for (const one of series) {
    one.marks = one.marks
      .map((mark) => ({ ...mark, x: position(plot.x.kind, plot.x.cells[mark.row]) }))
      .filter((mark) => mark.x !== null)
      .sort((a, b) => a.x - b.x);
    one.data = one.marks.map(({ x, y }) => ({ x, y }));
  }
}

/** Ticks stand at times that the rows have, so they need no calendar and no zone. */
function periodScale(series) {
  const labels = new Map(series.flatMap(({ marks }) => marks.map((mark) => [mark.x, mark.label])));
  const times = [...labels.keys()].sort((a, b) => a - b);
  const span = times.at(-1) - times[0];
  const shorten = (label) => (span > 20 * 86_400_000 ? label.slice(0, 10) : label.slice(0, 19));
  return {
    bounds: "data",
    grid: { drawOnChartArea: false },
    ticks: { autoSkip: false, maxRotation: 0, callback: (time) => shorten(labels.get(time) ?? "") },
    afterBuildTicks(scale) {
      const room = 7 * shorten(labels.get(times[0]) ?? "").length + 28;
      const gap = (span * room) / Math.max(room, scale.chart.width - 80);
      scale.ticks = [];
      for (const value of times) {
        if (!scale.ticks.length || value - scale.ticks.at(-1).value >= gap) scale.ticks.push({ value });
      }
    },
  };
}

function valueScale(plot, columns, side) {
  const whole = columns.every(({ cells }) => cells.every((cell) => !cell?.includes(".")));
  return {
    type: "linear",
    position: side,
    beginAtZero: plot.type === "bar",
    border: { display: false },
    grid: { drawTicks: false },
    ticks: { padding: 8, maxTicksLimit: plot.narrow && ["top", "bottom"].includes(side) ? 3 : 7, maxRotation: 0, precision: whole ? 0 : undefined },
    title: { display: columns.length === 1, text: clip(columns[0].name, 40) },
  };
}

/** Bars, lines and points. */
function onAxes(plot) {
  const series = seriesOf(plot);
  // A month written as 202612 is no distance from 202701.
  const isCode = plot.x.isPeriod && plot.x.kind === "number" && plot.labels.some((label) => label.length > 4);
  const continuous = plot.type === "scatter" || (plot.type === "line" && !isCode && ["time", "number"].includes(plot.x.kind));
  const labels = continuous ? placeOnScale(plot, series) : placeInCategories(plot, series);
  const crowded = labels?.some((label) => textWidth(label) * 7 * labels.length > document.body.clientWidth - 100);
  const sideways = plot.type === "bar" && crowded && labels.length <= 30 && !plot.x.isPeriod;

  let along = {
    type: "category",
    offset: true,
    grid: { display: false },
    ticks: { autoSkipPadding: sideways ? 0 : 12, maxRotation: plot.x.isPeriod ? 0 : 45, callback: (index) => clip(labels[index], plot.narrow ? 19 : 28) },
  };
  if (continuous) {
    along = plot.x.isPeriod ? { type: "linear", ...periodScale(series) } : valueScale(plot, [plot.x], "bottom");
  }
  along.title = { display: !sideways, text: clip(plot.x.name, 40) };

  // On one scale, a count beside a sum of money would lie flat.
  const measures = plot.y.map((y) => plot.columns[y]);
  const sizes = measures.map(({ cells }) => Math.max(...cells.map((cell) => Math.abs(position("number", cell)))));
  const apart = measures.length === 2 && Math.min(...sizes) > 0 && Math.max(...sizes) > 20 * Math.min(...sizes);
  const [first, second] = sideways ? ["y", "x"] : ["x", "y"];
  const scales = { [first]: along, [second]: valueScale(plot, apart ? [measures[0]] : measures, sideways ? "bottom" : "left") };
  if (apart) {
    scales[second + "2"] = { ...valueScale(plot, [measures[1]], sideways ? "top" : "right"), grid: { display: false } };
  }

  const datasets = series.map(({ label, marks, data, column }, index) => ({
    label,
    marks,
    data,
    [second + "AxisID"]: apart && column === measures[1] ? second + "2" : second,
    backgroundColor: COLOURS[index] + (plot.type === "scatter" ? "b3" : ""),
    borderColor: COLOURS[index],
    borderWidth: plot.type === "line" ? 2 : 0,
    borderRadius: 3,
    maxBarThickness: 56,
    clip: 8,
    // A value between two gaps has no line to show it.
    pointRadius: ({ dataIndex: at }) => {
      const alone = [marks[at - 1], marks[at + 1]].every((near) => (near?.y ?? null) === null);
      return plot.type === "scatter" || marks.length <= 40 || alone ? 3.5 : 0;
    },
  }));
  const callbacks = {
    title: ([item]) => (item ? clip(markOf(item).label, plot.narrow ? 40 : 80) : ""),
    label: (item) => `${item.dataset.label}: ${markOf(item).text}`,
  };
  return {
    type: plot.type,
    data: { labels, datasets },
    height: sideways ? Math.max(160, 70 + labels.length * (16 + 10 * series.length)) : undefined,
    options: {
      indexAxis: first,
      scales,
      interaction: { mode: continuous ? "nearest" : "index", axis: plot.type === "scatter" ? "xy" : first, intersect: false },
      plugins: { legend: { display: series.length > 1 || plot.series !== undefined }, tooltip: { filter: markOf, callbacks } },
    },
  };
}

/** The smallest of many slices become one, which says how many it holds. */
function pie(plot) {
  const column = plot.columns[plot.y[0]];
  const sum = (marks) => marks.reduce((total, { y }) => total + y, 0);
  const marks = plot.labels.map((_, row) => mark(plot, column, row)).filter(({ y }) => y !== null);
  marks.sort((a, b) => b.y - a.y);
  if (marks.length > MOST_SLICES) {
    const rest = marks.splice(MOST_SLICES - 1);
    marks.push({ y: sum(rest), rows: rest.length, label: words.others(rest.length), text: grouped(sum(rest)) });
  }
  const share = ({ y }) => ((100 * y) / (sum(marks) || 1)).toFixed(1) + "%";
  const callbacks = {
    title: ([item]) => clip(markOf(item).label, plot.narrow ? 40 : 80),
    label: (item) => `${clip(column.name, 40)}: ${markOf(item).text} (${share(markOf(item))})`,
  };
  return {
    type: "pie",
    data: {
      labels: marks.map((mark) => `${clip(mark.label, 28)}  ${share(mark)}`),
      datasets: [{ marks, data: marks.map(({ y }) => y), backgroundColor: COLOURS, borderColor: plot.background }],
    },
    options: {
      layout: { padding: { x: plot.narrow ? 0 : document.body.clientWidth / 10, y: 10 } },
      plugins: { legend: { position: plot.narrow ? "bottom" : "right", onClick: null }, tooltip: { callbacks } },
    },
  };
}

/** The arrow keys move the tooltip from mark to mark. */
function followKeys(chart, speak) {
  const stops = chart.data.datasets.flatMap(({ marks }, datasetIndex) =>
    marks.flatMap((mark, index) => (mark && mark.y !== null ? [{ datasetIndex, index }] : [])),
  );
  let at = -1;
  const point = (active) => {
    chart.setActiveElements(active);
    chart.tooltip.setActiveElements(active, { x: 0, y: 0 });
    chart.update();
  };
  chart.canvas.onblur = () => point([]);
  chart.canvas.onkeydown = (event) => {
    const next = { ArrowRight: at + 1, ArrowDown: at + 1, ArrowLeft: at - 1, ArrowUp: at - 1, Home: 0, End: stops.length - 1 }[event.key];
    if (!stops[next]) return;
    event.preventDefault();
    at = next;
    point([stops[at]]);
    speak([...chart.tooltip.title, ...chart.tooltip.body.flatMap(({ lines }) => lines)].join(", "));
  };
}
