// The two methods that the IKLink paper compares itself with.
import { everyRow } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import { PostureFinder, ROWS_AT_ONCE } from "../postureFinder.js";
import { gather, postureAt } from "../postures.js";
import type { Track, Workspace } from "../problem.js";
import { TrackBuilder } from "../trackBuilder.js";
import { findWayOn, samplePostures } from "./sampling.js";

/** Solvers run in heats of this many, which bounds the memory and the time between checkpoints. */
const HEAT_SIZE = 300;

const SEEDS_PER_SOLVER = 8;
const MAX_RESTARTS = 64;

interface Attempt {
  start: Float32Array;
  lastRow: number;
}

/** GreedyIK: follows the nearest solution, and starts again from a random one when it is stuck. */
export function trackByGreedy(course: Course, workspace: Workspace): Track[] {
  return trackByMultiGik(course, workspace, 1);
}

/** MultiGIK: runs `samples` greedy solvers, keeps the one that gets farthest, and repeats from where that one stopped. */
export function trackByMultiGik(course: Course, workspace: Workspace, samples: number): Track[] {
  const finder = new PostureFinder(course, workspace, "tracking");
  const tracks: Track[] = [];
  let row = 0;
  do {
    const { start, lastRow } = nextSegment(finder, row, samples);
    const walk = finder.walk(start, row, lastRow);
    const builder = new TrackBuilder(course, finder.kernel.space, row, start);
    builder.append(walk);
    tracks.push(builder.build());
    row = walk.lastRow;
  } while (row < finder.lastRow);
  return tracks;
}

/** A segment ends on the last input waypoint that its solver passed, and inside a step only if no restart passes one. */
function nextSegment(finder: PostureFinder, firstRow: number, solvers: number): Attempt {
  const { waypoints } = finder.course;
  for (let started = solvers; ; started += solvers) {
    const { start, lastRow } = farthestSolver(finder, firstRow, solvers);
    let row = lastRow;
    while (row > firstRow && row < finder.lastRow && !Number.isInteger(waypoints[row])) row--;
    if (row > firstRow) return { start, lastRow: row };
    if (started >= MAX_RESTARTS || lastRow === finder.lastRow) return { start, lastRow };
  }
}

/** Once a solver reaches the end of the course none can get farther, and the remaining heats are not run. */
function farthestSolver(finder: PostureFinder, row: number, solvers: number): Attempt {
  const attempt = (start: Float32Array): Attempt => ({
    start,
    lastRow: finder.walk(start, row, finder.lastRow).lastRow,
  });
  let best: Attempt | undefined;
  const bestRow = (): number => best?.lastRow ?? row;
  for (let run = 0; run < solvers && bestRow() < finder.lastRow; run += HEAT_SIZE) {
    const size = Math.min(HEAT_SIZE, solvers - run);
    const starts = samplePostures(finder, row, size, SEEDS_PER_SOLVER * size);
    const bounds = rowsReachedInFreeSpace(finder, starts, row);
    // Collisions can only stop a solver sooner, so only those that might still win are checked for them.
    for (const solver of bounds.map((_, index) => index).sort((a, b) => bounds[b] - bounds[a])) {
      if (bounds[solver] <= bestRow()) break;
      const rival = attempt(postureAt(starts, solver, finder.dof));
      if (rival.lastRow > bestRow()) best = rival;
    }
  }
  return best ?? attempt(findWayOn(finder, row));
}

function rowsReachedInFreeSpace(finder: PostureFinder, starts: Float32Array, firstRow: number): number[] {
  const reached = Array<number>(starts.length / finder.dof).fill(firstRow);
  let running = reached.map((_, index) => index);
  let postures: Float32Array = starts.slice();
  for (let row = firstRow; row < finder.lastRow && running.length > 0; row += ROWS_AT_ONCE) {
    finder.reportProgress(row);
    const toRow = Math.min(finder.lastRow, row + ROWS_AT_ONCE);
    const { rows } = finder.kernel.follow(postures, finder.course, everyRow(row, toRow));
    running.forEach((solver, i) => (reached[solver] = rows[i]));
    const arrived = running.map((_, i) => i).filter((i) => rows[i] === toRow);
    postures = gather(postures, arrived, finder.dof);
    running = arrived.map((i) => running[i]);
  }
  return reached;
}
