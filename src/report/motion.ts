import type { Kinematics } from "../kinematics/kinematics.js";
import { Quintic, intervalAt } from "../motion/spline.js";
import type { Trajectory } from "../motion/trajectory.js";
import type { Plan, Segment, Transition } from "../plan/plan.js";
import type { Motion, Phase, SegmentPhase, TransitionPhase } from "./content.js";
import { pack } from "./pack.js";
import { errorFromPath, type PathError } from "./pathError.js";

/** Every plan is sampled at least this often, and also between any two of its points and waypoints. */
const MIN_SAMPLES = 1500;

/** About how many samples the page holds at most. One that stands for several has the largest of their errors. */
const MAX_SAMPLES = 40_000;

/** The page moves the joints evenly between samples, which looks right up to this step, in radians or metres. */
const MAX_JOINT_STEP = 0.03;

const OFF_PATH: PathError = { waypoint: NaN, positionM: NaN, rotationRad: NaN };

interface Part {
  phase: SegmentPhase | TransitionPhase;
  trajectory: Trajectory;
  segment?: Segment;
}

interface Sample extends PathError {
  timeS: number;
  posture: number[];
  toolM: number[];
  speedMps: number;
}

/** Samples a plan as the controller will run it. `poses` is the whole input path, packed, in the base frame. */
export function motionOf(plan: Plan, kinematics: Kinematics, poses: Float64Array): Motion {
  const parts = partsOf(plan);
  const instants = parts.map((part) => instantsOf(part, plan.summary.cycleSeconds / MIN_SAMPLES));
  const stride = Math.ceil(instants.reduce((sum, { length }) => sum + length, 0) / MAX_SAMPLES);
  const samples: Sample[] = [];
  const phases = parts.map((part, index): Phase => {
    const firstSample = samples.length;
    const startS = samples.at(-1)?.timeS ?? 0;
    for (const sample of thinned(samplesOf(part, instants[index], kinematics, poses), stride)) {
      samples.push({ ...sample, timeS: startS + sample.timeS });
    }
    return { ...part.phase, firstSample, lastSample: samples.length - 1 };
  });
  const column = (read: (sample: Sample) => number) => pack(Float32Array.from(samples, read));
  return {
    joints: kinematics.chain.joints.map(({ name, type, lower, upper }, j) => ({
      name,
      unit: type === "prismatic" ? "m" : "rad",
      ...(Number.isFinite(lower) && { lower }),
      ...(Number.isFinite(upper) && { upper }),
      positions: column(({ posture }) => posture[j]),
    })),
    phases,
    timesS: pack(Float64Array.from(samples, ({ timeS }) => timeS)),
    traceM: pack(Float32Array.from(samples.flatMap(({ toolM }) => toolM))),
    speedsMps: column(({ speedMps }) => speedMps),
    waypoints: column(({ waypoint }) => waypoint),
    positionErrorsM: column(({ positionM }) => positionM),
    rotationErrorsRad: column(({ rotationRad }) => rotationRad),
    tolerance: { positionM: kinematics.tolerance.positionM, rotationRad: kinematics.tolerance.rotationRad },
  };
}

function partsOf({ leadIn, segments, transitions }: Plan): Part[] {
  return segments.flatMap((segment, index) => {
    const { firstWaypoint, lastWaypoint, trajectory, slowdowns } = segment;
    const addedSeconds = slowdowns.reduce((sum, slowdown) => sum + slowdown.addedSeconds, 0);
    const phase = { kind: "segment", segment: index, firstWaypoint, lastWaypoint, addedSeconds } as const;
    const before = index === 0 ? leadIn : transitions[index - 1];
    return [...(before ? [transitionPart(before, index)] : []), { phase, trajectory, segment }];
  });
}

function transitionPart({ trajectory, ...facts }: Transition, segment: number): Part {
  const { positions } = trajectory;
  return { phase: { ...facts, segment, from: positions[0], to: positions[positions.length - 1] }, trajectory };
}

function instantsOf({ trajectory: { times, positions }, segment }: Part, maxStepS: number): number[] {
  const marks = Float64Array.from(new Set([...times, ...(segment?.waypointTimes ?? [])])).sort();
  const instants = [0];
  for (let mark = 1; mark < marks.length; mark++) {
    const [startS, spanS] = [marks[mark - 1], marks[mark] - marks[mark - 1]];
    const point = intervalAt(times, startS);
    const jointStep = Math.max(...positions[point].map((value, j) => Math.abs(positions[point + 1][j] - value)));
    const jointShare = spanS / (times[point + 1] - times[point]);
    const count = Math.ceil(Math.max(2, spanS / maxStepS, (jointShare * jointStep) / MAX_JOINT_STEP));
    for (let step = 1; step < count; step++) instants.push(startS + (spanS * step) / count);
    instants.push(marks[mark]);
  }
  return instants;
}

function* samplesOf(part: Part, instants: number[], kinematics: Kinematics, poses: Float64Array): Generator<Sample> {
  const { trajectory, segment } = part;
  const { dof, baseFromTool, jacobian } = kinematics;
  const quintic = new Quintic(dof);
  const velocities = new Array<number>(dof).fill(0);
  for (const timeS of instants) {
    const point = intervalAt(trajectory.times, timeS);
    const fraction = (timeS - trajectory.times[point]) / quintic.load(trajectory, point).durationS;
    const posture = new Array<number>(dof).fill(0);
    quintic.evaluate(0, fraction, posture);
    quintic.evaluate(1, fraction, velocities);
    kinematics.forward(posture);
    const toolM = [baseFromTool[3], baseFromTool[7], baseFromTool[11]];
    const along = (axis: number) => velocities.reduce((sum, velocity, j) => sum + velocity * jacobian[6 * j + axis], 0);
    const speedMps = Math.hypot(along(0), along(1), along(2));
    const error = segment ? errorFromPath(kinematics, poses, posture, stepAt(segment, timeS)) : OFF_PATH;
    yield { timeS, posture, toolM, speedMps, ...error };
  }
}

/** The step of the path that a segment is in at a time, and the share of its time that has passed. */
function stepAt({ firstWaypoint, lastWaypoint, waypointTimes }: Segment, timeS: number) {
  const waypointOf = (row: number) =>
    lastWaypoint >= firstWaypoint
      ? Math.min(lastWaypoint, Math.max(firstWaypoint, Math.floor(firstWaypoint) + row))
      : Math.max(lastWaypoint, Math.min(firstWaypoint, Math.ceil(firstWaypoint) - row));
  const row = intervalAt(waypointTimes, timeS);
  const share = (timeS - waypointTimes[row]) / (waypointTimes[row + 1] - waypointTimes[row]) || 0;
  return { from: waypointOf(row), to: waypointOf(row + 1), guess: Math.min(1, Math.max(0, share)) };
}

/** Keeps both ends, every `stride`th sample, and enough others that no joint jumps. */
function* thinned(samples: Iterable<Sample>, stride: number): Generator<Sample> {
  let kept: Sample | undefined;
  let pending: Sample | undefined;
  let skipped = 0;
  for (const sample of samples) {
    sample.positionM = Math.max(sample.positionM, pending?.positionM ?? 0);
    sample.rotationRad = Math.max(sample.rotationRad, pending?.rotationRad ?? 0);
    pending = sample;
    const isNear = kept?.posture.every((value, j) => Math.abs(value - sample.posture[j]) < MAX_JOINT_STEP);
    if (++skipped < stride && isNear) continue;
    yield sample;
    [kept, pending, skipped] = [sample, undefined, 0];
  }
  if (pending) yield pending;
}
