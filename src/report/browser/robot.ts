// The robot in the 3D view. three.js places each link's meshes through a tree of its own, which urdf-loader builds and
// poses. That is the only forward kinematics here: the tool's trace and all figures come from the planner's.
import { BoxGeometry, BufferAttribute, BufferGeometry, CylinderGeometry, Euler, Mesh, Quaternion } from "three";
import { Color, SRGBColorSpace, SphereGeometry, type Material, type Object3D } from "three";
import { mergeGeometries, toCreasedNormals } from "three/addons/utils/BufferGeometryUtils.js";
import URDFLoader from "urdf-loader";
import type { Body, Drawing, DrawnJoint, DrawnShape } from "../content.js";
import { floats, unpack } from "./dom.js";
import { COLOURS } from "./palette.js";

/** What is used of urdf-loader's robot. Its typings do not resolve under Node's module rules. */
interface LoadedRobot extends Object3D {
  links: Record<number, Object3D>;
  joints: Record<number, { ignoreLimits: boolean; setJointValue(value: number): boolean }>;
}

/** Smoothing a larger mesh takes seconds, and its facets are too small to see. */
const MAX_SMOOTHED_TRIANGLES = 50_000;

/** One copy of the robot, which urdf-loader assembles and poses. */
export class Robot {
  readonly root: LoadedRobot;

  constructor(private readonly joints: DrawnJoint[]) {
    const Loader = URDFLoader as unknown as new () => { parse(urdf: string): LoadedRobot };
    this.root = new Loader().parse(urdfOf(joints));
    for (const joint of Object.values(this.root.joints)) joint.ignoreLimits = true;
  }

  attach(link: number, geometry: BufferGeometry, material: Material): Mesh {
    const mesh = new Mesh(geometry, material);
    this.root.links[link].add(mesh);
    return mesh;
  }

  pose(posture: readonly number[]): void {
    this.joints.forEach(({ drive }, index) => {
      if (drive) this.root.joints[index].setJointValue(drive.multiplier * posture[drive.column] + drive.offset);
    });
    this.root.updateMatrixWorld();
  }
}

/** The user's own URDF may hold names and spellings that the loader misreads, so it gets one with numbers for names. */
function urdfOf(joints: DrawnJoint[]): string {
  const elements = joints.map(({ parentLink, parentFromJoint: { positionM, orientation }, drive }, index) => {
    const { x, y, z } = new Euler().setFromQuaternion(new Quaternion(...orientation), "ZYX");
    const type = drive ? (drive.slides ? "prismatic" : "continuous") : "fixed";
    return `<link name="${index + 1}"/>
      <joint name="${index}" type="${type}">
        <parent link="${parentLink}"/><child link="${index + 1}"/>
        <origin xyz="${positionM.join(" ")}" rpy="${x} ${y} ${z}"/><axis xyz="${drive?.axis.join(" ") ?? "1 0 0"}"/>
      </joint>`;
  });
  return `<robot name="robot"><link name="0"/>${elements.join("")}</robot>`;
}

/** All of a body's shapes as one geometry in its link's frame, so that thousands of voxels draw as fast as one. */
export function geometryOf({ shapes, role }: Pick<Body, "shapes" | "role">, meshes: Drawing["meshes"]): BufferGeometry {
  const parts = shapes.map(({ pose, shape, colour }) => {
    const solid = solidOf(shape, meshes).deleteAttribute("uv");
    const part = solid.index ? solid.toNonIndexed() : solid;
    const tint = colour ? new Color().setRGB(...colour, SRGBColorSpace) : new Color(COLOURS[role]);
    const tints = new Float32Array(3 * part.attributes.position.count);
    for (let at = 0; at < tints.length; at += 3) tint.toArray(tints, at);
    part.setAttribute("color", new BufferAttribute(tints, 3));
    return part.applyQuaternion(new Quaternion(...pose.orientation)).translate(...pose.positionM);
  });
  return parts.length > 0 ? mergeGeometries(parts) : new BufferGeometry();
}

function solidOf(shape: DrawnShape["shape"], meshes: Drawing["meshes"]): BufferGeometry {
  switch (shape.kind) {
    case "box":
      return new BoxGeometry(...shape.sizeM);
    case "sphere":
      return new SphereGeometry(shape.radiusM, 28, 18);
    case "cylinder":
      return new CylinderGeometry(shape.radiusM, shape.radiusM, shape.lengthM, 32).rotateX(Math.PI / 2);
    case "mesh": {
      const triangles = new Uint32Array(unpack(meshes[shape.mesh].triangles));
      const facets = new BufferGeometry()
        .setAttribute("position", new BufferAttribute(floats(meshes[shape.mesh].verticesM), 3))
        .setIndex(new BufferAttribute(triangles, 1))
        .toNonIndexed();
      if (triangles.length / 3 > MAX_SMOOTHED_TRIANGLES) {
        facets.computeVertexNormals();
        return facets;
      }
      // The smoothing joins vertices within a hundredth of a unit, so it is done in millimetres.
      return toCreasedNormals(facets.scale(1000, 1000, 1000), Math.PI / 5).scale(0.001, 0.001, 0.001);
    }
  }
}
