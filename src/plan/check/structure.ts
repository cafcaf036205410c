// The checks that must pass before any other makes sense: the plan is for this robot, and its trajectories can be run.
import { angleBetween, distanceBetween } from "../../base/pose.js";
import { quote, quoteAll } from "../../base/text.js";
import { counted } from "../../base/words.js";
import { readChangePosture } from "../../cell/origin.js";
import { offsetPose } from "../../cell/pathFrame.js";
import type { Trajectory } from "../../motion/trajectory.js";
import type { StoredSegment } from "../storedPlan.js";
import type { Phase } from "../timeline.js";
import { hasSoundMoves, isAtRest } from "./moves.js";
import type { Subject } from "./subject.js";

/** Joint values, lengths and angles that differ by no more than this are the same but for rounding. */
const ROUNDING = 1e-9;

/**
 * The farthest that a joint may move between two points, in radians or metres. No plan comes near it. The work of checking
 * grows with that distance, so without a bound one wrong number could keep the check busy for days.
 */
const MAX_TRAVEL = 1e4;

/** Reports a plan for another chain, tool or set of held joints. */
export function checkRobot({ plan, cell: { chain, settings }, findings }: Subject): void {
  const jointNames = chain.joints.map(({ name }) => name);
  if (plan.baseLink !== chain.baseLink || plan.tipLink !== chain.tipLink) {
    findings.ofPlan(
      "robot",
      `the plan is for the chain from ${quote(plan.baseLink)} to ${quote(plan.tipLink)}, but the cell's runs from ` +
        `${quote(chain.baseLink)} to ${quote(chain.tipLink)}`,
    );
  } else if (JSON.stringify(plan.jointNames) !== JSON.stringify(jointNames)) {
    findings.ofPlan("robot", `the plan moves ${quoteAll(plan.jointNames)}, but the chain is ${quoteAll(jointNames)}`);
  }

  const [assumed, held] = [plan.heldJoints, chain.heldJoints].map((values) => new Map(Object.entries(values)));
  for (const name of new Set([...assumed.keys(), ...held.keys()])) {
    const [inPlan, inCell] = [assumed.get(name) ?? 0, held.get(name) ?? 0];
    if (Math.abs(inPlan - inCell) <= ROUNDING) continue;
    findings.ofPlan("robot", `the plan assumes that ${quote(name)} stands at ${inPlan}, but it is held at ${inCell}`);
  }

  if (!plan.tool) return;
  const [planned, mounted] = [plan.tool.offset, settings.toolOffset].map(offsetPose);
  const apartM = distanceBetween(mounted.positionM, planned.positionM);
  if (!(apartM <= ROUNDING && angleBetween(planned.orientation, mounted.orientation) <= ROUNDING)) {
    const offset = settings.toolOffset?.join() ?? "none";
    findings.ofPlan(
      "robot",
      `the plan is for a tool at ${plan.tool.offset.join()}, but the cell's offset is ${offset}`,
    );
  }
}

/** Reports what keeps the trajectories from being read as one motion from rest to rest after another. */
export function checkTrajectories(subject: Subject, phases: readonly Phase<StoredSegment>[]): void {
  const { plan, findings } = subject;
  if (plan.transitions.length !== plan.segments.length - 1) {
    const [segments, transitions] = [plan.segments.length, plan.transitions.length];
    findings.ofPlan(
      "trajectory",
      `the plan has ${counted(segments, "segment")} and ${counted(transitions, "transition")}, but it needs at least ` +
        "one segment, and one transition between each two",
    );
  }
  for (const phase of phases) {
    subject.checkpoint();
    const fault = faultOfPoints(phase.trajectory, plan.jointNames.length);
    if (fault) findings.inPhase("trajectory", phase, fault.timeS, fault.cause);
  }
}

