// The shapes of G-code moves: straight lines, arcs and helices.
import { scaled, type Vector3 } from "../../base/pose.js";
import { Helix, chordsNeeded } from "../helix.js";
import { refuse } from "../reading.js";
import { inMillimetres, vectorOf } from "../vectors.js";

/** x, y and z in metres, then A, B and C in the file's own unit. */
export type Point = number[];

export interface Curve {
  /** The point at this fraction of the move, from 0 to 1. */
  at(fraction: number): Point;
  lengthM: number;
  /** How many straight steps follow its positions closely enough. */
  steps: number;
  /** An arc's centre, and its angle, which is positive if it is counter-clockwise. */
  arc?: { centreM: Vector3; sweepRad: number };
}

/** The two axes of each plane, counter-clockwise as seen from the third's positive end. */
export const PLANES: Record<string, [first: number, second: number, normal: number]> = {
  G17: [0, 1, 2],
  G18: [2, 0, 1],
  G19: [1, 2, 0],
};

export const normalOf = (plane: string): Vector3 => vectorOf([0, 0, 0].with(PLANES[plane][2], 1));

/**
 * How far an arc's ends may disagree on its radius: what rounding inches to three decimals can cause, plus a share of
 * the radius. More would let a wrong centre or plane pass.
 */
const RADIUS_TOLERANCE_M = 7.2e-5;
const RADIUS_TOLERANCE_SHARE = 1e-3;

/** Points closer than this are the same point. It covers the rounding errors of offsets and relative moves. */
export const SAME_M = 1e-9;

const pointBetween = (from: Point, to: Point, fraction: number): Point =>
  fraction === 0 ? from : fraction === 1 ? to : from.map((start, axis) => start + fraction * (to[axis] - start));

export function straight(from: Point, to: Point): Curve {
  const lengthM = Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  return { at: (fraction) => pointBetween(from, to, fraction), lengthM, steps: 1 };
}

export interface Arc {
  from: Point;
  to: Point;
  plane: string;
  clockwise: boolean;
  /** 1 for a plain arc, and one more for each further full turn. */
  turns: number;
}

/** The centre, in the plane's two axes, of an arc given by its radius. A negative one means the longer way round. */
export function centreByRadius({ from, to, plane, clockwise }: Arc, radiusM: number): [number, number] {
  const [u, v] = PLANES[plane];
  const [du, dv] = [to[u] - from[u], to[v] - from[v]];
  const chordM = Math.hypot(du, dv);
  if (chordM < SAME_M) refuse("An arc that ends where it starts needs a centre, not a radius.");
  if (radiusM === 0 || chordM / 2 > Math.abs(radiusM) + RADIUS_TOLERANCE_M) {
    refuse(`A radius of ${inMillimetres(Math.abs(radiusM))} cannot join ends that are ${inMillimetres(chordM)} apart.`);
  }
  // The centre lies on the chord's perpendicular bisector. `toLeft` is its distance from the chord, in chord lengths.
  const isLongWay = radiusM < 0;
  const side = clockwise === isLongWay ? 1 : -1;
  const toLeft = side * Math.sqrt(Math.max(0, (radiusM / chordM) ** 2 - 0.25));
  return [from[u] + du / 2 - toLeft * dv, from[v] + dv / 2 + toLeft * du];
}

/** An arc or helix about a centre, which is given in the plane's two axes. */
export function arcAbout({ from, to, plane, clockwise, turns }: Arc, [centreU, centreV]: [number, number]): Curve {
  const [u, v] = PLANES[plane];
  const centreM = vectorOf(from.with(u, centreU).with(v, centreV));
  const helix = new Helix(vectorOf(from), vectorOf(to), centreM, scaled(normalOf(plane), clockwise ? -1 : 1));
  const [startM, endM] = [helix.start.radiusM, helix.end.radiusM];
  if (startM < SAME_M) refuse("The arc's centre is its start, so it has no radius.");
  if (Math.abs(endM - startM) > RADIUS_TOLERANCE_M + RADIUS_TOLERANCE_SHARE * startM) {
    refuse(
      `The arc starts ${inMillimetres(startM)} from its centre and ends ${inMillimetres(endM)} from it. ` +
        "Check its plane, and whether I, J, K are relative (G91.1) or absolute (G90.1).",
    );
  }
  const sweepRad = (clockwise ? -1 : 1) * helix.sweepRad(turns, SAME_M);
  return helical(from, to, { centreM, sweepRad }, normalOf(plane));
}

/** The arc or helix that turns by a known angle about `normal`. */
export function helical(from: Point, to: Point, arc: NonNullable<Curve["arc"]>, normal: Vector3): Curve {
  const helix = new Helix(vectorOf(from), vectorOf(to), arc.centreM, scaled(normal, Math.sign(arc.sweepRad)));
  const sweepRad = Math.abs(arc.sweepRad);
  return {
    arc,
    lengthM: helix.lengthM(sweepRad),
    // Rounding must not add a chord to an arc that needs a whole number of them.
    steps: Math.ceil(chordsNeeded(sweepRad, helix.start.radiusM) - 1e-9),
    at(fraction) {
      if (fraction === 1) return to;
      const rotaryAxes = pointBetween(from, to, fraction).slice(3);
      return [...helix.pointAt(fraction, sweepRad), ...rotaryAxes];
    },
  };
}
