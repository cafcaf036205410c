// The robot as its description files and the options define it. Its meshes are not read here: see `cell.ts`.
import { IkLinkError } from "../base/errors.js";
import { option, say, type Text } from "../base/notice.js";
import { isSameData } from "../base/sameData.js";
import type { MotionLimits } from "../motion/trajectory.js";
import type { PlanOptions } from "../options/options.js";
import { resolveOptions, type Settings } from "../options/settings.js";
import { buildChain } from "../robot/buildChain.js";
import type { Chain } from "../robot/chain.js";
import { chainWarnings } from "../robot/chainWarnings.js";
import type { RobotModel } from "../robot/model.js";
import { readRobot } from "../robot/readRobot.js";
import { limitWarnings, loadedLimits } from "./limits.js";
import { offsetPose } from "./pathFrame.js";
import type { RobotSource } from "./request.js";

export interface Arm {
  readonly robot: RobotSource;
  readonly settings: Readonly<Settings>;
  readonly model: RobotModel;
  /** The joints from the base link to the tool. */
  readonly chain: Chain;
  readonly limits: MotionLimits;
  /** What had to be assumed because the request does not say. */
  readonly warnings: readonly Text[];
}

/** Checks the options and reads the robot. */
export function readArm(robot: RobotSource, options?: PlanOptions): Arm {
  // A program in JavaScript can pass anything.
  if (typeof (robot as Partial<RobotSource> | undefined)?.urdf !== "string") {
    throw new IkLinkError("INVALID_ROBOT", "The request has no robot. Give the URDF's text as robot.urdf.");
  }
  const settings = resolveOptions(options);
  const model = modelOf(robot);
  const chain = buildChain(model, { ...settings, tipFromTool: offsetPose(settings.toolOffset) });
  const limits = loadedLimits(model, chain, settings);
  return { robot, settings, model, chain, limits, warnings: robotWarnings(model, chain, settings) };
}

/** All that there is to say about the robot's files before its meshes are read. */
export function robotWarnings(model: RobotModel, chain: Chain, settings: Settings): Text[] {
  const warnings = [...limitWarnings(model, chain, settings), ...chainWarnings(model, chain)];
  if (model.defaultScaling !== undefined && settings.speedScale === 1) {
    warnings.push(
      say`The joint limits file has MoveIt use ${model.defaultScaling} of the limits by default, but the plan may use
        them in full. ${option("speedScale")} slows it.`,
    );
  }
  return warnings;
}

/** A thread that plans for one robot again and again parses its files once. Sharing is safe, as nothing changes a model. */
let lastRead: { texts: unknown[]; model: RobotModel } | undefined;

function modelOf(robot: RobotSource): RobotModel {
  const texts = [robot.urdf, robot.srdf, robot.jointLimits];
  if (!lastRead || !isSameData(lastRead.texts, texts)) lastRead = { texts, model: readRobot(robot) };
  return lastRead.model;
}
