// Checks the steps of a finished track for collisions. Where the joints move nearly straight, one query covers many steps.
import { CHECK_SLACK_M, SEARCH_MARGIN_M, type CollisionChecker } from "../collision/checker.js";
import { distanceFromChordM } from "../kinematics/chord.js";
import type { Track, Workspace } from "./problem.js";
import { checkersOn, checkersThroughout } from "./checkersOn.js";

/** The number of steps that are first tried as one chord. More saves queries in open space, and wastes them near obstacles. */
const STEPS_PER_CHORD = 16;

/** Steps that are farther than this from their chord are halved without a query, which would probably fail. */
const MAX_CHORD_DISTANCE_M = 0.003;

/**
 * A checker may refuse bodies that are up to its slack farther apart than it was asked. This margin is the search's less a
 * little more than that slack, so a step that the search accepted passes here too.
 */
const MARGIN_M = SEARCH_MARGIN_M - 1.1 * CHECK_SLACK_M;

const ROWS_PER_CHECKPOINT = 256;

/** The rows from which the step to the next row is not safely free. */
export function blockedSteps(track: Track, { kinematics: { dof }, checkers, checkpoint }: Workspace): number[] {
  if (!checkers) return [];
  const { positions } = track;
  const blocked: number[] = [];
  const checkRows = (first: number, last: number): void => {
    const { working } = (last === first + 1 ? checkersOn : checkersThroughout)(checkers, track, first, last);
    if (isFreeAsOneChord(positions, first, last, working)) return;
    if (last === first + 1) {
      blocked.push(first);
      return;
    }
    const middle = Math.floor((first + last) / 2);
    checkRows(first, middle);
    checkRows(middle, last);
  };
  const lastRow = positions.length / dof - 1;
  for (let row = 0; row < lastRow; row += STEPS_PER_CHORD) {
    if ((row + STEPS_PER_CHORD) % ROWS_PER_CHECKPOINT === 0) checkpoint("tracking", 1);
    checkRows(row, Math.min(lastRow, row + STEPS_PER_CHORD));
  }
  return blocked;
}

/** Whether the chord from one row to another is free, with an extra margin that covers the rows between them. */
function isFreeAsOneChord(positions: Float64Array, first: number, last: number, checker: CollisionChecker): boolean {
  const { motionBoundsM } = checker;
  const dof = motionBoundsM.length;
  const chord = {
    from: positions.subarray(first * dof, (first + 1) * dof),
    to: positions.subarray(last * dof, (last + 1) * dof),
  };
  let farthestM = 0;
  for (let row = first + 1; row < last; row++) {
    const share = (row - first) / (last - first);
    farthestM = Math.max(farthestM, distanceFromChordM(chord, share, motionBoundsM, positions, row * dof));
  }
  return farthestM <= MAX_CHORD_DISTANCE_M && !checker.contactBetween(chord.from, chord.to, MARGIN_M + farthestM);
}
