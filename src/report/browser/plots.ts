import uPlot from "uplot";
import { button, element, floats } from "./dom.js";
import { COLOURS, phaseColour } from "./palette.js";
import type { Player } from "./player.js";

/** Past this many phases a segment may be thinner than a pixel, and would vanish if its line ended at each gap. */
const MAX_PARTED_PHASES = 50;

const FONT = "10px Inter, system-ui, sans-serif";

interface Quantity {
  name: string;
  unit: string;
  samples: Float32Array;
  /** Drawn as dashed lines. */
  limits: number[];
  /** Values that the axis takes in, whatever the samples are. */
  includes: number[];
}

/** Tool speed, tracking error and each joint against time. Pressing or dragging on one moves the cursor of all. */
export function plotsOf(player: Player): HTMLElement {
  const { joints, tolerance, speedsMps, positionErrorsM, rotationErrorsRad } = player.motion;
  const thousandths = (name: string, unit: string, packed: string, limits: number[]): Quantity => ({
    ...{ name, unit, includes: [0] },
    samples: floats(packed).map((value) => 1000 * value),
    limits: limits.map((limit) => 1000 * limit),
  });
  const ofTool = [
    thousandths("Tool speed", "mm/s", speedsMps, []),
    thousandths("Position error", "mm", positionErrorsM, [tolerance.positionM]),
    thousandths("Rotation error", "mrad", rotationErrorsRad, [tolerance.rotationRad]),
  ];
  const ofJoints = joints.map(({ name, unit, lower, upper }, j): Quantity => {
    const limits = [lower, upper].filter((limit) => limit !== undefined);
    return { name, unit, samples: player.positions[j], limits, includes: [] };
  });
  const zoom = (label: string, factor: number, sign: string) =>
    button({ "aria-label": label, title: label }, () => player.zoom(factor), sign);
  const figures = [...ofTool, ...ofJoints].map((quantity) => figureOf(quantity, player));
  return element(
    "section",
    { class: "panel plots", "aria-label": "Plots" },
    element(
      "div",
      { class: "heading" },
      element("h2", {}, "Tool and joints over time"),
      element("span", { class: "key" }, "Limit"),
      zoom("Show more time", 1 / 3, "−"),
      zoom("Show less time", 3, "+"),
    ),
    element("div", { class: "figures" }, figures),
  );
}

function figureOf(quantity: Quantity, player: Player): HTMLElement {
  const value = element("span", { class: "value" });
  const caption = element("figcaption", {}, element("span", { title: quantity.name }, quantity.name), value);
  const holder = element("div", { class: "chart", "aria-hidden": "true" });
  const values = Array.from(quantity.samples, (sample) => (Number.isNaN(sample) ? null : sample));
  const chart = new uPlot(optionsOf(quantity, player), [player.timesS, values], holder);
  new ResizeObserver(() => chart.setSize({ width: holder.clientWidth, height: holder.clientHeight })).observe(holder);
  const cursor = chart.over.appendChild(element("div", { class: "cursor" }));
  player.watch(
    () => player.window,
    ([min, max]) => chart.setScale("x", { min, max }),
  );
  player.follow(() => {
    const [startS, endS] = player.window;
    cursor.style.left = `${(100 * (player.timeS - startS)) / (endS - startS)}%`;
    const now = player.read(quantity.samples);
    const digits = quantity.unit === "mm/s" ? 1 : 3;
    value.textContent = Number.isNaN(now) ? "in transition" : `${now.toFixed(digits)} ${quantity.unit}`;
  });
  scrubOn(chart.over, player);
  return element("figure", {}, caption, holder);
}

function scrubOn(area: HTMLElement, player: Player): void {
  const seek = ({ clientX }: PointerEvent) => {
    const { left, width } = area.getBoundingClientRect();
    const [startS, endS] = player.window;
    player.seek(Math.min(endS, startS + Math.max(0, (clientX - left) / width) * (endS - startS)));
  };
  area.addEventListener("pointerdown", (event) => {
    area.setPointerCapture(event.pointerId);
    player.pause();
    seek(event);
  });
  area.addEventListener("pointermove", (event) => area.hasPointerCapture(event.pointerId) && seek(event));
}

function optionsOf({ limits, includes }: Quantity, player: Player): uPlot.Options {
  const axis = { font: FONT, stroke: COLOURS.label, ticks: { show: false }, gap: 3 };
  const spanGaps = player.motion.phases.length > MAX_PARTED_PHASES;
  const range = (_: uPlot, min: number | null, max: number | null): uPlot.Range.MinMax => {
    const shown = [min ?? 0, max ?? 0, ...limits, ...includes];
    const [low, high] = [Math.min(...shown), Math.max(...shown)];
    const room = 0.07 * (high - low) + 1e-3;
    return [low - room, high + room];
  };
  return {
    width: 200,
    height: 100,
    padding: [4, 10, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range } },
    axes: [
      { ...axis, size: 18, space: 52, grid: { show: false }, values: (_, ticks) => ticks.map((tick) => `${tick} s`) },
      { ...axis, size: 34, space: 16, grid: { stroke: COLOURS.grid, width: 1 } },
    ],
    series: [
      {},
      { width: 1.6, pxAlign: 0, spanGaps, points: { show: false }, stroke: (chart) => phaseGradient(chart, player) },
    ],
    hooks: { drawClear: [(chart) => shadeTransitions(chart, player)], draw: [(chart) => drawLimits(chart, limits)] },
  };
}

/** Where each phase in the window starts and ends, as shares of its width. */
function visiblePhases(player: Player) {
  const [startS, endS] = player.window;
  return player.motion.phases
    .map((phase) => {
      const [from, to] = player.spanOf(phase).map((timeS) => (timeS - startS) / (endS - startS));
      return { phase, from: Math.max(0, from), to: Math.min(1, to) };
    })
    .filter(({ from, to }) => from < to);
}

function phaseGradient({ ctx, bbox }: uPlot, player: Player): CanvasGradient {
  const gradient = ctx.createLinearGradient(bbox.left, 0, bbox.left + bbox.width, 0);
  for (const { phase, from, to } of visiblePhases(player)) {
    gradient.addColorStop(from, phaseColour(phase));
    gradient.addColorStop(to, phaseColour(phase));
  }
  return gradient;
}

function shadeTransitions({ ctx, bbox }: uPlot, player: Player): void {
  ctx.save();
  ctx.fillStyle = "#f1f3f6";
  for (const { phase, from, to } of visiblePhases(player)) {
    if (phase.kind === "segment") continue;
    ctx.fillRect(bbox.left + from * bbox.width, bbox.top, (to - from) * bbox.width, bbox.height);
  }
  ctx.restore();
}

function drawLimits(chart: uPlot, limits: number[]): void {
  const { ctx, bbox } = chart;
  ctx.save();
  Object.assign(ctx, { strokeStyle: COLOURS.fault, lineWidth: uPlot.pxRatio, globalAlpha: 0.7 });
  ctx.setLineDash([4 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
  ctx.beginPath();
  for (const limit of limits) {
    const y = Math.round(chart.valToPos(limit, "y", true)) + (uPlot.pxRatio % 2) / 2;
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
  }
  ctx.stroke();
  ctx.restore();
}
