// Holds parts of the tool at any pose, and measures their distance from parts that stand still relative to the path. That
// needs no posture of the arm, so it can be done before the search.
import { IDENTITY, alignZ, compose, invert, toMatrix, type Pose, type Vector3 } from "../base/pose.js";
import type { Frame } from "./frames.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, type Mount, type Part } from "./kernelBody.js";
import { KernelChecker } from "./kernelChecker.js";
import { ROUNDING_M } from "./pairSampler.js";

/** The probe is a robot of six joints: slides along x, y and z, and then turns about z, y and x. */
const AXES: Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0, 1],
  [0, 1, 0],
  [1, 0, 0],
];

/** The least distance of some pairs, up to `capM`, with the tool at a pose in the frame that carries the base link. */
export type Gauge = (frameFromTool: Pose, capM: number) => number;

export class ToolProbe {
  readonly #kernel: CollisionKernel;
  readonly #lastFrame: Frame;
  /** Takes a part from the frame that carries the tip link into the probe's last frame. */
  readonly #lastFromTipFrame: Pose;
  readonly #bodies = { held: new Map<Part, number>(), fixed: new Map<Part, number>() };

  constructor(
    private readonly tipFrameFromTool: Pose,
    private readonly mount: Mount,
  ) {
    // A frame moves along or about its own z axis, so each is turned to its joint's axis and back again.
    const frames: Frame[] = [];
    let back = IDENTITY;
    for (const [joint, axis] of AXES.entries()) {
      const toAxis = { ...IDENTITY, orientation: alignZ(axis) };
      const previousFromJoint = compose(back, toAxis);
      frames.push({ parent: frames.at(-1), previousFromJoint, slides: joint < 3, joint, multiplier: 1, offset: 0 });
      back = invert(toAxis);
    }
    this.#kernel = new CollisionKernel(frames);
    this.#lastFrame = frames[frames.length - 1];
    this.#lastFromTipFrame = compose(back, invert(tipFrameFromTool));
  }

  /** Each pair is a part of the tool, and a part that is rigid with the base link. */
  gauge(pairs: readonly (readonly [tool: Part, other: Part])[]): Gauge {
    const kernel = this.#kernel;
    const added = pairs.map(([tool, other]) => kernel.addPairWithoutBounds(this.#held(tool), this.#fixed(other)));
    for (const { address } of added) kernel.wasm.setClearance(address, 0, 1, ROUNDING_M);
    const checker = new KernelChecker(kernel, added, [], AXES.length);
    return (pose, capM) => checker.clearanceM(postureFor(pose), capM);
  }

  /** The distance of a part of the tool from the tool's own point, up to `capM`. */
  distanceFromPointM(part: Part, capM: number): number {
    const solids = [{ pose: IDENTITY, shape: { kind: "sphere", radiusM: 0 } as const }];
    const point = { ...part, frameFromPart: this.tipFrameFromTool, solids };
    return this.gauge([[part, point]])(this.tipFrameFromTool, capM);
  }

  #held(part: Part): number {
    const frameFromPart = compose(this.#lastFromTipFrame, part.frameFromPart);
    return this.#bodyOf(part, "held", { ...part, frame: this.#lastFrame, frameFromPart });
  }

  #fixed(part: Part): number {
    return this.#bodyOf(part, "fixed", { ...part, frame: undefined });
  }

  #bodyOf(part: Part, side: "held" | "fixed", placed: Part): number {
    const address = this.#bodies[side].get(part) ?? addBody(this.#kernel, [[0, placed]], this.mount).address;
    this.#bodies[side].set(part, address);
    return address;
  }
}

/** The probe's joint values for a pose: its position, and then its yaw, pitch and roll. */
function postureFor(pose: Pose): number[] {
  const m = toMatrix(pose);
  const level = Math.hypot(m[0], m[4]);
  // With the x axis straight up or down, yaw and roll turn about one line, and the yaw does it all.
  const [yaw, roll] = level < 1e-9 ? [Math.atan2(-m[1], m[5]), 0] : [Math.atan2(m[4], m[0]), Math.atan2(m[9], m[10])];
  return [...pose.positionM, yaw, Math.atan2(-m[8], level), roll];
}
