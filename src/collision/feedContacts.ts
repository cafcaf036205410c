// Finds what the tool enters or grazes in the feed moves of a path, from the path's poses alone.
import { IDENTITY, compose, scaled, type Pose, type Vector3 } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import { jointsBetween } from "../robot/tree.js";
import type { CellParts } from "./cellParts.js";
import type { Part } from "./kernelBody.js";
import { SAMPLE_SPACING_M, type PlacedPath } from "./placedPath.js";
import { GRAZING_CLEARANCE_M } from "./requiredDistance.js";
import type { Gauge } from "./toolProbe.js";

/** Distances are measured up to this. A larger value skips farther ahead, and makes each measurement slower. */
export const LOOK_AHEAD_M = 0.1;

/** Depths are found to this, and up to `MAX_DEPTH_M`. */
const DEPTH_STEP_M = 0.0005;
const MAX_DEPTH_M = 2;

/** An object that a feed move enters, and the place where the tool is deepest in it. */
export interface Entered {
  name: string;
  depthM: number;
  waypoint: number;
}

export interface FeedQuestion {
  /** The parts that are known to be the work, and so need no looking at. */
  knownWork: readonly string[];
  /** The parts that may count as the work if a feed move enters them. By default, any may. */
  mayBeWork?: readonly string[];
  /** A part within this distance of the tool is grazed. */
  nearM: number;
  /** The tool may lean, so only its point is sure to be where the path says. */
  mayLean: boolean;
  /** The tool may roll, which moves a line that is not along its axis. */
  mayRoll: boolean;
}

export function findFeedContacts(
  cell: CellParts,
  path: PlacedPath,
  { knownWork, mayBeWork, nearM, mayLean, mayRoll }: FeedQuestion,
  checkpoint?: Checkpoint,
): { entered: Entered[]; grazed: string[] } {
  const { probe } = cell;
  const line = mayLean || (mayRoll && cell.straightLengthM === 0) ? cell.point : cell.line;
  const toolBodies = mayLean ? [] : cell.workingEnd.filter(({ role }) => role === "tool");
  const tool = [line, ...toolBodies];
  const backedOff = tool.map((part) => cell.backedOff(part));
  const gaugeOf = (parts: Part[], others: Part[]): Gauge =>
    probe.gauge(others.flatMap((other) => parts.map((part) => [part, other] as const)));
  const firstWithin = (gauge: Gauge, withinM: number): number | undefined => {
    let found: number | undefined;
    let visits = 0;
    path.walk(path.feeds(), (waypoint) => {
      if (found !== undefined) return Infinity;
      if (++visits % 4096 === 0) checkpoint?.("preparing", 0.9);
      const beyondM = gauge(path.poseAt(waypoint), withinM + LOOK_AHEAD_M) - withinM;
      if (beyondM <= 0) found = waypoint;
      return beyondM;
    });
    return found;
  };
  // Most parts are nowhere near the path, so they are ruled out in groups.
  const nearAmong = (parts: Part[]): Part[] => {
    if (parts.length === 0 || firstWithin(gaugeOf(tool, parts), nearM) === undefined) return [];
    const half = Math.ceil(parts.length / 2);
    return parts.length === 1 ? parts : [...nearAmong(parts.slice(0, half)), ...nearAmong(parts.slice(half))];
  };

  // The links that carry the arm may have a surface to work on, but they are never the work itself.
  const { model } = cell.bodies;
  const carriers = jointsBetween(model, model.rootLink, cell.chain.tipLink).map(({ joint }) => joint.parent);
  // The search could not keep a grazing tool clear of a part that is nearer than this.
  const enteredM = 2 * GRAZING_CLEARANCE_M + 0.5 * cell.toleranceM;
  const found = { entered: [] as Entered[], grazed: [] as string[] };
  for (const part of nearAmong(cell.atPath.filter(({ name }) => !knownWork.includes(name)))) {
    const { name } = part;
    const mayBe = (mayBeWork?.includes(name) ?? true) && !(part.isLink && carriers.includes(name));
    const waypoint = mayBe ? firstWithin(gaugeOf(backedOff, [part]), enteredM) : undefined;
    if (waypoint === undefined) found.grazed.push(name);
    else found.entered.push({ name, ...deepest(gaugeOf(tool, [part]), path, cell.away, waypoint) });
  }
  return found;
}

/** The depth at a place is how far the tool would have to back off to come free. */
function deepest(gauge: Gauge, path: PlacedPath, away: Vector3, first: number): Omit<Entered, "name"> {
  // Samples may fall on both sides of a thin wall, so being within half their spacing counts as being in it.
  const withinM = 0.55 * SAMPLE_SPACING_M;
  const isStillIn = (pose: Pose, depthM: number): boolean =>
    gauge(compose(pose, { ...IDENTITY, positionM: scaled(away, depthM + withinM / 2) }), withinM) < withinM;
  const found = { depthM: 0, waypoint: first };
  path.walk(path.feeds(), (waypoint) => {
    const pose = path.poseAt(waypoint);
    const apartM = gauge(pose, LOOK_AHEAD_M);
    while (apartM < withinM && found.depthM < MAX_DEPTH_M && isStillIn(pose, found.depthM + DEPTH_STEP_M)) {
      found.depthM += DEPTH_STEP_M;
      found.waypoint = waypoint;
    }
    return apartM - withinM;
  });
  return found;
}
