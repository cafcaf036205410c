// Warns where a plan could not keep to the preferred postures: above the floor, out of the work, and off the joint limits.
import { option, say, waypoint, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import type { Job } from "../../job/job.js";
import { JointSpace } from "../../kinematics/jointSpace.js";
import { softMarginOf } from "../../tracking/margin.js";
import type { Track } from "../../tracking/problem.js";
import { isOnPath, type Piece } from "../assembly/pieces.js";

/** An intrusion no deeper than this is rounding, or a joint that lies on the mounting plane by design. */
const MIN_DEPTH_M = 0.002;

/**
 * An arm under 3 m long that is clear by this much stays clear while its joints move this far in all. Rows within that
 * motion are skipped, which saves most of the forward kinematics.
 */
const CLEAR = { byM: 0.06, forRad: 0.02 };

/** The greatest value that was seen, and where. */
class Worst {
  value = -Infinity;
  waypoint = 0;
  joint = 0;

  note(value: number, at: number, joint = 0): void {
    if (value > this.value) Object.assign(this, { value, waypoint: at, joint });
  }
}

export function postureWarnings(pieces: readonly Piece[], job: Job): Text[] {
  return [...intrusionWarnings(tracksOf(pieces), job), ...jointLimitWarnings(tracksOf(pieces), job)];
}

function* tracksOf(pieces: readonly Piece[]): Generator<Track> {
  for (const piece of pieces) if (isOnPath(piece)) yield piece.track();
}

/** A scene with obstacles is trusted to describe the floor and the work, so these warnings are only for plans without. */
function intrusionWarnings(
  tracks: Iterable<Track>,
  { chain, kinematics, preferences, settings, scene, work, checkers }: Job,
): Text[] {
  if (!settings.ignoreCollisions && scene?.objects.some(({ attachedTo }) => attachedTo === undefined)) return [];
  const { intrusion } = preferences;
  const { metric } = new JointSpace(chain, kinematics.tolerance);
  const dof = chain.joints.length;
  const [belowFloor, inWork] = [new Worst(), new Worst()];
  for (const { waypoints, positions } of tracks) {
    let movedRad = Infinity;
    let isNear = false;
    for (let row = 0; row < waypoints.length; row++) {
      for (let j = 0; j < dof && row > 0; j++) {
        movedRad += metric[j] * Math.abs(positions[row * dof + j] - positions[(row - 1) * dof + j]);
      }
      if (!isNear && movedRad <= CLEAR.forRad) continue;
      isNear = intrusion.depthM(positions, row * dof) > -CLEAR.byM;
      belowFloor.note(intrusion.belowFloorM(), waypoints[row]);
      inWork.note(intrusion.inWorkM(), waypoints[row]);
      movedRad = 0;
    }
  }

  const warnings: Text[] = [];
  const remedy = say`Move the path, or say what stands there with ${option("scene")}.`;
  if (belowFloor.value > MIN_DEPTH_M && intrusion.isFloorAtMount) {
    warnings.push(
      say`The arm reaches ${Math.round(1000 * belowFloor.value)} mm below the plane that it is mounted on, at
        ${waypoint(belowFloor.waypoint)}. ${remedy}`,
    );
  }
  // Real shapes are checked against a part, a print and the stock of a program, which says more than this guess.
  const isWorkChecked =
    work.prints || Boolean(checkers?.contacts && (work.cutBox ?? checkers.contacts.work.length > 0));
  if (inWork.value > MIN_DEPTH_M && !isWorkChecked) {
    warnings.push(
      say`The arm passes through where the work is likely to be, at ${waypoint(inWork.waypoint)}. ${remedy}`,
    );
  }
  return warnings;
}

/** Names the joint that goes deepest into the preferred margin. A user who has set a margin needs no such warning. */
function jointLimitWarnings(tracks: Iterable<Track>, { chain: { joints }, settings }: Job): Text[] {
  if (settings.limitMarginRad) return [];
  const margins = joints.map(softMarginOf);
  const usedShare = new Worst();
  for (const { waypoints, positions } of tracks) {
    for (let row = 0; row < waypoints.length; row++) {
      for (let j = 0; j < joints.length; j++) {
        const value = positions[row * joints.length + j];
        const toLimit = Math.min(value - joints[j].lower, joints[j].upper - value);
        if (toLimit < margins[j]) usedShare.note(1 - toLimit / margins[j], waypoints[row], j);
      }
    }
  }
  if (usedShare.value <= 1e-6) return [];
  const { name, type } = joints[usedShare.joint];
  const toLimit = Number(((1 - usedShare.value) * margins[usedShare.joint]).toFixed(4));
  return [
    say`${quote(name)} comes within ${toLimit} ${type === "prismatic" ? "m" : "rad"} of its limit at
      ${waypoint(usedShare.waypoint)}, where a controller may trip. Move the path, or let ${option("limitMarginRad")} keep
      it off at the price of a reconfiguration.`,
  ];
}
