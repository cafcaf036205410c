// Near a singularity the joints turn very far within one short step of the path. If the step is too long for the search
// to follow that turn, it reports a break or an unreachable pose where there is none. So where its result looks like
// that, the path is searched once more in finer steps.
import { IkLinkError, type Cause } from "../../base/errors.js";
import { Kernel } from "../../kinematics/kernel.js";
import { onCourse } from "../../kinematics/ownFreedom.js";
import { MAX_STEP_M, densify } from "../../program/densify.js";
import type { VisitedCourse } from "../../program/visits.js";
import type { Workspace } from "../../tracking/problem.js";
import { causeOfBreak } from "./breakCauses.js";
import { countBreaks, type TrackedCourse } from "./trackedCourse.js";

/** With these tolerances the usual steps follow all but the sharpest turns, and steps this much finer follow those. */
const USUAL = { positionM: 1e-3, rotationRad: 1e-2, fineness: 4 };

/** Steps are not made finer past this many rows in all, which bounds the time that the second search takes. */
const MAX_FINE_ROWS = 50_000;

type Outcome<Tracked> = Tracked[] | IkLinkError;

/** Calls `search` on the courses as they are, and perhaps on finer ones. The finer result is taken if it breaks less. */
export function searchFinerIfNeeded<Tracked extends TrackedCourse>(
  order: readonly VisitedCourse[],
  workspace: Workspace,
  search: (order: readonly VisitedCourse[]) => Outcome<Tracked>,
): Outcome<Tracked> {
  const courses = order.map(({ course }) => course);
  const { positionM, rotationRad } = workspace.kinematics.tolerance;
  const timesTighter = Math.max(1, USUAL.positionM / positionM, USUAL.rotationRad / rotationRad);
  const rowCount = courses.reduce((sum, { timesS }) => sum + timesS.length, 0);
  // The arm must go round any singularity that the path misses by more than the tolerance. A tolerance that is k times
  // tighter thus brings turns that are k times sharper. It also shortens the step that the IK can take accurately, by the
  // square root of k. Together, the steps must be k^1.5 times finer.
  const fineness = Math.min(USUAL.fineness * timesTighter ** 1.5, Math.floor(MAX_FINE_ROWS / rowCount));

  const usual = search(order);
  if (fineness <= 1 || !mayBeTooCoarse(usual, timesTighter > 1, workspace)) return usual;
  const finer = search(densify(courses, fineness).map((course, index) => ({ ...order[index], course })));
  return breaksOf(finer) < breaksOf(usual) ? finer : usual;
}

function breaksOf(outcome: Outcome<TrackedCourse>): number {
  return outcome instanceof IkLinkError ? Infinity : countBreaks(outcome);
}

/** Under a tight tolerance a turn can be too sharp well away from the singularity, where it is put down to other causes. */
function mayBeTooCoarse(outcome: Outcome<TrackedCourse>, isTight: boolean, workspace: Workspace): boolean {
  if (outcome instanceof IkLinkError) {
    const isOtherSuspect = ({ kind }: Cause): boolean => isTight && kind !== "collision" && kind !== "reach";
    return outcome.stretches.every(({ cause }) => looksLikeSharpTurn(cause) || isOtherSuspect(cause));
  }
  if (isTight) return breaksOf(outcome) > 0;
  return outcome.some(({ course, tracks }) => {
    // Unless it is very slow, a path that must keep its times meets the speed limits before a turn is this sharp.
    if (course.keepsTime || tracks.length === 1) return false;
    const own = onCourse(workspace, course);
    const kernel = new Kernel(own.kinematics, own);
    return tracks.slice(0, -1).some((track) => {
      const forcedBy = causeOfBreak(track, course, kernel, own);
      return forcedBy && looksLikeSharpTurn(forcedBy.cause);
    });
  });
}

/** A step that turns too sharply can also seem to leave the reach, by no more than its own length. */
function looksLikeSharpTurn(cause: Cause): boolean {
  return cause.kind === "singularity" || (cause.kind === "reach" && cause.excessM <= MAX_STEP_M);
}
