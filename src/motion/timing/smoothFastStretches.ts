// Smooths the postures of a move where the path asks for more speed than the joints have.
//
// There the arm runs as fast as its limits allow, so every wiggle of the postures costs time. A smoothing spline
// (Whittaker's) takes the wiggles out, at the price of some of the tolerance. On paths that are run at full speed, this
// shortens the motion by about 3%.
import { JointSpace } from "../../kinematics/jointSpace.js";
import { sliceTrack, type Track } from "../../tracking/problem.js";
import { BandedSystem } from "../../tracking/smooth/banded.js";
import type { MotionLimits } from "../trajectory.js";
import type { TimingWorkspace } from "./workspace.js";

/** A step is "fast" if a joint at its speed limit needs this many times as long as the path asks. */
const FAST_STEP_RATIO = 1.1;

/** Fewer fast steps in a row than this have too little to gain, and are left alone. */
const MIN_FAST_STEPS = 12;

// How far smoothing may move a posture. More gives a faster motion, but leaves less room for rounding the corners, and
// takes the links farther from where the search found them free of collision.
/** The share of the tolerance that the posture leaves unused. */
const TOLERANCE_SHARE = 0.4;
const MAX_MOVE_RAD = 0.02;
const MAX_SHARE_OF_WAY_TO_LIMIT = 0.25;

/** Wiggles that take much less time than this are removed. A longer time smooths more, and needs more rounds. */
const SMOOTHING_TIME_S = 0.05;

/** If some posture still moves too far after this many rounds, the whole change is scaled down instead. */
const MAX_ROUNDS = 12;

/** A round aims for a posture to use this share of its room. A higher aim keeps more smoothing, but needs more rounds. */
const AIMED_SHARE_OF_ROOM = 0.8;
const MAX_WEIGHT_FACTOR = 1000;

/** A weight this high keeps a posture where it is. */
const FIXED_WEIGHT = 1e30;

/** Returns a copy of the track with its fast stretches smoothed, or `undefined` if it has none. */
export function smoothFastStretches(track: Track, workspace: TimingWorkspace, limits: MotionLimits): Track | undefined {
  const stretches = findFastStretches(track, limits);
  if (stretches.length === 0) return undefined;
  const smoothed = { ...track, positions: track.positions.slice() };
  for (const { firstRow, lastRow, neededS } of stretches) {
    // The path's own times are stretched evenly. The times that the joints need would vary with the very wiggles.
    const rows = sliceTrack(smoothed, firstRow, lastRow);
    const slowdown = neededS / (track.timesS[lastRow] - track.timesS[firstRow]);
    const stepsS = rows.timesS.subarray(1).map((timeS, step) => slowdown * (timeS - rows.timesS[step]));
    smoothInPlace(rows, stepsS, workspace);
  }
  return smoothed;
}

interface FastStretch {
  firstRow: number;
  lastRow: number;
  /** The time that it takes at the speed limits. */
  neededS: number;
}

function findFastStretches(track: Track, limits: MotionLimits): FastStretch[] {
  const { timesS } = track;
  const stretches: FastStretch[] = [];
  for (let row = 0; row < timesS.length - 1; row++) {
    const askedS = timesS[row + 1] - timesS[row];
    const neededS = secondsAtSpeedLimits(track, row, limits);
    if (!(askedS > 0 && neededS > FAST_STEP_RATIO * askedS)) continue;
    const previous = stretches.at(-1);
    if (previous?.lastRow === row) {
      previous.lastRow++;
      previous.neededS += neededS;
    } else {
      stretches.push({ firstRow: row, lastRow: row + 1, neededS });
    }
  }
  return stretches.filter(({ firstRow, lastRow }) => lastRow - firstRow >= MIN_FAST_STEPS);
}

/** The time that the slowest joint needs from a row to the next. */
function secondsAtSpeedLimits({ positions }: Track, row: number, { maxVelocity }: MotionLimits): number {
  const dof = maxVelocity.length;
  let seconds = 0;
  for (let j = 0; j < dof; j++) {
    seconds = Math.max(seconds, Math.abs(positions[(row + 1) * dof + j] - positions[row * dof + j]) / maxVelocity[j]);
  }
  return seconds;
}

