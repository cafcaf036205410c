// The tool as far as the options describe it: the point that `toolOffset` sets, and the straight line to that point
// from the tip link. It is checked even where the tool has no body.
import { IDENTITY, alignZ, type Pose, type Vector3 } from "../base/pose.js";
import type { Chain } from "../robot/chain.js";
import type { MeshShape, Shape } from "../robot/model.js";
import { TOOL_LINE } from "./checker.js";
import type { Placement } from "./frames.js";
import type { Part } from "./kernelBody.js";

/** A part that is rigid with the tip. Without a radius it has no thickness, and without an offset it is a point. */
export function toolLine({ tipLink, tipFromTool }: Chain, placements: Map<string, Placement>, radiusM = 0): Part {
  const { frame, frameFromLink = IDENTITY } = placements.get(tipLink) ?? {};
  const solids = [lineTo(tipFromTool.positionM, radiusM)];
  return { name: TOOL_LINE, isLink: true, role: "line", frame, frameFromPart: frameFromLink, solids };
}

/** A shape from the origin to a point: a cylinder if it has a radius, and otherwise a box without thickness. */
export function lineTo(endM: Vector3, radiusM = 0): { pose: Pose; shape: Exclude<Shape, MeshShape> } {
  const lengthM = Math.hypot(...endM);
  if (lengthM === 0 && radiusM === 0) return { pose: IDENTITY, shape: { kind: "sphere", radiusM: 0 } };
  const scaled = (factor: number) => endM.map((part) => part * factor) as Vector3;
  return {
    pose: lengthM === 0 ? IDENTITY : { positionM: scaled(0.5), orientation: alignZ(scaled(1 / lengthM)) },
    shape: radiusM > 0 ? { kind: "cylinder", radiusM, lengthM } : { kind: "box", sizeM: [0, 0, lengthM] },
  };
}
