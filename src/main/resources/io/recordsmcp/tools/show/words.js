// The page's own words. Caveats and errors come from the server, in English.
"use strict";

const grouped = (number) => number.toLocaleString("en-US");

const WORDS = {
  en: {
    chart: "Chart",
    table: "Table",
    filter: "Filter rows",
    download: "Download CSV",
    notSaved: "The file was not saved.",
    loading: "Reading…",
    cancelled: "The call was cancelled.",
    error: "Error: ",
    complete: "Complete: ",
    partial: "PARTIAL: ",
    noRows: "No rows",
    rows: (count) => `${grouped(count)} ${count === 1 ? "row" : "rows"}.`,
    firstRows: (count, total) =>
      `only the first ${grouped(count)}${total ? ` of ${grouped(total)}` : ""} rows are shown.`,
    matching: (count, all) => `${grouped(count)} of ${grouped(all)} rows match`,
    notDrawn: (count) => `Not drawn: ${grouped(count)} without a value`,
    others: (count) => `${grouped(count)} others`,
    readAt: (time, zone) => `Read at ${time} · ${zone} time`,
    chartKeys: "Use the arrow keys to read its values.",
  },
  zh: {
    chart: "图表",
    table: "表格",
    filter: "筛选",
    download: "下载 CSV",
    notSaved: "文件未保存。",
    loading: "正在读取…",
    cancelled: "调用已取消。",
    error: "出错：",
    complete: "完整：",
    partial: "不完整（PARTIAL）：",
    noRows: "没有数据",
    rows: (count) => `共 ${grouped(count)} 行。`,
    firstRows: (count, total) => `${total ? `共 ${grouped(total)} 行，` : ""}仅显示前 ${grouped(count)} 行。`,
    matching: (count, all) => `${grouped(all)} 行中有 ${grouped(count)} 行符合`,
    notDrawn: (count) => `${grouped(count)} 个空值未绘制`,
    others: (count) => `其他 ${grouped(count)} 项`,
    readAt: (time, zone) => `读取于 ${time} · 时区 ${zone}`,
    chartKeys: "可用方向键查看数值。",
  },
};

let words = WORDS.en;
