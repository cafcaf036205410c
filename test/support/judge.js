// Judges a plan against its request, by what the manual promises. It shares no code with the planner, and reads the
// robot, moves it and measures its gaps in its own way. Of the bodies it knows boxes, spheres and cylinders.
import assert from "node:assert/strict";
import { readArm } from "./judge/arm.js";
import { Contacts } from "./judge/contacts.js";
import { Course } from "./judge/course.js";
import { checkEvents } from "./judge/events.js";
import { checkHeader, checkSummary } from "./judge/figures.js";
import { Motion, checkLimits, checkPoints } from "./judge/motion.js";
import { checkDwells, checkSegment, readSegments } from "./judge/segments.js";
import { checkRapids, checkTransition } from "./judge/transitions.js";
import { checkWork } from "./judge/work.js";

/** A position that is rounded to just past a limit means the limit. */
function standingAt({ lower, upper }, value) {
  const within = Math.min(upper, Math.max(lower, value));
  return Math.abs(within - value) <= 5e-4 ? within : value;
}

function readPhases(arm, { leadIn, segments, transitions, leadOut }) {
  const named = segments.flatMap((segment, k) => [
    [`segment ${k}`, segment],
    [`transition ${k}`, transitions[k]],
  ]);
  const parts = [["the lead-in", leadIn], ...named, ["the lead-out", leadOut]].filter(([, part]) => part);
  const origin = arm.settings.startPositions ?? arm.settings.armPositions ?? arm.settings.home;
  let [startS, posture] = [0, origin && arm.joints.map((joint) => standingAt(joint, origin[joint.name]))];
  return parts.map(([name, part]) => {
    const { trajectory, waypointTimes } = part;
    checkPoints(name, trajectory, arm.joints.length);
    const isThere = !posture || posture.every((value, j) => value === trajectory.positions[0][j]);
    assert.ok(isThere, `${name} does not start where the arm stands`);
    const motion = new Motion(trajectory);
    const peaks = motion.peaks();
    checkLimits(name, peaks, arm);
    const phase = { name, part, motion, peaks, startS, moments: motion.moments(arm, waypointTimes) };
    [startS, posture] = [startS + motion.durationS, trajectory.positions.at(-1)];
    return phase;
  });
}

/** Judges the trajectories alone. */
export function judgeMotion(request, plan) {
  const arm = readArm(request, plan);
  const course = new Course(arm, request.path);
  checkHeader(arm, plan);
  const phases = readPhases(arm, plan);
  const tracking = phases.filter(({ part }) => !part.kind);
  const { read, strokes, isReversed, isReordered } = readSegments(course, plan);
  tracking.forEach((phase, k) => checkSegment(course, Object.assign(phase, read[k])));
  checkDwells(course, strokes, tracking);
  for (const phase of phases) if (phase.part.kind) Object.assign(phase, checkTransition(course, phase));
  checkRapids(course, phases, { isReversed, isReordered });
  if (!arm.settings.ignoreCollisions) {
    const contacts = new Contacts(arm, request.scene, plan.work);
    for (const name of plan.work ?? []) assert.ok(plan.checkedAgainst.includes(name), `it is called free of ${name}`);
    for (const { name, moments } of phases) {
      for (const { timeS, links, isFree } of moments) {
        const pair = contacts.find(links, isFree);
        if (pair) assert.fail(`${name}: ${pair.a.name} is within ${pair.paddingM} m of ${pair.b.name} at ${timeS} s`);
      }
    }
  }
  checkWork(course, phases, request, plan);
  return { course, phases, strokes, isReordered };
}

/** Throws at the first promise that the plan breaks. */
export function judge(request, plan) {
  const { course, phases, strokes, isReordered } = judgeMotion(request, plan);
  checkEvents(course, phases, plan, isReordered);
  checkSummary(course, plan, { phases, strokes });
}
