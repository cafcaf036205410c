// Free motion keeps out of the work that a path implies, whether or not a scene describes it.
import assert from "node:assert/strict";
import { dot, inverse, inward, originOf, outward, plus, unit } from "./space.js";

/** An arm that is no farther than this from its first pose may be moved straight onto it. */
const NUDGE_M = 0.002;

/** The room that the planner may add above the work, or give up below the end of a gap. */
const GAP_M = 0.005;

function crossesBox([low, high], from, to) {
  let [entry, exit] = [0, 1];
  for (let axis = 0; axis < 3; axis++) {
    const [a, b] = [low, high].map((face) => (face[axis] - from[axis]) / (to[axis] - from[axis] || 1e-30));
    [entry, exit] = [Math.max(entry, Math.min(a, b)), Math.min(exit, Math.max(a, b))];
  }
  return entry <= exit;
}

/** In the path's frame: the box that the feed moves span and, where the tool works downwards, the heights above it. */
function workOf({ waypoints, settings, poses, arm }, fed) {
  const along = (axis, indices) => indices.map((index) => waypoints[index].positionM[axis]);
  const box = [Math.min, Math.max].map((most) =>
    [0, 1, 2].map((axis) => along(axis, fed).reduce((a, b) => most(a, b))),
  );
  const upward = (index) => inward(arm.baseFromPath, outward(poses[index], unit(settings.retractDirection)))[2];
  const isFollowed = (index) => index > 0 && waypoints[index] && (waypoints[index].rapid || !waypoints[index].travel);
  const followed = [...waypoints.keys()].filter((index) => isFollowed(index) || isFollowed(index + 1));
  const highest = (indices) => along(2, indices).reduce((a, b) => Math.max(a, b), box[1][2]);
  // A move to a parking place after the last stroke need not count.
  const heights = { clearanceM: highest(followed.filter((index) => index <= fed.at(-1))), highestM: highest(followed) };
  return { box, isDownward: fed.every((index) => upward(index) > 0.5), ...heights };
}

function checkProgram(course, fed, gaps, lastTool) {
  const { settings, waypoints, arm } = course;
  const { box, isDownward, clearanceM, highestM } = workOf(course, fed);
  const pathFromBase = inverse(arm.baseFromPath);
  const inPath = (point) => plus(originOf(pathFromBase), outward(pathFromBase, point));
  const roomM = settings.paddingM + Math.max(0, settings.clearanceM - 0.003);
  const slackM = 1.01 * settings.positionToleranceM;
  // A drawing on one plane, which the program never rises above, hides nothing.
  if (highestM - box[0][2] < 1e-6) return;
  for (const { name, retract, approach, route, isFromOrigin } of gaps) {
    const apart = plus(retract.from, approach.from, -1);
    if (
      isFromOrigin &&
      approach.statedM === 0 &&
      Math.hypot(...apart) <= NUDGE_M + slackM + Math.hypot(...course.freedom.slice(0, 3))
    )
      continue;
    const points = route.map(({ tool }) => inPath(originOf(tool)));
    const crossing = points.findIndex((point, k) => k > 0 && crossesBox(box, points[k - 1], point));
    assert.ok(crossing < 0, `${name}: free motion goes through the work at ${route[crossing]?.timeS} s`);
    const isLeadOut = name === "the lead-out" && approach.statedM === 0;
    for (const [line, isOnPath] of [
      [retract, !isFromOrigin],
      [approach, !isLeadOut],
    ]) {
      const [startM, rise] = [inPath(line.from)[2], outward(pathFromBase, line.direction)[2]];
      if (!isDownward || !isOnPath || rise < 0.5) continue;
      const reachedM = startM + rise * line.distanceM;
      assert.ok(
        reachedM >= Math.max(clearanceM, box[1][2] + roomM) - slackM - 1e-4,
        `${name}: the tool backs off to ${reachedM} m, below ${clearanceM} m`,
      );
      const growthM = 4 * (settings.travelClearanceM ?? 0);
      const neededM = Math.max(settings.retractM, (highestM + GAP_M + roomM - startM) / rise) + growthM;
      assert.ok((line.statedM ?? 0) <= neededM + slackM, `${name}: the tool backs off farther than it has to`);
    }
  }
  if (!isDownward || !waypoints.at(-1).travel || waypoints.at(-1).rapid) return;
  assert.ok(inPath(originOf(lastTool))[2] >= clearanceM - slackM - 1e-4, "the tool is left in the work");
}

/** Without a scene, a gap stays above the lowest point of the work and of its own ends, or else the plan warns of it. */
function checkFloor({ poses }, fed, gaps, warnings) {
  if (warnings.some((warning) => /keeps the tool above/.test(warning))) return;
  const heightOf = (pose) => dot(originOf(pose), [0, 0, 1]);
  const floorM = fed.reduce((lowest, index) => Math.min(lowest, heightOf(poses[index])), Infinity);
  for (const { name, route, isFromOrigin, approach } of gaps) {
    if (route.length === 0 || (isFromOrigin && approach.statedM === 0)) continue;
    const leastM = Math.min(floorM, ...[route[0], route.at(-1)].map(({ tool }) => heightOf(tool) - GAP_M)) - GAP_M / 2;
    const low = route.find(({ tool }) => heightOf(tool) < leastM);
    assert.ok(!low, `${name}: the tool dips below the work at ${low?.timeS} s`);
  }
}

export function checkWork(course, phases, { scene }, { warnings }) {
  const { waypoints, settings } = course;
  const isFed = (index) => index > 0 && index < waypoints.length && !course.isTravel(index);
  const fed = [...waypoints.keys()].filter((index) => isFed(index) || isFed(index + 1));
  const gaps = phases.flatMap((phase) => phase.gaps ?? []);
  if (fed.length === 0) return;
  if (waypoints.some(({ rapid }) => rapid)) return checkProgram(course, fed, gaps, phases.at(-1).moments.at(-1).tool);
  for (const { name, retract, approach } of gaps) {
    const askedM = settings.retractM + 4 * (settings.travelClearanceM ?? 0);
    const isAsAsked = Math.max(retract.statedM, approach.statedM) <= askedM + 1e-9;
    assert.ok(isAsAsked, `${name}: the tool backs off farther than asked`);
    const isShort = Math.min(retract.statedM, approach.statedM) < settings.retractM - 1e-6 && !name.includes("lead-");
    assert.ok(
      !isShort || warnings.some((warning) => /shortened/.test(warning)),
      `${name}: a short retract goes unsaid`,
    );
  }
  if (!scene?.objects.length) checkFloor(course, fed, gaps, warnings);
}
