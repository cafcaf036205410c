// Finds where the work should stand. `placeSearch.ts` proposes places, and this file makes full plans of the best ones.
import { IkLinkError } from "../base/errors.js";
import { option, say, type Notice } from "../base/notice.js";
import type { Checkpoint } from "../base/progress.js";
import type { PlanRequest } from "../cell/request.js";
import { withFirstTool } from "../cell/toolRuns.js";
import type { Plan, Shift } from "../plan/plan.js";
import { isBetter } from "../plan/ranking.js";
import type { PlanHooks } from "../planner/hooks.js";
import { buildJob } from "../job/job.js";
import { planAtPlace } from "../planner/planAtPlace.js";
import { planTools } from "../planner/planTools.js";
import { workAt } from "./placeJudge.js";
import { PlaceSearch, type TriedPlace } from "./placeSearch.js";
import { UNMOVED } from "./region.js";

/**
 * The work that one round may spend on exploring and on measuring room for error, in iterations of inverse kinematics.
 * Each try of a path with more than `poses` poses costs more, so its budgets grow in proportion, up to `mostTimes`.
 */
const BUDGET = { exploring: 1.6e6, room: 6e5, poses: 2000, mostTimes: 20 };

/** Without a time budget, there is a second round if the first has left a reconfiguration. */
const ROUNDS = 2;

/** A full plan may need more breaks than were counted. A round then plans the next best place, up to this many in all. */
const MAX_PLANS = 4;

/** The most places that a plan lists. */
const MOST_LISTED = 1500;

/** When a path cannot be tracked, a place that works is sought this near, with this budget, for a path of up to so many poses. */
const NEARBY = { reach: [0.1, 0.1, 0.1, 0] as Shift, budget: 4e5, poses: 20_000 };

export async function findPlace(request: PlanRequest, reach: Shift, hooks: PlanHooks): Promise<Plan | IkLinkError> {
  const { checkpoint = () => undefined, onPlan } = hooks;
  const startMs = performance.now();
  const prepared = await buildJob(withFirstTool(request), hooks);
  const { timeBudgetS } = prepared.settings;
  const spent = (): number => (performance.now() - startMs) / 1000 / timeBudgetS;
  let best: Plan | undefined;
  const reportPlacing: Checkpoint = (_, share) => {
    if (best && timeBudgetS > 0 && spent() >= 1) throw new IkLinkError("CANCELLED", "The time budget is used up.");
    checkpoint("placing", timeBudgetS > 0 ? Math.min(1, spent()) : share);
  };
  const job = { ...prepared, checkpoint: reportPlacing };
  const search = new PlaceSearch(request, job, reach);
  const scale = Math.min(BUDGET.mostTimes, Math.max(1, request.path.waypoints.length / BUDGET.poses));
  const planned = new Set<TriedPlace>();
  const planAt = (shift: Shift, share: number): Promise<Plan | undefined> =>
    planTools(search.judge.requestAt(shift), {
      ...hooks,
      ...workAt(shift),
      onPlan: undefined,
      checkpoint: () => job.checkpoint("placing", share),
    }).then((outcome) => (outcome instanceof IkLinkError ? undefined : outcome));
  const standing = await planAt(UNMOVED, 0);
  const before = standing?.reconfigurations;
  await search.start(before);

  /** Keeps a plan if it is the best so far. */
  const offer = (plan: Plan, offset: Shift, roomM: number): void => {
    const found: Plan = {
      ...plan,
      placement: search.region.placementOf(offset),
      placing: {
        ...(before !== undefined && { reconfigurationsBefore: before }),
        roomM,
        roomRad: roomM / search.region.radiusM,
        region: reach,
        offset,
        tried: listed(search.places),
      },
      stats: { ...plan.stats, totalSeconds: (performance.now() - startMs) / 1000 },
    };
    if (!isBetter(found, best)) return;
    best = found;
    onPlan?.(found);
  };

  /** Plans the best place. `share` is the progress to report meanwhile. */
  const planBest = async (share: number, spareBudget: number): Promise<void> => {
    for (let plans = 0; plans < MAX_PLANS; plans++) {
      const place = await search.best((scale * BUDGET.room) / (plans + 1), plans === 0 ? spareBudget : 0);
      if (!place || planned.has(place) || (best && !mayBeat(place, best))) return;
      planned.add(place);
      const plan = place.shift === UNMOVED ? standing : await planAt(place.shift, share);
      const isAsCounted = plan && plan.reconfigurations <= (place.reconfigurations ?? 0);
      if (plan) offer(plan, place.shift, isAsCounted ? (place.roomM ?? 0) : 0);
      if (isAsCounted) return;
      search.setCount(place, plan?.reconfigurations);
    }
  };

  // A round explores the region, and then plans the best place. A time budget adds rounds until it is used up.
  const needsRound = (round: number): boolean =>
    (timeBudgetS > 0 && spent() < 1) || (round < ROUNDS && best?.reconfigurations !== 0);
  try {
    for (let round = 0; needsRound(round); round++) {
      // Exploring ends early once enough places need no break, unless it is only using up a time budget to find more room.
      const neverEnough = best?.reconfigurations === 0 ? () => false : undefined;
      await search.explore(scale * BUDGET.exploring, (share) => (round + 0.8 * share) / ROUNDS, neverEnough);
      const exploresAgain = round + 1 < ROUNDS && search.places[0].reconfigurations !== 0;
      // A short search is over before anyone could stop it, so it needs no plan between its rounds.
      if (exploresAgain && scale === 1 && timeBudgetS === 0) continue;
      // If the first round is also the last, what a second would have cost may be spent on finding more room for error.
      const spareBudget = round === 0 && !exploresAgain ? scale * BUDGET.exploring : 0;
      await planBest((round + 0.9) / ROUNDS, spareBudget);
    }
  } catch (error) {
    if (!(best && error instanceof IkLinkError && error.code === "CANCELLED")) throw error;
  }
  // Every place that seemed better may have turned out worse in a full plan.
  if (standing && standing.reconfigurations < (best?.reconfigurations ?? Infinity)) offer(standing, UNMOVED, 0);
  return best ?? nearestMiss(search, hooks);
}

