// How many postures the search carries. That depends on how much freedom the arm has for its task.
import { POSE_SIZE, writePose } from "../../base/pose.js";
import { seededRandom } from "../../base/random.js";
import type { Kernel } from "../../kinematics/kernel.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import { turnMultiplicity, type SampleSize } from "./sampling.js";

export interface SearchSize {
  /** The arm has joints to spare, so it can change its posture while the tool stands still. */
  isRedundant: boolean;
  /** A redundant arm has endlessly many postures for a pose. Those that it can reach are cut down to this many clusters. */
  clusters: number;
  /** How many postures are sampled where a track starts. */
  sample: SampleSize;
}

/**
 * The clusters for an arm with one joint to spare. Time grows in proportion. With fewer, the search more often misses a
 * narrow way through, and needs a break there.
 */
const CLUSTERS = 36;

/** A six-joint arm has at most 16 solutions for a pose. The rest are for a singularity, where it has endlessly many. */
const ISOLATED_SOLUTIONS = 24;

/** The usual size suits a tool that may lean this far each way. For a wider lean it grows, and the time with it, up to a cap. */
const LEAN = { usualRad: 0.22, mostTimes: 4 };

/** The usual size, or the one that carries about `samples` postures. */
export function chooseSize(kernel: Kernel, kinematics: Kinematics, samples?: number): SearchSize {
  const isRedundant = hasNullSpace(kernel, kinematics);
  const spareJoints = kinematics.dof - kinematics.tolerance.freedom.filter((freedom) => freedom === 0).length;
  // Joints that span several turns, and each further spare joint, make the set of solutions larger.
  const breadth =
    Math.min(5, Math.sqrt(turnMultiplicity(kernel.space))) * (spareJoints > 1 ? 1.5 : 1) * leanFactor(kinematics);
  const clusters = Math.ceil(samples === undefined ? CLUSTERS * breadth : samples / 2);
  const sample = isRedundant
    ? { seeds: Math.max(64, 14 * clusters), solutions: 3 * clusters, postures: 6 * clusters }
    : { seeds: Math.max(128, clusters), solutions: ISOLATED_SOLUTIONS, postures: samples ?? 512 };
  return { isRedundant, clusters, sample };
}

/** A tool that may lean far has so many more postures that the usual number would miss whole branches of them. */
function leanFactor({ tolerance: { freedom } }: Kinematics): number {
  const [aboutX, aboutY] = freedom.slice(3, 5).map((halfWidthRad) => Math.min(Math.PI, halfWidthRad) / LEAN.usualRad);
  return Math.min(LEAN.mostTimes, Math.max(1, aboutX * aboutY));
}

/** The sample of an arm without redundancy is never made smaller, since each of its few solutions may be the only good one. */
export function scaleSize({ isRedundant, clusters, sample }: SearchSize, factor: number): SearchSize {
  const scale = (count: number): number => Math.ceil(factor * count);
  const scaled = { seeds: scale(sample.seeds), solutions: scale(sample.solutions), postures: scale(sample.postures) };
  return { isRedundant, clusters: scale(clusters), sample: isRedundant || factor > 1 ? scaled : sample };
}

/** A small size, which still finds most of the motions that need no break. It leaves out most copies by whole turns. */
export function quickSize(size: SearchSize): SearchSize {
  const { isRedundant, sample } = size;
  return isRedundant ? scaleSize(size, 1 / 4) : { ...size, sample: { ...sample, postures: sample.solutions } };
}

/** The smallest size that still tells a good place for the work from a bad one. */
export function estimatingSize(size: SearchSize): SearchSize {
  const { isRedundant, sample } = size;
  return isRedundant ? scaleSize(size, 1 / 6) : { ...size, sample: { ...sample, seeds: 32, postures: 64 } };
}

/**
 * Whether the arm can move while its tool stays within tolerance. Counting joints does not tell, since a planar arm with
 * only four of them can. So some random postures are pushed in a random direction while they hold their own poses, and
 * the kernel reports how much of each push lay in the null space. A few may be singular, so it takes a majority or nearly.
 */
function hasNullSpace(kernel: Kernel, kinematics: Kinematics): boolean {
  const random = seededRandom(0);
  const standingStill = {
    poses: new Float64Array(2 * POSE_SIZE),
    waypoints: Float64Array.of(0, 1),
    timesS: Float64Array.of(0, 1),
    keepsTime: false,
  };
  const pushes = { pushSeeds: new Int32Array(1), pushStrengths: new Float32Array(1) };
  let withNullSpace = 0;
  for (let trial = 0; trial < 9; trial++) {
    const posture = kernel.space.randomPostures(1, random);
    const pose = kinematics.toolPose(posture);
    for (const row of [0, 1]) writePose(standingStill.poses, row, pose);
    pushes.pushSeeds[0] = (random() * 2 ** 32) | 1;
    if (kernel.follow(posture, standingStill, [0, 1], pushes).nullSpaceShares[0] > 1e-3) withNullSpace++;
  }
  return withNullSpace >= 4;
}
