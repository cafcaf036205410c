// Small cells whose gaps are known, and meshes to fill them with.
import { IDENTITY } from "#dist/base/pose.js";
import { prepareBodies } from "#dist/collision/bodies.js";
import { createCheckers } from "#dist/collision/createCheckers.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { joint, tag, urdf } from "../support/urdf.js";

export const collision = (shape, values, xyz = "0 0 0") =>
  `<collision>${tag("origin", { xyz })}<geometry>${tag(shape, values)}</geometry></collision>`;

export const at = (...positionM) => ({ ...IDENTITY, positionM });
export const box = (...sizeM) => ({ kind: "box", sizeM });
export const ball = (radiusM) => ({ kind: "sphere", radiusM });
export const object = (name, shape, pose = IDENTITY, more = {}) => ({ name, shapes: [{ pose, shape }], ...more });

/** A cell for the text of a URDF. `exempt` stands for an SRDF with those pairs; the rest goes to the chain or the cell. */
export async function cellOf(text, { exempt, meshes, objects = [], scene, ...options } = {}) {
  const { baseLink = "base", tipLink = "tip", lockedJoints, tipFromTool } = options;
  const pairs = exempt?.map(([link1, link2]) => tag("disable_collisions", { link1, link2 }));
  const model = readRobot({ urdf: text, srdf: pairs && `<robot name="test">${pairs.join("")}</robot>` });
  const chain = buildChain(model, { baseLink, tipLink, lockedJoints, tipFromTool });
  const cell = createCheckers(await prepareBodies(model, meshes), chain, { ...options, scene: { objects, ...scene } });
  return { ...cell, model, chain };
}

export const slide = (name, parent, child, axis, more = {}) =>
  joint(name, parent, child, { type: "prismatic", xyz: "0 0 0", axis, limit: { lower: -5, upper: 5 }, ...more });

/** A robot whose posture is the position of its link `tip`, which holds a ball of 1 cm radius unless told otherwise. */
export const gantry = (tip = collision("sphere", { radius: 0.01 }), joints = [], bodies = {}) =>
  urdf([slide("x", "base", "a", "1 0 0"), slide("y", "a", "b", "0 1 0"), slide("z", "b", "tip", "0 0 1"), ...joints], {
    tip,
    ...bodies,
  });

/** A three.js geometry as a mesh shape. */
export function meshOf(geometry) {
  const verticesM = Array.from((geometry.index ? geometry.toNonIndexed() : geometry).getAttribute("position").array);
  return { kind: "mesh", verticesM, triangles: Array.from({ length: verticesM.length / 3 }, (_, index) => index) };
}

export function binaryStl({ verticesM }, header = "") {
  const bytes = Buffer.alloc(84 + (50 * verticesM.length) / 9);
  bytes.write(header);
  bytes.writeUInt32LE(verticesM.length / 9, 80);
  verticesM.forEach((value, index) => bytes.writeFloatLE(value, 96 + 50 * Math.floor(index / 9) + 4 * (index % 9)));
  return bytes;
}
