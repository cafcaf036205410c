// What collision checking costs on the makers' meshes, and the time of a whole plan with them.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { IkLinkError } from "#dist/base/errors.js";
import { figure, markdownTable, median } from "../figures.js";
import { freshPlan, robotFlags } from "../freshPlan.js";

/** @import { Bench, Section } from "../main.js" */

/** Files under `--meshes`: MoveIt's moveit_resources, and Universal Robots' description with its xacro expanded. */
const MESHED_ROBOTS = [
  {
    name: "panda",
    urdf: "moveit_resources/panda_description/urdf/panda.urdf",
    srdf: "moveit_resources/panda_moveit_config/config/panda.srdf",
    meshPackage: ["moveit_resources_panda_description", "moveit_resources/panda_description"],
    baseLink: "panda_link0",
    tipLink: "panda_hand",
  },
  {
    name: "ur5",
    urdf: "expanded/ur5.urdf",
    srdf: "expanded/ur.srdf",
    meshPackage: ["ur_description", "ur_description"],
    baseLink: "base_link",
    tipLink: "tool0",
  },
];

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function collisions(bench) {
  const results = [];
  const failures = [];
  for (const robot of MESHED_ROBOTS) {
    const flags = meshedRobotFlags(robot, bench.meshes);
    for (const path of (await bench.paths()).filter(({ task }) => task === `${robot.name}_random`)) {
      bench.log(`collisions: ${path.name}`);
      try {
        const checked = freshPlan(path, flags, bench);
        const unchecked = freshPlan(path, [...flags, "--no-collision"], bench);
        results.push({
          name: path.name,
          checked,
          unchecked,
          ratio: checked.trackingSeconds / unchecked.trackingSeconds,
        });
      } catch (error) {
        // Paths are drawn without regard to collisions, so one may well pass through the arm.
        if (!(error instanceof IkLinkError)) throw error;
        failures.push(`**Left out:** ${error.message}`);
      }
    }
  }
  if (results.length === 0)
    return { text: ["No panda_random or ur5_random path was planned.", ...failures].join("\n\n"), failed: true };
  const header = ["Path", "Reconfigurations", "(unchecked)", "Search, s", "(unchecked)", "Ratio", "Whole plan, s"];
  const rows = results.map(({ name, checked, unchecked, ratio }) => [
    ...[name, checked.reconfigurations, unchecked.reconfigurations],
    ...[checked.trackingSeconds, unchecked.trackingSeconds, ratio, checked.totalSeconds],
  ]);
  const ratios = results.map(({ ratio }) => ratio);
  const summary =
    `With collisions the search takes ${figure(median(ratios))} times as long as a median, and ${figure(Math.max(...ratios))} times at the most. ` +
    `The median whole plan takes ${figure(median(results.map(({ checked }) => checked.totalSeconds)))} s.`;
  return { text: [markdownTable(header, rows), summary, ...failures].join("\n\n") };
}

/**
 * @param {(typeof MESHED_ROBOTS)[number]} robot
 * @param {string} folder
 */
function meshedRobotFlags({ urdf, srdf, meshPackage: [name, packageFolder], baseLink, tipLink }, folder) {
  const file = join(folder, urdf);
  if (!existsSync(file))
    throw new IkLinkError("FILE_ERROR", `There is no ${file}. Name the meshed robots' folder with --meshes.`);
  const meshes = ["--srdf", join(folder, srdf), "--package", `${name}=${join(folder, packageFolder)}`];
  return [...robotFlags({ file, baseLink, tipLink }), ...meshes];
}
