// A transition takes the arm from one posture to another without following the path. It has three parts, with a stop
// between them:
//
//   1. Retract      The tool backs away from the work in a straight line (`retract.ts`).
//   2. Free motion  The arm follows a route through joint space, around any obstacles (`freeMotion.ts`).
//   3. Approach     This is the retract from the second posture, run backwards.
import type { Vector3 } from "../../base/pose.js";
import type { Kinematics } from "../../kinematics/kinematics.js";
import type { Workspace } from "../../tracking/problem.js";
import { joined, reversed, type MotionLimits, type Trajectory } from "../trajectory.js";
import type { TransitionPlanner } from "../transitionPlanner.js";
import { backOffFrom } from "./backOff.js";
import { planFreeMotion } from "./freeMotion.js";
import type { Posture } from "./freeSpace.js";
import { planRetract, type Retract } from "./retract.js";
import type { WorkRules } from "./workRules.js";

/** The tool's speed while it retracts and approaches, before scaling. It is the reduced speed of ISO 10218. */
const TOOL_SPEED_MPS = 0.25;

/** A retract may be this much shorter than the work demands, because its start is on the path only to within a residual. */
const ROUNDING_M = 1e-4;

/** The two postures to join, and whether the tool retracts from the first and approaches the second. */
export interface TransitionEnds {
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  retract: boolean;
  approach: boolean;
  /** The arm within the tolerance of the second posture's stroke. By default it is the workspace's, as for the retract. */
  approachKinematics?: Kinematics;
}

export interface TransitionSettings {
  limits: MotionLimits;
  retractM: number;
  /** In the tool frame. */
  retractDirection: Vector3;
  /** The share of the speed limits to use. */
  speedScale: number;
  /** An outside planner, such as MoveIt. Without one, the embedded planner is used. */
  planner?: TransitionPlanner;
  work?: WorkRules;
}

export interface PlannedTransition {
  /** The name of the planner that found the route. */
  planner: string;
  trajectory: Trajectory;
  /** The lengths that there was room for. They may be shorter than asked. */
  retractM: number;
  approachM: number;
  /** The indices of the trajectory's points at which the free motion starts and ends. */
  freePoints: [number, number];
  /** The tool passes below the work, because no route above it was found. */
  dips: boolean;
  /** The tool leans past its bound on tilt, because no route within it was found. */
  leans?: boolean;
}

/** Plans one trajectory from rest to rest. Resolves to `undefined` if none is found, so that other postures can be tried. */
export async function planTransition(
  ends: TransitionEnds,
  workspace: Workspace,
  settings: TransitionSettings,
): Promise<PlannedTransition | undefined> {
  const [from, to] = [Array.from(ends.from), Array.from(ends.to)];
  const retract = retractFrom(from, ends.retract, workspace, settings);
  const arriving = { ...workspace, kinematics: ends.approachKinematics ?? workspace.kinematics };
  const approach = retract && retractFrom(to, ends.approach, arriving, settings);
  if (!retract || !approach) return undefined;

  const onPath = ends.retract ? [from, to] : [to];
  const keepOut = settings.work?.keepOutFor(onPath, [retract.end, approach.end]) ?? { planes: [] };
  const away = { direction: settings.retractDirection, dynamics: settings.limits.dynamics };
  let known: Posture[][] | undefined;
  const backOffs = () => (known ??= [retract, approach].map(({ end }) => backOffFrom(end, away, workspace).slice(1)));
  const request = {
    ...{ limits: scaledLimits(settings), outside: settings.planner, keepOut },
    backOffs: workspace.checkers?.travel && backOffs,
  };
  // An arm that neither retracts nor approaches is all but on the path already, and so as near to the scene as that is.
  const isOnPathAlready = !ends.retract && !ends.approach;
  const { checkers } = workspace;
  const around =
    isOnPathAlready && checkers ? { ...workspace, checkers: { ...checkers, travel: undefined } } : workspace;
  const free = await planFreeMotion([retract.end, approach.end], around, request);
  if (!free) return undefined;

  const parts = [retract.trajectory, free.trajectory, approach.trajectory && reversed(approach.trajectory)];
  const firstFree = (retract.trajectory?.times.length ?? 1) - 1;
  return {
    planner: free.planner,
    trajectory: joined(parts.filter((part) => part !== undefined)),
    retractM: retract.distanceM,
    approachM: approach.distanceM,
    freePoints: [firstFree, firstFree + free.trajectory.times.length - 1],
    dips: free.dips,
    leans: free.leans,
  };
}

/**
 * The retract that the settings and the work ask for. Its length is 0 unless `isWanted`. Returns `undefined` if it would
 * not take the tool out of the work.
 */
export function retractFrom(
  posture: number[],
  isWanted: boolean,
  workspace: Workspace,
  settings: TransitionSettings,
): Retract | undefined {
  const { leastM, wantedM } = isWanted && settings.work ? settings.work.wayOut(posture) : { leastM: 0, wantedM: 0 };
  const request = {
    distanceM: isWanted ? Math.max(settings.retractM, wantedM) : 0,
    direction: settings.retractDirection,
    // Rules for the work are there because the scene does not describe it, so a slanting tool might run into it.
    maySlant: isWanted && !settings.work && workspace.checkers?.travel !== undefined,
    mayGrow: isWanted,
    speedMps: TOOL_SPEED_MPS * settings.speedScale,
    limits: scaledLimits(settings),
  };
  const retract = planRetract(posture, request, workspace);
  return retract && retract.distanceM >= leastM - ROUNDING_M ? retract : undefined;
}

function scaledLimits({ limits, speedScale }: TransitionSettings): MotionLimits {
  return { ...limits, maxVelocity: limits.maxVelocity.map((limit) => limit * speedScale) };
}
