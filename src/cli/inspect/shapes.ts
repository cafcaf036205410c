// A robot's shapes. What is wrong with them is shown and is no failure, since a plan can do without collision checks.
import { messageOf } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import { prepareBodies } from "../../collision/bodies.js";
import type { RobotSource } from "../../cell/request.js";
import type { RobotModel } from "../../robot/model.js";
import { Findings } from "./findings.js";
import { indented } from "./lines.js";

export function shapeLines({ links }: RobotModel, { meshes = {} }: RobotSource): string[] {
  const lines = (["collision", "visual"] as const).flatMap((role) => {
    const shapes = links.flatMap((link) => link[role].map(({ shape }) => shape));
    const files = [...new Set(shapes.flatMap((shape) => (shape.kind === "mesh-file" ? [shape.filename] : [])))];
    const missing = files.filter((file) => !Object.hasOwn(meshes, file));
    const head = `${counted(shapes.length, `${role} shape`)}, with ${counted(files.length, "mesh file")}`;
    if (missing.length === 0) return [`${head}.`];
    const remedy =
      role === "collision" ? "Give --package NAME=DIR, or plan with --no-collision" : "Only the report uses them";
    return [`${head}, ${missing.length} missing. ${remedy}:`, ...indented(missing)];
  });
  return [...lines, ...links.flatMap(({ collisionFault }) => (collisionFault ? messageOf(collisionFault) : []))];
}

/** Reads the links one by one, where the planner stops at the first that it cannot read. Missing files are passed over. */
export async function readEachLink(model: RobotModel, { meshes = {} }: RobotSource): Promise<Findings> {
  const findings = new Findings();
  const bare = model.links.map(({ name }) => ({ name, collision: [], visual: [] }));
  for (const [index, { name, collision: all }] of model.links.entries()) {
    const collision = all.filter(({ shape }) => shape.kind !== "mesh-file" || Object.hasOwn(meshes, shape.filename));
    if (!collision.some(({ shape }) => shape.kind === "mesh-file")) continue;
    const links = [...bare.slice(0, index), { name, collision, visual: [] }, ...bare.slice(index + 1)];
    findings.warn((await findings.attempt(() => prepareBodies({ ...model, links }, meshes)))?.warnings);
  }
  return findings;
}
