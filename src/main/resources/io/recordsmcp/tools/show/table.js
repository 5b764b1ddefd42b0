// The table. Its rows are made once, and sorting and filtering only arrange them.
"use strict";

function createTable(container, columns) {
  const WIDEST = 44;
  const GROUP = 50;
  const texts = columns.map((column) => (column.kind === "number" ? alignedAmounts(column) : cellTexts(column)));
  const rows = texts[0].map((_, row) => row);
  const lines = [];
  const spellings = [...texts, ...columns.filter(({ kind }) => kind === "number").map(({ cells }) => cells)];
  const searched = rows.map((row) => spellings.map((cells) => cells[row] ?? "").join("\n").toLowerCase());
  const headers = columns.map(header);
  const table = element("table");
  const empty = element("p", words.noRows, "empty");
  let sorted = rows;
  let terms = [];

  function line(row) {
    const tr = element("tr");
    columns.forEach(({ kind }, column) => {
      const text = texts[column][row];
      tr.append(element("td", text ?? "NULL", text === null ? kind + " null" : kind));
    });
    return tr;
  }

  function header(column) {
    const th = element("th", "", column.kind);
    th.scope = "col";
    th.append(element("button", column.name));
    th.onclick = () => sort(column, th);
    return th;
  }

  /** Ascending, descending, then the statement's own order again. NULL stays last. */
  function sort(column, th) {
    const order = { null: "ascending", ascending: "descending" }[th.getAttribute("aria-sort")];
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    sorted = rows;
    if (order) {
      th.setAttribute("aria-sort", order);
      const compare = comparator(column);
      const filled = rows.filter((row) => column.cells[row] !== null);
      filled.sort(order === "ascending" ? compare : (a, b) => compare(b, a));
      sorted = filled.concat(rows.filter((row) => column.cells[row] === null));
    }
    arrange();
  }

  function arrange() {
    const shown = sorted.filter((row) => terms.every((term) => searched[row].includes(term)));
    [...table.tBodies].forEach((body) => body.remove());
    for (let first = 0; first < shown.length; first += GROUP) {
      const group = shown.slice(first, first + GROUP).map((row) => (lines[row] ??= line(row)));
      const body = element("tbody");
      body.style.setProperty("--rows", group.length);
      body.append(...group);
      table.append(body);
    }
    empty.hidden = shown.length > 0;
    container.scrollTop = 0;
    return shown.length;
  }

  const widths = columns.map(({ name }, column) => {
    const longest = texts[column].reduce((most, text) => Math.max(most, textWidth(text?.slice(0, WIDEST) ?? "NULL")), 0);
    return Math.min(WIDEST, Math.max(longest, textWidth(name) + 2)) + 4;
  });
  // With few columns, text wraps before a number is pushed out of a narrow view.
  const mayWrap = (column) => columns.length <= 3 && columns[column].kind === "text";
  const least = widths.map((width, column) => (mayWrap(column) ? Math.min(width, 16) : width));
  table.style.setProperty("--columns", widths.map((width, column) => `minmax(${least[column]}ch, ${width}fr)`).join(" "));
  table.style.setProperty("--least-width", least.reduce((sum, width) => sum + width) + "ch");
  table.createTHead().insertRow().append(...headers);
  container.replaceChildren(table, empty);
  arrange();

  return {
    /** Keeps the rows that hold every word, and tells how many those are. */
    filter(text) {
      terms = text.toLowerCase().split(/\s+/).filter(Boolean);
      return arrange();
    },
  };
}
