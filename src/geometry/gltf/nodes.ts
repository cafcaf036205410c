// Walks a glTF scene, and finds where each mesh stands in it.
import type { GLTF } from "@gltf-transform/core";
import { Matrix4, Quaternion, Vector3 } from "three";
import { tooLarge } from "../meshContent.js";
import { itemOf } from "./document.js";

/** The walk is limited, because nodes that share their children can describe a tree of any size in a few lines. */
const MAX_PLACED_NODES = 1_000_000;
const MAX_NODE_DEPTH = 500;

export interface PlacedNode {
  node: GLTF.INode;
  fileFromNode: Matrix4;
}

/** The nodes at the top of the scene that the file shows first. Without any scene, they are those that have no parent. */
export function rootsOf({ scenes = [], scene = 0, nodes = [] }: GLTF.IGLTF): number[] {
  if (scenes.length > 0) return (itemOf(scenes, scene, "scene") as Partial<GLTF.IScene>).nodes ?? [];
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  return [...nodes.keys()].filter((index) => !children.has(index));
}

export function placeNodes(json: GLTF.IGLTF): PlacedNode[] {
  const placed: PlacedNode[] = [];
  const place = (index: number, fileFromParent: Matrix4, depth: number) => {
    if (depth > MAX_NODE_DEPTH) throw new Error("a node in it is its own ancestor, or nests too deep");
    const node = itemOf(json.nodes, index, "node");
    const fileFromNode = parentFromNode(node).premultiply(fileFromParent);
    if (placed.push({ node, fileFromNode }) > MAX_PLACED_NODES)
      throw tooLarge(`${MAX_PLACED_NODES} nodes in its scene`);
    for (const child of node.children ?? []) place(child, fileFromNode, depth + 1);
  };
  for (const root of rootsOf(json)) place(root, new Matrix4(), 0);
  return placed;
}

export function parentFromNode(node: Pick<GLTF.INode, "matrix" | "translation" | "rotation" | "scale">): Matrix4 {
  const { matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] } = node;
  if (matrix) return new Matrix4().fromArray(matrix);
  const turn = new Quaternion().fromArray(rotation).normalize();
  return new Matrix4().compose(new Vector3().fromArray(translation), turn, new Vector3().fromArray(scale));
}
