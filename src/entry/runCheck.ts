// Runs the final check on a stored plan, for the inputs that a request gives today. The library exports it as `checkPlan`.
import { messageOf, noticeOf, option, say, type Notice, type Text } from "../base/notice.js";
import { isSameData } from "../base/sameData.js";
import { readArm } from "../cell/arm.js";
import { cellOf, type Cell } from "../cell/cell.js";
import { checkScene } from "../cell/checkScene.js";
import { readOrigin } from "../cell/origin.js";
import { baseFromPathOf, withWorkPlaced } from "../cell/pathFrame.js";
import type { PlanRequest } from "../cell/request.js";
import { checkPath } from "../path/checkPath.js";
import type { ToolPath } from "../path/toolPath.js";
import { checkPlan } from "../plan/check/checkPlan.js";
import { describeFault, type PlanFault } from "../plan/check/faults.js";
import { inputDigests } from "../plan/digests.js";
import type { InputDigests, Plan } from "../plan/plan.js";
import { readPlan } from "../plan/readPlan.js";
import { isOfFirstRelease, type StoredPlan } from "../plan/storedPlan.js";
import { withStrokesAndLines } from "../planner/places.js";
import { toProgram } from "../program/program.js";

export interface PlanCheck {
  /** Empty if the plan passes. It has up to five faults of each kind, in the order of time. */
  faults: (PlanFault & { message: string })[];
  /** The inputs that are not those which the plan was made for. Absent if the plan has no digests. */
  changedInputs?: (keyof InputDigests)[];
  /** What a person should know before running the plan, even if it passes. */
  warnings: Notice[];
}

/**
 * Checks a plan, or the bytes or text of its file, against a request. It runs on the calling thread. The plan's faults
 * are in the result. Bad input, in the plan's file or in the request, rejects with an `IkLinkError`.
 */
export async function runCheck(plan: Plan | Uint8Array | string, request: PlanRequest): Promise<PlanCheck> {
  checkScene({ ...request }.scene);
  return checkStoredPlan(readPlan(plan), request);
}

/** The same for a plan that has been read already. */
export async function checkStoredPlan(plan: StoredPlan, given: PlanRequest): Promise<PlanCheck> {
  const warnings: Text[] = [];
  // A program in JavaScript can pass anything, and each part's own check says what is missing.
  const request = { ...given };
  checkPath(request.path);
  if (request.options?.findPlace && plan.placement) {
    request.options = { ...request.options, placement: plan.placement, findPlace: undefined };
    warnings.push(say`The work is taken to stand where the plan has put it: ${option("placement", plan.placement)}.`);
  }
  if (plan.placement && !isSameData(plan.placement, request.options?.placement)) {
    warnings.push(
      say`The plan has moved the work. To check it at its new place, give ${option("placement", plan.placement)}.`,
    );
  }
  let { path } = request;
  if (isOfFirstRelease(plan) && path.waypoints.some(({ rapid, events }) => rapid || events?.length)) {
    path = withoutRapidsAndEvents(path);
    warnings.push(
      "The release that made this plan knew neither rapids nor events. The plan takes any route for a rapid and " +
        "switches no process, and is checked as such. Plan again to have both.",
    );
  }

  const cell = await cellToCheckIn({ ...request, path }, plan.work);
  const baseFromPath = baseFromPathOf(cell, path.frame);
  const program = toProgram(path, { ...cell.settings, baseFromPath });
  const verdict = await checkPlan(plan, cell, path);
  const faults = verdict.faults.map((fault) => {
    const { message, places } = withStrokesAndLines(describeFault(fault), { ...request, program });
    return { ...fault, place: places.at(0) ?? {}, message };
  });

  const changedInputs = changedSince(plan.inputDigests, await inputDigests(request, cell.model));
  warnings.push(...(changedInputs ?? []).map((input) => CHANGES[input]), ...cell.warnings, ...verdict.warnings);
  const known = new Set(warnings.map(messageOf));
  warnings.push(
    ...plan.warnings.filter((own) => !known.has(own)).map((own) => `The plan was made with this warning: ${own}`),
  );
  return { faults, ...(changedInputs && { changedInputs }), warnings: warnings.map(noticeOf) };
}

/**
 * The planner refuses to start from a posture that collides. Here that is a fault of the plan, with a time and a place.
 * Only what the plan took for the work may count as that, so a clamp that has been moved into the path is a collision.
 */
async function cellToCheckIn({ robot, path, scene, options }: PlanRequest, mayBeWork?: string[]): Promise<Cell> {
  const arm = readArm(robot, options);
  const withoutStart = { ...arm, settings: { ...arm.settings, startPositions: undefined, armPositions: undefined } };
  const cell = await cellOf({ ...withoutStart, path, mayBeWork }, withWorkPlaced(scene, arm, path.frame));
  return { ...cell, settings: arm.settings, origin: readOrigin(arm, undefined) };
}

const CHANGES: Record<keyof InputDigests, string> = {
  robot: "The robot's files are not those that the plan was made for.",
  path: "The path is not the one that the plan was made for.",
  scene: "The scene is not the one that the plan was made for.",
  options: "The options are not those that the plan was made with.",
};

function changedSince(then?: InputDigests, now?: InputDigests): (keyof InputDigests)[] | undefined {
  const inputs = Object.keys(CHANGES) as (keyof InputDigests)[];
  return then && now && inputs.filter((input) => then[input] !== now[input]);
}

/** The path as the first release read it. */
function withoutRapidsAndEvents(path: ToolPath): ToolPath {
  const waypoints = path.waypoints.map((waypoint, index) => {
    const travel = waypoint.travel || (waypoint.rapid && index > 0);
    return { ...waypoint, travel, rapid: undefined, events: undefined };
  });
  return { ...path, waypoints };
}
