import type { Checkpoint } from "../base/progress.js";
import type { Checkers } from "../collision/checker.js";
import type { RobotBodies } from "../collision/bodies.js";
import type { Job } from "./job.js";
import type { PlanRequest, RobotSource } from "./request.js";

/** The last robot's prepared shapes, so that a thread that plans again and again reads its meshes once. */
let prepared: { digest: string; bodies: RobotBodies } | undefined;

async function digestOf({ urdf, srdf = "", jointLimits = "", meshes = {} }: RobotSource): Promise<string> {
  const { createHash } = await import("node:crypto");
  const hash = createHash("sha256");
  for (const part of [urdf, srdf, jointLimits, ...Object.entries(meshes).flat()]) {
    hash.update(`${part.length}:`).update(part);
  }
  return hash.digest("hex");
}

export async function robotBodies(robot: RobotSource, { model, checkpoint }: Job): Promise<RobotBodies> {
  const [{ prepareBodies }, digest] = await Promise.all([import("../collision/bodies.js"), digestOf(robot)]);
  if (prepared?.digest !== digest) prepared = { digest, bodies: await prepareBodies(model, robot.meshes, checkpoint) };
  return prepared.bodies;
}

/** The collision checkers for a request, unless it ignores collisions. Adds what there is to say about geometry to the job's warnings. */
export async function prepareCheckers(
  { robot, scene }: PlanRequest,
  job: Job,
  checkpoint: Checkpoint,
): Promise<Checkers | undefined> {
  const { ignoreCollisions, paddingM, clearanceM, retractM, allowedContacts = [] } = job.settings;
  if (ignoreCollisions) return undefined;
  const [bodies, { createCheckers }] = await Promise.all([
    robotBodies(robot, { ...job, checkpoint }),
    import("../collision/cell.js"),
  ]);
  // The tool's point starts on the work, and a retract must be able to take it out of its padding.
  const linePaddingM = Math.min(paddingM, retractM / 2);
  const checkers = createCheckers(bodies, job.chain, {
    scene,
    paddingM,
    linePaddingM,
    clearanceM,
    allowedContacts,
    checkpoint,
  });
  for (const warning of [...bodies.warnings, ...(scene?.warnings ?? []), ...(checkers.warnings ?? [])]) {
    if (!job.warnings.includes(warning)) job.warnings.push(warning);
  }
  return checkers;
}
