// The benchmark's paths: generated from a seed, or read from a folder of ROBOT_TASK_N.csv.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { IkLinkError } from "#dist/base/errors.js";
import { POSE_SIZE, writePose } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { readPath } from "#dist/path/readPath.js";
import { diagnoseCourses } from "#dist/tracking/diagnosis/diagnoseCourses.js";
import { PostureFinder } from "#dist/tracking/postureFinder.js";
import { PAPER_TASKS } from "./paper.js";
import { RECIPES } from "./recipes.js";

/** @import { Waypoint } from "#dist/path/toolPath.js" */
/** @import { Shape } from "./recipes.js" */
/** @import { Robot, RobotFolder } from "./robots.js" */
/** @typedef {{ name: string, task: string, robot: Robot, waypoints: Waypoint[] }} BenchPath */
/** @typedef {{ seed: number, perTask: number, wanted(task: string): boolean }} Choice */

const WAYPOINTS_PER_S = 30;

/** A shape is drawn this many times before the task is called out of the robot's reach. */
const MAX_DRAWS = 5000;

/** Most shapes that leave the arm's reach are told quickly by this many of their poses. */
const SCREENED_POSES = 40;

/**
 * `count` waypoints, evenly spread over the shape up to `endShare`. The tool's speed is the same whatever their number.
 * @param {Shape} shape
 * @returns {Waypoint[]}
 */
export function sampleShape(shape, count = shape.waypoints, endShare = 1) {
  return Array.from({ length: count }, (_, index) => {
    const share = (endShare * index) / (count - 1);
    return { ...shape.poseAt(share), timeS: (share * (shape.waypoints - 1)) / WAYPOINTS_PER_S };
  });
}

/**
 * Draws shapes until some posture holds each waypoint and some posture makes each step. The number of
 * reconfigurations plays no part in the choice.
 * @param {string} recipe
 * @param {Robot} robot
 * @param {number[]} keys What makes this shape differ from others.
 */
export function drawReachable(recipe, { name, kinematics }, keys) {
  const random = seededRandom(...keys);
  const workspace = { kinematics, seed: 1, checkpoint() {} };
  for (let draw = 0; draw < MAX_DRAWS; draw++) {
    const shape = RECIPES[recipe](random, kinematics);
    const sparse = new PostureFinder(toCourse(sampleShape(shape, SCREENED_POSES)), workspace, "preparing");
    const screened = sparse.course.waypoints.every((row) => sparse.sample(row, 64).valid.length > 0);
    if (screened && !diagnoseCourses([toCourse(sampleShape(shape))], workspace)) return shape;
  }
  throw new IkLinkError("UNREACHABLE", `None of ${MAX_DRAWS} ${recipe} paths is in the reach of ${name}.`);
}

/**
 * The paper's tasks, for those of its robots that the folder has.
 * @param {RobotFolder} robots
 * @param {Choice} choice
 * @returns {BenchPath[]}
 */
export function generatePaths(robots, { seed, perTask, wanted }) {
  return PAPER_TASKS.flatMap((task, taskIndex) =>
    Array.from({ length: robots.has(task.robot) && wanted(task.name) ? perTask : 0 }, (_, index) => {
      const robot = robots.get(task.robot);
      const waypoints = sampleShape(drawReachable(task.recipe, robot, [seed, taskIndex, index]));
      return { name: `${task.name}_${index}`, task: task.name, robot, waypoints };
    }),
  );
}

/**
 * The first `perTask` files of each task in a folder. Files that are not named for a robot and a task are left out.
 * @param {string} folder
 * @param {RobotFolder} robots
 * @param {Choice} choice
 */
export async function readPaths(folder, robots, { perTask, wanted }) {
  /** @type {BenchPath[]} */
  const paths = [];
  const files = readdirSync(folder).filter((file) => /^[\w-]+_[\w-]+\.csv$/.test(file));
  for (const file of files.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
    const name = basename(file, ".csv");
    const task = name.replace(/_\d+$/, "");
    if (!wanted(task) || paths.filter((path) => path.task === task).length >= perTask) continue;
    const { path } = await readPath(readFileSync(join(folder, file)), { name: file });
    if (path.waypoints.some(({ timeS }) => timeS === undefined)) {
      throw new IkLinkError("INVALID_PATH", `${file} has no times, which the paper's tasks need. Add a time column.`);
    }
    paths.push({ name, task, robot: robots.get(name.split("_")[0]), waypoints: path.waypoints });
  }
  return paths;
}

/**
 * Writes a path as clean CSV, and returns the file.
 * @param {Pick<BenchPath, "name" | "waypoints">} path
 * @param {string} folder
 */
export function writePath({ name, waypoints }, folder) {
  const rows = waypoints.map(({ timeS = 0, positionM, orientation }) =>
    [timeS, ...positionM, ...orientation].map((value) => value.toFixed(9)).join(","),
  );
  const file = join(folder, `${name}.csv`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, ["time,x,y,z,qx,qy,qz,qw", ...rows, ""].join("\n"));
  return file;
}

/** @param {Waypoint[]} waypoints */
export function toCourse(waypoints) {
  const poses = new Float64Array(POSE_SIZE * waypoints.length);
  waypoints.forEach((waypoint, row) => writePose(poses, row, waypoint));
  const timesS = Float64Array.from(waypoints, ({ timeS = 0 }) => timeS);
  return { poses, waypoints: timesS.map((_, row) => row), timesS, keepsTime: true };
}

/** @param {BenchPath[]} paths */
export function firstOfEachTask(paths) {
  return paths.filter((path) => path === paths.find(({ task }) => task === path.task));
}
