// Triangulates a STEP file with Open CASCADE. That is an optional package of 8 MB under the LGPL, so it is never bundled,
// and it is loaded only here.
import { createRequire } from "node:module";
import type { default as startKernel, Kernel, Mesh } from "occt-import-js";
import { decodeText } from "../base/text.js";
import { checkTriangleCount, type MeshContent } from "../geometry/meshContent.js";

/** How far a triangle may lie from the curved face that it stands for. It is well under the clearance of 3 mm. */
const DEFLECTION_MM = 0.1;
const DEFLECTION_RAD = 0.5;

export async function readStep(bytes: Uint8Array): Promise<MeshContent> {
  const text = decodeText(bytes);
  if (!/^\s*ISO-10303-21\s*;/.test(text)) throw new Error('it does not start with "ISO-10303-21", as a STEP file does');
  if (!text.includes("END-ISO-10303-21")) throw new Error("it is cut short");
  const meshes = triangulate(await loadKernel(), new TextEncoder().encode(text));
  const hasOtherFiles = /\bDOCUMENT_FILE\s*\(/.test(text);
  const triangleCount = meshes.reduce((sum, { index }) => sum + index.array.length / 3, 0);
  if (triangleCount === 0 && hasOtherFiles) throw new Error("its parts are in other files. Export it as one file");
  checkTriangleCount(triangleCount);
  const corners = new Float64Array(9 * triangleCount);
  let at = 0;
  for (const { index, attributes } of meshes) {
    for (const vertex of index.array) {
      for (let axis = 0; axis < 3; axis++) corners[at++] = attributes.position.array[3 * vertex + axis];
    }
  }
  const notes = hasOtherFiles ? ["It refers to other files, and any parts in those are left out."] : [];
  const lost = meshes.flatMap((mesh) => mesh.brep_faces).filter(({ first, last }) => last < first).length;
  if (lost > 0) notes.push(`${lost} of its faces could not be triangulated, and are left out.`);
  return { corners, notes, unitM: 0.001 };
}

/** Each file gets a kernel of its own, because a kernel never gives its memory back, and is unusable after a failure. */
async function loadKernel(): Promise<Kernel> {
  let start: typeof startKernel;
  try {
    start = createRequire(import.meta.url)("occt-import-js") as typeof startKernel;
  } catch {
    throw new Error(
      'STEP needs the optional package occt-import-js. Run "npm install occt-import-js" where iklink is installed, or ' +
        "convert the file to STL with a CAD program such as FreeCAD",
    );
  }
  const ignore = () => undefined;
  return start({ print: ignore, printErr: ignore });
}

function triangulate(kernel: Kernel, bytes: Uint8Array): Mesh[] {
  const malformed = new Error("Open CASCADE finds it malformed");
  try {
    const { success, meshes = [] } = kernel.ReadStepFile(bytes, {
      linearUnit: "millimeter",
      linearDeflectionType: "absolute_value",
      linearDeflection: DEFLECTION_MM,
      angularDeflection: DEFLECTION_RAD,
    });
    if (success) return meshes;
  } catch (error) {
    malformed.cause = error;
  }
  throw malformed;
}
