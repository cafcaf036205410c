// A finished trajectory, as the plan's final check reads it. The `rowTimesS` of `track.ts` then hold the time at which the
// trajectory is meant to pass each row.
import { Chain } from "../../kinematics/wasm/exact/memory";
import { List } from "../../kinematics/wasm/list";
import { currentPosture, measureMisfit, misfitOf } from "./arm";
import { JointState, doublesAt, jointStateSize } from "./arrays";
import { setQuintic, writeQuinticPositions } from "./quintic";
import { NO_ROW, aimBetween, clampFraction, rowPoses, rowPostures, rowTimesS } from "./track";

// JavaScript fills these lists with the trajectory's points: their times, counted from 0, and their `JointState`s.
export const pointTimesS = new List();
export const pointStates = new List();

/** The interval whose quintic the kernel holds. */
export let loadedInterval = -1;

/** Call it when the points have changed. */
export function forgetInterval(): void {
  loadedInterval = -1;
}

/** Sets `currentPosture` to the trajectory's at a time. */
export function moveArmTo(timeS: f64): void {
  const interval = pointTimesS.intervalAt(timeS);
  const durationS = pointTimesS[interval + 1] - pointTimesS[interval];
  if (interval != loadedInterval) setQuintic(pointState(interval), pointState(interval + 1), durationS);
  loadedInterval = interval;
  writeQuinticPositions(clampFraction((timeS - pointTimesS[interval]) / durationS), currentPosture);
}

function pointState(point: i32): JointState {
  return changetype<JointState>(pointStates.addressOf(point * jointStateSize()));
}

/** The first row whose pose the tool does not hold at the row's time, or -1. */
export function findRowOffPose(): i32 {
  forgetInterval();
  for (let row = 0; row < rowTimesS.length; row++) {
    moveArmTo(rowTimesS[row]);
    aimBetween(rowPoses, row, 0);
    if (!(measureMisfit() <= 1)) return row;
  }
  return NO_ROW;
}

/** The first of the `rowPostures` that misses its pose, or has a joint farther than `maxOffset` from the trajectory, or -1. */
export function findWrongPosture(maxOffset: f64): i32 {
  forgetInterval();
  for (let row = 0; row < rowPostures.length / Chain.dof; row++) {
    const posture = doublesAt(rowPostures.addressOf(row * Chain.dof));
    moveArmTo(rowTimesS[row]);
    for (let j = 0; j < Chain.dof; j++) if (!(abs(posture[j] - currentPosture[j]) <= maxOffset)) return row;
    aimBetween(rowPoses, row, 0);
    if (!(misfitOf(posture) <= 1)) return row;
  }
  return NO_ROW;
}
