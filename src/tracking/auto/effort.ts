// How many postures a sweep carries, from the shape of the arm and of its task.
import { POSE_SIZE, writePose } from "../../base/pose.js";
import { seededRandom } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { turnMultiplicity, type SampleSize } from "./sampling.js";

export interface Effort {
  redundant: boolean;
  scouts: number;
  sample: SampleSize;
}

/** Enough to mark out the self-motions of a seven-joint arm. */
const SCOUTS = 36;

/** A six-joint arm has at most 16 solutions a pose, and the rest are for a singularity, where it has a continuum. */
const ISOLATED_SOLUTIONS = 24;

/**
 * Whether the arm can move while its tool stays within tolerance. Counting joints does not tell: a planar arm with four
 * of them can. So the kernel is asked how loose a few random postures are on their own poses.
 */
function isRedundant(kernel: Kernel, kinematics: Kinematics): boolean {
  const random = seededRandom(0);
  const still = {
    poses: new Float64Array(2 * POSE_SIZE),
    waypoints: Float64Array.of(0, 1),
    timesS: Float64Array.of(0, 1),
  };
  const drives = { pushSeeds: new Int32Array(1), pushStrengths: new Float32Array(1) };
  let loose = 0;
  for (let trial = 0; trial < 9; trial++) {
    const posture = kernel.space.randomPostures(1, random);
    const pose = kinematics.toolPose(posture);
    for (const row of [0, 1]) writePose(still.poses, row, pose);
    drives.pushSeeds[0] = (random() * 2 ** 32) | 1;
    if (kernel.follow(posture, { ...still, keepsTime: false }, [0, 1], drives).nullSpaceShares[0] > 1e-3) loose++;
  }
  return loose >= 4;
}

/** The standard effort, or that of `samples` postures a row. */
export function chooseEffort(kernel: Kernel, kinematics: Kinematics, samples?: number): Effort {
  const redundant = isRedundant(kernel, kinematics);
  const turns = turnMultiplicity(kernel.space);
  const spareJoints = kinematics.dof - kinematics.tolerance.freedom.filter((freedom) => freedom === 0).length;
  const breadth = Math.min(5, Math.sqrt(turns)) * (spareJoints > 1 ? 1.5 : 1);
  const scouts = Math.ceil(samples === undefined ? SCOUTS * breadth : samples / 2);
  const sample = redundant
    ? { seeds: Math.max(64, 14 * scouts), solutions: 3 * scouts, postures: 6 * scouts }
    : { seeds: Math.max(128, scouts), solutions: ISOLATED_SOLUTIONS, postures: samples ?? 512 };
  return { redundant, scouts, sample };
}

/** Isolated solutions are all kept, whatever the effort. */
export function scaleEffort({ redundant, scouts, sample }: Effort, factor: number): Effort {
  const scale = (count: number): number => Math.ceil(factor * count);
  const scaled = { seeds: scale(sample.seeds), solutions: scale(sample.solutions), postures: scale(sample.postures) };
  return { redundant, scouts: scale(scouts), sample: redundant || factor > 1 ? scaled : sample };
}

/** A small effort that finds most motions that need no break: few scouts, or few of the turned copies. */
export function glanceAt(effort: Effort): Effort {
  const { redundant, sample } = effort;
  return redundant ? scaleEffort(effort, 1 / 4) : { ...effort, sample: { ...sample, postures: sample.solutions } };
}

/** The least effort that tells one place of the work from another. */
export function hasty(effort: Effort): Effort {
  const { redundant, sample } = effort;
  return redundant ? scaleEffort(effort, 1 / 6) : { ...effort, sample: { ...sample, seeds: 32, postures: 64 } };
}
