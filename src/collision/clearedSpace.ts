// The space that feed moves have cleared. Each sweeps the tool's whole length, from its point back along its axis.
import { dot, readPose, rotate, type Vector3 } from "../base/pose.js";
import type { PlacedPath } from "./placedPath.js";

/** A feed move clears the way only for a tool whose axis is within about 3 degrees of its own. */
const LEAST_AXIS_COSINE = 0.9985;

/** A feed move, or a run of them in the path's order, with a ball around all the places of the tool's point. */
interface Node {
  centreM: Vector3;
  radiusM: number;
  /** The waypoint on which its first move ends. */
  firstEnd: number;
  halves?: [Node, Node];
  move?: [from: number, to: number];
}

/** A line along the tool's axis. It starts at `pointM`, and `up` points back towards the arm. */
export interface Column {
  pointM: Vector3;
  up: Vector3;
}

const between = (from: Vector3, to: Vector3): Vector3 => [to[0] - from[0], to[1] - from[1], to[2] - from[2]];

export class ClearedSpace {
  readonly #root: Node | undefined;

  /** `away` is the tool's axis in its own frame. Heights that differ by up to `toleranceM` count as the same. */
  constructor(
    private readonly path: PlacedPath,
    private readonly away: Vector3,
    private readonly toleranceM: number,
  ) {
    const leaves = Array.from(path.feeds(), (move): Node => {
      const [from, to] = move.map((waypoint) => readPose(path.poses, waypoint).positionM);
      return { ...ballAround({ centreM: from, radiusM: 0 }, { centreM: to, radiusM: 0 }), firstEnd: move[1], move };
    });
    this.#root = leaves.length > 0 ? treeOf(leaves) : undefined;
  }

  /**
   * Whether a feed move that ends by the waypoint `before` has passed a column, at least as deep as the column starts and
   * no farther to its side than `reachOf` that move's last waypoint. No reach is more than `mostReachM`.
   */
  hasPassed(column: Column, before: number, reachOf: (waypoint: number) => number, mostReachM: number): boolean {
    const search = (node: Node): boolean => {
      if (node.firstEnd > before) return false;
      const offset = between(column.pointM, node.centreM);
      const heightM = dot(offset, column.up);
      const asideM = Math.sqrt(Math.max(0, dot(offset, offset) - heightM ** 2));
      if (heightM - node.radiusM > this.toleranceM || asideM - node.radiusM > mostReachM) return false;
      // The later half is tried first, since a rapid mostly leaves the cut that has just been made.
      if (node.halves) return search(node.halves[1]) || search(node.halves[0]);
      return node.move !== undefined && this.#asideM(node.move, column) <= reachOf(node.move[1]);
    };
    return this.#root !== undefined && search(this.#root);
  }

  /** How far to the side of a column the part of a move passes that is deep enough. */
  #asideM([from, to]: [number, number], { pointM, up }: Column): number {
    const ends = [from, to].map((waypoint) => readPose(this.path.poses, waypoint));
    if (ends.every(({ orientation }) => dot(rotate(orientation, this.away), up) < LEAST_AXIS_COSINE)) return Infinity;
    const [start, step] = [between(pointM, ends[0].positionM), between(ends[0].positionM, ends[1].positionM)];
    const [startHeightM, riseM] = [dot(start, up), dot(step, up)];
    // The share of the move at which it crosses the column's depth bounds the part that counts.
    const crossing = (this.toleranceM - startHeightM) / riseM;
    const [first, last] = riseM > 0 ? [0, Math.min(1, crossing)] : [riseM < 0 ? Math.max(0, crossing) : 0, 1];
    if (first > last || (riseM === 0 && startHeightM > this.toleranceM)) return Infinity;

    const flat = (vector: Vector3): Vector3 => vector.map((part, axis) => part - dot(vector, up) * up[axis]) as Vector3;
    const [flatStart, flatStep] = [flat(start), flat(step)];
    const share = Math.min(last, Math.max(first, -dot(flatStart, flatStep) / dot(flatStep, flatStep) || 0));
    return Math.hypot(...flatStart.map((part, axis) => part + share * flatStep[axis]));
  }
}

function treeOf(leaves: Node[]): Node {
  if (leaves.length === 1) return leaves[0];
  const half = Math.ceil(leaves.length / 2);
  const halves: [Node, Node] = [treeOf(leaves.slice(0, half)), treeOf(leaves.slice(half))];
  return { ...ballAround(...halves), firstEnd: halves[0].firstEnd, halves };
}

type Ball = Pick<Node, "centreM" | "radiusM">;

function ballAround(a: Ball, b: Ball): Ball {
  const offset = between(a.centreM, b.centreM);
  const apartM = Math.hypot(...offset);
  if (apartM + b.radiusM <= a.radiusM) return { centreM: a.centreM, radiusM: a.radiusM };
  if (apartM + a.radiusM <= b.radiusM) return { centreM: b.centreM, radiusM: b.radiusM };
  const radiusM = (apartM + a.radiusM + b.radiusM) / 2;
  const share = (radiusM - a.radiusM) / apartM;
  return { centreM: a.centreM.map((part, axis) => part + share * offset[axis]) as Vector3, radiusM };
}
