// Decides whether to apply the unit that a DAE file states. MoveIt never applies it, but RViz and Gazebo do.
import type { Vector3 } from "../base/pose.js";

/**
 * The least, usual and greatest distance that a real link's mesh reaches from its origin. Within this range the unit is
 * ignored, so a wider range agrees with MoveIt more often, and corrects fewer meshes.
 */
const REACH_M = { least: 0.001, usual: 0.3, most: 5 };

/** How far a ratio is from 1, in either direction, as a logarithm. */
const logDistanceFromOne = (ratio: number) => Math.abs(Math.log(ratio));

/** The factor for the file's numbers. `reachM` is their farthest coordinate, times the URDF's `scale`. */
export function chooseUnit(unitM: number, reachM: number, scale: Vector3): { factor: number; note?: string } {
  if (unitM === 1) return { factor: 1 };
  const largest = Math.max(...scale.map(Math.abs));
  const scaleConverts = logDistanceFromOne(largest / unitM) < logDistanceFromOne(largest);
  const isBelievable = reachM >= REACH_M.least && reachM <= REACH_M.most;
  const unitHelps = logDistanceFromOne((unitM * reachM) / REACH_M.usual) < logDistanceFromOne(reachM / REACH_M.usual);
  const unit = `Its <unit> of ${Number(unitM.toPrecision(6))} m`;
  if (isBelievable || scaleConverts || !unitHelps) {
    return { factor: 1, note: `${unit} is ignored, as in MoveIt. Only the URDF's scale sets its size.` };
  }
  return {
    factor: unitM,
    note:
      `${unit} is applied, as it is of no believable size without. MoveIt ignores the unit: ` +
      "for both to see the same link, put that factor into the URDF's scale.",
  };
}
