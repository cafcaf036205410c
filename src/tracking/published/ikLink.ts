// IKLink as published: Wang, Sifferman and Gleicher, ICRA 2024, arXiv 2402.16154.
import { IkLinkError } from "../../base/errors.js";
import { option, say } from "../../base/notice.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Course } from "../../program/course.js";
import { freeMembers } from "../auto/sampling.js";
import { PostureFinder } from "../postureFinder.js";
import { gather, joinPostures } from "../postures.js";
import type { Track, Workspace } from "../problem.js";
import { TrackBuilder } from "../trackBuilder.js";
import { mergePostures, withoutRepeats } from "./merge.js";
import { findWayOn, samplePostures } from "./sampling.js";
import { LinkTable, type LinkedSegment } from "./table.js";

/** The table is kept whole until it is traced back. This allows 44,000 rows of 300 postures of seven joints. */
const MAX_TABLE_BYTES = 400e6;

/** Where solutions are scarce a column stays short: a row gets at most this many random seeds for each of its places. */
const SEEDS_PER_PLACE = 2;

/** A break between two input waypoints counts a hair more than one, so it is taken only to save another. */
const INSIDE_STEP_COST = 1 + 2 ** -20;

/** Leaves room for rounding to f32. */
const SPEED_SHARE = 0.998;

/** Tracks a course with up to `samples` postures on each row. Each track starts on the row where the last one ended. */
export function trackByIkLink(course: Course, workspace: Workspace, samples: number): Track[] {
  checkTableSize(course.waypoints.length, samples, workspace.kinematics.dof);
  const finder = new PostureFinder(course, workspace, "tracking");
  const first = withoutRepeats(samplePostures(finder, 0, samples, SEEDS_PER_PLACE * samples), 0, finder.kernel.space);
  const table = new LinkTable(finder.kernel.space, first.length > 0 ? first : findWayOn(finder, 0));
  for (let row = 0; row < finder.lastRow; row++) {
    let cells = table.ranking();
    while (!addColumn(table, cells, finder, row, samples)) cells = [table.addStart(findWayOn(finder, row))];
  }
  return table.traceBack().map((segment) => toTrack(segment, finder));
}

function checkTableSize(rows: number, samples: number, dof: number): void {
  const mostSamples = Math.floor(MAX_TABLE_BYTES / (rows * (4 * dof + 2)));
  if (samples <= mostSamples) return;
  throw new IkLinkError(
    "TOO_LARGE",
    say`${option("method", "iklink")} keeps ${samples} postures for each of ${rows} poses, which is past its limit of
      ${MAX_TABLE_BYTES / 1e6} MB. Use ${option("method", "auto")}, or ${option("samples", mostSamples)} at most.`,
  );
}

/**
 * Carries `cells` forward from `row`, merges them, refills the free places and links the result. Of each cluster the
 * posture with the best way to it remains, since `cells` come in that order.
 */
function addColumn(table: LinkTable, cells: number[], finder: PostureFinder, row: number, samples: number): boolean {
  const { dof, kernel, course } = finder;
  const checker = finder.checkerOn(row, row + 1);
  finder.reportProgress(row);
  const carried = gather(table.lastPostures, cells, dof);
  const reached = kernel.follow(carried, course, [row, row + 1]).rows;
  const moved = cells.map((_, i) => i).filter((i) => reached[i] > row);
  const arrived = freeMembers(checker, carried, moved, dof);
  const kept = mergePostures(gather(carried, arrived, dof), kernel.space).map((i) => arrived[i]);
  const fresh = samplePostures(finder, row + 1, Math.max(0, samples - kept.length), SEEDS_PER_PLACE * samples);
  const reach = directReach(finder, row);
  const postures = withoutRepeats(joinPostures(gather(carried, kept, dof), fresh), kept.length, kernel.space);
  return table.extend(postures, {
    breakCost: Number.isInteger(course.waypoints[row + 1]) ? 1 : INSIDE_STEP_COST,
    reach,
    origins: kept.map((i) => cells[i]),
    allows: (from, to) =>
      isWithin(finder, from, to, reach)
        ? !checker?.contactBetween(from, finder.unwind(from, to), SEARCH_MARGIN_M)
        : finder.walk(from, row, row + 1).lastRow > row,
  });
}

/**
 * How far each joint may move straight from `row` to the next. A longer step could be a jump between branches, so it
 * counts only where a posture was really carried along it.
 */
function directReach({ course, kernel, workspace }: PostureFinder, row: number): number[] {
  const seconds = course.timesS[row + 1] - course.timesS[row];
  return workspace.kinematics.chain.joints.map(({ maxVelocity }, j) => {
    const timed = course.keepsTime && maxVelocity < Infinity;
    return Math.min(kernel.space.strides[j], timed ? SPEED_SHARE * maxVelocity * seconds : Infinity);
  });
}

function isWithin({ kernel }: PostureFinder, from: Float32Array, to: Float32Array, reach: number[]): boolean {
  return reach.every((most, j) => Math.abs(kernel.space.difference(j, from[j], to[j])) <= most);
}

function toTrack({ firstRow, postures }: LinkedSegment, finder: PostureFinder): Track {
  const builder = new TrackBuilder(finder.course, finder.kernel.space, firstRow, postures[0]);
  for (let i = 1, row = firstRow; i < postures.length; i++, row++) {
    const direct = isWithin(finder, postures[i - 1], postures[i], directReach(finder, row));
    builder.append(
      direct ? { rows: [row + 1], positions: [...postures[i]] } : finder.walk(postures[i - 1], row, row + 1),
    );
  }
  return builder.build();
}
