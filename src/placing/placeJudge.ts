// Answers questions about single places, quickly or in full, and keeps account of the work that this takes.
import { IkLinkError } from "../base/errors.js";
import type { PlanRequest } from "../cell/request.js";
import { withFirstTool } from "../cell/toolRuns.js";
import { SEARCH_MARGIN_M, type Checkers } from "../collision/checker.js";
import type { Job } from "../job/job.js";
import type { Shift } from "../plan/plan.js";
import { countReconfigurations } from "../planner/count.js";
import { denseCourses } from "../planner/search/denseCourses.js";
import { Estimator, SCORES, type Estimate, type EstimateOptions } from "./estimator.js";
import type { Motion } from "./fitProblem.js";
import { cellsAt } from "./movedCell.js";
import { UNMOVED, type Region } from "./region.js";

/** What each kind of question costs besides the estimator's own iterations, as a number of such iterations. */
const OVERHEAD = { probing: 300, estimate: 6000, count: 200_000, diagnosis: 400_000 };

/** A place that is dropped at its first miss ranks behind all whose misses were summed. */
const UNMEASURED_MISS_M = 1000;

/** Placing never moves the path into an object. So at a new place, only work that is named may be entered. */
export function workAt(shift: Shift): { mayBeWork?: string[] } {
  return shift === UNMOVED ? {} : { mayBeWork: [] };
}

export class PlaceJudge {
  readonly estimator: Estimator;
  /** While few places are in reach, the others are ranked by how far they miss. After that, one miss is enough to know. */
  ranksMisses = true;
  readonly #cellAt: (shift: Shift) => Promise<{ checkers?: Checkers } | undefined>;
  #overhead = 0;

  constructor(
    private readonly request: PlanRequest,
    private readonly job: Job,
    readonly region: Region,
    private readonly checkpoint: () => void,
  ) {
    this.estimator = new Estimator(denseCourses(job), job, checkpoint);
    this.#cellAt = cellsAt(job, (shift) => withFirstTool(this.requestAt(shift)));
  }

  /** The work done so far, in iterations of inverse kinematics. */
  get iterations(): number {
    return this.estimator.iterations + this.#overhead;
  }

  /** The request for an ordinary plan with the work at a place. */
  requestAt(shift: Shift): PlanRequest {
    const placement = this.region.placementOf(shift);
    return { ...this.request, options: { ...this.request.options, placement, findPlace: undefined, timeBudgetS: 0 } };
  }

  async estimate(shift: Shift, options: EstimateOptions = {}): Promise<Estimate> {
    this.checkpoint();
    this.#overhead += OVERHEAD.probing;
    const move = this.region.inBase(shift);
    const stopsAtFirstMiss = options.maxBreaks !== undefined || !this.ranksMisses;
    const missM = this.estimator.missM(move, stopsAtFirstMiss);
    if (missM > 0) return { score: SCORES.outOfReach + (stopsAtFirstMiss ? UNMEASURED_MISS_M : missM) };
    this.#overhead += OVERHEAD.estimate;
    const cell = await this.#cellAt(shift);
    return cell ? this.estimator.estimate(move, cell.checkers, options) : { score: SCORES.outOfReach };
  }

  /** Whether the work can stand at a place without running into anything. */
  async hasRoomForWork(shift: Shift): Promise<boolean> {
    return (await this.#cellAt(shift)) !== undefined;
  }

  /** Whether an estimate finds a motion with the given options. */
  async seemsTrackable(shift: Shift, options: EstimateOptions): Promise<boolean> {
    return (await this.estimate(shift, options)).reconfigurations !== undefined;
  }

  /** The count of the planner's own first search. There is none where the path cannot be tracked. */
  async count(shift: Shift): Promise<number | undefined> {
    this.#overhead += OVERHEAD.count;
    try {
      return (await countReconfigurations(this.requestAt(shift), { checkpoint: this.checkpoint, ...workAt(shift) }))
        .reconfigurations;
    } catch (error) {
      if (!(error instanceof IkLinkError && ["UNREACHABLE", "INVALID_START"].includes(error.code))) throw error;
      this.#overhead += OVERHEAD.diagnosis;
      return undefined;
    }
  }

  /** Whether every posture of a fitted motion is free of collisions. */
  async isFree({ shift, postures }: Motion): Promise<boolean> {
    const cell = await this.#cellAt(shift);
    const free = new Uint8Array(postures.length / this.job.withRequiredMargin.dof).fill(1);
    cell?.checkers?.working.screen(Float32Array.from(postures), free.length, SEARCH_MARGIN_M, free);
    return cell !== undefined && !free.includes(0);
  }
}
