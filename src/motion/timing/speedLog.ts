import type { Kinematics } from "../../kinematics/kinematics.js";
import { TOOL_M_PER_RAD } from "../../path/stepLength.js";
import type { Reference } from "./reference.js";

/** How far the tool's speed may differ from the reference's, as a share of the path's. Ramps have more room. */
const RIPPLE = 0.01;

/** A tool speed says nothing below this share of what the joints would give it if none cancelled another. */
const RESIDUE = 0.02;
const CREEP_MPS = 1e-6;

/** The tool's speeds at some samples of an interval: on the quintic, and on the reference that it stands for. */
export class SpeedLog {
  /** For each sample, the shift and then the turn, both in m/s. */
  readonly #actual: Float64Array;
  readonly #wanted: Float64Array;
  readonly #roomMps: Float64Array;

  constructor(
    samples: number,
    private readonly kinematics: Kinematics,
    private readonly reference: Reference,
    /** The most that a unit of each joint's motion moves the tool, in tolerances. */
    private readonly reach: Float64Array,
  ) {
    [this.#actual, this.#wanted, this.#roomMps] = [2, 2, 1].map((size) => new Float64Array(size * samples));
  }

  /** The kinematics, and the reference's curve and pace, must last have been evaluated at this sample. */
  note(sample: number, velocities: Float64Array): void {
    const { jacobian, tolerance } = this.kinematics;
    const { curve, pace } = this.reference;
    let sweep = 0;
    for (let j = 0; j < curve.dof; j++) sweep += Math.abs(curve.slope[j]) * this.reach[j];
    let askedMps = Math.max(CREEP_MPS, RESIDUE * sweep * tolerance.positionM);
    for (let part = 0; part < 2; part++) {
      const scale = part === 0 ? 1 : TOOL_M_PER_RAD;
      const speedMps = scale * toolSpeed(jacobian, 3 * part, curve.slope);
      this.#wanted[2 * sample + part] = speedMps * pace.rate;
      this.#actual[2 * sample + part] = scale * toolSpeed(jacobian, 3 * part, velocities);
      askedMps = Math.max(askedMps, speedMps);
    }
    this.#roomMps[sample] = askedMps * (RIPPLE + (1 - pace.rate) / 2);
  }

  /**
   * Whether each speed lies among those that the reference has at that sample and the two beside it. So a steady speed
   * stays steady, while a change of speed may come a little sooner or later.
   */
  follows(): boolean {
    const wanted = this.#wanted;
    for (let at = 0; at < wanted.length; at++) {
      const before = wanted[at < 2 ? at : at - 2];
      const after = wanted[at + 2 < wanted.length ? at + 2 : at];
      const roomMps = this.#roomMps[at >> 1];
      if (this.#actual[at] > Math.max(before, wanted[at], after) + roomMps) return false;
      if (this.#actual[at] < Math.min(before, wanted[at], after) - roomMps) return false;
    }
    return true;
  }
}

/** The tool's linear speed from the Jacobian's row 0 on, or its angular speed from row 3 on. */
function toolSpeed(jacobian: Float64Array, row: number, velocities: Float64Array): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let j = 0, at = row; j < velocities.length; j++, at += 6) {
    x += jacobian[at] * velocities[j];
    y += jacobian[at + 1] * velocities[j];
    z += jacobian[at + 2] * velocities[j];
  }
  return Math.sqrt(x * x + y * y + z * z);
}
