// Events happen at their places, and a process is on exactly where the path has it on and the tool follows the path.
import assert from "node:assert/strict";

const SOON_S = 1e-6;

/** What is on after some events, as sorted text. Events with one off switch replace each other, except for mist. */
function onAfter(events) {
  let on = [];
  for (const event of events) {
    const replaces = (other) => other.offBy === event.offBy && (other.name === "M7") === (event.name === "M7");
    on = on.filter((other) => other.offBy !== event.name && !replaces(other));
    if (event.offBy) on.push(event);
  }
  return on
    .map(({ name, value }) => (value === undefined ? name : `${name}=${value}`))
    .sort()
    .join();
}

const isBreak = (phase) => phase?.part.kind === "reconfiguration";

function checkPlaces(course, phases, asked, events, isReordered) {
  const visited = new Set(phases.flatMap(({ waypoints, part }) => waypoints ?? part.waypoints ?? []));
  // What a waypoint that free travel leaves out switches on is switched on where the path is taken up again.
  const isOwed = ({ waypoint, offBy }) => waypoint >= course.settings.resumeAt && (visited.has(waypoint) || !offBy);
  const [owed, own] = [asked.filter(isOwed), events.filter((event) => !event.added && isOwed(event))];
  const label = ({ name, value, offBy, waits, waypoint }) => `${waypoint}: ${name} ${value} ${offBy} ${Boolean(waits)}`;
  assert.deepEqual(own.map(label), owed.map(label), "the events are not the path's");

  const stateAt = (timeS, order) => {
    const { motion, startS } = phases.findLast((phase) => phase.startS <= Math.max(0, timeS));
    return motion.at(timeS - startS, order);
  };
  own.forEach(({ name, waypoint, timeS, waits }, k) => {
    assert.ok(!waits || Math.hypot(...stateAt(timeS, 1)) < 1e-6, `the arm moves at ${name}, waypoint ${waypoint}`);
    if (isReordered || !visited.has(waypoint)) return;
    const dwellS = course.dwellS(waypoint);
    const delayS = Math.min(dwellS, (owed[k].delayS ?? 0) / course.settings.speedScale);
    // The tool has been there for the delay, and stays for the rest of the dwell unless it leaves for a reconfiguration.
    const isLeft = phases.some(({ waypoints }, at) => waypoints?.[0] === waypoint && isBreak(phases[at - 1]));
    const mayBeLate = isLeft || owed.slice(0, k + 1).some((event) => event.waypoint === waypoint && event.waits);
    for (const atS of [timeS, timeS - delayS, ...(mayBeLate ? [] : [timeS - delayS + dwellS])]) {
      const misfit = course.misfit(course.arm.place(stateAt(atS, 0)).tool, waypoint);
      assert.ok(misfit <= 1, `the tool is not on waypoint ${waypoint} for ${name} at ${timeS} s`);
    }
  });
}

export function checkEvents(course, phases, { events, summary }, isReordered) {
  const asked = course.waypoints.flatMap(({ events = [] }, waypoint) =>
    events.map((event) => ({ ...event, waypoint })),
  );
  if (asked.length + events.length === 0) return;
  const timesS = [0, ...events.map(({ timeS }) => timeS), summary.cycleSeconds + SOON_S];
  assert.ok(
    timesS.every((timeS, k) => k === 0 || timeS >= timesS[k - 1]),
    "the events' times are out of order",
  );
  checkPlaces(course, phases, asked, events, isReordered);

  const onAt = (timeS) => onAfter(events.filter((event) => event.timeS <= timeS));
  events.forEach(({ name, waits }, k) =>
    assert.ok(!waits || !onAfter(events.slice(0, k)), `a process is on at ${name}`),
  );
  assert.equal(onAt(Infinity), "", "a process is left on");
  for (const { name, startS, part, passes, gaps = [] } of phases) {
    for (const gap of gaps) {
      const [fromS, toS] = [startS + gap.startS + SOON_S, startS + gap.endS - SOON_S];
      // The tool is on the path for a moment where travel leads to the last pose, and that pose may have its own events.
      const isOfLastPose = ({ waypoint, added }) =>
        !added && waypoint === course.waypoints.length - 1 && part.waypoints?.includes(waypoint);
      const inGap = events.filter((event) => event.offBy && event.timeS > fromS && event.timeS < toS);
      const on = onAt(fromS) || inGap.find((event) => !isOfLastPose(event))?.name;
      assert.ok(!on, `${name}: ${on} is on while the tool is off the path`);
    }
    for (const { from, to, moments } of isReordered && part.kind ? [] : passes) {
      const underWay = moments.filter(({ isUnderWay }) => isUnderWay);
      if (underWay.length === 0) continue;
      const wanted = onAfter(asked.filter(({ waypoint }) => waypoint <= Math.min(from, to)));
      for (const on of [underWay[0], underWay.at(-1)].map(({ timeS }) => onAt(startS + timeS))) {
        assert.equal(on, wanted, `${name}: "${on}" is on after waypoint ${from}, not "${wanted}"`);
      }
    }
  }
}
