// The paper's table: every method on every task.
import { IkLinkError } from "#dist/base/errors.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { drawChart } from "../chart.js";
import { markdownTable, mean, sum } from "../figures.js";
import { PAPER_TASKS } from "../paper.js";

/** @import { Plan } from "#dist/plan/plan.js" */
/** @import { PlanOptions } from "#dist/options/options.js" */
/** @import { Bench, Section } from "../main.js" */
/** @import { BenchPath } from "../paths.js" */
/** @typedef {ReturnType<typeof measure> & { task: string, method: string }} Result */

/** @type {Record<string, { label: string, options: PlanOptions }>} */
export const METHODS = {
  greedy: { label: "GreedyIK", options: { method: "greedy" } },
  multigik: { label: "MultiGIK", options: { method: "multigik" } },
  multigik30: { label: "MultiGIK x30", options: { method: "multigik", samples: 9000 } },
  iklink: { label: "IKLink", options: { method: "iklink" } },
  auto: { label: "auto", options: { method: "auto" } },
};

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function table({ paths, methods, seed, log }) {
  /** @type {Result[]} */
  const results = [];
  /** @type {string[]} */
  const failures = [];
  for (const path of await paths()) {
    log(`table: ${path.name}`);
    try {
      results.push(...(await planByEach(path, methods, seed)));
    } catch (error) {
      if (!(error instanceof IkLinkError)) throw error;
      failures.push(`**${path.name} is left out for every method.** ${error.message}`);
    }
  }
  if (results.length === 0) return { text: failures.join("\n\n"), failed: true };
  const tasks = [...new Set(results.map(({ task }) => task))];
  /** @type {(method: string, task?: string) => Result[]} */
  const resultsOf = (method, task) =>
    results.filter((result) => result.method === method && (task ?? result.task) === result.task);
  const totals = methods.map((method) => {
    const all = resultsOf(method);
    return [
      METHODS[method].label,
      all.length,
      sum(all.map((r) => r.reconfigurations)),
      mean(all.map((r) => r.seconds)),
      sum(all.map((r) => r.jointTravel)),
    ];
  });
  const rows = tasks.flatMap((task) => methods.map((method) => taskRow(task, method, resultsOf(method, task))));
  const series = methods.map((method) => ({
    label: METHODS[method].label,
    reconfigurations: tasks.map((task) => mean(resultsOf(method, task).map((r) => r.reconfigurations))),
    seconds: tasks.map((task) => mean(resultsOf(method, task).map((r) => r.seconds))),
  }));
  const header = [
    "Task",
    "Method",
    "Reconfigurations",
    "(paper)",
    "Seconds",
    "(paper)",
    "Joint speed, rad/s",
    "Error, mm",
    "Error, rad",
  ];
  const text = [
    markdownTable(["Method", "Paths", "Reconfigurations in all", "Seconds a path", "Joint travel in all, rad"], totals),
    markdownTable(header, rows, 2),
    ...failures,
  ];
  return { text: text.join("\n\n"), chart: drawChart(tasks, series), failed: failures.length > 0 };
}

/**
 * @param {BenchPath} path
 * @param {string[]} methods
 * @param {number} seed
 */
async function planByEach({ task, robot: { urdf, baseLink, tipLink }, waypoints }, methods, seed) {
  const results = [];
  for (const method of methods) {
    const options = { ...METHODS[method].options, baseLink, tipLink, seed, ignoreCollisions: true };
    const plan = await runPlanner({ robot: { urdf }, path: { waypoints }, options });
    results.push({ task, method, ...measure(plan, waypoints) });
  }
  return results;
}

/**
 * The joint speed is the mean, over joints and over steps between waypoints, at the path's own times.
 * @param {Plan} plan
 * @param {BenchPath["waypoints"]} waypoints
 */
function measure({ reconfigurations, stats, summary, segments, jointNames }, waypoints) {
  const moved = segments.flatMap(({ waypointPositions: rows }) =>
    rows.slice(1).map((row, i) => sum(row.map((value, j) => Math.abs(value - rows[i][j])))),
  );
  const durationS = (waypoints.at(-1)?.timeS ?? 0) - (waypoints[0].timeS ?? 0);
  const jointSpeed = sum(moved) / jointNames.length / durationS;
  return { ...summary, reconfigurations, seconds: stats.trackingSeconds, jointSpeed };
}

/**
 * @param {string} task
 * @param {string} method
 * @param {Result[]} results
 */
function taskRow(task, method, results) {
  const paper = PAPER_TASKS.find(({ name }) => name === task);
  return [
    task,
    METHODS[method].label,
    mean(results.map((r) => r.reconfigurations)).toFixed(1),
    paper?.reconfigurations[method]?.toFixed(1) ?? "",
    mean(results.map((r) => r.seconds)),
    method === "iklink" && paper ? paper.seconds : "",
    mean(results.map((r) => r.jointSpeed)).toFixed(3),
    Math.max(...results.map((r) => 1000 * r.positionErrorM)).toFixed(3),
    Math.max(...results.map((r) => r.rotationErrorRad)).toFixed(4),
  ];
}
