// Takes in a route from an outside planner, which may have many points and may have been checked only coarsely.
import { nearestShareOfChord } from "../../kinematics/chord.js";
import type { ChainJoint } from "../../robot/chain.js";
import type { MotionChecker } from "../splineContact.js";
import { TIGHT_MARGIN_M, type Posture } from "./freeSpace.js";
import { postureBetween } from "./routeSpace.js";

/** The simplified route stays this close to the given one in every joint. More would leave fewer corners to slow down at. */
const MAX_DEVIATION_RAD = 0.05;

/** How far a route's ends may be from the postures asked for, which then take their place. */
const END_TOLERANCE_RAD = 1e-3;

/** Returns the few corners that describe the route, or `undefined` if it misses an end, passes a limit or collides. */
export function acceptRoute(
  route: readonly Posture[],
  [from, to]: [Posture, Posture],
  joints: readonly ChainJoint[],
  checker: MotionChecker | undefined,
): Posture[] | undefined {
  if (route.length === 0 || route.some((posture) => posture.length !== joints.length)) return undefined;
  const endError = Math.max(largestStep(route[0], from), largestStep(route[route.length - 1], to));
  const inner = route.slice(1, -1);
  const withinLimits = (posture: Posture) =>
    joints.every(({ lower, upper }, j) => Number.isFinite(posture[j]) && posture[j] >= lower && posture[j] <= upper);
  if (!(endError <= END_TOLERANCE_RAD) || !inner.every(withinLimits)) return undefined;
  // A margin is kept if the whole route has one, so that the motion between its corners is sure to pass later checks.
  const simplifyWith = (marginM: number) =>
    simplify([from, ...inner, to], (a, b) => !checker?.contactBetween(a, b, marginM));
  return simplifyWith(TIGHT_MARGIN_M) ?? simplifyWith(0);
}

/** The Douglas-Peucker method, in which a chord must also be free of collision. */
function simplify(route: Posture[], isMotionFree: (a: Posture, b: Posture) => boolean): Posture[] | undefined {
  const kept = [route[0]];
  const pending = [route.length - 1];
  for (let first = 0; pending.length > 0;) {
    const last = pending[pending.length - 1];
    const { index, deviation } = farthestFromChord(route, first, last);
    if (deviation <= MAX_DEVIATION_RAD && isMotionFree(route[first], route[last])) {
      kept.push(route[last]);
      pending.pop();
      first = last;
    } else if (deviation > 1e-9) pending.push(index);
    else return undefined;
  }
  return kept;
}

function farthestFromChord(route: Posture[], first: number, last: number): { index: number; deviation: number } {
  const chord = { from: route[first], to: route[last] };
  const equalWeights = chord.from.map(() => 1);
  const farthest = { index: first, deviation: 0 };
  for (let index = first + 1; index < last; index++) {
    const share = nearestShareOfChord(chord, equalWeights, route[index]);
    const deviation = largestStep(route[index], postureBetween(chord.from, chord.to, share));
    if (deviation > farthest.deviation) Object.assign(farthest, { index, deviation });
  }
  return farthest;
}

function largestStep(a: Posture, b: Posture): number {
  return Math.max(...a.map((value, j) => Math.abs(value - b[j])));
}
