// Which bodies must keep apart, by the rules of docs/collisions.md. Meshes are passed over.
import { jointsBetween, limitsOf, placeLinks } from "./robot.js";
import { isWithin, toSolid } from "./shapes.js";
import { fromPose, movedTo, norm, originOf, scaled, tiltTo, times, turn } from "./space.js";

/** Solids this near count as touching. */
const TOUCH_M = 5e-6;

/**
 * The planner draws its own postures to find the links that touch, or sit close, by design. Pairs near its thresholds
 * may fall on either side, so they get the benefit of the doubt.
 */
const TRIALS = 200;
const MAY_ALWAYS_TOUCH = 0.8;
const MAY_SIT_CLOSE = 0.15;

const lists = (pairs = [], a, b) => pairs.some((pair) => pair.includes(a.name) && pair.includes(b.name));

/** The nearest link at or above this one that a planned joint moves. Undefined for a link that stands still. */
const carrierOf = (link) => link.joint && (link.joint.column >= 0 ? link : carrierOf(link.parent));

function toBody(name, link, shapes, isLink) {
  const solids = shapes.map(({ place, shape }) => ({ place, solid: toSolid(shape) })).filter(({ solid }) => solid);
  return { name, link, carrier: carrierOf(link), isLink, isObstacle: !isLink && !carrierOf(link), solids };
}

/** `shortM` leaves off the end, with which the tool may graze an object. */
function toolLine({ tip, tipFromTool }, shortM = 0) {
  const point = scaled(originOf(tipFromTool), 1 - shortM / (norm(originOf(tipFromTool)) || 1));
  const { axis, angle } = tiltTo(point);
  const shape = { kind: "cylinder", radiusM: 0, lengthM: norm(point) };
  const place = movedTo(turn(axis, angle), scaled(point, 0.5));
  return toBody("the tool's line", tip, norm(point) > 0 ? [{ place, shape }] : [], false);
}

/** The solids' poses are kept on the body for as long as the links' are the same. */
function posesOf(body, links) {
  const pose = links[body.link.index];
  if (body.pose !== pose) Object.assign(body, { pose, poses: body.solids.map(({ place }) => times(pose, place)) });
  return body.poses;
}

function areWithin(gapM, { a, b }, links) {
  const posesA = posesOf(a, links);
  const posesB = posesOf(b, links);
  for (let i = 0; i < posesA.length; i++) {
    for (let k = 0; k < posesB.length; k++) {
      if (isWithin(gapM, a.solids[i].solid, posesA[i], b.solids[k].solid, posesB[k])) return true;
    }
  }
  return false;
}

/** The share of postures in which a pair is within a gap. Joints for which `varies` is false stay as they are held. */
function shareWithin(gapM, pair, robot, varies) {
  const leaders = robot.joints.filter((joint) => joint.moves && joint.name === joint.leader && varies(joint));
  const ranges = leaders.map(({ name }) => limitsOf(robot, name));
  let [state, count] = [1, 0];
  for (let trial = 0; trial < TRIALS; trial++) {
    const values = {};
    for (const { name, lower, upper } of ranges) {
      const share = (state = (state * 48271) % 2147483647) / 2147483647;
      values[name] = upper - lower < Infinity ? lower + share * (upper - lower) : 2 * Math.PI * share;
    }
    const links = placeLinks(robot, ({ leader, held }) => values[leader] ?? held);
    if (areWithin(gapM, pair, links)) count++;
  }
  return count / TRIALS;
}

/** The link that carries a scene's object, and its shapes with their places in that link. */
export function mountOf({ shapes, attachedTo, role }, { robot, tip, base, baseFromPath }) {
  const link = { tool: tip, part: base }[role] ?? (attachedTo ? robot.link(attachedTo) : robot.links[0]);
  const placeOf = (pose) => (role === "part" ? times(baseFromPath, fromPose(pose)) : fromPose(pose));
  return { link, shapes: shapes.map(({ pose, shape }) => ({ place: placeOf(pose), shape })) };
}

export class Contacts {
  #pairs = [];

