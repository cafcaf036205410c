// Moves a track from a noisy path onto a smooth one that is within tolerance of it.
import { POSE_SIZE } from "../../base/pose.js";
import type { Course } from "../../program/course.js";
import { sectionsOf } from "../../program/rapids.js";
import { blockedSteps } from "../blockedSteps.js";
import { polish } from "../polish.js";
import type { Track, Workspace } from "../problem.js";
import { noiseOf, withoutNoise, type Signal } from "./noise.js";

/** In tolerances: noise outside this range is no matter, or is the path's own shape. */
const NOISE = { least: 0.01, most: 0.5 };

/** Fewer rows tell too little of their noise. */
const MIN_ROWS = 49;

/** How far the smooth path may be from the given one, and the most misfit that a row may be left with. */
const MAX_CHANGE = 0.6;
const MAX_MISFIT = 0.75;

/** Averaging the joints may take a row this many tolerances from the smooth path. More gives calmer joints, and less accuracy. */
const MAX_AVERAGED_MISFIT = 0.15;
const MAX_AVERAGING_PASSES = 200;

/**
 * The track on the smooth path, whose poses it has in place of the given ones. The input itself comes back where that has
 * no noise, or the smooth path is not free.
 */
export function denoised(track: Track, workspace: Workspace): Track {
  const { kinematics } = workspace;
  const { positionM, rotationRad } = kinematics.tolerance;
  let poses: Float64Array | undefined;
  for (const [first, last] of unbrokenRows(track)) {
    // A quaternion moves half as far as it turns.
    for (const [offset, size, unit] of [
      [0, 3, positionM],
      [3, 4, rotationRad / 2],
    ]) {
      const channels = channelsOf(track.poses, [first, last], offset, size);
      const [signal, noise] = quietest(track, [first, last], channels, NOISE.least * unit);
      if (!(noise >= NOISE.least * unit && noise <= NOISE.most * unit)) continue;
      const bounds = signal.places.map((_, at) => {
        if (at === 0 || first + at === last) return 0;
        const misfit = kinematics.misfitOfRow(track, first + at);
        return unit * Math.max(0, MAX_CHANGE - misfit);
      });
      writeChannels(withoutNoise(signal, noise, bounds), (poses ??= track.poses.slice()), first, offset);
    }
  }
  if (!poses) return track;
  const moved = polish({ ...track, poses }, workspace, true);
  return blockedSteps(moved, workspace).length === 0 ? moved : track;
}

/**
 * Near a singularity the little noise that is left still shakes the joints. Where a joint would pass half its
 * acceleration limit, this moves the row towards the mean of its neighbours, for as long as it still holds its pose well.
 */
export function withoutJointJitter(track: Track, workspace: Workspace, maxAcceleration: readonly number[]): Track {
  const { kinematics, checkpoint } = workspace;
  const { dof } = kinematics;
  const { timesS, poses } = track;
  const positions = track.positions.slice();
  const even = new Float64Array(dof);
  /** Moves one row halfway to that mean, if it needs that and can take it. Returns whether it did. */
  const averages = (row: number): boolean => {
    const beforeS = timesS[row] - timesS[row - 1];
    const afterS = timesS[row + 1] - timesS[row];
    let shakes = false;
    for (let j = 0, at = row * dof; j < dof; j++, at++) {
      even[j] = (afterS * positions[at - dof] + beforeS * positions[at + dof]) / (beforeS + afterS);
      shakes ||= Math.abs(even[j] - positions[at]) > (maxAcceleration[j] * beforeS * afterS) / 4;
      even[j] = (even[j] + positions[at]) / 2;
    }
    if (!shakes || !(kinematics.misfit(even, poses, row) <= MAX_AVERAGED_MISFIT)) return false;
    positions.set(even, row * dof);
    return true;
  };
  for (const [first, last] of unbrokenRows(track)) {
    let rows = Array.from({ length: last - first - 1 }, (_, at) => first + at + 1);
    for (let pass = 0; pass < MAX_AVERAGING_PASSES && rows.length > 0; pass++) {
      checkpoint("smoothing", 1);
      const near = rows.filter(averages).flatMap((row) => [row - 1, row, row + 1]);
      rows = [...new Set(near)].filter((row) => row > first && row < last);
    }
  }
  const result = { ...track, positions };
  return blockedSteps(result, workspace).length === 0 ? result : track;
}

/** Whether a track that was moved from `given` leaves timing enough of the given path's tolerance. */
export function staysNear(moved: Track, given: Track, { kinematics }: Workspace): boolean {
  const onGiven = { ...moved, poses: given.poses };
  return given.timesS.every((_, row) => {
    const misfit = kinematics.misfitOfRow(onGiven, row);
    return misfit <= MAX_MISFIT || misfit <= kinematics.misfitOfRow(given, row) + 0.01;
  });
}

/** The rows of each stroke, cut wherever the tool rests. */
function unbrokenRows(course: Course): [first: number, last: number][] {
  const { waypoints } = course;
  return sectionsOf(course).flatMap(({ rapid, firstRow, lastRow }) => {
    const spans: [number, number][] = [];
    for (let row = firstRow, first = firstRow; row <= lastRow && !rapid; row++) {
      if (row < lastRow && waypoints[row + 1] !== waypoints[row]) continue;
      if (row - first >= MIN_ROWS) spans.push([first, row]);
      first = row + 1;
    }
    return spans;
  });
}

/** A recorder samples evenly, whatever its file says of time. Other paths are even in time or distance. */
function quietest(
  course: Course,
  [first, last]: number[],
  channels: Float64Array[],
  least: number,
): [Signal, noise: number] {
  const [numbers, timesS] = [course.waypoints, course.timesS].map((values) => values.slice(first, last + 1));
  const measured = [...numbers.keys()].filter((at) => Number.isInteger(numbers[at]));
  const rises = timesS.every((timeS, at) => at === 0 || timeS > timesS[at - 1]);
  const byNumber = numbers.map((number) => Math.abs(number - numbers[0]));
  const choices = course.keepsTime && rises ? [timesS] : rises ? [byNumber, timesS] : [byNumber];
  const [a, b = a] = choices.map((places): [Signal, number] => {
    const signal = { channels, places, measured };
    return [signal, noiseOf(signal, least)];
  });
  // Noise in the distances hides some of the noise along the path, so they are taken only if they explain far more.
  return b[1] < a[1] / 2 ? b : a;
}

/** Quaternions are kept on one side, since q and -q are one turn. */
function channelsOf(poses: Float64Array, [first, last]: number[], offset: number, size: number): Float64Array[] {
  const channels = Array.from({ length: size }, () => new Float64Array(last - first + 1));
  for (let at = 0, from = first * POSE_SIZE + offset; at <= last - first; at++, from += POSE_SIZE) {
    let agreement = 0;
    for (let i = 0; size === 4 && at > 0 && i < size; i++) agreement += channels[i][at - 1] * poses[from + i];
    for (let i = 0; i < size; i++) channels[i][at] = agreement < 0 ? -poses[from + i] : poses[from + i];
  }
  return channels;
}

function writeChannels(channels: Float64Array[], poses: Float64Array, firstRow: number, offset: number): void {
  for (let at = 0, to = firstRow * POSE_SIZE + offset; at < channels[0].length; at++, to += POSE_SIZE) {
    const length = channels.length === 4 ? Math.hypot(...channels.map((values) => values[at])) : 1;
    channels.forEach((values, i) => (poses[to + i] = values[at] / length));
  }
}
