// The table's chart: reconfigurations and search time, side by side, as SVG.
import { figure } from "./figures.js";

/** @typedef {{ label: string, reconfigurations: number[], seconds: number[] }} Series One value for each task. */
/** @typedef {{ title: string, left: number, values: number[][], share(value: number): number, ticks: number[] }} Panel */

/** From Okabe and Ito's palette for colour-blind readers. The last series gets the last colour. */
const COLOURS = ["#999999", "#56b4e9", "#0072b2", "#009e73", "#d55e00"];

const WIDTH = 880;
const TOP = 78;
const PANEL_WIDTH = 300;
const BAR_HEIGHT = 11;
const TASK_GAP = 12;

/** @type {(x: number, y: number, words: string, attributes?: string) => string} */
const text = (x, y, words, attributes = "") =>
  `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${words.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</text>`;

/**
 * @param {string[]} tasks
 * @param {Series[]} series
 */
export function drawChart(tasks, series) {
  const taskHeight = series.length * BAR_HEIGHT + TASK_GAP;
  const bottom = TOP + tasks.length * taskHeight;
  const colours = COLOURS.slice(-series.length);
  const panels = [countPanel(series.map((s) => s.reconfigurations)), timePanel(series.map((s) => s.seconds))];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="12" role="img">`,
    "<title>Mean reconfigurations and search time of each method, by task</title>",
    `<rect width="100%" height="100%" fill="#fff"/>`,
    ...series.flatMap(({ label }, i) => [
      `<rect x="${170 + 125 * i}" y="14" width="12" height="12" fill="${colours[i]}"/>`,
      text(188 + 125 * i, 24, label),
    ]),
    ...tasks.map((task, t) => text(160, TOP + (t + 0.5) * taskHeight - 2, task, `text-anchor="end"`)),
    ...panels.flatMap((panel) => drawPanel(panel, colours, taskHeight, bottom)),
    "</svg>\n",
  ].join("\n");
}

/**
 * @param {number[][]} values
 * @returns {Panel}
 */
function countPanel(values) {
  const step = Math.max(1, Math.ceil(Math.max(...values.flat()) / 5));
  const ticks = [0, 1, 2, 3, 4, 5].map((i) => i * step);
  return { title: "Reconfigurations a path", left: 170, values, ticks, share: (value) => value / (5 * step) };
}

/**
 * @param {number[][]} values
 * @returns {Panel}
 */
function timePanel(values) {
  const low = Math.floor(Math.log10(Math.min(...values.flat())));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values.flat()))));
  const ticks = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i));
  const share = (/** @type {number} */ value) => (Math.log10(value) - low) / (high - low);
  return { title: "Seconds of search a path (log scale)", left: 530, values, ticks, share };
}

/**
 * @param {Panel} panel
 * @param {string[]} colours
 * @param {number} taskHeight
 * @param {number} bottom
 */
function drawPanel({ title, left, values, share, ticks }, colours, taskHeight, bottom) {
  const grid = ticks.flatMap((tick) => {
    const x = left + PANEL_WIDTH * share(tick);
    return [
      `<path d="M${x.toFixed(1)} ${TOP - 6}V${bottom}" stroke="#e4e4e4"/>`,
      text(x, bottom + 16, figure(tick), `text-anchor="middle"`),
    ];
  });
  const bars = values.flatMap((byTask, i) =>
    byTask.flatMap((value, t) => {
      const [y, width] = [TOP + t * taskHeight + i * BAR_HEIGHT, Math.max(1, PANEL_WIDTH * share(value))];
      return [
        `<rect x="${left}" y="${y}" width="${width.toFixed(1)}" height="${BAR_HEIGHT - 1}" fill="${colours[i]}"/>`,
        text(left + width + 4, y + BAR_HEIGHT - 2, figure(Number(value.toPrecision(2))), `font-size="10" fill="#444"`),
      ];
    }),
  );
  return [text(left, TOP - 18, title, `font-weight="bold"`), ...grid, ...bars];
}
