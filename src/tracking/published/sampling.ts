import { IkLinkError } from "../../base/errors.js";
import { option, say, waypoint } from "../../base/notice.js";
import { diagnoseCourses } from "../diagnosis/diagnoseCourses.js";
import type { PostureFinder } from "../postureFinder.js";
import { postureAt } from "../postures.js";

/** Seeds are solved this many at a time, so that checkpoints come often. */
const SEEDS_AT_ONCE = 512;

/** The seeds that are spent on a difficult row before the course is diagnosed, and after that has found nothing wrong. */
const SEEDS_BEFORE_DIAGNOSIS = 2048;
const SEEDS_AFTER_DIAGNOSIS = 65_536;

/** Up to `wanted` valid postures on a row, from no more than `maxSeeds` uniformly random seeds. */
export function samplePostures(finder: PostureFinder, row: number, wanted: number, maxSeeds: number): Float32Array {
  const postures = new Float32Array(wanted * finder.dof);
  let filled = 0;
  for (let spent = 0; spent < maxSeeds && filled < postures.length;) {
    const missing = wanted - filled / finder.dof;
    const seeds = Math.min(maxSeeds - spent, SEEDS_AT_ONCE, 4 * Math.ceil(missing / 3));
    const found = finder.sample(row, seeds).valid.subarray(0, missing * finder.dof);
    postures.set(found, filled);
    filled += found.length;
    spent += seeds;
  }
  return postures.subarray(0, filled);
}

/** A random posture that holds a row and can step to the next, if there is one. Throws the diagnosis if none is found. */
export function findWayOn(finder: PostureFinder, row: number): Float32Array {
  const early = tryWayOn(finder, row, SEEDS_BEFORE_DIAGNOSIS);
  if (early) return early;
  const diagnosis = diagnoseCourses([finder.course], finder.workspace);
  if (diagnosis) throw diagnosis;
  const late = tryWayOn(finder, row, SEEDS_AFTER_DIAGNOSIS);
  if (late) return late;
  throw new IkLinkError(
    "UNREACHABLE",
    say`So few postures lead on from ${waypoint(Math.floor(finder.course.waypoints[row]))} that random sampling found
      none. Try ${option("method", "auto")}, or move the path a little with ${option("placement")}.`,
  );
}

function tryWayOn(finder: PostureFinder, row: number, maxSeeds: number): Float32Array | undefined {
  const nextRow = Math.min(row + 1, finder.lastRow);
  for (let spent = 0, seeds = 8; spent < maxSeeds; spent += seeds, seeds = Math.min(SEEDS_AT_ONCE, 2 * seeds)) {
    const { valid } = finder.sample(row, seeds);
    for (let i = 0; i < valid.length / finder.dof; i++) {
      const posture = postureAt(valid, i, finder.dof);
      if (finder.walk(posture, row, nextRow).lastRow === nextRow) return posture;
    }
  }
  return undefined;
}
