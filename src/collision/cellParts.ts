// All the parts of a cell, and which of them make up the tool. In this folder, a "part" is any named rigid thing. The
// workpiece that the user gives with the option `part` is one of them, and has the role "part".
import { IDENTITY, compose, invert, rotate, scaled, type Pose, type Vector3 } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import type { Scene } from "../geometry/scene.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import type { RuleInputs } from "./contactRule.js";
import { checkContactNames, type NamePair } from "./exemptions.js";
import { placeLinks, type Frame } from "./frames.js";
import { mountOf, type Mount, type Part } from "./kernelBody.js";
import { listParts } from "./parts.js";
import { lineTo, toolLine } from "./toolLine.js";
import { ToolProbe } from "./toolProbe.js";

/**
 * A body that comes this near to the tool's point does the work itself, as a cutter or a pad does. One that stays farther
 * off, such as a torch behind its wire, has no reason to touch the work, and is kept apart from it.
 */
const WORKING_END_M = 0.005;

/** A tool that grazes a surface may enter it by the position tolerance and this much more. */
const GRAZING_SLACK_M = 0.0005;

export interface PartOptions {
  scene?: Scene;
  allowedContacts?: readonly NamePair[];
  toolRadiusM?: number;
  /** The tool's direction away from the work, as a unit vector in its own frame. */
  away?: Vector3;
  positionToleranceM?: number;
}

export class CellParts implements RuleInputs {
  readonly scene: Scene;
  readonly allowedContacts: readonly NamePair[];
  readonly away: Vector3;
  readonly toleranceM: number;
  readonly toolRadiusM: number;
  readonly frames: Frame[];
  readonly mount: Mount;
  readonly tipFrame: Frame | undefined;
  readonly baseFrame: Frame | undefined;
  /** The tool's pose in `tipFrame`, and the base link's in `baseFrame`. */
  readonly frameFromTool: Pose;
  readonly frameFromBase: Pose;
  /** The links, the scene's objects, and last the tool's line. */
  readonly all: Part[];
  readonly line: Part;
  readonly toolParts: Part[];
  readonly workingEnd: Part[];
  /** Measures the tool against the parts that are rigid with the base link, as the path is. */
  readonly probe: ToolProbe;

  constructor(
    readonly bodies: RobotBodies,
    readonly chain: Chain,
    options: PartOptions,
    checkpoint?: Checkpoint,
  ) {
    this.scene = options.scene ?? { objects: [] };
    this.allowedContacts = options.allowedContacts ?? [];
    this.away = options.away ?? [0, 0, -1];
    this.toleranceM = options.positionToleranceM ?? 0.001;
    checkContactNames(this.allowedContacts, bodies, this.scene);

    const { frames, links } = placeLinks(bodies.model, chain);
    const [tip, base] = [links.get(chain.tipLink), links.get(chain.baseLink)];
    [this.frames, this.mount] = [frames, mountOf(frames)];
    [this.tipFrame, this.baseFrame] = [tip?.frame, base?.frame];
    this.frameFromTool = compose(tip?.frameFromLink ?? IDENTITY, chain.tipFromTool);
    this.frameFromBase = base?.frameFromLink ?? IDENTITY;
    this.line = toolLine(chain, links, options.toolRadiusM);
    this.toolRadiusM = options.toolRadiusM ?? 0;
    // A closed mesh round the robot's mount is a room. Nothing on a positioner is, which an endless robot size says.
    this.probe = new ToolProbe(this.frameFromTool, this.baseFrame ? { ...this.mount, sizeM: Infinity } : this.mount);
    const listed = listParts(bodies, this.scene, links, checkpoint);
    this.all = [...listed.flatMap((part) => (part.role === "tool" ? this.#splitAtWorkingEnd(part) : part)), this.line];

    // Where the tip stands still, so does the whole scene, but that does not make it a part of the tool.
    const isOfTool = ({ frame, isLink, role }: Part): boolean =>
      frame === this.tipFrame && (frame !== undefined || isLink || role === "tool");
    this.toolParts = this.all.filter(isOfTool);
    this.workingEnd = this.toolParts.filter((part) => this.#reachesPoint(part));
  }

  #reachesPoint(part: Part): boolean {
    return this.probe.distanceFromPointM(part, WORKING_END_M) < WORKING_END_M;
  }

  /** One mesh often holds both a cutter and its holder, as solids of their own. Only the cutter may touch the work. */
  #splitAtWorkingEnd(part: Part): Part[] {
    const reaching = part.solids.filter((solid) => this.#reachesPoint({ ...part, solids: [solid] }));
    const others = part.solids.filter((solid) => !reaching.includes(solid));
    return [reaching, others].flatMap((solids) => (solids.length > 0 ? { ...part, solids } : []));
  }

  /** How far a tool that grazes a surface may enter it. */
  get grazingDepthM(): number {
    return this.toleranceM + GRAZING_SLACK_M;
  }

  /** The parts that stand still relative to the path. */
  get atPath(): Part[] {
    return this.all.filter(({ frame }) => frame === this.baseFrame && frame !== this.tipFrame);
  }

  /**
   * A part of the tool, moved away from the work by the grazing depth. The line is also made that much thinner. Where
   * this copy is clear of an object, the part itself at most grazes it.
   */
  backedOff(part: Part): Part {
    const positionM = rotate(this.frameFromTool.orientation, scaled(this.away, this.grazingDepthM));
    const thinner = lineTo(this.chain.tipFromTool.positionM, Math.max(0, this.toolRadiusM - this.grazingDepthM));
    const solids = part === this.line ? [thinner] : part.solids;
    return { ...part, solids, frameFromPart: compose({ ...IDENTITY, positionM }, part.frameFromPart) };
  }

  /** A part of the tool that is only the tool's point. */
  get point(): Part {
    const solids = [{ pose: IDENTITY, shape: { kind: "sphere", radiusM: 0 } as const }];
    return { ...this.line, frameFromPart: this.frameFromTool, solids };
  }

  /** How long the tool's line is. It is 0 if it does not run along the direction away from the work, as on a bent torch. */
  get straightLengthM(): number {
    const toTipM = invert(this.chain.tipFromTool).positionM;
    const alongM = toTipM.reduce((sum, part, axis) => sum + part * this.away[axis], 0);
    return alongM > 0.9999 * Math.hypot(...toTipM) ? alongM : 0;
  }
}
