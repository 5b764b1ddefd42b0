// A cell is the server's text, or null. It becomes a number only to be placed or compared.
"use strict";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)T([\d:.]+)(Z|[+-][\d:]+)?$/;
const collator = new Intl.Collator(["zh", "en"], { numeric: true });
const latin = (text) => (text.charCodeAt(0) < 0x2e80 ? 0 : 1);

/** Times come in the configured zone, which the footer names, so their offsets are dropped. */
function cellTexts({ kind, cells }, { shorten = true } = {}) {
  if (kind !== "time") return cells;
  const texts = cells.map((cell) => cell?.replace(ISO_TIME, "$1 $2") ?? null);
  const zeros = [" 00:00:00", ":00"].find((end) => texts.every((text) => text?.endsWith(end) ?? true));
  return shorten && zeros ? texts.map((text) => text?.slice(0, -zeros.length) ?? null) : texts;
}

const withCommas = (number) => number.replace(/\d+/, (digits) => grouped(BigInt(digits)));

/** Amounts get commas and a common number of places, so that they line up. No digit is dropped. */
function alignedAmounts({ cells, isPeriod }) {
  const placesOf = (cell) => /^-?\d+(?:\.(\d+))?$/.exec(cell)?.[1]?.length ?? 0;
  const places = Math.max(0, ...cells.map(placesOf));
  return cells.map((cell) => {
    if (isPeriod || !/^-?[\d.]+$/.test(cell)) return cell;
    const zeros = places > 4 ? "" : "0".repeat(places - placesOf(cell));
    return withCommas(cell) + (zeros && !cell.includes(".") ? "." : "") + zeros;
  });
}

/** Where a cell lies on an axis; null if nowhere. The browser's own zone plays no part. */
function position(kind, cell) {
  if (cell === null) return null;
  const zoneless = kind === "time" && ISO_TIME.test(cell) && !ISO_TIME.exec(cell)[3];
  const number = kind === "time" ? Date.parse(zoneless ? cell + "Z" : cell) : Number(cell);
  return Number.isFinite(number) ? number : null;
}

/** Compares the cells of two rows, neither null. Digits decide what a double cannot. */
function comparator({ kind, cells }) {
  if (kind === "text") return (a, b) => latin(cells[a]) - latin(cells[b]) || collator.compare(cells[a], cells[b]);
  const places = cells.map((cell) => position(kind, cell) ?? (cell?.startsWith("-") ? -Infinity : Infinity));
  const byDigits = (a, b) => (cells[a] > cells[b]) - (cells[a] < cells[b]);
  return (a, b) => places[a] - places[b] || (cells[a].startsWith("-") ? byDigits(b, a) : byDigits(a, b));
}

/** As query --output writes it: Excel reads it as UTF-8, and no text becomes a formula. */
function csv(columns) {
  const quoted = (text) => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  const fields = columns.map((column) =>
    cellTexts(column, { shorten: false }).map((text) => {
      if (text === null) return "";
      return column.kind !== "text" && Number.isFinite(Number(text)) ? text : quoted(text);
    }),
  );
  const lines = [columns.map(({ name }) => quoted(name)), ...fields[0].map((_, row) => fields.map((cells) => cells[row]))];
  return "\uFEFF" + lines.map((line) => line.join(",") + "\r\n").join("");
}

/** The only way that a record's text enters the document. */
function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** In the widths of a digit. Chinese counts double. */
function textWidth(text) {
  return text.length + (text.match(/[\u2e80-\ud7af\uff00-\uffef]/g)?.length ?? 0);
}
