// Tells whether a free travel between two strokes changes the arm's posture, and why.
//
// A large turn of a joint does not prove a change, because the next stroke may simply lie far away. So the posture in which
// the travel begins is carried along the straight way to the tool's pose at its end. If that leads to the posture in which
// the travel does end, nothing has changed.
import { POSE_SIZE, interpolatePose, writePose } from "../../base/pose.js";
import { CHECK_SLACK_M, SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Job } from "../../job/job.js";
import { JointSpace, TURN_RAD } from "../../kinematics/jointSpace.js";
import { Kinematics } from "../../kinematics/kinematics.js";
import type { NewPosture } from "../../plan/plan.js";
import { distanceM, turnRad } from "../../program/course.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import { passedLimit } from "../../tracking/diagnosis/explainStop.js";
import { colliding, leavesReach, singular, type Reason } from "../../tracking/diagnosis/reason.js";
import { shortfall, withoutJointLimits } from "../../tracking/diagnosis/relaxed.js";
import { postureOf, type Track, type Workspace } from "../../tracking/problem.js";
import { Skeleton } from "../../tracking/skeleton.js";

/** Two postures for one pose are different ones if a joint differs by more than this. */
const OTHER_POSTURE_RAD = 1;

/** The longest steps by which a posture is carried. Longer ones could land on another solution unnoticed. */
const STEP_RAD = 0.1;
const STEP_M = 0.05;

/** A joint that moves farther than this in one step has passed a singularity. */
const JUMP_RAD = 0.5;

/** Bounds the work on one travel, however long a rail is. */
const MOST_STEPS = 200;

const BY_CHOICE = "the new posture suits later strokes or is quicker";

interface Carried {
  posture: Float64Array;
  /** It held every pose on the way, and no joint jumped. */
  isSmooth: boolean;
  /** Present if it does not hold the pose at the end. */
  missed?: Reason;
}

export class NewPostureFinder {
  /** The arm without joint limits and without freedom of the tool's axes, so that it follows the poses that it is given. */
  readonly #exact: Kinematics;
  /** The joints up to the arm's first that turns: a positioner, a rail, and the arm's base. */
  readonly #leadingJoints: number;
  readonly #turningJoints: number[];
  readonly #metric: number[];

  constructor(private readonly job: Job) {
    const { chain, tolerance } = withoutJointLimits(job.kinematics);
    this.#exact = new Kinematics(chain, { ...tolerance, freedom: [0, 0, 0, 0, 0, 0] });
    this.#metric = new JointSpace(job.chain, tolerance).metric;
    const armSteps = chain.steps.slice(new Skeleton(job.model, job.chain).positioner.length);
    this.#leadingJoints = (armSteps.find(({ slides }) => !slides)?.joint ?? -1) + 1;
    this.#turningJoints = job.chain.joints.flatMap(({ type }, j) => (type === "prismatic" ? [] : j));
  }

