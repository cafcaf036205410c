// Infers from a path where its work stands, so that motion which leaves the path can keep out of it without a scene.
import {
  compose,
  dot,
  invert,
  normalise,
  rotate,
  scaled,
  transformPoint,
  unit,
  type Pose,
  type Vector3,
} from "../base/pose.js";
import { printedSteps } from "../path/printing.js";
import { wholePathOf } from "../path/reducedPath.js";
import { isFreeTravel, type ToolPath, type Waypoint } from "../path/toolPath.js";

/** The stock is taken to reach this far beyond a program's feed moves, and the tool backs off this far from the stock. */
export const WORK_MARGIN_M = 0.005;

/** That margin has room for a clearance of up to this. */
const USUAL_CLEARANCE_M = 0.003;

/**
 * The unit vectors that point from the work back along the tool are averaged over the path. The mean is long if the tool
 * always comes from one side, and near zero if it goes all round. From `ONE_SIDE` on, the work counts as having one
 * side. If the mean's part along an axis is at least `ONE_TOP`, that axis counts as up.
 */
const ONE_SIDE = 0.9;
const ONE_TOP = 0.3;

/** Where the path shows only one face of the work, the work is taken to be this thick. */
const ASSUMED_THICKNESS_M = 0.1;

/** A program whose waypoints all lie within this height of each other is a flat drawing, and has no stock. */
const FLAT_M = 1e-6;

export interface WorkSettings {
  /** In the tool frame. */
  retractDirection: Vector3;
  paddingM?: number;
  clearanceM?: number;
  ignoreCollisions?: boolean;
}

/** The space that a program's feed moves span, up to its clearance height. All is in the path's own frame. */
export interface Stock {
  low: Vector3;
  high: Vector3;
  /** Absent for work that the tool goes all round. */
  top?: {
    /** The direction in which the tool leaves the work. It lies along an axis of the path's frame. */
    up: Vector3;
    /** The tool must rise to the clearance height `leastM`. It should rise to the program's highest waypoint, `wantedM`. */
    leastM: number;
    wantedM: number;
  };
}

export class Work {
  /** Absent unless the path is a program. A print has none either if its beads are checked, which is more exact. */
  readonly stock?: Stock;
  /** The box around the feed moves alone. It is present if `stock` is. */
  readonly cutBox?: Pick<Stock, "low" | "high">;
  /** The path lays down material. */
  readonly prints: boolean;
  /** Where the work is sure to be, in the path's frame: its stock, or what lies behind strokes that have one side. */
  readonly bulk?: Pick<Stock, "low" | "high">;
  readonly isProgram: boolean;
  /** The lowest point of the strokes along the base's z axis. */
  readonly floorM: number;
  /** Where the tool works from one side only, the direction to that side in the base frame. */
  readonly side?: Vector3;
  readonly #path: ToolPath;
  readonly #away: Vector3;
  /** How much farther than usual the tool must back off from the stock, to keep the padding and the clearance. */
  readonly #extraM: number;
  readonly #pathFromBase: Pose;

