// The collision checkers for each place, where some objects of the scene move with the work.
import type { Checkers } from "../collision/checker.js";
import { readArm } from "../cell/arm.js";
import { withTiltBound } from "../cell/tiltBound.js";
import type { PlanRequest } from "../cell/request.js";
import { prepareCheckers, robotBodies } from "../cell/checkers.js";
import { movingWithPath, withWorkPlaced } from "../cell/pathFrame.js";
import type { Shift } from "../plan/plan.js";
import type { Job } from "../job/job.js";
import { UNMOVED } from "./region.js";

/** Work that a move of this length frees from an object only rests against it. */
const RESTING_M = 0.001;

/** The axes and signs of those moves. Up comes first, as most work rests on something. */
const WAYS_OUT = [2, 0, 1].flatMap((axis) => [1, -1].map((sign) => [axis, sign]));

/**
 * Gives the cell with the work at a place. There is none where the work would run into something that stands still, such as
 * the robot's base, or sink into something that it rests on or against.
 *
 * Where the work is not named, the path may enter an object at its own place. That object stays behind when the path is
 * moved, so at any other place it is an obstacle like the rest.
 */
export function cellsAt(
  job: Job,
  requestAt: (shift: Shift) => PlanRequest,
): (shift: Shift) => Promise<{ checkers?: Checkers } | undefined> {
  if (job.settings.ignoreCollisions) return () => Promise.resolve(job);
  const moving = movingWithPath(job.scene, job.settings);
  // Estimates let rapids touch what feed moves may, and know nothing of a print. The full search that confirms them does.
  const waypoints = job.path.waypoints.map(({ rapid, travel, ...rest }) => ({
    ...rest,
    travel: rapid || travel,
    events: [],
  }));
  const feedsOnly = { ...job.path, waypoints };
  const cellAt = async (shift: Shift, isPathMoved: boolean) => {
    const given = requestAt(shift);
    const arm = readArm(given.robot, given.options);
    const scene = withWorkPlaced(given.scene, arm, given.path.frame);
    const { checkers } = await prepareCheckers(
      { ...arm, path: feedsOnly, mayBeWork: isPathMoved ? [] : undefined },
      scene,
    );
    return withTiltBound(arm, checkers);
  };
  const touchedAt = async (shift: Shift): Promise<string[]> => {
    const { staticContacts } = await import("../collision/staticContacts.js");
    const given = requestAt(shift);
    const arm = readArm(given.robot, given.options);
    const scene = withWorkPlaced(given.scene, arm, given.path.frame) ?? { objects: [] };
    return staticContacts(await robotBodies(arm), job.chain, scene, moving);
  };

  /** Of the objects that the work touches at a place, those that it is sunk into: no small move frees it from them. */
  const sunkInto = async (shift: Shift, touched: string[]): Promise<string[]> => {
    let stuck = touched;
    for (const [axis, sign] of WAYS_OUT) {
      if (stuck.length === 0) break;
      const stillTouched = await touchedAt(shift.with(axis, shift[axis] + sign * RESTING_M) as Shift);
      stuck = stuck.filter((name) => stillTouched.includes(name));
    }
    return stuck;
  };
  const standing = async (): Promise<{ touched: string[]; sunk: string[] }> => {
    const touched = await touchedAt(UNMOVED);
    return { touched, sunk: await sunkInto(UNMOVED, touched) };
  };

  let unmoved: ReturnType<typeof cellAt> | undefined;
  let asItStands: ReturnType<typeof standing> | undefined;
  return async (shift) => {
    if (shift.every((part) => part === 0)) return cellAt(shift, false);
    if (moving.length === 0) return (unmoved ??= cellAt(UNMOVED, true));
    const before = await (asItStands ??= standing());
    const touched = await touchedAt(shift);
    if (touched.some((name) => !before.touched.includes(name))) return undefined;
    // Work that is modelled sunk into its table may stay so, but no deeper.
    const maySink = (name: string): boolean => before.sunk.includes(name) && shift[2] >= 0;
    return (await sunkInto(shift, touched)).every(maySink) ? cellAt(shift, true) : undefined;
  };
}
