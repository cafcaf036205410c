import { IkLinkError } from "../../../base/errors.js";
import { messageOf } from "../../../base/notice.js";
import { IDENTITY } from "../../../base/pose.js";
import { quote } from "../../../base/text.js";
import { readMesh } from "../../../geometry/meshFile.js";
import { readScene } from "../../../geometry/sceneFile.js";
import type { Answer } from "../../messages.js";

/** A mesh whose numbers go farther than this from its origin is taken to be in millimetres. */
const LARGEST_IN_METRES = 10;

/** The objects of a `.scene` file, or a mesh as one object with the scale that takes it to metres. */
export async function importFile(name: string, bytes: Uint8Array): Promise<Answer> {
  if (/\.scene$/i.test(name)) {
    const { objects, warnings = [] } = readScene(bytes, name);
    return { kind: "objects", objects, scale: 1, notes: warnings.map(messageOf) };
  }
  // A mesh in millimetres is often too large for the reader to accept as metres. It is then read again with a scale.
  const [{ notes, ...shape }, readAt] = await readMesh(bytes, name).then(
    (mesh) => [mesh, 1] as const,
    async () => [await readMesh(bytes, name, [0.001, 0.001, 0.001]), 0.001] as const,
  );
  if (shape.triangles.length === 0) throw new IkLinkError("INVALID_SCENE", `${quote(name)} holds no triangles.`);
  const verticesM = Float32Array.from(shape.verticesM, (part) => part / readAt);
  const isLarge = verticesM.some((part) => Math.abs(part) > LARGEST_IN_METRES);
  const unit = `${quote(name)} is taken to be in ${isLarge ? "millimetres" : "metres"}. If not, change its scale.`;
  const shapes = [{ pose: IDENTITY, shape: { ...shape, verticesM } }];
  const objects = [{ name: name.replace(/\.\w+$/, ""), shapes }];
  return { kind: "objects", objects, scale: isLarge ? 0.001 : 1, notes: [unit, ...notes] };
}
