import { IkLinkError } from "../base/errors.js";
import { IDENTITY, compose, type Pose } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import { isSameData } from "../base/sameData.js";
import { quote, quoteAll } from "../base/text.js";
import { Kinematics } from "../kinematics/kinematics.js";
import type { Tolerance } from "../kinematics/tolerance.js";
import { checkPath } from "../path/checkPath.js";
import { buildChain } from "../robot/buildChain.js";
import type { Chain } from "../robot/chain.js";
import { chainWarnings } from "../robot/chainWarnings.js";
import type { RobotModel } from "../robot/model.js";
import { readRobot } from "../robot/readRobot.js";
import { baseFromFrame } from "../robot/tree.js";
import { limitWarnings, loadedLimits } from "./limits.js";
import type { PlanRequest, RobotSource } from "./request.js";
import { resolveOptions, type Settings } from "../options/settings.js";
import { Numbering } from "../program/numbering.js";
import { Work } from "../program/work.js";
import type { WorkRules } from "../motion/transitions/workRules.js";
import { offsetPose, type Job } from "./job.js";
import { keepOffStops } from "./margins.js";
import { preparePreferences } from "./preferences.js";
import { prepareWorkRules } from "./workRules.js";

/** The last robot that was read. Nothing changes a model. */
let last: { texts: unknown[]; model: RobotModel } | undefined;

function modelOf(robot: RobotSource): RobotModel {
  const texts = [robot.urdf, robot.srdf, robot.jointLimits];
  if (!last || !isSameData(last.texts, texts)) last = { texts, model: readRobot(robot) };
  return last.model;
}

export function prepareJob(request: PlanRequest, checkpoint: Checkpoint = () => undefined): Job {
  if (typeof (request as Partial<PlanRequest> | undefined)?.robot?.urdf !== "string") {
    throw new IkLinkError("INVALID_ROBOT", "The request has no robot. Give the URDF's text as robot.urdf.");
  }
  const { robot, path, options } = request;
  const settings = resolveOptions(options);
  checkPath(path);
  if (path.freeRoll) settings.freeRoll = true;
  const model = modelOf(robot);
  const chain = buildChain(model, { ...settings, tipFromTool: offsetPose(settings.toolOffset) });
  const baseFromPath = compose(locateFrame(model, chain, path.frame), offsetPose(settings.placement));
  const kinematics = new Kinematics(chain, toTolerance(settings));
  const [limits, warnings] = [loadedLimits(model, chain, settings), robotWarnings(model, chain, settings)];
  const { seed } = settings;
  const work = new Work(path, baseFromPath, settings.retractDirection);
  const checked = { path, model, chain, kinematics, baseFromPath, settings, seed, checkpoint, limits, warnings };
  let rules: Promise<WorkRules | undefined> | undefined;
  const job: Job = {
    ...checked,
    ...keepOffStops(checked),
    scene: request.scene,
    numbering: new Numbering(path.waypoints.length),
    work,
    preferences: preparePreferences(checked, work),
    workRules: () => (rules ??= prepareWorkRules(robot, job)),
  };
  return job;
}

/** All that there is to say about the robot's files before its meshes are read. */
export function robotWarnings(model: RobotModel, chain: Chain, settings: Settings): string[] {
  const scaled = model.defaultScaling !== undefined && settings.speedScale === 1;
  return [
    ...limitWarnings(model, chain, settings),
    ...chainWarnings(model, chain),
    ...(scaled
      ? [
          `The joint limits file has MoveIt use ${model.defaultScaling} of the limits by default, ` +
            "but the plan may use them in full. --speed-scale slows it.",
        ]
      : []),
  ];
}

function locateFrame(model: RobotModel, chain: Chain, frame: string | undefined): Pose {
  const pose = frame ? baseFromFrame(model, chain, frame) : IDENTITY;
  if (pose) return pose;
  const fixed = model.links.map(({ name }) => name).filter((name) => baseFromFrame(model, chain, name));
  throw new IkLinkError(
    "UNKNOWN_FRAME",
    `The path's frame ${quote(frame ?? "")} is not a link fixed to the base ${quote(chain.baseLink)}. ` +
      `Give the path in one of ${quoteAll(fixed)}.`,
  );
}

/** An axis's tolerance includes the general one, so only what lies beyond that is freedom. */
function toTolerance({ positionToleranceM, rotationToleranceRad, axisTolerance, freeRoll }: Settings): Tolerance {
  const freedom = (axisTolerance ?? [0, 0, 0, 0, 0, 0]).map((tolerance, axis) => {
    if (axis >= 3 && (tolerance >= Math.PI || (axis === 5 && freeRoll))) return Infinity;
    return Math.max(0, tolerance - (axis < 3 ? positionToleranceM : rotationToleranceRad));
  });
  return { positionM: positionToleranceM, rotationRad: rotationToleranceRad, freedom };
}
