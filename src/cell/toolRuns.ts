// A program with several tools is planned and checked as several runs, one for each tool's share of the path. A run is an
// ordinary request: it has that tool's options and body, resumes at the tool's change, and its path ends at the next.
import { option, say, waypoint, type Text } from "../base/notice.js";
import { IkLinkError } from "../base/errors.js";
import { invalidOption, resolveOptions } from "../options/settings.js";
import { checkPath } from "../path/checkPath.js";
import type { ProcessEvent } from "../path/process.js";
import type { ToolPath, Waypoint } from "../path/toolPath.js";
import type { PlanRequest } from "./request.js";
import { TOOL_CHANGE, toolLookup, toolShares, type ToolShare } from "./tools.js";

/** What a run must know of the program that it is a part of. */
export interface Run {
  /** Absent for a first tool that the program does not name. */
  readonly tool?: number;
  readonly wholePath: ToolPath;
  readonly toolAt: ReturnType<typeof toolLookup>;
  /** The run begins by waiting for its tool, which cannot be assumed to be fitted. */
  readonly asksForTool: boolean;
  /** Another tool has worked before it. */
  readonly followsChange: boolean;
  /** Present if another tool follows. That one is longer than this one by `longerByM`, which may be 0. */
  readonly change?: { readonly longerByM: number };
}

export interface RunRequest extends PlanRequest {
  readonly run?: Run;
}

/** Unless the request describes its tools, it has one run, which is the request itself. */
export function toolRuns(request: PlanRequest): { runs: RunRequest[]; warnings: Text[] } {
  // A program in JavaScript can pass anything, and each part's own check says what is missing.
  const { options: given, scene, path } = { ...request };
  if (given?.anyOrder && given.resumeAt) {
    throw invalidOption(
      "resumeAt",
      say`needs the path in its own order, and ${option("anyOrder")} might choose another one than before. To go on with a
        plan that has stopped, resume the stored plan itself.`,
    );
  }
  const withOwnBody = Array.isArray(scene?.objects) ? scene.objects.flatMap(({ toolNumber }) => toolNumber ?? []) : [];
  const hasOwnSettings = Object.keys(given?.tools ?? {}).length > 0 || withOwnBody.length > 0;
  if (!hasOwnSettings && !given?.toolChangePositions) return { runs: [{ ...request, run: undefined }], warnings: [] };

  const settings = resolveOptions(given);
  checkPath(path);
  const { resumeAt = 0 } = settings;
  const all = toolShares(path);
  const remaining = all.filter((share, index) => share.lastWaypoint > resumeAt || index === all.length - 1);
  const working = remaining.filter((share) => doesWork(path, share, resumeAt));
  const shares = working.length > 0 ? working : remaining.slice(0, 1);
  for (const { number, firstWaypoint } of hasOwnSettings ? shares : []) {
    const isKnown =
      number === undefined
        ? firstWaypoint === 0
        : Object.hasOwn(settings.tools ?? {}, number) || withOwnBody.includes(number);
    if (isKnown) continue;
    throw new IkLinkError(
      "INVALID_OPTION",
      number === undefined
        ? say`The tool change at ${waypoint(firstWaypoint)} does not say which tool it is, so ${option("tools")} cannot be
            applied. Give the tool's number in the program.`
        : say`The program uses tool ${number} from ${waypoint(firstWaypoint)}, but ${option("tools")} does not have it. Add
            it, with its offset. An empty entry stands for the tool that the other options describe.`,
    );
  }

  const optionsOf = ({ number }: ToolShare) => ({ ...given, ...(number !== undefined && settings.tools?.[number]) });
  const lengthOf = (share: ToolShare): number => Math.hypot(...(optionsOf(share).toolOffset?.slice(0, 3) ?? [0]));
  const toolAt = toolLookup(path, settings);
  // A cycle that is repeated begins with the tool that the one before it has ended with.
  const endsWithOtherTool = settings.home !== undefined && shares[0].number !== shares[shares.length - 1].number;
  const runs = shares.map((share, index): RunRequest => {
    const { number, firstWaypoint, lastWaypoint } = share;
    const next = shares.at(index + 1);
    const first = Math.max(resumeAt, firstWaypoint);
    const noBreak = settings.noBreak?.flatMap(([from, to]): [number, number][] =>
      from < lastWaypoint ? [[from, Math.min(to, lastWaypoint)]] : [],
    );
    const objects = scene?.objects.flatMap(({ toolNumber, ...object }) =>
      (toolNumber ?? number) === number ? object : [],
    );
    return {
      ...request,
      path: pathOf(path, share),
      scene: scene && objects && { ...scene, objects },
      options: {
        ...optionsOf(share),
        ...{ noBreak, resumeAt: first, timeBudgetS: settings.timeBudgetS / shares.length },
        // The tools must come in their order, and each begins where the one before has left the arm.
        ...(shares.length > 1 && !settings.anyOrder && { allowReverse: false, startAnywhere: false }),
        ...(index > 0 && { startPositions: undefined, armPositions: undefined }),
      },
      run: {
        ...{ tool: number, wholePath: path, toolAt },
        asksForTool: (first > 0 || endsWithOtherTool) && all.length > 1,
        followsChange: index > 0,
        change: next && { longerByM: Math.max(0, lengthOf(next) - lengthOf(share)) },
      },
    };
  });
  const warnings = remaining.flatMap((share) =>
    shares.includes(share) || share.number === undefined
      ? []
      : say`Tool ${share.number} does no work, so its change at ${waypoint(share.firstWaypoint)} and its moves are left out.`,
  );
  return { runs, warnings };
}

