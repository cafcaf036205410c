// Packs an arm and the rows of a course for the kernel's batched operations. `wasm/memory.ts` is the other side.
//
// Positions in the kernel count from the chain's first joint, which keeps f32 precise however far that is from the base.
import { POSE_SIZE, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import { TURN_RAD, type JointSpace } from "./jointSpace.js";
import { floats, integers, packChain, sharedKernel, type FloatBuffer } from "./kernelModule.js";
import type { Kinematics } from "./kinematics.js";

/** A bound on the angle between the tool's z axis and straight down in the room, which a positioner can change. */
export interface Lean {
  /** How many of the chain's first steps are the positioner's. */
  steps: number;
  /** The direction that is down in the room, in the frame after those steps. */
  down: Vector3;
  /** The largest angle that the search aims for. */
  aimRad: number;
  slope?: Slope;
}

/** A bound on the angle between the direction in which a stroke runs and the horizontal plane of the room. */
export interface Slope {
  aimRad: number;
  /** The unit directions, in the base frame, in which the stroke comes to a waypoint and leaves it, where it does. */
  directionsAt(waypoint: number): [coming?: Vector3, leaving?: Vector3];
}

/** What steers a search, beyond the chain and the tolerance. */
export interface Steering {
  /** What a unit of each joint's motion counts for in the cost of a motion. By default, 1. */
  preferences?: { weights: readonly number[] };
  lean?: Lean;
}

/** Searches use this share of the speed limits, so that rounding to f32 never oversteps one. */
export const SPEED_SHARE = 0.998;

/** Stands for a missing limit, because Infinity times a time step of zero would be NaN. */
const UNBOUNDED = 1e9;

/** The layout of `Row` in `wasm/memory.ts`, which starts with a packed pose. */
const ROW = { seconds: 7, courseSteps: 8, directions: 9, size: 15 };

const NO_DIRECTION: Vector3 = [0, 0, 0];

/** Views of the buffers through which the batched operations take their arguments and give their results. */
export class BatchBuffers {
  static #shared?: BatchBuffers;

  readonly wasm = sharedKernel();
  readonly maxBatch = this.wasm.MAX_BATCH.value;
  readonly postures = floats(this.wasm, "POSTURES");
  readonly misfits = floats(this.wasm, "MISFITS");
  readonly pushSeeds = integers(this.wasm, "PUSH_SEEDS");
  readonly pushStrengths = floats(this.wasm, "PUSH_STRENGTHS");
  readonly rowsReached = integers(this.wasm, "ROWS_REACHED");
  readonly motionCosts = floats(this.wasm, "MOTION_COSTS");
  readonly nullSpaceShares = floats(this.wasm, "NULL_SPACE_SHARES");
  readonly record = floats(this.wasm, "RECORD");
  readonly centres = integers(this.wasm, "CENTRES");
  readonly clusterOf = integers(this.wasm, "CLUSTER_OF");
  readonly toSecondCentre = floats(this.wasm, "TO_SECOND_CENTRE");
  readonly cruiseSPerUnit = floats(this.wasm, "CRUISE_S_PER_UNIT");
  readonly rampS = floats(this.wasm, "RAMP_S");
  readonly priceSPerUnit = floats(this.wasm, "PRICE_S_PER_UNIT");
  readonly transitionCosts = floats(this.wasm, "TRANSITION_COSTS");
  readonly barredBits = integers(this.wasm, "BARRED_BITS");
  readonly cheapestSources = integers(this.wasm, "CHEAPEST_SOURCES");
  readonly scores = floats(this.wasm, "SCORES");
  readonly #rows = floats(this.wasm, "ROWS");

  static shared(): BatchBuffers {
    return (BatchBuffers.#shared ??= new BatchBuffers());
  }

  /** Makes a row of some packed poses the target in one of the kernel's slots. `originM` is the first joint's position. */
  writeTarget(slot: number, poses: ArrayLike<number>, row: number, originM: Vector3): void {
    for (let i = 0; i < POSE_SIZE; i++) {
      this.#rows[ROW.size * slot + i] = poses[POSE_SIZE * row + i] - (i < 3 ? originM[i] : 0);
    }
  }

  /** Says in which directions the stroke comes to a slot's target and leaves it. */
  writeDirections(slot: number, [coming, leaving]: ReturnType<Slope["directionsAt"]>): void {
    this.#rows.set(coming ?? NO_DIRECTION, ROW.size * slot + ROW.directions);
    this.#rows.set(leaving ?? NO_DIRECTION, ROW.size * slot + ROW.directions + 3);
  }

  /** Says how long the way to a slot's target takes, and how many steps of the course it stands for. */
  writeSpan(slot: number, seconds: number, courseSteps: number): void {
    this.#rows[ROW.size * slot + ROW.seconds] = seconds;
    this.#rows[ROW.size * slot + ROW.courseSteps] = courseSteps;
  }
}

/** Returns a function that writes an arm's tables into the kernel. */
export function armWriter(
  { chain, tolerance, weights }: Kinematics,
  space: JointSpace,
  { preferences, lean }: Steering,
): () => void {
  const wasm = sharedKernel();
  const tables: [FloatBuffer, ArrayLike<number>][] = [
    ["STEPS", packChain(withFirstJointAtOrigin(chain))],
    ["LOWER_LIMITS", space.lower.map((bound) => Math.max(bound, -UNBOUNDED))],
    ["UPPER_LIMITS", space.upper.map((bound) => Math.min(bound, UNBOUNDED))],
    ["SPEED_LIMITS", chain.joints.map((joint) => Math.min(SPEED_SHARE * joint.maxVelocity, UNBOUNDED))],
    ["STEP_WEIGHTS", weights],
    ["STRIDES", space.strides],
    ["PERIODS", space.wraps.map((wraps) => (wraps ? TURN_RAD : 0))],
    ["METRIC", space.metric],
    ["FREEDOM", tolerance.freedom],
    ["TRAVEL_WEIGHTS", preferences?.weights ?? chain.joints.map(() => 1)],
    ["DOWN", lean?.down ?? []],
  ];
  const copies = tables.map(([name, values]) => ({ into: floats(wasm, name), values: new Float32Array(values) }));
  const leanSteps = lean?.steps ?? 0;
  const leanJoints = new Set(chain.steps.slice(0, leanSteps).map(({ joint }) => joint)).size;
  return () => {
    for (const { into, values } of copies) into.set(values);
    wasm.boundLean(leanSteps, leanJoints, lean?.aimRad ?? 0, lean?.slope?.aimRad ?? 0);
    wasm.configure(chain.joints.length, chain.steps.length, tolerance.positionM, tolerance.rotationRad);
  };
}

function withFirstJointAtOrigin(chain: Chain): Chain {
  const [first, ...others] = chain.steps;
  const previousFromJoint = { ...first.previousFromJoint, positionM: [0, 0, 0] satisfies Vector3 };
  return { ...chain, steps: [{ ...first, previousFromJoint }, ...others] };
}
