// Reads the robot's collision shapes, and builds the collision checkers for it in a scene.
import type { Text } from "../base/notice.js";
import type { Checkpoint } from "../base/progress.js";
import type { RobotBodies } from "../collision/bodies.js";
import type { Checkers } from "../collision/checker.js";
import type { Scene } from "../geometry/scene.js";
import type { Arm } from "./arm.js";
import type { RobotSource } from "./request.js";

/** A thread that plans for one robot again and again reads its meshes once. */
let lastRead: { digest: string; bodies: RobotBodies } | undefined;

/** The digest covers the contents of every file, since a caller may change a mesh and keep its name. */
async function digestOf({ urdf, srdf = "", jointLimits = "", meshes = {} }: RobotSource): Promise<string> {
  const { createHash } = await import("node:crypto");
  const hash = createHash("sha256");
  for (const part of [urdf, srdf, jointLimits, ...Object.entries(meshes).flat()]) {
    hash.update(`${part.length}:`).update(part);
  }
  return hash.digest("hex");
}

export async function robotBodies({ robot, model }: Arm, checkpoint?: Checkpoint): Promise<RobotBodies> {
  const [{ prepareBodies }, digest] = await Promise.all([import("../collision/bodies.js"), digestOf(robot)]);
  if (lastRead?.digest !== digest) lastRead = { digest, bodies: await prepareBodies(model, robot.meshes, checkpoint) };
  return lastRead.bodies;
}

/** The checkers, and what there is to say about the shapes. There are no checkers if collisions are ignored. */
export async function prepareCheckers(
  arm: Arm,
  scene: Scene | undefined,
  checkpoint?: Checkpoint,
): Promise<{ checkers?: Checkers; warnings: Text[] }> {
  const { ignoreCollisions, paddingM, clearanceM, retractM, allowedContacts = [] } = arm.settings;
  if (ignoreCollisions) return { warnings: [] };
  // The collision code is loaded only here, so that a plan without it starts sooner.
  const [bodies, { createCheckers }] = await Promise.all([
    robotBodies(arm, checkpoint),
    import("../collision/createCheckers.js"),
  ]);
  // The tool's point starts on the work, and a retract must be able to take it out of its padding.
  const linePaddingM = Math.min(paddingM, retractM / 2);
  const rules = { scene, paddingM, linePaddingM, clearanceM, allowedContacts, checkpoint };
  const checkers = createCheckers(bodies, arm.chain, rules);
  return { checkers, warnings: [...bodies.warnings, ...(scene?.warnings ?? []), ...(checkers.warnings ?? [])] };
}
