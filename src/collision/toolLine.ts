// The tool as far as the options describe it: the point that `toolOffset` sets, and the straight line to that point
// from the tip link. It is checked in free motion even where the URDF gives the tool no body.
import { IDENTITY, alignZ, type Pose, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import type { MeshShape, Shape } from "../robot/model.js";
import type { Placement } from "./frames.js";
import type { Part } from "./kernelBody.js";

/** A part without thickness, rigid with the tip. It is a point where the tool has no offset. */
export function toolLine({ tipLink, tipFromTool }: Chain, placements: Map<string, Placement>): Part {
  const { frame, frameFromLink = IDENTITY } = placements.get(tipLink) ?? {};
  const solids = [lineTo(tipFromTool.positionM)];
  return { name: "the tool's line", isLink: true, frame, frameFromPart: frameFromLink, solids };
}

/** A shape without thickness from the origin to a point. */
export function lineTo(endM: Vector3): { pose: Pose; shape: Exclude<Shape, MeshShape> } {
  const lengthM = Math.hypot(...endM);
  if (lengthM === 0) return { pose: IDENTITY, shape: { kind: "sphere", radiusM: 0 } };
  const scaled = (factor: number) => endM.map((part) => part * factor) as Vector3;
  return {
    pose: { positionM: scaled(0.5), orientation: alignZ(scaled(1 / lengthM)) },
    shape: { kind: "box", sizeM: [0, 0, lengthM] },
  };
}
