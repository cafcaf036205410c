// Finds contacts between bodies that both stand still. The checkers ignore those, but placing must not move the work into
// the robot's base or another object.
import type { Scene } from "../geometry/scene.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { placeLinks } from "./frames.js";
import { CollisionKernel } from "./kernel.js";
import { addBody } from "./kernelBody.js";
import { KernelChecker } from "./kernelChecker.js";
import { listParts } from "./parts.js";
import { CONTACT_TOLERANCE_M } from "./requiredDistance.js";

/** The names of the links and objects that stand still and touch any of the objects named. */
export function staticContacts(bodies: RobotBodies, chain: Chain, scene: Scene, names: readonly string[]): string[] {
  const { frames, links } = placeLinks(bodies.model, chain);
  const kernel = new CollisionKernel(frames);
  const parts = listParts(bodies, scene, links).filter(({ frame }) => !frame);
  const own = parts.filter(({ name, isLink }) => !isLink && names.includes(name));
  if (own.length === 0) return [];
  const mount = { positionM: frames[0].previousFromJoint.positionM, sizeM: 1 };
  const named = addBody(
    kernel,
    own.map((part) => [0, part]),
    mount,
  );
  // Nothing moves, so these zeros serve both as the motion bounds and as the posture.
  const zeros = chain.joints.map(() => 0);
  const touches = (part: (typeof parts)[number]): boolean => {
    const address = kernel.addPair(named.address, addBody(kernel, [[0, part]], mount).address, [], zeros);
    kernel.wasm.setClearance(address, 0, 1, CONTACT_TOLERANCE_M);
    return (
      new KernelChecker(kernel, [{ address, motionBoundsM: zeros }], [""], zeros.length).contactAt(zeros, 0) !==
      undefined
    );
  };
  return parts.filter((part) => !own.includes(part) && touches(part)).map(({ name }) => name);
}
