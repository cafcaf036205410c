// Walks a COLLADA scene, and finds what its references name by the same rules as assimp. The up axis is not applied:
// a URDF takes a mesh's own coordinates, whichever way the file calls up.
import { Matrix4 } from "three";
import { decodeText, quote } from "../../base/text.js";
import { checkTriangleCount, numbersIn, tooLarge, type MeshContent } from "../meshContent.js";
import { below, byReference, parseCollada, type Element } from "./document.js";
import { readGeometry } from "./meshes.js";
import { parentFromNode } from "./transforms.js";

/** The walk is limited, because nested instances can describe a tree of any size in a few lines. */
const MAX_PLACED_ELEMENTS = 2_000_000;
const MAX_NODE_DEPTH = 500;

export function readCollada(bytes: Uint8Array): MeshContent {
  const root = parseCollada(decodeText(bytes));
  const unitM = numbersIn(below(root, "asset", "unit").at(-1)?.attributes.meter ?? "").at(0) ?? 1;
  const walk = new SceneWalk(root);
  return { corners: walk.corners, notes: [...walk.notes], unitM };
}

class SceneWalk {
  readonly corners: number[] = [];
  readonly notes = new Set<string>();
  readonly #geometries;
  readonly #sources;
  readonly #controllers;
  readonly #nodes;
  readonly #read = new Map<Element, number[]>();
  #placed = 0;

  constructor(root: Element) {
    const geometries = below(root, "library_geometries", "geometry");
    this.#geometries = byReference(geometries.toReversed());
    this.#sources = byReference(geometries.flatMap((geometry) => below(geometry, "mesh", "source")));
    this.#controllers = byReference(below(root, "library_controllers", "controller"));
    const scenes = below(root, "library_visual_scenes", "visual_scene");
    const scene = byReference(scenes).get(below(root, "scene", "instance_visual_scene").at(0)?.attributes.url);
    if (!scene && geometries.length > 0) throw new Error("it has no <scene> that places its geometry");
    // An instance is looked for at the top of the libraries, and then by id or name anywhere in the scene.
    this.#nodes = new Map([
      ...(scene ? namedNodes(scene).reverse() : []),
      ...byReference([...below(root, "library_nodes", "node"), ...scenes]),
    ]);
    if (scene) this.#place(scene, new Matrix4(), 0);
    if (geometries.some((geometry) => !this.#read.has(geometry))) {
      this.notes.add("It holds geometry that its scene does not place, which is left out, as in MoveIt.");
    }
  }

  #place(node: Element, fileFromNode: Matrix4, depth: number): void {
    if (depth > MAX_NODE_DEPTH) throw new Error("a node in it is an instance of itself, or nests too deep");
    if ((this.#placed += node.children.length) > MAX_PLACED_ELEMENTS) {
      throw tooLarge(`${MAX_PLACED_ELEMENTS} elements in its scene`);
    }
    for (const child of node.children) {
      const found = this.#resolve(child);
      if (found?.tag === "geometry") this.#add(found, fileFromNode);
      else if (found) this.#place(found, fileFromNode.clone().multiply(parentFromNode(found, this.notes)), depth + 1);
    }
  }

  /** The node or geometry that a node's child stands for, if any. */
  #resolve(child: Element): Element | undefined {
    if (child.tag === "node") return child;
    if (!/^instance_(node|geometry|controller)$/.test(child.tag)) return undefined;
    const { url = "" } = child.attributes;
    const found = child.tag === "instance_node" ? this.#nodes.get(url) : this.#geometryAt(url);
    if (!found) this.notes.add(`Its part ${quote(url)} cannot be found, and is left out, as in MoveIt.`);
    return found;
  }

  /**
   * A controller deforms a geometry or the result of another controller. This finds the geometry at the end of that
   * chain.
   */
  #geometryAt(url: string | undefined): Element | undefined {
    for (let steps = 0; steps < 8 && !this.#geometries.has(url) && this.#controllers.has(url); steps++) {
      this.notes.add("Its skins and morphs are taken unbent, as in MoveIt.");
      url = this.#controllers.get(url)?.children.find(({ tag }) => /^(skin|morph)$/.test(tag))?.attributes.source;
    }
    return this.#geometries.get(url);
  }

  #add(geometry: Element, fileFromGeometry: Matrix4): void {
    const own = this.#read.get(geometry) ?? readGeometry(geometry, this.#sources, this.notes);
    this.#read.set(geometry, own);
    checkTriangleCount((this.corners.length + own.length) / 9);
    const m = fileFromGeometry.elements;
    // A mirroring transform reverses the winding of the triangles. That is undone, or the solid would be taken for a
    // cavity.
    const isMirrored = fileFromGeometry.determinant() < 0;
    for (let step = 0; step < own.length; step += 3) {
      const at = isMirrored ? own.length - 3 - step : step;
      for (let row = 0; row < 3; row++) {
        this.corners.push(m[row] * own[at] + m[row + 4] * own[at + 1] + m[row + 8] * own[at + 2] + m[row + 12]);
      }
    }
  }
}

/** Each node below this one, parents first, under both its id and its name. */
function namedNodes(parent: Element): [string, Element][] {
  return below(parent, "node").flatMap((node) => {
    const names = [node.attributes.id, node.attributes.name].filter((name) => name !== undefined);
    return [...names.map((name): [string, Element] => [`#${name}`, node]), ...namedNodes(node)];
  });
}
