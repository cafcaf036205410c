// Transitions: the rapids that they follow and, in the gaps between those, retract, free motion and approach.
import assert from "node:assert/strict";
import { checkLimits } from "./motion.js";
import { checkPasses } from "./segments.js";
import { dot, minus, norm, originOf, outward, plus, unit } from "./space.js";

const RETRACT_SPEED_MPS = 0.25;
/** A retract that slants does so clearly. A smaller angle is a mistake in its direction. */
const SLANT_RAD = { least: 0.15, most: 0.85 };

/** How many moments, from the first, keep the tool on the straight line that backs it off, and how far they get. */
function backOff({ settings }, moments, mostM, slanting) {
  const [{ tool: start }] = moments;
  const direction = slanting ?? outward(start, unit(settings.retractDirection));
  const slackM = 1.01 * settings.positionToleranceM;
  const speedMps = RETRACT_SPEED_MPS * settings.transitionSpeedScale * settings.speedScale;
  const line = { count: 0, distanceM: 0, isTooFast: false, from: originOf(start), direction };
  for (const { tool, timeS, isStop } of moments) {
    const move = minus(originOf(tool), originOf(start));
    const alongM = dot(move, direction);
    if (norm(plus(move, direction, -alongM)) > slackM || alongM < line.distanceM - 2 * slackM) break;
    if (alongM > mostM + slackM) break;
    line.isTooFast ||= alongM > speedMps * Math.abs(timeS - moments[0].timeS) + slackM;
    line.distanceM = Math.max(line.distanceM, alongM);
    line.count++;
    if (isStop && alongM >= mostM - slackM && (line.count > 1 || mostM === 0)) break;
  }
  return line;
}

/** A plan states the distance of a transition's first retract and last approach, and of no other. */
function checkBackOff(course, name, moments, statedM) {
  let line = backOff(course.arm, moments, statedM ?? Infinity);
  if (statedM === undefined) return line;
  const isReached = () => line.distanceM >= statedM - 1.01 * course.settings.positionToleranceM;
  // Where its own direction is blocked, it may slant. It then leads to the first place where the arm stops.
  const stop = moments.slice(1).find(({ isStop }) => isStop);
  const slanting = stop && unit(minus(originOf(stop.tool), line.from));
  const slantRad = slanting && Math.acos(dot(slanting, line.direction));
  if (!isReached() && slantRad >= SLANT_RAD.least && slantRad <= SLANT_RAD.most) {
    line = backOff(course.arm, moments, statedM, slanting);
  }
  assert.ok(isReached(), `${name} is straight for ${line.distanceM} m, not ${statedM} m`);
  assert.ok(!line.isTooFast, `${name} is too fast`);
  return { ...line, statedM };
}

/** Gives the passes along rapids and the gaps, and marks the moments of free motion with `isFree`. */
export function checkTransition(course, { name, part, motion, moments }) {
  const { waypoints = [], waypointTimes: timesS = [], postureChanges = [] } = part;
  const listed = waypoints
    .slice(1)
    .map((to, k) => ({ from: waypoints[k], to, startS: timesS[k], endS: timesS[k + 1] }));
  const changes = listed.filter(({ from, to }) => from === to).map(({ to }) => to);
  assert.deepEqual(postureChanges, changes, `${name}: the changes of posture are listed wrongly`);
  const passes = listed.filter(({ from, to }) => from !== to && course.isRapid(from, to));
  checkPasses(course, name, passes, moments);

  const ends = [0, ...passes.flatMap(({ startS, endS }) => [startS, endS]), motion.durationS];
  const spans = ends.flatMap((startS, k) =>
    k % 2 === 0 && ends[k + 1] > startS + 1e-6 ? [[startS, ends[k + 1]]] : [],
  );
  const gaps = spans.map(([startS, endS], k) => {
    checkLimits(name, motion.peaks(startS, endS), course.arm, course.settings.transitionSpeedScale);
    const within = moments.filter(({ timeS }) => timeS >= startS - 1e-9 && timeS <= endS + 1e-9);
    const retract = checkBackOff(course, `${name}: the retract`, within, k === 0 ? part.retractM : undefined);
    const statedM = k === spans.length - 1 ? part.approachM : undefined;
    const approach = checkBackOff(course, `${name}: the approach`, within.toReversed(), statedM);
    for (const moment of within.slice(retract.count, -approach.count)) moment.isFree = true;
    const route = within.slice(retract.count - 1, within.length - approach.count + 1);
    return { name, startS, endS, retract, approach, route, isFromOrigin: part.kind === "lead-in" && startS === 0 };
  });
  assert.equal(part.planner === "rapid", gaps.length === 0, `${name} is put down to the planner ${part.planner}`);
  assert.equal(Boolean(part.forcedBy), part.kind === "reconfiguration", `${name}: only a reconfiguration is forced`);
  return { passes, gaps };
}

/** Every rapid is followed, once and in its place among the strokes. */
export function checkRapids(course, phases, { isReversed, isReordered }) {
  const followed = phases.flatMap(({ part, passes }) =>
    passes.map((pass) => ({ ...pass, isRapid: Boolean(part.kind) })),
  );
  const asked = [...course.waypoints.keys()].filter((k) => k > course.settings.resumeAt && course.waypoints[k].rapid);
  // A closed stroke that is begun midway leaves its rapids out.
  if (asked.length === 0 || (isReordered && course.settings.startAnywhere)) return;
  const done = asked.map(() => 0);
  for (const [k, { from, to, isRapid }] of followed.entries()) {
    const isInOrder = k === 0 || (isReversed ? from <= followed[k - 1].to : from >= followed[k - 1].to);
    assert.ok(isInOrder, `the step from waypoint ${from} to ${to} is out of order`);
    if (isRapid) done[asked.indexOf(Math.ceil(Math.max(from, to)))] += Math.abs(to - from);
  }
  const missed = asked.filter((_, k) => Math.abs(done[k] - 1) > 1e-9);
  assert.ok(missed.length === 0, `the rapids to ${missed} are not followed`);
}
