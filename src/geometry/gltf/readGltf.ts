// Reads the triangles of a glTF or GLB file. Its y axis is not turned to z: as with a DAE, and as in MoveIt, a mesh keeps
// its own coordinates, whichever way its format calls up.
import type { Accessor, GLTF } from "@gltf-transform/core";
import { Matrix4, Vector3 } from "three";
import { quote } from "../../base/text.js";
import { checkTriangleCount, LINES_NOTE, POINT_CLOUD, type MeshContent } from "../meshContent.js";
import { itemOf, openGltf, readAccessors } from "./document.js";
import { parentFromNode, placeNodes, rootsOf, type PlacedNode } from "./nodes.js";

/** The modes of a primitive. Those between points and triangles are lines. */
const [POINTS, TRIANGLES, STRIP, FAN] = [0, 4, 5, 6] as const;

const INSTANCING = "EXT_mesh_gpu_instancing";

/** Extensions that are read, or that say nothing of where the surface is. */
const HARMLESS = /^(KHR|EXT|MSFT|ADOBE)_(materials?|textures?|lights|techniques?)_|^KHR_mesh_quantization$/;

const AXES_NOTE = "Its axes are taken as they are, as in MoveIt. glTF calls y up, so export it with z up.";
const ROOT_NOTE =
  "The transform of its only root node is applied. MoveIt ignores it: for both to see the same link, apply it to the " +
  "vertices before you export the file.";

export async function readGltf(bytes: Uint8Array): Promise<MeshContent> {
  const document = openGltf(bytes);
  const { json } = document;
  try {
    checkExtensions(json);
    const placed = placeNodes(json).filter(({ node }) => node.mesh !== undefined);
    const meshes = new Set(placed.map(({ node }) => meshOf(json, node)));
    const primitives = [...meshes].flatMap((mesh) => mesh.primitives);
    const surfaces = primitives.filter(isSurface);
    if (surfaces.length === 0 && primitives.some(({ mode }) => mode === POINTS)) throw new Error(POINT_CLOUD);
    const wanted = surfaces.flatMap(({ attributes, indices }) => [attributes.POSITION, indices ?? []].flat());
    const corners = cornersOf(json, placed, await readAccessors(document, new Set(wanted)));
    const notes = [AXES_NOTE];
    if (surfaces.length < primitives.length) notes.push(LINES_NOTE);
    if (json.meshes?.some((mesh) => !meshes.has(mesh))) {
      notes.push("It holds geometry that its scene does not place, which is left out, as in MoveIt.");
    }
    if (placed.some(({ node }) => node.skin !== undefined) || surfaces.some(({ targets }) => targets)) {
      notes.push("Its skins and morph targets are not applied, as in MoveIt.");
    }
    return { corners, notes, unitM: 1, ...(hasMovedRoot(json) && { moveItNote: ROOT_NOTE }) };
  } catch (error) {
    // JSON can hold any value anywhere. Using one of the wrong type throws one of these.
    const isMalformed = error instanceof TypeError || error instanceof RangeError;
    throw isMalformed ? new Error("its JSON does not follow the glTF specification") : error;
  }
}

function checkExtensions({ extensionsRequired = [], extensionsUsed = [] }: GLTF.IGLTF): void {
  // A reader may ignore instancing, but all copies but one would then be missing.
  const needed = [extensionsRequired, extensionsUsed.includes(INSTANCING) ? INSTANCING : []].flat();
  const unread = needed.find((name) => !HARMLESS.test(name));
  if (unread === undefined) return;
  const compression = /draco/.test(unread) ? "Draco" : /meshopt/.test(unread) && "meshopt";
  throw new Error(
    compression
      ? `it is compressed with ${compression}, which is not read. Export it without compression`
      : `it needs the extension ${quote(unread)}, which is not read. Export it without that`,
  );
}

function meshOf(json: GLTF.IGLTF, { mesh = -1 }: GLTF.INode): GLTF.IMesh {
  return itemOf(json.meshes, mesh, "mesh");
}

function isSurface({ mode = TRIANGLES, attributes }: GLTF.IMeshPrimitive): boolean {
  return mode >= TRIANGLES && mode <= FAN && "POSITION" in attributes;
}

/** assimp makes a scene's only node the root of its own tree, and MoveIt resets the transform of that root. */
function hasMovedRoot(json: GLTF.IGLTF): boolean {
  const roots = rootsOf(json);
  return roots.length === 1 && !parentFromNode(itemOf(json.nodes, roots[0], "node")).equals(new Matrix4());
}

function cornersOf(json: GLTF.IGLTF, placed: PlacedNode[], accessors: Map<number | undefined, Accessor>): number[] {
  const corners: number[] = [];
  const [point, values] = [new Vector3(), [0, 0, 0]];
  for (const { node, fileFromNode } of placed) {
    for (const { mode = TRIANGLES, attributes, indices } of meshOf(json, node).primitives.filter(isSurface)) {
      const [positions, order] = [accessors.get(attributes.POSITION), accessors.get(indices)];
      if (positions?.getType() !== "VEC3") throw new Error("a vertex in it does not have three coordinates");
      const count = (order ?? positions).getCount();
      if (mode === TRIANGLES && count % 3 !== 0) throw new Error("a triangle in it lacks its three vertices");
      const triangleCount = mode === TRIANGLES ? count / 3 : count - 2;
      checkTriangleCount(corners.length / 9 + triangleCount);
      for (let triangle = 0; triangle < triangleCount; triangle++) {
        for (const at of placesOf(triangle, mode)) {
          const vertex = order ? order.getScalar(at) : at;
          point.fromArray(positions.getElement(vertex, values)).applyMatrix4(fileFromNode);
          corners.push(point.x, point.y, point.z);
        }
      }
    }
  }
  return corners;
}

/** Where a triangle's corners are in a primitive's list. Every second triangle of a strip is wound the other way. */
function placesOf(triangle: number, mode: number): number[] {
  if (mode === STRIP) return [triangle, triangle + 1 + (triangle % 2), triangle + 2 - (triangle % 2)];
  return mode === FAN ? [0, triangle + 1, triangle + 2] : [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
}
