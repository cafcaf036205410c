// Checks that the tool is nowhere faster than the path asks. A limit may make it slower, and the plan lists where.
import { distanceBetween, type Vector3 } from "../../base/pose.js";
import { distanceM } from "../../program/course.js";
import type { PathMove } from "./coverage.js";
import { Playback } from "./playback.js";
import type { RequiredPath } from "./requiredPath.js";
import type { Subject } from "./subject.js";

/** Mean speeds are compared over stretches that should take at least this long, in which timing's smoothing evens out. */
const STRETCH_S = 0.5;

/** A stretch is too fast if it takes this share of its time or less, even with `SLACK_S` added for timing's smoothing. */
const LEAST_TIME_SHARE = 0.9;
const SLACK_S = 0.05;

export function checkFeeds(subject: Subject, pathMoves: readonly PathMove[], required: RequiredPath): void {
  const { kinematics, cell, findings } = subject;
  const playback = new Playback(kinematics.dof);
  for (const { move, rows, timesS } of pathMoves) {
    const pointAt = (index: number): Vector3 =>
      kinematics.toolPoint(playback.postureAt(move.phase.trajectory, timesS[index]));
    let [first, askedS] = [0, 0];
    for (let index = 1; index < rows.length; index++) {
      // A step that the move does only in part counts for nothing.
      for (let row = Math.ceil(rows[index - 1]) + 1; row <= rows[index]; row++)
        askedS += required.stepsS[row] / cell.settings.speedScale;
      if (askedS < STRETCH_S && index < rows.length - 1) continue;

      const takenS = timesS[index] - timesS[first];
      const isTooShort = (seconds: number): boolean => takenS + SLACK_S <= LEAST_TIME_SHARE * seconds;
      if (isTooShort(askedS) && isTooShort(askedS * shareTravelled(first, index))) {
        const cause = `the tool takes ${takenS.toFixed(3)} s for a stretch that should take ${askedS.toFixed(3)} s`;
        findings.inPhase("feed", move.phase, timesS[first], cause, required.waypointAt(rows[first + 1]));
        break;
      }
      [first, askedS] = [index, 0];
    }

    /** The tool leaves out a path's noise. It then has less far to go, and takes less time at the same speed. */
    function shareTravelled(first: number, last: number): number {
      let [travelledM, askedM] = [0, 0];
      for (let index = first + 1; index <= last; index++) {
        travelledM += distanceBetween(pointAt(index - 1), pointAt(index));
        askedM += distanceM(required.poses, Math.ceil(rows[index - 1]), Math.floor(rows[index]));
      }
      return askedM > 0 ? Math.min(1, travelledM / askedM) : 1;
    }
  }
}
