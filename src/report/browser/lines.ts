import { Color, type Object3D } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";

/** A longer line is drawn through every so many of its points. */
const MAX_POINTS = 20_000;

/** Consecutive points of a line, both ends included, in one colour. */
export interface Run {
  first: number;
  last: number;
  colour: string;
}

export interface LineStyle {
  widthPx: number;
  /** Shows through whatever is in front of it. */
  onTop?: boolean;
}

/** Draws runs of packed x, y, z points. A run of one point is a dot. */
export function lineThrough(pointsM: Float32Array, runs: Run[], { widthPx, onTop = false }: LineStyle): Object3D {
  const stride = Math.ceil(pointsM.length / 3 / MAX_POINTS);
  const positions: number[] = [];
  const colours: number[] = [];
  for (const { first, last, colour } of runs) {
    const rgb = new Color(colour).toArray();
    for (let at = first; at < last || at === first; at += stride) {
      const next = Math.min(last, at + stride);
      const [x, y, z] = pointsM.subarray(3 * next, 3 * next + 3);
      // The shader needs a direction, which two equal points do not give.
      positions.push(...pointsM.subarray(3 * at, 3 * at + 3), x + 1e-5, y, z + 1e-5);
      colours.push(...rgb, ...rgb);
    }
  }
  const geometry = new LineSegmentsGeometry().setPositions(positions).setColors(colours);
  const material = new LineMaterial({ linewidth: widthPx, vertexColors: true, depthTest: !onTop, transparent: onTop });
  return Object.assign(new LineSegments2(geometry, material), { renderOrder: Number(onTop) });
}
