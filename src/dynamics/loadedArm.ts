// The dynamics of an arm with a payload, as far as its files allow them to be known.
import { IkLinkError } from "../base/errors.js";
import { IDENTITY } from "../base/pose.js";
import { option, say, type Text } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import type { Chain } from "../robot/chain.js";
import { together } from "../robot/elements.js";
import type { RobotModel } from "../robot/model.js";
import { lumpBodies } from "./bodies.js";
import { Dynamics } from "./dynamics.js";

/** A point mass in the tip link. */
export type Payload = readonly [massKg: number, x: number, y: number, z: number];

/** Refuses a robot whose efforts cannot be checked at all. For any other, `warnings` say what its files lack. */
export function loadArm(
  model: RobotModel,
  chain: Chain,
  [massKg, ...positionM]: Payload,
): { dynamics: Dynamics; warnings: Text[] } {
  const bodies = lumpBodies(model, chain, { massKg, linkFromCentre: { ...IDENTITY, positionM }, tensorKgM2: [] });
  const links = bodies.flatMap((body) => body.links);
  const faults = [
    ...links.flatMap(({ inertialFault }) => inertialFault ?? []),
    ...bodies.flatMap(({ drivingJoint }) => drivingJoint.effortFault ?? []),
  ];
  if (faults.length > 0) throw together([...new Set(faults)]);
  const refuse = (cause: string, remedy: Text) =>
    new IkLinkError(
      "INVALID_ROBOT",
      say`The load cannot be checked: ${cause}. ${remedy}, or leave out ${option("payload")}.`,
    );
  const isMassless = ({ inertial }: (typeof links)[number]): boolean => !inertial?.massKg;
  if (links.every(isMassless)) {
    throw refuse("no link that the joints carry has a mass in the URDF", "Give each an <inertial>");
  }
  const dynamics = new Dynamics(bodies, chain.joints.length);
  const unlimited = dynamics.joints.filter(({ maxEffort }) => maxEffort === Infinity).map(({ name }) => name);
  const giveEffort = say`Give each a positive effort in its <limit>, or max_effort with ${option("jointLimits")}`;
  if (unlimited.length === dynamics.joints.length) throw refuse("no joint has an effort limit", giveEffort);

  // A link without a shape is only a frame and needs no mass, unless nothing else that its joint moves has one.
  const massless = bodies.flatMap((body) =>
    body.links.every(isMassless)
      ? body.links.slice(0, 1)
      : body.links.filter((link) => !link.inertial && link.collision.length + link.visual.length > 0),
  );
  const warnings: Text[] = [];
  if (massless.length > 0) {
    const names = quoteAll(massless.map(({ name }) => name));
    warnings.push(`The URDF gives no mass for ${names}, so the efforts may be too low. Give each an <inertial>.`);
  }
  if (unlimited.length > 0) {
    warnings.push(say`No effort limit is given for ${quoteAll(unlimited)}, so none is kept there. ${giveEffort}.`);
  }
  if (massKg > 0 && !links.some(({ name }) => name === chain.tipLink)) {
    warnings.push(
      `The tip link ${quote(chain.tipLink)} stands still in the room, so no joint carries the payload. ` +
        "If the arm holds the work, give that an <inertial> in the URDF.",
    );
  }
  return { dynamics, warnings };
}
