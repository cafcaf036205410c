// Time and memory against the number of waypoints.
import { figure, markdownTable } from "../figures.js";
import { freshPlan, robotFlags } from "../freshPlan.js";
import { drawReachable, sampleShape } from "../paths.js";

/** @import { Bench, Section } from "../main.js" */

/** A path can have more poses by being longer, which brings more reconfigurations too, or by being denser. */
const KINDS = [
  { label: "Valve, turned for longer", robot: "sawyer", recipe: "valve", longer: true },
  { label: "Random curve, sampled more densely", robot: "ur5", recipe: "random", longer: false },
];

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function scale(bench) {
  const rows = KINDS.flatMap(({ label, recipe, longer, ...kind }) => {
    const robot = bench.robots.get(kind.robot);
    const shape = drawReachable(recipe, robot, [bench.seed]);
    const counts = [bench.poses, 10 * bench.poses];
    const runs = counts.map((count) => {
      bench.log(`scale: ${recipe}, ${count} poses`);
      const waypoints = sampleShape(shape, count, longer ? count / shape.waypoints : 1);
      return freshPlan({ name: `${recipe}_${count}`, waypoints }, [...robotFlags(robot), "--no-collision"], bench);
    });
    const times = /** @type {const} */ (["trackingSeconds", "processSeconds", "peakMB"]);
    return [
      ...runs.map((run, i) => [
        `${label} (${robot.name})`,
        counts[i],
        run.reconfigurations,
        ...times.map((key) => run[key]),
      ]),
      ["Ratio", "x 10", "", ...times.map((key) => `x ${figure(runs[1][key] / runs[0][key])}`)],
    ];
  });
  return {
    text: markdownTable(
      ["Path", "Poses", "Reconfigurations", "Search, s", "Whole process, s", "Peak memory, MB"],
      rows,
    ),
  };
}
