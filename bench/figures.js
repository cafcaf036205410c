// Statistics, and their setting in Markdown.

/** @type {(values: number[]) => number} */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(values: number[]) => number} */
export const mean = (values) => sum(values) / values.length;

/** @type {(values: number[]) => number} */
export const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Three significant digits, or the whole number where that has more.
 * @param {number} value
 */
export function figure(value) {
  if (!Number.isFinite(value)) return "-";
  return Math.abs(value) >= 1000 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));
}

/**
 * A table that also reads well in a terminal. Columns from `firstNumeric` on are set to the right.
 * @param {string[]} header
 * @param {(string | number)[][]} rows
 */
export function markdownTable(header, rows, firstNumeric = 1) {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
  const widths = header.map((title, i) => Math.max(3, title.length, ...cells.map((row) => row[i].length)));
  const rule = widths.map((width, i) => "-".repeat(width - 1) + (i < firstNumeric ? "-" : ":"));
  /** @type {(cell: string, i: number) => string} */
  const pad = (cell, i) => (i < firstNumeric ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  return [header, rule, ...cells].map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n");
}