  /** The change that the travel from a posture to the start of a track makes, if it makes one. */
  find(from: readonly number[], next: Track, workspace: Workspace): NewPosture | undefined {
    const to = postureOf(next, 0);
    const turnOf = (j: number): number => Math.abs(to[j] - from[j]);
    if (this.#turningJoints.every((j) => turnOf(j) <= OTHER_POSTURE_RAD)) return undefined;

    let carried = this.#carry(from, to);
    if (!carried.isSmooth && this.#changedJoints(from, carried, to).length > 0) {
      // The straight way may lead through the robot's own base, where the arm would simply swing round.
      const swung = from.map((value, j) => (j < this.#leadingJoints ? to[j] : value));
      const round = this.#carry(swung, to);
      if (round.isSmooth || this.#changedJoints(from, round, to).length === 0) carried = round;
    }
    const changed = this.#changedJoints(from, carried, to);
    if (changed.length === 0) return undefined;
    const j = changed.reduce((most, other) => (turnOf(other) > turnOf(most) ? other : most));
    const { cause, message = BY_CHOICE } = carried.missed ?? this.#whatStops(carried.posture, next, workspace) ?? {};
    return { joint: this.job.chain.joints[j].name, turnRad: to[j] - from[j], ...(cause && { cause }), message };
  }

  /** The joints in which the travel's end differs from the carried posture. */
  #changedJoints(from: readonly number[], { posture }: Carried, to: readonly number[]): number[] {
    return this.#turningJoints.filter((j) => {
      const gap = to[j] - posture[j];
      if (Math.abs(gap) <= OTHER_POSTURE_RAD) return false;
      // Half a turn may be made either way round. It is an unwinding only if the joint takes the clearly longer way.
      const isWholeTurns = Math.abs(gap - TURN_RAD * Math.round(gap / TURN_RAD)) <= OTHER_POSTURE_RAD;
      return !isWholeTurns || Math.abs(to[j] - from[j]) > Math.abs(posture[j] - from[j]) + OTHER_POSTURE_RAD;
    });
  }

  /**
   * Follows the straight way between the tool poses of two postures. Each step begins with a small pull towards `to`. IK undoes
   * that unless the arm has joints to spare, so the mere turning of a positioner or swinging of an elbow is no change.
   */
  #carry(from: readonly number[], to: readonly number[]): Carried {
    const exact = this.#exact;
    const [ends, pose] = [new Float64Array(2 * POSE_SIZE), new Float64Array(POSE_SIZE)];
    [from, to].forEach((end, row) => writePose(ends, row, exact.toolPose(end)));
    const metric = this.#metric;
    const gapOf = (posture: ArrayLike<number>): number =>
      to.reduce((most, value, j) => Math.max(most, metric[j] * Math.abs(value - posture[j])), 0);
    const needed = Math.max(distanceM(ends, 0, 1) / STEP_M, turnRad(ends, 0, 1) / STEP_RAD, gapOf(from) / STEP_RAD);
    const steps = Math.min(MOST_STEPS, Math.max(1, Math.ceil(needed)));

    const posture = Float64Array.from(from);
    const before = posture.slice();
    let [isSmooth, holds] = [true, true];
    for (let step = 1; step <= 2 * MOST_STEPS; step++) {
      const gap = gapOf(posture);
      const pull = Math.min(1 / Math.max(1, steps - step + 1), STEP_RAD / gap);
      before.set(posture);
      for (let j = 0; j < posture.length; j++) posture[j] += pull * (to[j] - posture[j]);
      interpolatePose(ends, 0, Math.min(1, step / steps), pose);
      holds = exact.solve(posture, pose, 0, { goal: 0.5 }) <= 1;
      isSmooth &&= holds && this.#turningJoints.every((j) => Math.abs(posture[j] - before[j]) <= JUMP_RAD);
      // At the end of the way, the spare joints go on for as long as that brings the posture nearer.
      if (step > steps && gapOf(posture) > gap - STEP_RAD / 20) break;
    }
    return { posture, isSmooth, ...(!holds && { missed: leavesReach(shortfall(exact).positionM) }) };
  }

  /**
   * What keeps the carried posture from giving the tool the very poses that it has on the next track, with the positioner and
   * the rail moving as they do there. What lies on the way to the track does not count, as a travel goes round it.
   */
  #whatStops(posture: Float64Array, next: Track, { kinematics, checkers, checkpoint }: Workspace): Reason | undefined {
    const exact = this.#exact;
    const pose = new Float64Array(POSE_SIZE);
    const before = posture.slice();
    for (let row = 0; row < next.timesS.length; row++) {
      if (row % 256 === 0) checkpoint("transitions", 1);
      const real = postureOf(next, row);
      before.set(posture);
      for (let j = 0; row > 0 && j < this.#leadingJoints - 1; j++) {
        posture[j] += real[j] - next.positions[(row - 1) * exact.dof + j];
      }
      writePose(pose, 0, exact.toolPose(real));
      const holds = exact.solve(posture, pose, 0, { goal: 0.01 }) <= 1;
      const jumping = this.#turningJoints.find((j) => Math.abs(posture[j] - before[j]) > JUMP_RAD);
      if (jumping !== undefined) return singular(kinematics.chain.joints[jumping]);
      if (!holds) return leavesReach(shortfall(exact).positionM);
      const limit = passedLimit(posture, kinematics);
      if (limit) return limit;
      // Smoothing may use up the search's margin. Where the track itself has done so, that margin is not asked for.
      const checker = checkersOn(checkers, next, row)?.working;
      const isTight = checker?.contactAt(real, SEARCH_MARGIN_M + CHECK_SLACK_M);
      const contact = checker?.contactAt(posture, isTight ? 0 : SEARCH_MARGIN_M);
      if (contact) return colliding(contact);
    }
    return undefined;
  }
}
