// Measures how far the arm reaches into two places where something probably stands even if no scene says so: below its
// mount, and in the work. For this the arm is the straight lines between its joints, as `Skeleton` gives them.
import { IDENTITY, invert, toMatrix, type Pose, type Vector3 } from "../base/pose.js";
import { BatchBuffers } from "../kinematics/kernelMemory.js";
import { doubles } from "../kinematics/kernelModule.js";
import type { Skeleton } from "./skeleton.js";

export interface NoGoZones {
  /** The plane z = `heightM` of the link that the arm is mounted on. */
  floor: { rootFromMount: Pose; heightM: number };
  /** A box in the path's frame. */
  work?: { baseFromPath: Pose; low: Vector3; high: Vector3 };
}

/** A box at infinity, which stands in where there is no work. */
const NO_WORK = { baseFromPath: IDENTITY, low: [Infinity, Infinity, Infinity], high: [Infinity, Infinity, Infinity] };

/** A depth is negative where the arm is clear. Only the links between the root and the tool count. */
export class Intrusion {
  /** False where the floor was lowered, because the work lies below the mount. */
  readonly isFloorAtMount: boolean;
  readonly #zones: Float64Array;
  readonly #table: Float64Array;
  readonly #sharedDepths: Float64Array;
  readonly #buffers = BatchBuffers.shared();
  readonly #depths = new Float64Array(2);

  constructor(
    private readonly skeleton: Skeleton,
    { floor, work }: NoGoZones,
  ) {
    const { baseFromPath, low, high } = work ?? NO_WORK;
    const transforms = [floor.rootFromMount, baseFromPath].flatMap((pose) => [...toMatrix(invert(pose))]);
    this.#zones = Float64Array.of(...transforms, floor.heightM, ...low, ...high);
    this.#table = doubles(skeleton.wasm, "ZONES", this.#zones.length);
    this.#sharedDepths = doubles(skeleton.wasm, "DEPTHS", 2);
    this.isFloorAtMount = floor.heightM === 0;
  }

  /** The greater of the two depths for the posture at `postures[at]`. */
  depthM(postures: ArrayLike<number>, at = 0): number {
    this.#load(postures, at);
    const depthM = this.skeleton.wasm.intrusionM();
    this.#depths.set(this.#sharedDepths);
    return depthM;
  }

  /** The greater of the two depths for each posture of a batch. */
  depthsM(postures: Float32Array): Float32Array {
    const { wasm, dof } = this.skeleton;
    const depthsM = new Float32Array(postures.length / dof);
    this.#load(postures, 0);
    for (let first = 0; first < depthsM.length; first += this.#buffers.maxBatch) {
      const part = postures.subarray(first * dof, (first + this.#buffers.maxBatch) * dof);
      this.#buffers.postures.set(part);
      wasm.scoreIntrusions(part.length / dof);
      depthsM.set(this.#buffers.scores.subarray(0, part.length / dof), first);
    }
    return depthsM;
  }

  /** The depth below the floor, of the posture that `depthM` last measured. */
  belowFloorM(): number {
    return this.#depths[0];
  }

  /** The depth in the work, of the posture that `depthM` last measured. */
  inWorkM(): number {
    return this.#depths[1];
  }

  #load(postures: ArrayLike<number>, at: number): void {
    this.#table.set(this.#zones);
    this.skeleton.load(postures, at);
  }
}
