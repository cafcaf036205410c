// Runs the final check on a stored plan, for the inputs that a request gives today. The library exports it as `checkPlan`.
import { messageOf, noticeOf, option, say, type Notice, type Text } from "../base/notice.js";
import { IDENTITY } from "../base/pose.js";
import { isSameData } from "../base/sameData.js";
import { readArm } from "../cell/arm.js";
import { cellOf, withoutRepeats, type Cell } from "../cell/cell.js";
import { checkScene } from "../cell/checkScene.js";
import { readEnds } from "../cell/origin.js";
import { withWorkPlaced } from "../cell/pathFrame.js";
import type { PlanRequest } from "../cell/request.js";
import { toolRuns, type RunRequest } from "../cell/toolRuns.js";
import { checkPath } from "../path/checkPath.js";
import type { ToolPath } from "../path/toolPath.js";
import { checkPlan, type Matching } from "../plan/check/checkPlan.js";
import { describeFault, type PlanFault } from "../plan/check/faults.js";
import { checkSkipped } from "../plan/check/skipped.js";
import { inputDigests } from "../plan/digests.js";
import { splitRuns } from "../plan/joinRuns.js";
import { reordering } from "../plan/order.js";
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

/** The same for a plan that has been read already. `onPassed` is called for each tool's run that passes. */
export async function checkStoredPlan(
  plan: StoredPlan,
  given: PlanRequest,
  onPassed?: (run: Matching) => void,
): Promise<PlanCheck> {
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

  const { model, settings } = readArm(request.robot, request.options);
  const program = toProgram(path, { ...settings, baseFromPath: IDENTITY });
  const { remaining, faults: listFaults } = checkSkipped(plan, path, settings);
  if (plan.skipped?.length && !settings.skipUnreachable) {
    warnings.push(say`To accept a plan that leaves out a part of the path, give ${option("skipUnreachable")}.`);
  }
  const verdict = remaining
    ? await checkEachTool(plan, { ...request, path: remaining }, onPassed)
    : { faults: [], warnings: [] };
  const faults = [...listFaults, ...verdict.faults].map((fault) => {
    const { message, places } = withStrokesAndLines(describeFault(fault), { ...request, program });
    return { ...fault, place: places.at(0) ?? {}, message };
  });

  const changedInputs = changedSince(plan.inputDigests, await inputDigests(request, model));
  warnings.push(...(changedInputs ?? []).map((input) => CHANGES[input]));
  const ownOrder = reordering(plan, request.path.waypoints.length);
  if (ownOrder && changedInputs?.includes("options") && faults.some(({ kind }) => kind === "coverage")) {
    warnings.push(say`The plan ${ownOrder}. If it was made with ${option("anyOrder")}, ${option("allowReverse")} or
      ${option("startAnywhere")}, the check needs the same options.`);
  }
  warnings.push(...verdict.warnings.map((warning) => withStrokesAndLines(warning, { ...request, program })));
  warnings.push(...(request.path.warnings ?? []));
  const known = new Set(warnings.map(messageOf));
  warnings.push(
    ...plan.warnings.filter((own) => !known.has(own)).map((own) => `The plan was made with this warning: ${own}`),
  );
  return { faults, ...(changedInputs && { changedInputs }), warnings: withoutRepeats(warnings).map(noticeOf) };
}

/** Checks each tool's run as a plan of its own, and gives the faults their places in the whole plan. */
async function checkEachTool(
  plan: StoredPlan,
  request: PlanRequest,
  onPassed?: (run: Matching) => void,
): Promise<{ faults: PlanFault[]; warnings: Text[] }> {
  const { runs } = toolRuns(request);
  const parts = splitRuns(plan);
  const [planned, wanted] = [parts?.map(({ tool }) => tool), runs.map(({ run }) => run?.tool)];
  // A plan for one tool that has no number is held against the request's only tool, whatever its number.
  const isSameTool = (tool: number | undefined, index: number): boolean =>
    tool === wanted[index] || (runs.length === 1 && tool === undefined);
  if (!parts || parts.length !== runs.length || !planned?.every(isSameTool)) {
    const named = (tools: (number | undefined)[] = []): string =>
      tools.map((tool) => (tool === undefined ? "a tool" : `tool ${tool}`)).join(", ");
    const cause = parts
      ? `the plan works with ${named(planned)}, but the path and the options ask for ${named(wanted)}`
      : "a tool change of the plan is not at a point between two moves";
    return { faults: [{ kind: "robot", place: {}, cause }], warnings: [] };
  }

  const found = { faults: [] as PlanFault[], warnings: [] as Text[] };
  for (const [index, { plan: part, startS, firstSegment }] of parts.entries()) {
    const cell = await cellToCheckIn(runs[index], plan.work);
    const verdict = await checkPlan(part, cell, runs[index]);
    if (verdict.matching) onPassed?.(verdict.matching);
    const inWholePlan = (phase: string): string => {
      if (phase === "lead-in" && index > 0) return `travel ${firstSegment - 1}`;
      if (phase === "lead-out" && index < parts.length - 1) return `travel ${firstSegment + part.segments.length - 1}`;
      return phase.replace(/\d+$/, (own) => String(Number(own) + firstSegment));
    };
    for (const { timeS, phase, ...fault } of verdict.faults) {
      found.faults.push({
        ...fault,
        ...(timeS !== undefined && phase && { timeS: startS + timeS, phase: inWholePlan(phase) }),
      });
    }
    found.warnings.push(...cell.warnings, ...verdict.warnings);
  }
  return found;
}

/**
 * The planner refuses to start from a posture that collides. Here that is a fault of the plan, with a time and a place.
 * Only what the plan took for the work may count as that, so a clamp that has been moved into the path is a collision.
 */
async function cellToCheckIn({ robot, path, scene, options, run }: RunRequest, mayBeWork?: string[]): Promise<Cell> {
  const arm = readArm(robot, options);
  const noPostures = { home: undefined, startPositions: undefined, armPositions: undefined };
  const withoutStart = { ...arm, settings: { ...arm.settings, ...noPostures } };
  const cell = await cellOf({ ...withoutStart, path, run, mayBeWork }, withWorkPlaced(scene, arm, path.frame));
  return { ...cell, settings: arm.settings, ...readEnds({ ...arm, run }, undefined) };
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
