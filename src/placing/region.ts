// The places that the work may be moved to. A place is a `Shift` from where the work stands: x, y, z and a turn about the
// vertical through the middle of the path.
import {
  POSE_SIZE,
  compose,
  fromAxisAngle,
  invert,
  rotate,
  transformPoint,
  writeMatrix,
  type Pose,
  type Vector3,
} from "../base/pose.js";
import type { Random } from "../base/random.js";
import { offsetPose } from "../cell/pathFrame.js";
import type { Offset } from "../options/options.js";
import type { Shift } from "../plan/plan.js";
import type { Job } from "../job/job.js";

export const UNMOVED: Shift = [0, 0, 0, 0];

/** A placement is rounded to this many decimals, so that it can be typed. */
const DECIMALS = 4;

export class Region {
  /** The mean of the path's positions, in the frame that the placement is given in. */
  readonly #centreM: Vector3;
  /** How far the path reaches from the vertical through that, but no less than 0.1 m. */
  readonly radiusM: number;
  readonly #given: Offset;
  readonly #baseFromFrame: Pose;

  constructor(
    { path, settings, baseFromPath }: Job,
    readonly reach: Shift,
  ) {
    this.#given = settings.placement ?? [0, 0, 0, 0, 0, 0];
    const frameFromPath = offsetPose(this.#given);
    this.#baseFromFrame = compose(baseFromPath, invert(frameFromPath));
    const points = path.waypoints.map(({ positionM }) => transformPoint(frameFromPath, positionM));
    const [x, y] = (this.#centreM = [0, 1, 2].map(
      (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
    ) as Vector3);
    this.radiusM = points.reduce((most, point) => Math.max(most, Math.hypot(point[0] - x, point[1] - y)), 0.1);
  }

  placementOf(shift: Shift): Offset {
    if (shift.every((part) => part === 0)) return this.#given;
    const [x, y, z, roll, pitch, yaw] = this.#given;
    const rounded = (value: number): number => Number(value.toFixed(DECIMALS)) + 0;
    // The turn is rounded first, as the origin may lie far from the axis.
    const turned = rounded(wrapped(yaw + shift[3]));
    const moved = transformPoint(this.#inFrame([shift[0], shift[1], shift[2], turned - yaw]), [x, y, z]);
    return [rounded(moved[0]), rounded(moved[1]), rounded(moved[2]), roll, pitch, turned];
  }

  /** What a shift does to poses of the base frame. */
  inBase(shift: Shift): Pose {
    return compose(compose(this.#baseFromFrame, this.#inFrame(shift)), invert(this.#baseFromFrame));
  }

  /** In the base frame: the three directions of a shift, and then a point of the axis of its turn, which is the third. */
  axesAt(shift: Shift): Float64Array {
    const { orientation } = this.#baseFromFrame;
    const directions = [0, 1, 2].flatMap((axis) => rotate(orientation, [0, 0, 0].with(axis, 1) as Vector3));
    const centreM = this.#centreM.map((part, axis) => part + shift[axis]) as Vector3;
    return Float64Array.of(...directions, ...transformPoint(this.#baseFromFrame, centreM));
  }

  /** Whether a part of a shift is on the edge of the region, and `push` would take it outside. */
  isHeld(axis: number, part: number, push: number): boolean {
    const reach = this.reach[axis];
    return reach === 0 || (!this.#goesRound(axis) && Math.abs(part) >= reach && part * push > 0);
  }

  /** About how far the path's rim moves from one shift to another. */
  apartM(a: Shift, b: Shift): number {
    return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2], this.radiusM * wrapped(a[3] - b[3]));
  }

  anywhere(random: Random): Shift {
    return this.reach.map(
      (reach, axis) => (2 * random() - 1) * Math.min(reach, axis === 3 ? Math.PI : Infinity),
    ) as Shift;
  }

  /** A shift that lies about `share` of the region away from another. */
  near(shift: Shift, share: number, random: Random): Shift {
    const steps = this.anywhere(random);
    // A turn that moves the path's rim much farther than the shifts do would drown them.
    const turnShare = Math.min(
      1,
      (4 * Math.max(...this.reach.slice(0, 3), 0.05)) / this.radiusM / Math.min(Math.PI, this.reach[3] || 1),
    );
    return this.clamped(shift.map((part, axis) => part + share * steps[axis] * (axis === 3 ? turnShare : 1)) as Shift);
  }

  clamped(shift: Shift): Shift {
    return shift.map((part, axis) => {
      const reach = this.reach[axis];
      return this.#goesRound(axis)
        ? Math.min(reach, Math.max(-reach, wrapped(part)))
        : Math.min(reach, Math.max(-reach, part));
    }) as Shift;
  }

  #goesRound(axis: number): boolean {
    return axis === 3 && this.reach[3] >= Math.PI - 0.01;
  }

  #inFrame([dx, dy, dz, yawRad]: Shift): Pose {
    const turn: Pose = { positionM: [0, 0, 0], orientation: fromAxisAngle([0, 0, 1], yawRad) };
    const [x, y, z] = this.#centreM;
    const [tx, ty, tz] = transformPoint(turn, this.#centreM);
    return { ...turn, positionM: [x - tx + dx, y - ty + dy, z - tz + dz] };
  }
}

const matrix = new Float64Array(12);

/** Writes packed poses, moved, into `moved`. */
export function movePoses({ positionM, orientation }: Pose, poses: Float64Array, moved: Float64Array): Float64Array {
  const [x, y, z, w] = orientation;
  writeMatrix([...positionM, ...orientation], 0, matrix);
  for (let at = 0; at < poses.length; at += POSE_SIZE) {
    for (let i = 0; i < 3; i++) {
      moved[at + i] =
        matrix[4 * i] * poses[at] +
        matrix[4 * i + 1] * poses[at + 1] +
        matrix[4 * i + 2] * poses[at + 2] +
        positionM[i];
    }
    moved[at + 3] = w * poses[at + 3] + x * poses[at + 6] + y * poses[at + 5] - z * poses[at + 4];
    moved[at + 4] = w * poses[at + 4] - x * poses[at + 5] + y * poses[at + 6] + z * poses[at + 3];
    moved[at + 5] = w * poses[at + 5] + x * poses[at + 4] - y * poses[at + 3] + z * poses[at + 6];
    moved[at + 6] = w * poses[at + 6] - x * poses[at + 3] - y * poses[at + 4] - z * poses[at + 5];
  }
  return moved;
}

const wrapped = (angleRad: number): number => angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
