import { IkLinkError, type Cause } from "../base/errors.js";
import { Kernel } from "../kinematics/kernel.js";
import type { Course } from "../program/course.js";
import { MAX_STEP_M, densify } from "../program/densify.js";
import type { Workspace } from "../tracking/problem.js";
import type { PathSearch } from "./pathSearch.js";
import { whatForces } from "./forcedBy.js";
import { countBreaks } from "./trackedCourse.js";

/** Within these tolerances the usual steps pass all but the sharpest turns, and steps so much finer pass those. */
const USUAL = { positionM: 1e-3, rotationRad: 1e-2, fineness: 4 };

/** Steps are not made finer past this many rows. */
const MAX_FINE_ROWS = 50_000;

/**
 * Searches the dense courses and, if their steps may be why that failed or needed a break, again in finer ones.
 * A singularity that is missed by more than the tolerance must be gone round, and the nearer miss is the sharper turn.
 */
export function searchFinerIfNeeded(
  courses: Course[],
  workspace: Workspace,
  search: (courses: Course[]) => PathSearch,
): PathSearch {
  const attempt = (steps: Course[]): PathSearch | IkLinkError => {
    try {
      return search(steps);
    } catch (error) {
      if (error instanceof IkLinkError && error.code === "UNREACHABLE") return error;
      throw error;
    }
  };
  const { positionM, rotationRad } = workspace.kinematics.tolerance;
  const tightness = Math.max(1, USUAL.positionM / positionM, USUAL.rotationRad / rotationRad);
  const rows = courses.reduce((sum, { timesS }) => sum + timesS.length, 0);
  // The turn sharpens with the tightness, and the strides shorten with its square root.
  const fineness = Math.min(USUAL.fineness * tightness ** 1.5, Math.floor(MAX_FINE_ROWS / rows));
  let best = attempt(courses);
  if (fineness > 1 && mayBeTooCoarse(best, tightness > 1, workspace)) {
    const finer = attempt(densify(courses, fineness));
    if (breaksOf(finer) < breaksOf(best)) best = finer;
  }
  if (best instanceof IkLinkError) throw best;
  return best;
}

const breaksOf = (outcome: PathSearch | IkLinkError): number =>
  outcome instanceof IkLinkError ? Infinity : countBreaks(outcome.courses);

/** Under a tight tolerance a turn can be too sharp well away from the singularity, where it is put down to other causes. */
function mayBeTooCoarse(outcome: PathSearch | IkLinkError, isTight: boolean, workspace: Workspace): boolean {
  if (outcome instanceof IkLinkError) {
    const isOtherSuspect = ({ kind }: Cause): boolean => isTight && kind !== "collision" && kind !== "reach";
    return outcome.stretches.every(({ cause }) => looksLikeSharpTurn(cause) || isOtherSuspect(cause));
  }
  if (isTight) return breaksOf(outcome) > 0;
  // Unless it is very slow, a path that keeps its times meets the speed limits before a turn is this sharp.
  return outcome.courses.some(({ course, tracks }) => {
    if (course.keepsTime || tracks.length === 1) return false;
    const kernel = new Kernel(workspace.kinematics, workspace);
    return tracks.slice(0, -1).some((track) => {
      const forcedBy = whatForces(track, course, kernel, workspace);
      return forcedBy && looksLikeSharpTurn(forcedBy.cause);
    });
  });
}

/** A step that turns too sharply can also seem to leave the reach, by no more than its own length. */
function looksLikeSharpTurn(cause: Cause): boolean {
  return cause.kind === "singularity" || (cause.kind === "reach" && cause.excessM <= MAX_STEP_M);
}