function faultOfPoints(trajectory: Trajectory, dof: number): { timeS: number; cause: string } | undefined {
  const { times, positions, velocities, accelerations } = trajectory;
  if (times.length < 2) return { timeS: 0, cause: "the trajectory has fewer than two points" };
  if (times[0] !== 0) return { timeS: 0, cause: "the trajectory's times do not start at 0" };
  for (let point = 1; point < times.length; point++) {
    // A controller gets its times in whole nanoseconds.
    if (Math.round(times[point] * 1e9) > Math.round(times[point - 1] * 1e9) && times[point] < Infinity) continue;
    return { timeS: times[point - 1], cause: `the time of point ${point} does not rise by a nanosecond` };
  }
  for (const [name, rows] of Object.entries({ positions, velocities, accelerations })) {
    if (rows.length !== times.length) {
      return { timeS: 0, cause: `the trajectory has ${rows.length} rows of ${name} for ${times.length} times` };
    }
    const point = rows.findIndex((row) => row.length !== dof || !row.every(Number.isFinite));
    if (point >= 0)
      return { timeS: times[point], cause: `the ${name} of point ${point} are not ${dof} finite numbers` };
  }
  const lastPoint = times.length - 1;
  for (let point = 0; point < lastPoint; point++) {
    if (travelBound(trajectory, point) <= MAX_TRAVEL) continue;
    return {
      timeS: times[point],
      cause: `a joint moves too far between points ${point} and ${point + 1} to be checked`,
    };
  }
  if (!isAtRest(trajectory, 0)) return { timeS: 0, cause: "the trajectory does not start at rest" };
  if (!isAtRest(trajectory, lastPoint))
    return { timeS: times[lastPoint], cause: "the trajectory does not end at rest" };
  return undefined;
}

/** No joint moves farther than this between a point and the next. */
function travelBound({ times, positions, velocities, accelerations }: Trajectory, point: number): number {
  const durationS = times[point + 1] - times[point];
  let bound = 0;
  for (let j = 0; j < positions[point].length; j++) {
    const speeds = Math.abs(velocities[point][j]) + Math.abs(velocities[point + 1][j]);
    const changes = Math.abs(accelerations[point][j]) + Math.abs(accelerations[point + 1][j]);
    const step = Math.abs(positions[point + 1][j] - positions[point][j]);
    bound = Math.max(bound, step + (speeds + changes * durationS) * durationS);
  }
  return bound;
}

/** Reports each trajectory that does not begin where the arm is, and each list of moves that does not fit its own. */
export function checkJoins({ plan, cell, findings }: Subject, phases: readonly Phase<StoredSegment>[]): void {
  let posture = cell.origin?.posture;
  for (const phase of phases) {
    const { positions } = phase.trajectory;
    const joint = posture?.findIndex((value, j) => Math.abs(value - positions[0][j]) > ROUNDING) ?? -1;
    if (posture && joint >= 0) {
      const cause =
        `the trajectory does not start where the arm is: ${quote(plan.jointNames[joint])} would jump from ` +
        `${posture[joint]} to ${positions[0][joint]}`;
      findings.inPhase("join", phase, 0, cause);
    }
    if (phase.transition && !hasSoundMoves(phase.transition)) {
      findings.inPhase("claim", phase, 0, "the list of moves does not cover the trajectory from rest to rest");
    }
    posture = positions.at(-1);
  }
}

/** Where the options give a posture for changing tools, a run that another follows must end in it. */
export function checkToolChange({ cell, run, findings }: Subject, phases: readonly Phase<StoredSegment>[]): void {
  const wanted = run?.change && readChangePosture(cell, undefined);
  const last = phases[phases.length - 1];
  const posture = last.trajectory.positions[last.trajectory.positions.length - 1];
  if (!wanted?.some((value, j) => Math.abs(value - posture[j]) > ROUNDING)) return;
  findings.inPhase(
    "join",
    last,
    last.endS - last.startS,
    "the tool is changed in another posture than the options give",
  );
}