/** The whole path with the program's first tool, for estimates that need not be exact. */
export function withFirstTool(request: PlanRequest): PlanRequest {
  const [{ scene, options, run }] = toolRuns(request).runs;
  if (!run) return request;
  const { noBreak, timeBudgetS } = request.options ?? {};
  return { ...request, scene, options: { ...options, noBreak, timeBudgetS } };
}

/** The same run, begun from the posture in which the one before it has ended. */
export function startingFrom(run: RunRequest, jointNames: readonly string[], posture: readonly number[]): RunRequest {
  const armPositions = Object.fromEntries(jointNames.map((name, j) => [name, posture[j]]));
  return { ...run, options: { ...run.options, armPositions } };
}

/** The wait with which a plan begins if the right tool may not be fitted: after a change, on resuming, or in a cycle. */
export function toolRequest(path: ToolPath, resumeAt: number, run: Run | undefined): ProcessEvent | undefined {
  const asks = run ? run.asksForTool : resumeAt > 0 && toolShares(path).length > 1;
  if (!asks) return undefined;
  const shares = toolShares(path).filter(({ firstWaypoint }) => firstWaypoint < resumeAt);
  const value = run ? run.tool : shares.at(-1)?.number;
  if (!run && value === undefined && shares.length < 2) return undefined;
  return { name: TOOL_CHANGE, ...(value !== undefined && { value }), waits: true };
}

function doesWork({ waypoints }: ToolPath, { firstWaypoint, lastWaypoint }: ToolShare, resumeAt: number): boolean {
  return waypoints
    .slice(Math.max(resumeAt, firstWaypoint) + 1, lastWaypoint + 1)
    .some(({ travel, rapid, dwellS }) => (!travel && !rapid) || dwellS);
}

/**
 * The path up to a share's end. The waypoint of a change belongs to two shares: what comes before the change is done with
 * the old tool, and the rest with the new one.
 */
function pathOf(path: ToolPath, { firstWaypoint, lastWaypoint }: ToolShare): ToolPath {
  const waypoints = path.waypoints.slice(0, lastWaypoint + 1);
  if (lastWaypoint > firstWaypoint || lastWaypoint < path.waypoints.length - 1) {
    waypoints[lastWaypoint] = cutAtChange(waypoints[lastWaypoint])[0];
  }
  if (firstWaypoint === 0) return { ...path, waypoints };
  const [before, after] = cutAtChange(path.waypoints[firstWaypoint]);
  // The run resumes after the events before the change. They are listed one waypoint earlier, to tell which processes are on.
  const previous = waypoints[firstWaypoint - 1];
  waypoints[firstWaypoint - 1] = { ...previous, events: [...(previous.events ?? []), ...(before.events ?? [])] };
  waypoints[firstWaypoint] = after;
  return { ...path, waypoints };
}

/** A waypoint with only what comes before its first tool change, and the same with only what comes after its last. */
function cutAtChange(whole: Waypoint): [before: Waypoint, after: Waypoint] {
  const { events = [], dwellS = 0 } = whole;
  const isChange = ({ name, waits }: (typeof events)[number]): boolean => name === TOOL_CHANGE && waits === true;
  const [first, last] = [events.findIndex(isChange), events.findLastIndex(isChange)];
  if (first < 0) return [whole, whole];
  const [beforeS, changedS] = [first, last].map((index) => Math.min(dwellS, events[index].delayS ?? 0));
  const later = events
    .slice(last + 1)
    .map((event) => ({ ...event, delayS: Math.max(0, (event.delayS ?? 0) - changedS) }));
  return [
    { ...whole, events: events.slice(0, first), dwellS: beforeS || undefined },
    { ...whole, events: later, dwellS: dwellS - changedS || undefined },
  ];
}
