// How much of the kernel's peak rate the search uses, and where the rest of its time goes.
import { Session } from "node:inspector/promises";
import { seededRandom } from "#dist/base/random.js";
import { Kernel } from "#dist/kinematics/kernel.js";
import { densify } from "#dist/program/densify.js";
import { CourseSearcher } from "#dist/planner/search/courseSearcher.js";
import { resolveOptions } from "#dist/options/settings.js";
import { markdownTable, sum } from "../figures.js";
import { firstOfEachTask, toCourse } from "../paths.js";

/** @import { Bench, Section } from "../main.js" */
/** @import { BenchPath } from "../paths.js" */

const MEASURE_MS = 100;

/** A short search must run many times before the profile has enough samples to share out. */
const PROFILE_MS = 1000;

/**
 * What a profile's samples are counted under: the first pattern that their file matches.
 * @type {[RegExp, string][]}
 */
const PLACES = [
  [/^wasm:/, "Inside the kernel"],
  [/kinematics\/kernel/, "Copying batches to and from the kernel"],
  [/dist\/(tracking|kinematics|plan)\//, "The search's bookkeeping"],
  [/dist\//, "Poses, paths and random numbers"],
  [/^/, "Garbage collection and the rest of the runtime"],
];

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function kernel({ paths, seed, log }) {
  const chosen = firstOfEachTask(await paths());
  const rows = chosen.map((path) => {
    log(`kernel: ${path.name}`);
    const peak = peakRate(path);
    const rate = bestRate(() => search(path, seed));
    const iterations = search(path, seed);
    return [path.name, iterations, iterations / rate, rate / 1e6, peak / 1e6, `${Math.round((100 * rate) / peak)}%`];
  });
  const header = [
    "Path",
    "IK iterations",
    "Warm search, s",
    "Million a second",
    "Peak, million a second",
    "Share of peak",
  ];
  const shares = await profile(() => chosen.forEach((path) => search(path, seed)));
  return { text: `${markdownTable(header, rows)}\n\n${markdownTable(["Time of a warm search", "Share"], shares)}` };
}

/**
 * Runs the work that `stats.trackingSeconds` covers, and returns the kernel's iterations.
 * @param {BenchPath} path
 * @param {number} seed
 */
function search({ robot: { kinematics }, waypoints }, seed) {
  const margins = { withRequiredMargin: kinematics, withPreferredMargin: kinematics };
  const searcher = new CourseSearcher({
    kinematics,
    ...margins,
    seed,
    checkpoint() {},
    settings: resolveOptions({ seed }),
  });
  const [course] = densify([toCourse(waypoints)]);
  searcher.searchInOrder([{ course, visits: [] }]);
  return searcher.spacesOf(course).withRequiredMargin.kernel.iterations;
}

/**
 * The rate on full batches of random seeds, with nothing else to do.
 * @param {BenchPath} path
 */
function peakRate({ robot, waypoints }) {
  const batched = new Kernel(robot.kinematics);
  const seeds = batched.space.randomPostures(batched.maxBatch, seededRandom(1));
  const { poses } = toCourse(waypoints);
  return bestRate(() => {
    const before = batched.iterations;
    batched.solve(seeds.slice(), poses, 0);
    return batched.iterations - before;
  });
}

/**
 * The most iterations a second that `work` reaches over several runs, by which time it is compiled.
 * @param {() => number} work Returns its iterations.
 */
function bestRate(work) {
  let best = 0;
  for (let runs = 0, endMs = performance.now() + MEASURE_MS; runs < 5 || performance.now() < endMs; runs++) {
    const startMs = performance.now();
    const iterations = work();
    best = Math.max(best, (1000 * iterations) / (performance.now() - startMs));
  }
  return best;
}

/** @param {() => void} work */
async function profile(work) {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.setSamplingInterval", { interval: 200 });
  await session.post("Profiler.start");
  for (let runs = 0, endMs = performance.now() + PROFILE_MS; runs < 3 || performance.now() < endMs; runs++) work();
  const { nodes } = (await session.post("Profiler.stop")).profile;
  session.disconnect();
  const hits = PLACES.map(() => 0);
  for (const { callFrame, hitCount = 0 } of nodes) {
    if (!callFrame.url.startsWith("node:inspector"))
      hits[PLACES.findIndex(([file]) => file.test(callFrame.url))] += hitCount;
  }
  return PLACES.map(([, place], i) => [place, `${Math.round((100 * hits[i]) / sum(hits))}%`]);
}
