// Reads a mesh file as a tool, a part or an obstacle. No URDF gives such a file a scale, so its unit is settled here.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { IDENTITY } from "../base/pose.js";
import { quote } from "../base/text.js";
import { MAX_SIZE_M } from "./limits.js";
import { firstNotes, reachOf, toMeshShape, type MeshContent } from "./meshContent.js";
import { causeOf, isTooLarge, readMeshContent, type MeshReader } from "./meshFormats.js";
import type { SceneObject } from "./scene.js";

const UNITS = {
  m: { lengthM: 1, name: "metres" },
  cm: { lengthM: 0.01, name: "centimetres" },
  mm: { lengthM: 0.001, name: "millimetres" },
  in: { lengthM: 0.0254, name: "inches" },
};

export type MeshUnit = keyof typeof UNITS;

/** The farthest that each kind of object believably reaches from its origin. Larger numbers are taken for millimetres. */
const MOST_REACH_M = { tool: 3, part: 10, obstacle: 30 };

type Kind = keyof typeof MOST_REACH_M;

export interface MeshObject {
  object: SceneObject;
  /** Which unit was assumed, and what was left out. */
  warnings: string[];
}

/**
 * A mesh file as one object of a scene. The ending of `name` tells the format. An object without a `role` is an obstacle,
 * and is named after the file. `unit` is for a file that does not state its own. Without it, the size decides.
 * `reader` replaces the one that the ending tells.
 */
export async function readMeshObject(
  bytes: Uint8Array,
  name: string,
  role: SceneObject["role"],
  unit?: MeshUnit,
  reader?: MeshReader,
): Promise<MeshObject> {
  const kind = role ?? "obstacle";
  if (unit !== undefined && !Object.hasOwn(UNITS, unit)) {
    throw new IkLinkError("INVALID_OPTION", say`${option("meshUnit")} should be m, cm, mm or in, not ${quote(unit)}.`);
  }
  const title = `The ${kind}'s mesh ${quote(name)}`;
  const { content, reach } = await readContent(bytes, name, title, reader);
  const { unitM, warning } = settleUnit(content, reach > MOST_REACH_M[kind], kind, unit);
  if (reach * unitM > MAX_SIZE_M) {
    throw new IkLinkError(
      "INVALID_SCENE",
      say`${title} reaches ${rounded(reach * unitM)} m from its origin, past the limit of ${MAX_SIZE_M} m. Give its unit
        with ${option("meshUnit")}, or export it nearer to its origin.`,
    );
  }
  const shapes = [{ pose: IDENTITY, shape: toMeshShape(content.corners, unitM) }];
  const notes = firstNotes(content.notes).map((note) => `${title}: ${note}`);
  if (unit !== undefined && !warning && reach * unitM > MOST_REACH_M[kind]) {
    notes.push(
      `${title} reaches ${rounded(reach * unitM)} m from its origin. If that is too far, its unit is not the given one.`,
    );
  }
  return {
    object: role ? { name: role, role, shapes } : { name: name.replace(/^.*[/\\]|\.\w+$/gs, "") || kind, shapes },
    warnings: warning ? [`${title} ${warning}`, ...notes] : notes,
  };
}

async function readContent(
  bytes: Uint8Array,
  name: string,
  title: string,
  reader: MeshReader | undefined,
): Promise<{ content: MeshContent; reach: number }> {
  try {
    const content = await readMeshContent(bytes, name, reader);
    if (content.corners.length === 0) throw new Error("it holds no triangles");
    return { content, reach: reachOf(content.corners) };
  } catch (error) {
    const cause = causeOf(error);
    const failure = `${title} cannot be read: ${cause}.`;
    if (isTooLarge(error)) throw new IkLinkError("TOO_LARGE", `${failure} Export it with coarser triangles.`);
    // A cause of two sentences has its own remedy.
    const remedy = cause.includes(". ") ? "" : " Export its surfaces again, for example as a binary STL.";
    throw new IkLinkError("INVALID_SCENE", failure + remedy);
  }
}

/** `isLarge` says that the file's numbers are too large for metres. The warning lacks its subject. */
function settleUnit(
  { corners, unitM: statedM }: MeshContent,
  isLarge: boolean,
  kind: Kind,
  given: MeshUnit | undefined,
): { unitM: number; warning?: string } {
  // Exporters that do not know the unit write metres, so the user may overrule metres that give no believable size.
  const isDoubtful = statedM === 1 && isLarge;
  if (statedM !== undefined && !isDoubtful) return { unitM: statedM };
  if (given) return { unitM: UNITS[given].lengthM };
  if (isDoubtful) {
    const { message } =
      say`is read in metres, as the file states. That makes the ${kind} ${sizeOf(corners, 1)}. If it is
      really in millimetres, give ${option("meshUnit", "mm")}.`;
    return { unitM: 1, warning: message };
  }
  const { lengthM, name } = UNITS[isLarge ? "mm" : "m"];
  const { message } = say`states no unit, so ${name} are assumed. That makes the ${kind} ${sizeOf(corners, lengthM)}. If
    that is wrong, give ${option("meshUnit")}.`;
  return { unitM: lengthM, warning: message };
}

/** The sides of the box around a mesh, such as "0.04 x 0.04 x 0.3 m". */
function sizeOf(corners: ArrayLike<number>, unitM: number): string {
  const sides = [0, 1, 2].map((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (let at = axis; at < corners.length; at += 3) {
      least = Math.min(least, corners[at]);
      most = Math.max(most, corners[at]);
    }
    return rounded((most - least) * unitM);
  });
  return `${sides.join(" x ")} m`;
}

function rounded(lengthM: number): number {
  return Number(lengthM.toPrecision(3));
}
