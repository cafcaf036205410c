// The arm as straight bones between its joints. Poses are in the frame of the root link, whose z axis is up in the room.
//
// `Kinematics` gives only the tool's pose on the base, which a positioner may carry. This gives every joint's pose in the room.
// It has no forward kinematics of its own: both repeat the one step in `kinematics/wasm/exact/frames.ts`.
import { compose } from "../base/pose.js";
import { lineage, placeLinks, type Frame } from "../collision/frames.js";
import { NO_MOTION, doubles, packSteps, sharedKernel, type KernelExports } from "../kinematics/kernelModule.js";
import { TableOwner } from "../kinematics/tableOwner.js";
import type { Chain } from "../robot/chain.js";
import type { RobotModel } from "../robot/model.js";

/** The numbers in a row-major 3 x 4 matrix. */
const MATRIX_SIZE = 12;

/** A tree of nodes: one for each moving frame, then the tool, then the base. The work is done in `kinematics/wasm/exact`. */
export class Skeleton {
  static readonly #tables = new TableOwner();

  readonly dof: number;
  /** The frames that the chain's joints move, each after its parent. */
  readonly frames: Frame[];
  /** The indices of the two nodes that are not frames. */
  readonly tool: number;
  readonly base: number;
  /** For each node, the index of the frame that it hangs from, or -1. */
  readonly parents: number[];
  /** The frames that carry the base, which are those of a positioner. */
  readonly positioner: Frame[];
  readonly wasm: KernelExports = sharedKernel();

  readonly #steps: Float64Array;
  /** Views of the shared instance's buffers. Other arms write there too, so these hold nothing from one call to the next. */
  readonly #shared: Record<"steps" | "parents" | "posture" | "poses", Float64Array>;

  constructor(model: RobotModel, chain: Chain) {
    const { frames, links } = placeLinks(model, chain);
    const tip = links.get(chain.tipLink);
    const base = links.get(chain.baseLink);
    if (!tip || !base) throw new RangeError("The chain's ends are not links of the robot.");
    const nodes = [
      ...frames,
      { ...NO_MOTION, parent: tip.frame, previousFromJoint: compose(tip.frameFromLink, chain.tipFromTool) },
      { ...NO_MOTION, parent: base.frame, previousFromJoint: base.frameFromLink },
    ];
    this.dof = chain.joints.length;
    this.frames = frames;
    this.tool = frames.length;
    this.base = frames.length + 1;
    this.parents = nodes.map(({ parent }) => (parent ? frames.indexOf(parent) : -1));
    this.positioner = lineage(base.frame);
    this.#steps = packSteps(nodes);
    this.#shared = {
      steps: doubles(this.wasm, "NODE_STEPS", this.#steps.length),
      parents: doubles(this.wasm, "NODE_PARENTS", nodes.length),
      posture: doubles(this.wasm, "SKELETON_JOINTS", this.dof),
      poses: doubles(this.wasm, "NODE_POSES", MATRIX_SIZE * nodes.length),
    };
  }

  /** Computes every node's pose for the posture that starts at `postures[at]`. */
  pose(postures: ArrayLike<number>, at = 0): NodePoses {
    this.load(postures, at);
    this.wasm.poseSkeleton();
    return new NodePoses(this.#shared.poses.slice());
  }

  /** Only writes this tree and a posture into the kernel, for a call that poses the nodes itself. */
  load(postures: ArrayLike<number>, at: number): void {
    const shared = this.#shared;
    if (Skeleton.#tables.changesTo(this)) {
      shared.steps.set(this.#steps);
      shared.parents.set(this.parents);
      this.wasm.setSkeletonSize(this.parents.length, this.dof);
    }
    for (let j = 0; j < this.dof; j++) shared.posture[j] = postures[at + j];
  }
}

/** The pose of every node of a skeleton in one posture. */
export class NodePoses {
  constructor(private readonly matrices: Float64Array) {}

  /** An element of a node's matrix. Columns 0 to 2 are its axes, and column 3 is its origin. */
  at(node: number, row: number, column = 3): number {
    return this.matrices[MATRIX_SIZE * node + 4 * row + column];
  }

  /** A copy of a node's row-major 3 x 4 matrix. */
  matrixOf(node: number): Float64Array {
    return this.matrices.slice(MATRIX_SIZE * node, MATRIX_SIZE * (node + 1));
  }
}
