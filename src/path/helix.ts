// The geometry of arcs and helices about any axis, and how finely they are cut into chords. G-code and APT both use it.
import { cross, dot, offsetBetween, type Vector3 } from "../base/pose.js";
import { moved } from "./vectors.js";

/** How far a chord may lie from its curve. Less follows the curve more closely, and makes more waypoints. */
export const CHORD_ERROR_M = 1e-5;

/** The largest angle that one chord spans: 5 degrees. On small radii it makes more chords, with gentler corners. */
const MAX_CHORD_ANGLE_RAD = Math.PI / 36;

const TURN_RAD = 2 * Math.PI;

/** How many chords an arc needs. The caller rounds this up. */
export function chordsNeeded(sweepRad: number, radiusM: number): number {
  // A chord that spans the angle a lies r a^2 / 8 from its circle.
  return sweepRad / Math.min(MAX_CHORD_ANGLE_RAD, Math.sqrt((8 * CHORD_ERROR_M) / radiusM));
}

/** A point as seen from an axis. */
interface AxialPoint {
  /** Along the axis, from the centre. */
  heightM: number;
  /** From the axis to the point, at right angles to the axis. */
  radial: Vector3;
  radiusM: number;
}

/**
 * The way from one point to another, around an axis by the right-hand rule. Height and radius change evenly along it,
 * so a plain arc is the case in which both ends have the same height. The two radii differ only by a file's rounding.
 */
export class Helix {
  readonly start: AxialPoint;
  readonly end: AxialPoint;
  readonly #centreM: Vector3;
  readonly #axis: Vector3;
  /** `start.radial`, turned by a quarter turn about the axis. */
  readonly #sideways: Vector3;

  /** `centreM` is any point on the axis, and `axis` is a unit vector. */
  constructor(fromM: Vector3, toM: Vector3, centreM: Vector3, axis: Vector3) {
    const seenFromAxis = (pointM: Vector3): AxialPoint => {
      const fromCentre = offsetBetween(centreM, pointM);
      const heightM = dot(fromCentre, axis);
      const radial = moved(fromCentre, axis, -heightM);
      return { heightM, radial, radiusM: Math.hypot(...radial) };
    };
    this.start = seenFromAxis(fromM);
    this.end = seenFromAxis(toM);
    this.#centreM = centreM;
    this.#axis = axis;
    this.#sideways = cross(axis, this.start.radial);
  }

  /**
   * The angle from the start to the end, in a helix that begins `turns` turns: 1 for any arc up to a full circle.
   * Ends that are within `samePointM` of each other along the circle make a full turn, not an empty one.
   */
  sweepRad(turns: number, samePointM: number): number {
    const { start, end } = this;
    const signedRad = Math.atan2(dot(end.radial, this.#sideways), dot(end.radial, start.radial));
    const angleRad = (signedRad + TURN_RAD) % TURN_RAD;
    return (angleRad * start.radiusM < samePointM ? TURN_RAD : angleRad) + TURN_RAD * (turns - 1);
  }

  lengthM(sweepRad: number): number {
    const { start, end } = this;
    return Math.hypot((sweepRad * (start.radiusM + end.radiusM)) / 2, end.heightM - start.heightM);
  }

  /** The point at `fraction` of the way, from 0 to 1, where the whole way sweeps `sweepRad`. */
  pointAt(fraction: number, sweepRad: number): Vector3 {
    const { start, end } = this;
    const radiusRatio = 1 + fraction * (end.radiusM / start.radiusM - 1);
    const onAxisM = moved(this.#centreM, this.#axis, start.heightM + fraction * (end.heightM - start.heightM));
    const angleRad = fraction * sweepRad;
    const alongRadialM = moved(onAxisM, start.radial, radiusRatio * Math.cos(angleRad));
    return moved(alongRadialM, this.#sideways, radiusRatio * Math.sin(angleRad));
  }
}
