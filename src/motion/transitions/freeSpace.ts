// Where a route may go, and how much margin it keeps beyond the padding of the collision checker.
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { MotionChecker } from "../splineContact.js";

export type Posture = readonly number[];

/** A checker may report a contact a little early. A straight motion that is free with this margin passes any later check. */
export const TIGHT_MARGIN_M = SEARCH_MARGIN_M / 2;

/** The widest margin that the posture keeps, up to the search's own, or `undefined` if it is in collision. */
export function marginAt(checker: MotionChecker, posture: ArrayLike<number>): number | undefined {
  return [SEARCH_MARGIN_M, TIGHT_MARGIN_M, 0].find((marginM) => !checker.contactAt(posture, marginM));
}

/** Where a route between two given postures may go. */
export interface FreeSpace {
  isFree: (posture: Posture) => boolean;
  isMotionFree: (a: Posture, b: Posture) => boolean;
}

/**
 * The space that keeps the search's margin, or as much of it as the ends do. An end on the very edge of a margin can
 * still be left, because a motion needs less margin if one of its ends is that very array. Returns `undefined` if an end collides.
 */
export function freeSpaceBetween(
  from: Posture,
  to: Posture,
  checker: MotionChecker | undefined,
): FreeSpace | undefined {
  if (!checker) return { isFree: () => true, isMotionFree: () => true };
  const fromMarginM = marginAt(checker, from);
  const toMarginM = marginAt(checker, to);
  if (fromMarginM === undefined || toMarginM === undefined) return undefined;
  const marginM = Math.max(TIGHT_MARGIN_M, Math.min(fromMarginM, toMarginM));
  const [leavingM, arrivingM] = [from, to].map((end, side) => {
    if ([fromMarginM, toMarginM][side] === 0) return 0;
    return checker.contactAt(end, marginM + CHECK_SLACK_M) ? TIGHT_MARGIN_M : marginM;
  });
  const marginFrom = (posture: Posture): number => (posture === from ? leavingM : posture === to ? arrivingM : marginM);
  return {
    isFree: (posture) => !checker.contactAt(posture, marginM),
    isMotionFree: (a, b) => !checker.contactBetween(a, b, Math.min(marginFrom(a), marginFrom(b))),
  };
}
