// A program that goes down into its stock may be cutting. Where a cut is left out, its material stays.
//
// So a stroke is left out whole: coming back in its midst would plunge the tool into that material, with the spindle off.
// And each later move that comes near the material is left out too, since it may count on the room that the cut makes.
import { dot, normalise, rotate, unit, type Vector3 } from "../../base/pose.js";
import { toolLookup } from "../../cell/tools.js";
import { MAX_UNKNOWN_RADIUS_M } from "../../collision/rapidContacts.js";
import { isFreeTravel } from "../../path/toolPath.js";
import type { Stroke } from "../../program/program.js";
import type { Stock } from "../../program/work.js";
import type { SkippedStretch } from "../plan.js";
import type { Omissions } from "./omissions.js";

/** A tool that leans by more than this counts as tilted. Along 100 mm of its length, that is 1 mm. */
const UPRIGHT_RAD = 0.01;

/** Heights this near count as equal. */
const SAME_HEIGHT_M = 1e-6;

type Box = Pick<Stock, "low" | "high">;

const WHOLE_STROKE = "a program's stroke is cut whole or not at all";
const NEAR_UNCUT = "the tool would come near material that an earlier stroke has left uncut";

/** Whether the tool backs off along `up` everywhere on the strokes. */
export function isUpright({ path, settings, strokes }: Omissions, up: Vector3): boolean {
  const away = unit(settings.retractDirection);
  return strokes.every(({ firstWaypoint, lastWaypoint }) =>
    path.waypoints
      .slice(firstWaypoint, lastWaypoint + 1)
      .every(({ orientation }) => dot(up, rotate(normalise(orientation), away)) >= Math.cos(UPRIGHT_RAD)),
  );
}

/** Adds to `omissions`, and gives what it has added. The tool must be upright. */
export function leaveOutUncut(omissions: Omissions, { up, leastM }: NonNullable<Stock["top"]>): SkippedStretch[] {
  const { path, settings, strokes } = omissions;
  const { waypoints } = path;
  const toolAt = toolLookup(path, settings);
  const radiusAt = (waypoint: number): number => toolAt(waypoint).radiusM ?? MAX_UNKNOWN_RADIUS_M;
  const heightsM = waypoints.map(({ positionM }) => dot(up, positionM));
  const topM = Math.min(
    leastM,
    heightsM.reduce((a, b) => Math.max(a, b)),
  );

  /** Around each stroke that is left out, from the clearance height down. */
  const uncut: Box[] = [];
  const isNearUncut = (from: number, to: number): boolean => {
    if (Math.min(heightsM[from], heightsM[to]) >= topM - SAME_HEIGHT_M) return false;
    const radiusM = radiusAt(to);
    return uncut.some((box) => crosses(waypoints[from].positionM, waypoints[to].positionM, box, radiusM));
  };
  const added: SkippedStretch[] = [];
  const leaveOutRapids = (from: number, to: number): void => {
    for (let step = from + 1; step <= to; step++) {
      if (!waypoints[step].rapid || omissions.hasStep(step) || !isNearUncut(step - 1, step)) continue;
      const span = { firstWaypoint: step - 1, lastWaypoint: step, between: true as const };
      omissions.add(span);
      added.push({ ...span, cause: { kind: "dependent" }, message: NEAR_UNCUT });
    }
  };

  /** The farthest of the highest waypoints on the rapids that lead away from a stroke's end, in one direction. */
  const topOfRapids = (end: number, direction: 1 | -1, stop: number): number => {
    let top = end;
    for (let at = end; at !== stop && !isFreeTravel(waypoints[Math.max(at, at + direction)]); at += direction) {
      if (heightsM[at + direction] >= heightsM[top] - SAME_HEIGHT_M) top = at + direction;
    }
    return top;
  };

  for (const [index, stroke] of strokes.entries()) {
    const { firstWaypoint, lastWaypoint } = stroke;
    const before = index > 0 ? strokes[index - 1].lastWaypoint : Math.min(firstWaypoint, settings.resumeAt ?? 0);
    const after = strokes.at(index + 1)?.firstWaypoint ?? waypoints.length - 1;
    leaveOutRapids(before, firstWaypoint);
    const isBroken = omissions.hasAnyOf(firstWaypoint, lastWaypoint);
    let isNear = false;
    for (let at = firstWaypoint; !isBroken && !isNear && at <= lastWaypoint; at++) {
      isNear = isNearUncut(Math.max(firstWaypoint, at - 1), at);
    }
    if (!isBroken && !isNear) continue;
    // The rapids down to the stroke and up from it go with it. Those of its neighbours stay.
    omissions.add({ firstWaypoint, lastWaypoint });
    omissions.add({
      firstWaypoint: topOfRapids(firstWaypoint, -1, before),
      lastWaypoint: topOfRapids(lastWaypoint, 1, after),
      between: true,
    });
    added.push({
      firstWaypoint,
      lastWaypoint,
      cause: { kind: "dependent" },
      message: isNear ? NEAR_UNCUT : WHOLE_STROKE,
    });
    uncut.push(columnAround(stroke, omissions, up, radiusAt(lastWaypoint)));
  }
  leaveOutRapids(strokes[strokes.length - 1].lastWaypoint, waypoints.length - 1);
  return added;
}

/** The box around a stroke and its tool's radius, without an end along `up`. */
function columnAround({ firstWaypoint, lastWaypoint }: Stroke, { path }: Omissions, up: Vector3, radiusM: number): Box {
  const own = path.waypoints.slice(firstWaypoint, lastWaypoint + 1);
  const face = (sign: number, axis: number): number => {
    if (up[axis] !== 0) return sign * Infinity;
    return sign * (own.reduce((most, { positionM }) => Math.max(most, sign * positionM[axis]), -Infinity) + radiusM);
  };
  return { low: [face(-1, 0), face(-1, 1), face(-1, 2)], high: [face(1, 0), face(1, 1), face(1, 2)] };
}

/** Whether a straight move enters a box that is grown by a margin. */
function crosses(from: Vector3, to: Vector3, { low, high }: Box, marginM: number): boolean {
  let [entry, exit] = [0, 1];
  for (let axis = 0; axis < 3 && entry <= exit; axis++) {
    const [toLow, toHigh] = [low[axis] - marginM - from[axis], high[axis] + marginM - from[axis]];
    const length = to[axis] - from[axis];
    if (length === 0) {
      if (toLow >= 0 || toHigh <= 0) return false;
      continue;
    }
    entry = Math.max(entry, Math.min(toLow / length, toHigh / length));
    exit = Math.min(exit, Math.max(toLow / length, toHigh / length));
  }
  return entry <= exit;
}