  constructor(
    given: ToolPath,
    readonly baseFromPath: Pose,
    { retractDirection, paddingM = 0, clearanceM = 0, ignoreCollisions }: WorkSettings,
  ) {
    const path = (this.#path = wholePathOf(given));
    const { waypoints } = path;
    this.#away = unit(retractDirection);
    this.#pathFromBase = invert(baseFromPath);
    this.isProgram = waypoints.some(({ rapid }) => rapid);
    const isFed = (index: number): boolean =>
      index > 0 && index < waypoints.length && !waypoints[index].travel && !waypoints[index].rapid;
    let worked = [...waypoints.keys()].filter((index) => isFed(index) || isFed(index + 1));
    if (worked.length === 0) worked = [...waypoints.keys()].filter((index) => index === 0 || waypoints[index].dwellS);
    const mean: Vector3 = [0, 0, 0];
    const up = rotate(this.#pathFromBase.orientation, [0, 0, 1]);
    this.floorM = Infinity;
    for (const index of worked) {
      const { positionM, orientation } = waypoints[index];
      const away = rotate(normalise(orientation), this.#away);
      for (let axis = 0; axis < 3; axis++) mean[axis] += away[axis] / worked.length;
      this.floorM = Math.min(this.floorM, dot(up, positionM) + baseFromPath.positionM[2]);
    }
    if (Math.hypot(...mean) >= ONE_SIDE) this.side = rotate(baseFromPath.orientation, unit(mean));
    const stock = this.isProgram ? stockOf(path, worked, upOf(mean)) : undefined;
    this.prints = printedSteps(path).length > 0;
    this.#extraM = paddingM + Math.max(0, clearanceM - USUAL_CLEARANCE_M);
    if (stock && (ignoreCollisions || !this.prints)) [this.stock, this.cutBox] = [stock, cutBoxOf(path, worked, stock)];
    this.bulk = stock ?? (this.side && behind(path, worked, mean));
  }

  /** How far a tool must back off along its own axis to be out of a program's work, and how far it should. */
  wayOut(baseFromTool: Pose): { leastM: number; wantedM: number } {
    if (!this.stock) return { leastM: 0, wantedM: 0 };
    const { low, high, top } = this.stock;
    const start = transformPoint(this.#pathFromBase, baseFromTool.positionM);
    const away = rotate(this.#pathFromBase.orientation, rotate(baseFromTool.orientation, this.#away));
    if (top && dot(away, top.up) >= ONE_TOP) {
      const toReach = (heightM: number): number => Math.max(0, (heightM - dot(start, top.up)) / dot(away, top.up));
      const leastM = toReach(top.leastM + this.#extraM);
      return { leastM, wantedM: Math.max(leastM, toReach(top.wantedM)) };
    }
    // Where the ray enters and leaves the box, grown by the margin.
    const marginM = WORK_MARGIN_M + this.#extraM;
    let [entryM, exitM] = [0, Infinity];
    away.forEach((slope, axis) => {
      const [a, b] = [low[axis] - marginM, high[axis] + marginM].map((face) => (face - start[axis]) / slope);
      [entryM, exitM] = [Math.max(entryM, Math.min(a, b) || 0), Math.min(exitM, Math.max(a, b) || 0)];
    });
    const leastM = entryM <= exitM ? exitM : 0;
    return { leastM, wantedM: leastM };
  }

  /** Whether a point of the base frame is in a program's work, or within a distance of where the tool follows the path. */
  isAt(pointM: Vector3, withinM: number): boolean {
    const point = transformPoint(this.#pathFromBase, pointM);
    const [stock, path] = [this.stock, this.#path];
    const isInside = ({ low, high }: Stock): boolean =>
      point.every((value, axis) => value > low[axis] - WORK_MARGIN_M && value < high[axis] + WORK_MARGIN_M);
    if (stock && isInside(stock)) return true;
    return path.waypoints.some((waypoint, index) => {
      const from = index === 0 || isFreeTravel(waypoint) ? waypoint : path.waypoints[index - 1];
      return distanceToStepM(point, from.positionM, waypoint.positionM) < withinM;
    });
  }
}

/** Programs rise along z, unless their tool mostly comes from another side. */
function upOf(mean: Vector3): Vector3 | undefined {
  const axis = Math.abs(mean[2]) >= ONE_TOP ? 2 : Math.abs(mean[0]) > Math.abs(mean[1]) ? 0 : 1;
  return Math.abs(mean[axis]) < ONE_TOP ? undefined : ([0, 0, 0].with(axis, Math.sign(mean[axis])) as Vector3);
}

function extremeOf(waypoints: Waypoint[], direction: Vector3, indices: number[]): number {
  return indices.reduce((most, index) => Math.max(most, dot(direction, waypoints[index].positionM)), -Infinity);
}

function boxAround(waypoints: Waypoint[], indices: number[]): Pick<Stock, "low" | "high"> {
  const axes = [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1) as Vector3);
  return {
    low: axes.map((axis) => -extremeOf(waypoints, scaled(axis, -1), indices) - WORK_MARGIN_M) as Vector3,
    high: axes.map((axis) => extremeOf(waypoints, axis, indices) + WORK_MARGIN_M) as Vector3,
  };
}

/** A box that begins behind the strokes, as the tool sees them. There is none unless the tool comes along an axis. */
function behind({ waypoints }: ToolPath, worked: number[], side: Vector3): Pick<Stock, "low" | "high"> | undefined {
  const axis = side.findIndex((part) => Math.abs(part) >= ONE_SIDE);
  if (axis < 0) return undefined;
  const { low, high } = boxAround(waypoints, worked);
  return side[axis] > 0
    ? { low: low.with(axis, low[axis] - ASSUMED_THICKNESS_M) as Vector3, high: high.with(axis, low[axis]) as Vector3 }
    : {
        low: low.with(axis, high[axis]) as Vector3,
        high: high.with(axis, high[axis] + ASSUMED_THICKNESS_M) as Vector3,
      };
}

function stockOf({ waypoints }: ToolPath, worked: number[], up: Vector3 | undefined): Stock | undefined {
  const { low, high } = boxAround(waypoints, worked);
  const extreme = (direction: Vector3, indices: number[]): number => extremeOf(waypoints, direction, indices);
  if (!up) return { low, high };

  const isJoined = (index: number): boolean => index > 0 && index < waypoints.length && !isFreeTravel(waypoints[index]);
  const followed = [...waypoints.keys()].filter((index) => isJoined(index) || isJoined(index + 1)).concat(worked);
  const [bottomM, topM, highestM] = [-extreme(scaled(up, -1), worked), extreme(up, worked), extreme(up, followed)];
  if (highestM - bottomM <= FLAT_M) return undefined;
  // A parking move at the end may go higher than the arm can rise everywhere, so it counts only if nothing else does.
  const whileWorking = followed.filter((index) => index <= worked[worked.length - 1]);
  const clearanceM = extreme(up, whileWorking) > topM + FLAT_M ? extreme(up, whileWorking) : highestM;
  const leastM = Math.max(clearanceM, topM + WORK_MARGIN_M);
  const axis = up.findIndex((part) => part !== 0);
  (up[axis] > 0 ? high : low)[axis] = up[axis] * (leastM - WORK_MARGIN_M);
  return { low, high, top: { up, leastM, wantedM: Math.max(leastM, highestM) } };
}

/** The stock without the room between the highest feed move and the clearance height. */
function cutBoxOf({ waypoints }: ToolPath, worked: number[], { low, high, top }: Stock): Pick<Stock, "low" | "high"> {
  if (!top) return { low, high };
  const axis = top.up.findIndex((part) => part !== 0);
  const face = top.up[axis] * extremeOf(waypoints, top.up, worked);
  return top.up[axis] > 0
    ? { low, high: high.with(axis, face) as Vector3 }
    : { low: low.with(axis, face) as Vector3, high };
}

interface StockObject {
  name: string;
  attachedTo: string;
  shapes: { pose: Pose; shape: { kind: "box"; sizeM: Vector3 } }[];
}

/** A box of the path's frame as an object of a scene. */
export function stockObject(
  { low, high }: Pick<Stock, "low" | "high">,
  baseFromPath: Pose,
  baseLink: string,
): StockObject {
  const positionM = low.map((value, axis) => (value + high[axis]) / 2) as Vector3;
  const sizeM = low.map((value, axis) => high[axis] - value) as Vector3;
  const pose = compose(baseFromPath, { positionM, orientation: [0, 0, 0, 1] });
  return { name: "the work", attachedTo: baseLink, shapes: [{ pose, shape: { kind: "box", sizeM } }] };
}

function distanceToStepM(point: Vector3, from: Vector3, to: Vector3): number {
  const [step, offset] = [to, point].map((end) => end.map((value, axis) => value - from[axis]) as Vector3);
  const share = Math.min(1, Math.max(0, dot(offset, step) / dot(step, step) || 0));
  return Math.hypot(...offset.map((value, axis) => value - share * step[axis]));
}
