// Finds where a rapid may be inside the work, which is where earlier feed moves have cleared the way, as in a hole or a pocket.
import { IDENTITY, alignZ, compose, rotate, type Pose, type Vector3 } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import type { CellParts } from "./cellParts.js";
import { ClearedSpace } from "./clearedSpace.js";
import { LOOK_AHEAD_M } from "./feedContacts.js";
import type { Part } from "./kernelBody.js";
import type { PlacedPath } from "./placedPath.js";
import { lineTo } from "./toolLine.js";

/** A tool whose radius is not known may have any up to this. A larger value turns more refusals into warnings. */
export const MAX_UNKNOWN_RADIUS_M = 0.025;

/** The tool's face is tested at points this far apart, or on this many rings if that is fewer. A thinner rib may be missed. */
const FACE = { spacingM: 0.001, mostRings: 12 };

/** A cut counts as this much wider than its tool, for the rounding of a program's numbers. */
const ROUNDING_M = 1e-4;

/** The tool is in an object if it is nearer to it than this. */
const TOUCHING_M = 1e-4;

/** The number of the tool that is in use at a waypoint, if it has one, and its radius, if that is known. */
export type ToolAt = (waypoint: number) => { number?: number; radiusM?: number };

/** Stretches of waypoints, in rising order. */
class Stretches {
  readonly #ends: [first: number, last: number][] = [];

  /** Calls must come in rising order. */
  add(first: number, last: number): void {
    const before = this.#ends.at(-1);
    if (before && first <= before[1]) before[1] = Math.max(before[1], last);
    else this.#ends.push([first, last]);
  }

  overlaps(first: number, last: number): boolean {
    let [low, high] = [0, this.#ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#ends[middle][1] < first) low = middle + 1;
      else high = middle;
    }
    return low < this.#ends.length && this.#ends[low][0] <= last;
  }
}

export interface RapidContacts {
  /** Whether the tool may touch the work on a stretch of rapids: it needs to somewhere there, and nowhere must not. */
  mayTouch(firstWaypoint: number, lastWaypoint: number): boolean;
  /** Some rapid is inside the work, so the path cannot be run in another order. */
  dependsOnOrder: boolean;
  /** The first waypoint of a rapid whose way is clear only if the tool is wide enough, which is not known. */
  doubtfulAt?: number;
}

/** `pairs` are the parts of the tool, each with a part that is its work. `range` has the waypoints that the tool goes to. */
export function findRapidContacts(
  cell: CellParts,
  path: PlacedPath,
  pairs: readonly (readonly [tool: Part, work: Part])[],
  toolAt: ToolAt,
  range: readonly [first: number, last: number],
  checkpoint?: Checkpoint,
): RapidContacts {
  const gauge = cell.probe.gauge(pairs.map(([tool, work]) => [cell.backedOff(tool), work]));
  const wayIsClear = testOfClearWay(cell, path, [...new Set(pairs.map(([, work]) => work))], toolAt);
  // The arm holds a pose only to within the tolerance, so the tool may touch where its exact pose is this near.
  const nearM = 2 * cell.toleranceM;
  const [cleared, blocked] = [new Stretches(), new Stretches()];
  const found: Omit<RapidContacts, "mayTouch"> = { dependsOnOrder: false };
  const rapids = path.path.waypoints.flatMap(({ rapid }, index) =>
    rapid && index > range[0] && index <= range[1] ? [[index - 1, index] as const] : [],
  );
  let visits = 0;
  path.walk(rapids, (waypoint, share) => {
    if (++visits % 256 === 0) checkpoint?.("preparing", 0.9);
    const pose = path.poseAt(waypoint);
    const apartM = gauge(pose, nearM + LOOK_AHEAD_M);
    if (apartM > nearM) return apartM - nearM;
    const isInside = apartM < TOUCHING_M;
    const clear = wayIsClear(pose, waypoint);
    if (clear === "yes" || (clear === "perhaps" && isInside)) cleared.add(waypoint - share, waypoint + share);
    else if (isInside) blocked.add(waypoint, waypoint);
    found.dependsOnOrder ||= isInside;
    if (clear === "perhaps" && isInside) found.doubtfulAt ??= Math.ceil(waypoint);
    return 0;
  });
  return { ...found, mayTouch: (first, last) => cleared.overlaps(first, last) && !blocked.overlaps(first, last) };
}

type Clear = "yes" | "perhaps" | "no";

/** Makes the test of whether the feed moves before a waypoint have cleared the way for the tool at a pose. */
function testOfClearWay(
  cell: CellParts,
  path: PlacedPath,
  work: readonly Part[],
  toolAt: ToolAt,
): (pose: Pose, waypoint: number) => Clear {
  const { away, toleranceM } = cell;
  const space = new ClearedSpace(path, away, toleranceM);
  const radiiM = Array.from(path.path.waypoints.keys(), (waypoint) => toolAt(waypoint).radiusM);
  const mostReachM = radiiM.reduce((most: number, one) => Math.max(most, one ?? MAX_UNKNOWN_RADIUS_M), 0) + ROUNDING_M;
  const columnSolid = lineTo(away.map((part) => part * cell.straightLengthM) as Vector3);
  const column = cell.backedOff({ ...cell.point, solids: [columnSolid] });
  const columnGauge = cell.probe.gauge(work.map((part) => [column, part]));

  return (pose, waypoint) => {
    const tool = toolAt(Math.ceil(waypoint));
    const hasPassed = ({ positionM, orientation }: Pose, reachOf: (waypoint: number) => number): boolean =>
      space.hasPassed({ pointM: positionM, up: rotate(orientation, away) }, waypoint, reachOf, mostReachM);
    // A tool fits where it has been itself, and where one has been that is wider by more than it is off that one's way.
    const spareM = (earlier: number): number =>
      toolAt(earlier).number === tool.number ? 0 : (radiiM[earlier] ?? -Infinity) - (tool.radiusM ?? Infinity);
    if (hasPassed(pose, (earlier) => spareM(earlier) + ROUNDING_M)) return "yes";

    // Otherwise several cuts may together have made room. Each point of the tool's face must be in one, or beside the work.
    const points = facePoints(Math.max(0, (tool.radiusM ?? 0) - toleranceM), away).map((positionM) =>
      compose(pose, { ...IDENTITY, positionM }),
    );
    const inWork = points.filter(
      (point, index) => (index === 0 && !tool.radiusM) || columnGauge(point, TOUCHING_M) < TOUCHING_M,
    );
    const allPassed = (unknownRadiusM: number): boolean =>
      inWork.every((point) => hasPassed(point, (earlier) => (radiiM[earlier] ?? unknownRadiusM) + ROUNDING_M));
    if (tool.radiusM !== undefined && inWork.length > 0 && allPassed(-Infinity)) return "yes";
    return inWork.length > 0 && allPassed(MAX_UNKNOWN_RADIUS_M) ? "perhaps" : "no";
  };
}

/** Points of a disc across the tool's axis, in the tool's frame. The first is its centre. */
function facePoints(radiusM: number, axis: Vector3): Vector3[] {
  const points: Vector3[] = [[0, 0, 0]];
  const rings = Math.min(FACE.mostRings, Math.ceil(radiusM / FACE.spacingM));
  for (let ring = 1; ring <= rings; ring++) {
    const [ringM, count] = [(radiusM * ring) / rings, 6 * ring];
    for (let index = 0; index < count; index++) {
      const angleRad = (2 * Math.PI * index) / count;
      points.push(rotate(alignZ(axis), [ringM * Math.cos(angleRad), ringM * Math.sin(angleRad), 0]));
    }
  }
  return points;
}
