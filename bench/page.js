// Writes a part's results into the benchmarks page, between that part's markers.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename } from "node:path";
import { IkLinkError } from "#dist/base/errors.js";

/** @import { Section } from "./main.js" */

/**
 * The command and the hardware. Absolute paths say nothing to a reader, and are cut to their last name.
 * @param {string[]} args
 */
export function provenance(args) {
  const command = [
    "npm run bench --",
    ...args.map((arg) => arg.replace(/(^|=)(\/.*)/, (_, sign, path) => `${sign}.../${basename(path)}`)),
  ];
  const hardware = `${cpus().length} cores of ${cpus()[0]?.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  return `Measured by \`${command.join(" ")}\` on ${hardware}, ${process.platform} ${process.arch}, Node ${process.versions.node}.`;
}

/**
 * A chart goes into an SVG file named as the page is.
 * @param {string} page
 * @param {string} part
 * @param {Section} section
 */
export function writeSection(page, part, { text, chart }) {
  const [opening, closing] = [`<!-- ${part} -->`, `<!-- /${part} -->`];
  const content = readFileSync(page, "utf8");
  const [start, end] = [content.indexOf(opening), content.indexOf(closing)];
  if (start < 0 || end < start)
    throw new IkLinkError("FILE_ERROR", `${page} needs the lines ${opening} and ${closing}.`);
  const chartFile = `${page.replace(/\.md$/, "")}.svg`;
  if (chart) writeFileSync(chartFile, chart);
  const picture = chart ? [`![Reconfigurations and search time of each method, by task](${basename(chartFile)})`] : [];
  writeFileSync(page, [content.slice(0, start) + opening, ...picture, text, content.slice(end)].join("\n\n"));
}