function mayBeat({ reconfigurations = Infinity, roomM = 0 }: TriedPlace, best: Plan): boolean {
  return (reconfigurations - best.reconfigurations || (best.placing?.roomM ?? 0) - roomM) < 0;
}

function listed(places: TriedPlace[]): NonNullable<Plan["placing"]>["tried"] {
  return places.slice(0, MOST_LISTED).map(({ shift, reconfigurations }) => ({
    offset: shift.map((part) => Number(part.toFixed(4)) + 0) as Shift,
    ...(reconfigurations !== undefined && { reconfigurations }),
  }));
}

/** The best of the places where the work runs into nothing. The place where it stands now is always one of them. */
async function bestPlaceWithRoom({ places, judge }: PlaceSearch): Promise<Shift> {
  for (const { shift } of places) if (await judge.hasRoomForWork(shift)) return shift;
  return UNMOVED;
}

/** Plans the best place although it seemed to have no plan. Either there is one after all, or the error says why not. */
async function nearestMiss(search: PlaceSearch, hooks: PlanHooks): Promise<Plan | IkLinkError> {
  const shift = await bestPlaceWithRoom(search);
  const placement = search.region.placementOf(shift);
  const plan = await planAtPlace(search.judge.requestAt(shift), { ...hooks, ...workAt(shift), onPlan: undefined });
  if (plan instanceof IkLinkError) {
    return plan.saying(
      say`None of ${search.places.length} places has a plan. Widen ${option("findPlace")}. The nearest miss is
        ${option("placement", placement)}. There: ${plan}`,
    );
  }
  const placing = { roomM: 0, roomRad: 0, region: search.region.reach, offset: shift, tried: listed(search.places) };
  hooks.onPlan?.({ ...plan, placement, placing });
  return { ...plan, placement, placing };
}

/** A sentence that names a place nearby from which the path can be tracked, if a short search finds one. */
export async function placeNearbyThatWorks(
  request: PlanRequest,
  { checkpoint }: PlanHooks,
): Promise<Notice | undefined> {
  if (request.path.waypoints.length > NEARBY.poses) return undefined;
  try {
    const job = await buildJob(withFirstTool(request), { checkpoint: () => checkpoint?.("diagnosing", 1) });
    const search = new PlaceSearch(request, job, NEARBY.reach);
    await search.start(undefined);
    const hasWorkingPlace = (): boolean => search.places[0].reconfigurations !== undefined;
    await search.explore(NEARBY.budget, () => 1, hasWorkingPlace);
    if (!hasWorkingPlace()) return undefined;
    const { shift } = search.places[0];
    return say`It can be tracked ${Math.round(1000 * Math.hypot(...shift))} mm away, with
      ${option("placement", search.region.placementOf(shift))}. ${option("findPlace", NEARBY.reach)} looks for the best place nearby.`;
  } catch (error) {
    // A path in millimetres is too long to search, and has its own advice.
    if (error instanceof IkLinkError && error.code === "TOO_LARGE") return undefined;
    throw error;
  }
}
