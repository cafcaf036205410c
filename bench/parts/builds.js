// This checkout against another, turn and turn about: fresh processes, warm plans in the library, and long paths.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { IkLinkError } from "#dist/base/errors.js";
import { figure, geometricMean, markdownTable, median } from "../figures.js";
import { freshPlan, robotFlags } from "../freshPlan.js";
import { MESHED_ROBOTS, locate } from "../meshedRobots.js";
import { firstOfEachTask, writePath } from "../paths.js";
import { raster } from "../recipes.js";
import { ROOT } from "../robots.js";

/** @import { Bench, Section } from "../main.js" */
/** @typedef {{ seconds: number, reconfigurations: number }} Sample */
/** @typedef {{ name: string, samples: Sample[][] }} Row The samples of this checkout, and those of the other. */

/** Each library plans a robot's paths so many times over before the clock runs. */
const WARM_UP_ROUNDS = 2;

/** The long path has so many times `--poses`. */
const LONG_TIMES = 20;

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function builds(bench) {
  const checkouts = bothCheckouts(bench);
  const rows = firstOfEachTask(await bench.paths()).map((path) => {
    const flags = [...robotFlags(path.robot), "--no-collision"];
    return inFreshProcesses(path.name, writePath(path, bench.scratch), flags, checkouts, bench);
  });
  return compare(rows);
}

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function warm(bench) {
  /** @type {(typeof import("#dist/index.js"))[]} */
  const libraries = await Promise.all(
    bothCheckouts(bench).map((checkout) => import(pathToFileURL(join(checkout, "dist/index.js")).href)),
  );
  /** @type {Row[]} */
  const rows = [];
  for (const meshed of MESHED_ROBOTS) {
    bench.log(`warm: ${meshed.name}`);
    const robots = await Promise.all(libraries.map(({ loadRobot }) => loadRobot(locate(meshed, bench.meshes).files)));
    const options = { baseLink: meshed.baseLink, tipLink: meshed.tipLink, seed: bench.seed };
    const own = (await bench.paths())
      .filter(({ task }) => task === `${meshed.name}_random`)
      .map((path) => ({ ...path, samples: libraries.map(() => /** @type {Sample[]} */ ([])) }));
    for (let round = -WARM_UP_ROUNDS; round < bench.repeats; round++) {
      for (const { waypoints, samples } of own) {
        for (const [side, { plan }] of libraries.entries()) {
          const startMs = performance.now();
          const { reconfigurations } = await plan({ robot: robots[side], path: { waypoints }, options });
          if (round >= 0) samples[side].push({ seconds: (performance.now() - startMs) / 1000, reconfigurations });
        }
      }
    }
    rows.push(...own);
  }
  if (rows.length === 0) return { text: "There is no panda_random or ur5_random path.", failed: true };
  return compare(rows);
}

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function long(bench) {
  const checkouts = bothCheckouts(bench);
  const waypoints = raster(LONG_TIMES * bench.poses, [0.45, 0, 0.2], [0.25, 0.5]);
  const file = writePath({ name: "raster", waypoints }, bench.scratch);
  const rows = MESHED_ROBOTS.map((robot) => {
    const flags = [...locate(robot, bench.meshes).flags, "--free-roll"];
    return inFreshProcesses(`${robot.name}, ${figure(waypoints.length)} poses`, file, flags, checkouts, bench);
  });
  return compare(rows);
}

/** @param {Bench} bench */
export function bothCheckouts({ against }) {
  if (against && existsSync(join(against, "dist/cli/main.js"))) return [ROOT, resolve(against)];
  throw new IkLinkError(
    "INVALID_OPTION",
    "--against must be another checkout of iklink, in which `npm run build` has run.",
  );
}

/**
 * @param {string} name
 * @param {string} file
 * @param {string[]} flags
 * @param {string[]} checkouts
 * @param {Bench} bench
 * @returns {Row}
 */
function inFreshProcesses(name, file, flags, checkouts, bench) {
  bench.log(`builds: ${name}`);
  const turns = Array.from({ length: bench.repeats }, () =>
    checkouts.map((checkout) => {
      const { processSeconds, reconfigurations } = freshPlan(file, flags, { ...bench, repeats: 1 }, checkout);
      return { seconds: processSeconds, reconfigurations };
    }),
  );
  return { name, samples: checkouts.map((_, side) => turns.map((turn) => turn[side])) };
}

/**
 * @param {Row[]} rows
 * @returns {Section}
 */
function compare(rows) {
  const results = rows.map(({ name, samples }) => {
    const [ours, theirs] = samples.map((own) => median(own.map(({ seconds }) => seconds)));
    const counts = samples.map(([{ reconfigurations }]) => reconfigurations);
    return { name, counts, ours, theirs, speedUp: theirs / ours };
  });
  const table = markdownTable(
    ["Path", "Reconfigurations", "(the other)", "Seconds", "(the other)", "Times as fast"],
    results.map(({ name, counts, ours, theirs, speedUp }) => [name, ...counts, ours, theirs, speedUp]),
  );
  const mean = (/** @type {"ours" | "theirs" | "speedUp"} */ key) =>
    figure(geometricMean(results.map((result) => result[key])));
  const risen = results.filter(({ counts }) => counts[0] > counts[1]).map(({ name }) => name);
  const summary =
    `As geometric means, this checkout takes ${mean("ours")} s and the other ${mean("theirs")} s: ${mean("speedUp")} times as fast. ` +
    (risen.length > 0 ? `**The count is higher for ${risen.join("; ")}.**` : "No count is higher.");
  return { text: `${table}\n\n${summary}` };
}
