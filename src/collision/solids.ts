// Shapes as the kernel takes them: primitives as they are, and meshes as their connected surfaces.
import type { Pose } from "../base/pose.js";
import type { MeshShape, Shape } from "../robot/model.js";

/** Connected triangles that share their vertices, together with the walls of any cavity in them. */
export interface Surface {
  kind: "surface";
  verticesM: number[];
  triangles: number[];
  /** It has no rim, so it bounds a solid. */
  closed: boolean;
  /** 1 or -1 where it is closed and all triangles face outwards or all inwards, and 0 otherwise. */
  facing: number;
}

export interface Solid {
  pose: Pose;
  shape: Exclude<Shape, MeshShape> | Surface;
}

/** Vertices that round to the same multiple of this are one vertex. */
const WELD_M = 1e-6;

/** Past this many surfaces, a mesh's cavities count as filled, because the search for them is quadratic. */
const MAX_CAVITY_SEARCH = 2000;

export function toSolids(pose: Pose, shape: Shape): Solid[] {
  if (shape.kind !== "mesh") return [{ pose, shape }];
  return joinCavities(connectedSurfaces(shape)).map((surface) => ({ pose, shape: surface }));
}

/** Hashes two integers into one. */
function mix(a: number, b: number): number {
  const bits = Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca6b);
  const spread = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return Math.imul(spread ^ (spread >>> 13), 0x27d4eb2f) ^ (spread >>> 16);
}

/** For each vertex, the first that lies at the same place. */
function weld(verticesM: ArrayLike<number>): Int32Array {
  const firsts = new Int32Array(verticesM.length / 3);
  const cells = new Float64Array(verticesM.length);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * firsts.length + 2))).fill(-1);
  for (let vertex = 0; vertex < firsts.length; vertex++) {
    const x = (cells[3 * vertex] = Math.round(verticesM[3 * vertex] / WELD_M));
    const y = (cells[3 * vertex + 1] = Math.round(verticesM[3 * vertex + 1] / WELD_M));
    const z = (cells[3 * vertex + 2] = Math.round(verticesM[3 * vertex + 2] / WELD_M));
    for (let slot = mix(mix(x, y), z) & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      if (table[slot] < 0) table[slot] = vertex;
      const other = (firsts[vertex] = table[slot]);
      if (cells[3 * other] === x && cells[3 * other + 1] === y && cells[3 * other + 2] === z) break;
    }
  }
  return firsts;
}

function findRoot(parents: Int32Array, vertex: number): number {
  while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

function connectedSurfaces({ verticesM, triangles }: MeshShape): Surface[] {
  const firsts = weld(verticesM);
  const parents = firsts.slice();
  for (let at = 0; at < triangles.length; at += 3) {
    const root = findRoot(parents, triangles[at]);
    parents[findRoot(parents, triangles[at + 1])] = root;
    parents[findRoot(parents, triangles[at + 2])] = root;
  }
  const surfaces = new Map<number, Surface>();
  const renumbered = new Int32Array(firsts.length).fill(-1);
  for (let at = 0; at < triangles.length; at++) {
    const vertex = firsts[triangles[at]];
    const root = findRoot(parents, vertex);
    let surface = surfaces.get(root);
    if (!surface) {
      surface = { kind: "surface", verticesM: [], triangles: [], closed: false, facing: 0 };
      surfaces.set(root, surface);
    }
    if (renumbered[vertex] < 0) {
      renumbered[vertex] = surface.verticesM.length / 3;
      surface.verticesM.push(verticesM[3 * vertex], verticesM[3 * vertex + 1], verticesM[3 * vertex + 2]);
    }
    surface.triangles.push(renumbered[vertex]);
  }
  for (const surface of surfaces.values()) {
    classify(surface);
    if (!surface.closed || signedVolume(surface) !== 0) continue;
    dropDuplicateFaces(surface);
    classify(surface);
  }
  return [...surfaces.values()];
}

/** Some programs write every face twice, once for each side. That closes any surface, and leaves it no volume. */
function dropDuplicateFaces(surface: Surface): void {
  const faces = new Map<string, number[]>();
  for (let at = 0; at < surface.triangles.length; at += 3) {
    const face = surface.triangles.slice(at, at + 3);
    faces.set(face.toSorted((a, b) => a - b).join(), face);
  }
  surface.triangles = [...faces.values()].flat();
}

/**
 * Sets `closed` and `facing`. A surface is closed if each edge is used an even number of times, so that the XOR of the
 * edges' hashes is zero. It faces one way if each edge is used equally often in both directions, so that their signed sum is zero.
 */
function classify(surface: Surface): void {
  const { triangles } = surface;
  let unpaired = 0;
  let unbalanced = 0;
  for (let at = 0; at < triangles.length; at++) {
    const from = triangles[at];
    const to = triangles[at % 3 === 2 ? at - 2 : at + 1];
    if (from === to) continue;
    const hash = from < to ? mix(mix(from, 0), to) : mix(mix(to, 0), from);
    unpaired ^= hash;
    unbalanced = (from < to ? unbalanced + hash : unbalanced - hash) | 0;
  }
  surface.closed = unpaired === 0;
  surface.facing = surface.closed && unbalanced === 0 ? Math.sign(signedVolume(surface)) : 0;
}

/** By the divergence theorem: each triangle's mean height times the signed area of its shadow. It is 0 if within rounding of that. */
function signedVolume({ verticesM: v, triangles }: Surface): number {
  let [sum, size] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const shadow = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[c] - v[a]) * (v[b + 1] - v[a + 1]);
    const term = shadow * (v[a + 2] + v[b + 2] + v[c + 2]);
    sum += term;
    size += Math.abs(term);
  }
  return Math.abs(sum) > 1e-6 * size ? sum / 6 : 0;
}

/** The least x, y and z, then the least of their negatives, so that one box holds another if all six are lower. */
function bounds({ verticesM }: Surface): number[] {
  const least = new Array<number>(6).fill(Infinity);
  verticesM.forEach((value, at) => {
    least[at % 3] = Math.min(least[at % 3], value);
    least[3 + (at % 3)] = Math.min(least[3 + (at % 3)], -value);
  });
  return least;
}

/** A closed surface that lies within another and faces the other way is the wall of a cavity, not a solid. */
function joinCavities(surfaces: Surface[]): Surface[] {
  const facings = new Set(surfaces.map(({ facing }) => facing));
  if (!facings.has(1) || !facings.has(-1) || surfaces.length > MAX_CAVITY_SEARCH) return surfaces;
  const largestFirst = surfaces
    .map((surface) => ({ surface, box: bounds(surface), volume: Math.abs(signedVolume(surface)) }))
    .sort((a, b) => b.volume - a.volume);
  const kept: typeof largestFirst = [];
  for (const inner of largestFirst) {
    const outer = kept.findLast(
      ({ surface, box }) =>
        surface.facing * inner.surface.facing < 0 && box.every((least, side) => least < inner.box[side]),
    )?.surface;
    if (!outer) kept.push(inner);
    else {
      const firstVertex = outer.verticesM.length / 3;
      for (const value of inner.surface.verticesM) outer.verticesM.push(value);
      for (const vertex of inner.surface.triangles) outer.triangles.push(firstVertex + vertex);
    }
  }
  return kept.map(({ surface }) => surface);
}
