// Random scenes whose obstacles stand as near as they can to known postures, or in the way between them.
import { Contacts } from "../judge/contacts.js";
import {
  fromOffset,
  fromPose,
  movedTo,
  norm,
  originOf,
  plus,
  scaled,
  tiltTo,
  times,
  toPose,
  turn,
  unit,
} from "../judge/space.js";

const objectAt = (name, pose, shape) => ({ name, shapes: [{ pose: toPose(pose), shape }] });

/** Links of the robot that come too close to others at these placements, and so must go without their shapes. */
export function linksInTheWay(arm, placements) {
  const contacts = new Contacts(arm);
  const bare = [];
  for (const { links } of placements) {
    for (let pair; (pair = contacts.find(links, true, arm.settings.clearanceM + 0.002)); pair.isExcused = true) {
      if (!bare.includes(pair.a.name)) bare.push(pair.b.name);
    }
  }
  return bare;
}

/**
 * `kept` are placements that must stay clear by `roomM` beyond the padding. Each obstacle starts on a link, or on the
 * tool's line, at one of `aims`, and is pushed away until they are.
 */
export function randomScene(dice, arm, { kept, aims, roomM }) {
  const scene = { objects: [], ...dice.some({ linkPaddingM: [0.1, { flange: 0.02 }] }) };
  const marginM = arm.settings.clearanceM + roomM;
  const isClear = (object) => {
    const contacts = new Contacts(arm, {
      ...scene,
      objects: [...scene.objects.filter((held) => held.attachedTo), object],
    });
    const own = contacts.only(object.name);
    return !kept.some(({ links }) => own.find(links, true, marginM));
  };
  const held = { ...objectAt("held", fromOffset(dice.offset(0.08)), dice.shape(0.01, 0.03)), attachedTo: "flange" };
  if (dice.chance(0.2) && isClear(held)) scene.objects.push(held);
  const solid = arm.robot.links.filter(({ shapes }) => shapes.length > 0);
  for (let count = dice.whole(1, 5); count > 0; count--) {
    const { links } = dice.pick(aims);
    const onTool = times(links[arm.tip.index], arm.tipFromTool);
    const aim = originOf(dice.chance(0.4) || solid.length === 0 ? onTool : links[dice.pick(solid).index]);
    const [turned, away, shape] = [fromOffset(dice.offset(0)), unit(dice.triple(1)), dice.shape(0.02, 0.09)];
    for (let pushM = 0; pushM < 0.3; pushM += 0.01) {
      const object = objectAt(`obstacle${count}`, movedTo(turned, plus(aim, away, pushM)), shape);
      if (!isClear(object)) continue;
      scene.objects.push(object);
      break;
    }
  }
  return scene;
}

/** A block that the tool is sunk into at one placement, and leaves by backing off. */
export function workAt(arm, { links }) {
  const pose = [links[arm.tip.index], arm.tipFromTool, fromOffset([0, 0, 0.025, 0, 0, 0])].reduce(times);
  return objectAt("work", pose, { kind: "box", sizeM: [0.1, 0.1, 0.06] });
}

/**
 * A body for the tool, along some or all of its line, and a part whose face is on the path's first pose. Each is left out if
 * it would be in the way at one of the known placements.
 */
export function randomToolAndPart(dice, arm, { kept, path, scene }) {
  const point = originOf(arm.tipFromTool);
  const share = dice.pick([0.6, 1]);
  const { axis, angle } = tiltTo(point);
  const shape = { kind: "cylinder", radiusM: dice.between(0.003, 0.015), lengthM: share * norm(point) };
  const tool = { ...objectAt("tool", movedTo(turn(axis, angle), scaled(point, share / 2)), shape), role: "tool" };
  const first = path.waypoints.find(
    (_, k) => path.waypoints[k + 1] && !path.waypoints[k + 1].travel && !path.waypoints[k + 1].rapid,
  );
  const below = times(fromPose(first ?? path.waypoints[0]), fromOffset([0, 0, dice.pick([0.01, 0.008]), 0, 0, 0]));
  const part = { ...objectAt("part", below, { kind: "box", sizeM: [0.05, 0.05, 0.02] }), role: "part" };
  const added = [];
  for (const object of [tool, part].filter(() => dice.chance(0.7))) {
    const contacts = new Contacts(arm, { ...scene, objects: [...scene.objects, ...added, object] }).only(object.name);
    if (!kept.some(({ links }) => contacts.find(links, false, arm.settings.clearanceM + 0.004))) added.push(object);
  }
  return added;
}