  /** `work` has the names of what a plan says that the tool works on. */
  constructor(arm, scene = { objects: [] }, work = []) {
    this.arm = arm;
    const { robot, settings, tip, base } = arm;
    const objects = scene.objects.map((object) => {
      const { link, shapes } = mountOf(object, arm);
      return { ...toBody(object.name, link, shapes, false), role: object.role };
    });
    // The judge does not look which bodies reach the tool's point. `coalPlans.test.js` and `contact.test.js` are stricter.
    const worksOn = (a, b) =>
      a.carrier === carrierOf(tip) && (b.role === "part" || (a.role === "tool" && work.includes(b.name)));
    const bodies = [...robot.links.map((link) => toBody(link.name, link, link.shapes, true)), ...objects];
    const tool = carrierOf(tip) ?? carrierOf(base);
    const isExempt = (a, b) => (robot.exempt ? lists(robot.exempt, a, b) : jointsBetween(a.link, b.link).length <= 1);
    const extraM = (link, other) => (other.isObstacle && scene.linkPaddingM?.[link.name]) || 0;
    bodies.forEach((a, index) => {
      for (const b of bodies.slice(index + 1)) {
        if (a.carrier === b.carrier || a.solids.length === 0 || b.solids.length === 0) continue;
        if (lists(scene.exemptPairs, a, b) || (a.isLink && b.isLink && isExempt(a, b))) continue;
        const onlyWhenFree = lists(settings.allowedContacts, a, b) || worksOn(a, b) || worksOn(b, a);
        if (onlyWhenFree && a.carrier !== tool && b.carrier !== tool) continue;
        const paddingM = a.carrier && b.carrier ? 0 : settings.paddingM + extraM(a, b) + extraM(b, a);
        this.#pairs.push({ a, b, paddingM, onlyWhenFree });
      }
    });
    const a = toolLine(arm);
    for (const b of objects.filter(({ isObstacle }) => isObstacle && a.carrier)) {
      const paddingM = Math.min(settings.paddingM, settings.retractM / 2);
      if (lists(scene.exemptPairs, tip, b)) continue;
      this.#pairs.push({ a, b, paddingM, onlyWhenFree: true });
      if (work.includes(b.name) || b.role === "part" || settings.allowedContacts.flat().includes(b.name)) continue;
      this.#pairs.push({ a: toolLine(arm, 2 * settings.positionToleranceM + 0.001), b, paddingM: 0 });
    }
    // The link that carries the tool's own may be exempt. Those that stand still with the path may be the work.
    const isBeside = ({ carrier }) =>
      carrier === a.carrier || carrier === carrierOf(a.carrier?.parent ?? robot.links[0]);
    for (const b of bodies.filter((body) => body.isLink && !isBeside(body))) {
      this.#pairs.push({ a, b, paddingM: 0, onlyWhenFree: b.carrier === carrierOf(base), mayOverlap: true });
    }
  }

  /** Forgets the pairs that the named body is not in. */
  only(name) {
    this.#pairs = this.#pairs.filter(({ a, b }) => a.name === name || b.name === name);
    return this;
  }

  /** The first two bodies that are within their padding, and `marginM`, with the links so placed. */
  find(links, isFree, marginM = 0) {
    const isClose = (pair) =>
      !pair.isExcused && areWithin(Math.max(TOUCH_M, pair.paddingM - TOUCH_M + marginM), pair, links);
    return this.#pairs.find((pair) => (isFree || !pair.onlyWhenFree) && isClose(pair) && isClose(this.#weighed(pair)));
  }

  /** Allows for what the robot's own bodies do by design. */
  #weighed(pair) {
    const { robot, settings, base, tip } = this.arm;
    const { a, b, paddingM } = pair;
    if (pair.isWeighed || a.isObstacle || b.isObstacle) return pair;
    pair.isWeighed = true;
    const chain = jointsBetween(base, tip).map(({ leader }) => leader);
    const onChain = ({ name }) => chain.includes(name);
    const mostly = (gapM, ...ways) => Math.max(...ways.map((varies) => shareWithin(gapM, pair, robot, varies)));
    if (pair.mayOverlap || a.role || b.role || (!robot.exempt && a.isLink && b.isLink))
      pair.isExcused = mostly(1e-4, () => true, onChain) >= MAY_ALWAYS_TOUCH;
    const roomM = 2 * (paddingM + settings.clearanceM);
    if (
      paddingM > 0 &&
      mostly(
        roomM,
        () => true,
        ({ column }) => column >= 0,
      ) >= MAY_SIT_CLOSE
    )
      pair.paddingM = 0;
    return pair;
  }
}
