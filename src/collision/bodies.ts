// Reads a robot's collision geometry, once for any number of chains and scenes.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import type { Checkpoint } from "../base/progress.js";
import { quote, quoteAll } from "../base/text.js";
import type { LinkShape, RobotModel } from "../robot/model.js";
import { readMesh } from "../geometry/meshFile.js";
import { toSolids, type Solid } from "./solids.js";

type MeshFiles = Record<string, Uint8Array>;

export interface RobotBodies {
  model: RobotModel;
  /** The links that have collision geometry, with their solids in their own frames. */
  links: { name: string; solids: Solid[] }[];
  /** What was assumed or left out in reading them. */
  warnings: string[];
}

/** The collision meshes that the robot names and that are not among those given. */
function missingMeshes(model: RobotModel, meshes: MeshFiles): string[] {
  const named = model.links.flatMap(({ collision }) =>
    collision.flatMap(({ shape }) => (shape.kind === "mesh-file" ? [shape.filename] : [])),
  );
  return [...new Set(named)].filter((filename) => !Object.hasOwn(meshes, filename));
}

export async function prepareBodies(
  model: RobotModel,
  meshes: MeshFiles = {},
  checkpoint?: Checkpoint,
): Promise<RobotBodies> {
  const fault = model.links.find((link) => link.collisionFault)?.collisionFault;
  if (fault)
    throw new IkLinkError("INVALID_ROBOT", say`${fault} To plan without it, give ${option("ignoreCollisions")}.`);
  refuseMissing(missingMeshes(model, meshes));
  const links: RobotBodies["links"] = [];
  const filesByNote = new Map<string, Set<string>>();
  const readSolids = async ({ linkFromShape, shape }: LinkShape): Promise<Solid[]> => {
    if (shape.kind !== "mesh-file") return toSolids(linkFromShape, shape);
    const mesh = await readMesh(meshes[shape.filename], shape.filename, shape.scale);
    for (const note of mesh.notes)
      filesByNote.set(note, (filesByNote.get(note) ?? new Set<string>()).add(shape.filename));
    return toSolids(linkFromShape, mesh);
  };
  for (const { name, collision } of model.links) {
    checkpoint?.("preparing", (0.5 * links.length) / model.links.length);
    let solids: Solid[] = [];
    for (const shape of collision) solids = solids.concat(await readSolids(shape));
    if (solids.length > 0) links.push({ name, solids });
  }
  const warnings = Array.from(filesByNote, ([note, files]) => {
    return `${files.size > 1 ? "Each of the collision meshes" : "The collision mesh"} ${quoteAll([...files], 3)}: ${note}`;
  });
  return { model, links, warnings };
}

function refuseMissing([first, ...others]: string[]): void {
  if (first === undefined) return;
  const packageName = /^package:\/\/([\w.-]+)\//.exec(first)?.[1] ?? "NAME";
  throw new IkLinkError(
    "MISSING_MESH",
    say`The collision mesh ${quote(first)} was not found${others.length > 0 ? `, nor ${quoteAll(others, 3)}` : ""}.
      Say where its package is with ${option("packages")} ${packageName}=DIR, or plan without collision checks with
      ${option("ignoreCollisions")}.`,
  );
}