/** Smooths all postures but the first and last. Each round ties those that moved too far more firmly to where they were. */
function smoothInPlace(
  { positions, poses }: Track,
  stepsS: Float64Array,
  { kinematics, checkpoint }: TimingWorkspace,
): void {
  const { dof, limits, chain, tolerance } = kinematics;
  const { metric } = new JointSpace(chain, tolerance);
  const rows = stepsS.length + 1;
  const misfitAt = (postures: Float64Array, row: number): number =>
    kinematics.misfit(postures.subarray(row * dof, (row + 1) * dof), poses, row);
  const givenMisfits = Float64Array.from({ length: rows }, (_, row) => misfitAt(positions, row));
  const smoothed = positions.slice();

  /** How much of its room a smoothed posture uses. Up to 1 is allowed. */
  const shareOfRoomAt = (row: number): number => {
    const misfitRoom = TOLERANCE_SHARE * Math.max(1e-9, 1 - givenMisfits[row]);
    let share = (misfitAt(smoothed, row) - givenMisfits[row]) / misfitRoom;
    for (let j = 0; j < dof; j++) {
      const given = positions[row * dof + j];
      const move = smoothed[row * dof + j] - given;
      const wayToLimit = move > 0 ? limits.upper[j] - given : given - limits.lower[j];
      const room = Math.min(MAX_MOVE_RAD / metric[j], MAX_SHARE_OF_WAY_TO_LIMIT * wayToLimit);
      share = Math.max(share, Math.abs(move) / Math.max(1e-12, room));
    }
    return share;
  };

  const weights = new Float64Array(rows).fill(1);
  let excess = Infinity;
  for (let round = 0; round < MAX_ROUNDS && excess > 1; round++) {
    checkpoint("timing", 0);
    fitSmoothingSpline(positions, stepsS, weights, smoothed);
    excess = 1;
    for (let row = 1; row < rows - 1; row++) {
      const share = shareOfRoomAt(row);
      if (share > AIMED_SHARE_OF_ROOM) weights[row] *= Math.min(MAX_WEIGHT_FACTOR, (share / AIMED_SHARE_OF_ROOM) ** 2);
      excess = Math.max(excess, share);
    }
  }
  // Steps of very different lengths can be too much for the precision of the solver, whose result is then not a number.
  if (!Number.isFinite(excess)) return;
  for (let at = dof; at < positions.length - dof; at++) positions[at] += (smoothed[at] - positions[at]) / excess;
}

/** For each joint, minimises the squared acceleration plus the weighted squared moves. The unknowns are those moves. */
function fitSmoothingSpline(
  given: Float64Array,
  stepsS: Float64Array,
  weights: Float64Array,
  smoothed: Float64Array,
): void {
  const rows = weights.length;
  const dof = given.length / rows;
  const system = new BandedSystem(rows, 3);
  for (let j = 0; j < dof; j++) {
    system.clear();
    for (let row = 1; row < rows - 1; row++) {
      // These factors on three consecutive positions give the change of velocity at the middle one.
      const [before, after] = [1 / stepsS[row - 1], 1 / stepsS[row]];
      const factors = [before, -before - after, after];
      const spanS = (stepsS[row - 1] + stepsS[row]) / 2;
      const stiffness = SMOOTHING_TIME_S ** 4 / spanS;
      let givenChange = 0;
      for (let i = 0; i < 3; i++) givenChange += factors[i] * given[(row - 1 + i) * dof + j];
      system.add(row, row, weights[row] * spanS);
      for (let i = 0; i < 3; i++) {
        system.values[row - 1 + i] -= stiffness * factors[i] * givenChange;
        for (let k = 0; k <= i; k++) system.add(row - 1 + i, row - 1 + k, stiffness * factors[i] * factors[k]);
      }
    }
    for (const end of [0, rows - 1]) system.add(end, end, FIXED_WEIGHT);
    system.solve();
    for (let row = 0; row < rows; row++) smoothed[row * dof + j] = given[row * dof + j] + system.values[row];
  }
}
