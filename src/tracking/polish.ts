// Polishing refines a search's postures, which are in single precision, by IK in double precision. It also solves the
// rows that a search has skipped.
import { IkLinkError } from "../base/errors.js";
import { say, waypoint } from "../base/notice.js";
import type { Track, Workspace } from "./problem.js";
import { TrackKernel } from "./trackKernel.js";

/** The largest pose error, in tolerances, of a skipped row: what a search accepts, plus a little for its rounding. */
const MAX_MISFIT = 0.75;

/**
 * Brings every posture as near to its pose as the limits allow. Each row stays within the speed limits of both its
 * neighbours, so the motion stays continuous. With `keepFirst` the first row is not moved.
 */
export function polish(track: Track, workspace: Workspace, keepFirst = false): Track {
  const { polished, misfits } = polishRows(track, workspace, keepFirst, new Uint8Array(track.timesS.length));
  const row = misfits.findIndex((misfit) => !(misfit <= 1));
  if (row < 0) return polished;
  throw new IkLinkError(
    "INTERNAL_ERROR",
    say`The search's posture at ${waypoint(track.waypoints[row])} is off the path.`,
  );
}

/**
 * Polishes a track whose postures are only interpolated on the rows where `skipped` is 1. `faults` lists the rows that
 * a search would not have accepted, because the pose is missed or the step to the row is too long or too fast.
 */
export function polishWithSkippedRows(
  track: Track,
  workspace: Workspace,
  keepFirst: boolean,
  skipped: ArrayLike<number>,
): { polished: Track; faults: number[] } {
  const { polished, misfits } = polishRows(track, workspace, keepFirst, skipped);
  const faults: number[] = [];
  for (let row = 0; row < misfits.length; row++) if (!(misfits[row] <= MAX_MISFIT)) faults.push(row);
  return { polished, faults };
}

function polishRows(
  track: Track,
  { kinematics, checkpoint }: Workspace,
  keepFirst: boolean,
  skipped: ArrayLike<number>,
): { polished: Track; misfits: Float64Array } {
  const kernel = TrackKernel.shared().holding(kinematics);
  kernel.putTrack(track);
  kernel.put("skipped", skipped);
  kernel.wasm.startPolishing(keepFirst);
  while (kernel.wasm.polishSome()) checkpoint("tracking", 1);
  return {
    polished: { ...track, positions: kernel.list("polished").slice() },
    misfits: kernel.list("misfits").slice(),
  };
}
