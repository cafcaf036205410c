// Climbs through a region towards the places with the fewest reconfigurations, and then towards their middle.
import { IkLinkError } from "../base/errors.js";
import { seededRandom, type Random } from "../base/random.js";
import { SEARCH_MARGIN_M, type Checkers } from "../collision/checker.js";
import type { PlanRequest } from "../cell/request.js";
import type { Shift } from "../plan/plan.js";
import { countReconfigurations } from "../planner/count.js";
import type { Job } from "../job/job.js";
import { denseCourses } from "../planner/search/denseCourses.js";
import { cellsAt } from "./cells.js";
import { Estimator, SCORES, SLACKS_RAD, type Estimate, type Question } from "./estimator.js";
import { FitSearch } from "./fitSearch.js";
import { Region, UNMOVED } from "./region.js";
import type { Motion } from "./strain.js";

export interface Place extends Estimate {
  shift: Shift;
  /** The count is the full search's. */
  isCounted?: boolean;
  /** The least slack of the stops, as an index, with which it would need one break fewer. */
  slack?: number;
  /** That of the motion that was fitted there. */
  tightness?: number;
  /** How far the work may be off in any direction that was tried. */
  roomM?: number;
}

/** The errors that a place is tried with. More than the last is no better. */
const ROOMS_M = [0.002, 0.005, 0.01, 0.02, 0.05];

const MUCH_ROOM_M = 0.02;
const MOVES_PER_ROOM = 2;

/** Towards the faces of a cube, about the vertical, and towards its corners. */
const DIRECTIONS = [
  ...[0, 1, 2, 3].flatMap((axis) => [1, -1].map((sign) => UNMOVED.with(axis, sign))),
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [...[1, 2, 4].map((bit) => (bits & bit ? 1 : -1) / Math.sqrt(3)), 0]),
] as Shift[];

/** So many places are tried at random before any climb and before any fit, and this share of the later ones. */
const EXPLORATION = { first: 40, beforeFits: 8, share: 0.65 };

/** Climbs start from so many of the best places, with steps of between these shares of the region. */
const CLIMB = { parents: 6, least: 0.02, most: 0.5 };

/**
 * This `share` of the effort goes into fitting unbroken motions, which may start at so many of the best places. While the
 * best needs several breaks, saving one is the likelier gain, and only the climb seeks that.
 */
const FITTING = { share: 0.6, shareWhileFar: 0.2, hints: 20 };

/** With this many places in reach, one that is not is dropped at its first miss. */
const ENOUGH_IN_REACH = 4;

/** With this many places that need no reconfiguration, more are not worth the time. */
const ENOUGH_UNBROKEN = 6;

/** What trying a place costs besides the kernel's iterations, in as many of those. */
const OVERHEAD = { probing: 300, estimate: 6000, count: 200_000, diagnosis: 400_000 };

export class PlaceSearch {
  readonly region: Region;
  /** Every place that was tried, the best first. */
  readonly places: Place[] = [];
  readonly #estimator: Estimator;
  readonly #fits: FitSearch | undefined;
  readonly #random: Random;
  readonly #cellAt: (shift: Shift) => Promise<{ checkers?: Checkers } | undefined>;
  #overhead = 0;
  #progress = (): number => 0;
  readonly #checkpoint = (): void => this.job.checkpoint("placing", this.#progress());

  constructor(
    private readonly request: PlanRequest,
    private readonly job: Job,
    reach: Shift,
  ) {
    this.region = new Region(job, reach);
    this.#estimator = new Estimator(denseCourses(job), job, this.#checkpoint);
    this.#fits = FitSearch.of(this.#estimator.courses, job.withRequiredMargin, this.region, this.#checkpoint);
    this.#random = seededRandom(job.seed, 1);
    this.#cellAt = cellsAt(job, (shift) => this.requestAt(shift));
  }

  /** The work done so far, in iterations of the kernel. */
  get effort(): number {
    return this.#estimator.effort + (this.#fits?.effort ?? 0) + this.#overhead;
  }

  requestAt(shift: Shift): PlanRequest {
    const options = {
      ...this.request.options,
      placement: this.region.placementOf(shift),
      findPlace: undefined,
      timeBudgetS: 0,
    };
    return { ...this.request, options };
  }

  /** Comes first, with the count of a plan where the work stands, if there is one. */
  async start(reconfigurations: number | undefined): Promise<Place> {
    const place = await this.#add(UNMOVED);
    if (reconfigurations !== undefined || place.reconfigurations !== undefined) this.correct(place, reconfigurations);
    return place;
  }

  /** Tries places until the effort is spent, or `isEnough`. `shareOf` turns the share of that effort into the progress. */
  async climb(effort: number, shareOf: (share: number) => number, isEnough = () => this.#hasUnbroken()): Promise<void> {
    const from = this.effort;
    this.#progress = () => shareOf(Math.min(1, (this.effort - from) / effort));
    // The effort that is owed to fitting.
    for (let owed = 0; this.effort - from < effort && !isEnough();) {
      const before = this.effort;
      const fits = owed > 0 && this.places.length >= EXPLORATION.beforeFits && this.#fits;
      const share = (this.places[0].reconfigurations ?? 0) > 1 ? FITTING.shareWhileFar : FITTING.share;
      await (fits ? this.#fit(fits) : this.#step());
      owed += (share - (fits ? 1 : 0)) * (this.effort - before);
    }
  }

  /**
   * Of the places with the lowest count, finds those with the most room, and ranks these by their joints' travel.
   * The `spare` effort is spent too while none has much room.
   */
  async finalists(effort: number, spare: number): Promise<Place[]> {
    const { reconfigurations: count } = this.places[0];
    if (count === undefined) return [];
    const from = this.effort;
    const equals = this.places.filter(({ reconfigurations }) => reconfigurations === count);
    // Where the work stands comes first, and so wins a tie.
    equals.sort(
      (a, b) =>
        Number(b.shift === UNMOVED) - Number(a.shift === UNMOVED) ||
        (b.roomM ?? 0) - (a.roomM ?? 0) ||
        (a.tightness ?? 1) - (b.tightness ?? 1),
    );
    const measured: Place[] = [];
    const mayGoOn = (): boolean =>
      this.effort - from < effort + (measured.some(({ roomM = 0 }) => roomM >= MUCH_ROOM_M) ? 0 : spare);
    for (const place of equals) {
      if (measured.length > 0 && !mayGoOn()) break;
      measured.push(await this.#centred(place, mayGoOn));
    }
    const mostM = Math.max(...measured.map(({ roomM = 0 }) => roomM));
    const roomiest = measured.filter(({ roomM }) => roomM === mostM);
    for (const place of roomiest.length > 1 ? roomiest : [])
      place.travel = (await this.#estimate(place.shift, { maxBreaks: count, withTravel: true })).travel;
    const costOf = ({ travel = Infinity, shift }: Place): number => travel * (shift === UNMOVED ? 0.9 : 1);
    return measured.sort((a, b) => (b.roomM ?? 0) - (a.roomM ?? 0) || costOf(a) - costOf(b) || 0);
  }

  /** Takes note that a place is worse than it seemed. */
  correct(place: Place, reconfigurations: number | undefined): void {
    // One that only just fails to have its estimate is the best start for a climb to it.
    if (reconfigurations !== place.reconfigurations) {
      const isNear = reconfigurations === (place.reconfigurations ?? -2) + 1;
      Object.assign(place, isNear ? { slack: 1, score: 0.15 } : { slack: undefined, score: 0.95 });
    }
    const score = reconfigurations === undefined ? SCORES.stuck : reconfigurations + (place.score % 1);
    Object.assign(place, { reconfigurations, score, isCounted: true, roomM: undefined });
    this.places.sort((a, b) => a.score - b.score);
  }

  #hasUnbroken(): boolean {
    return this.places[ENOUGH_UNBROKEN - 1]?.reconfigurations === 0;
  }

  /** Tries a place at random, or one near a good one. */
  async #step(): Promise<void> {
    const hasExplored = this.places.length >= EXPLORATION.first;
    const random = this.#random;
    const explores = !hasExplored || random() < EXPLORATION.share;
    const parent = this.#among(CLIMB.parents);
    const share = CLIMB.least * (CLIMB.most / CLIMB.least) ** random();
    const shift = explores ? this.region.anywhere(random) : this.region.near(parent.shift, share, random);
    // Once places are known that are nearly better, a new one must be about as nearly so, which is soon ruled out.
    const rival = explores ? this.places[0] : parent;
    const isFiltered = rival.slack !== undefined && hasExplored;
    const slack = Math.min(SLACKS_RAD.length - 1, (rival.slack ?? 0) + (explores ? 2 : 0));
    if (!isFiltered || (await this.#savesBreak(shift, rival, slack))) await this.#try(shift);
  }

  /** Fits one motion. If that comes out unbroken and free, the full search may find one where the estimate does not. */
  async #fit(fits: FitSearch): Promise<void> {
    this.#checkpoint();
    const motion = fits.next(this.#random, this.#among(FITTING.hints).shift);
    if (!motion) return;
    const place = await this.#try(motion.shift);
    place.tightness = motion.tightness;
    if (place.isCounted || this.places[0].reconfigurations === 0 || !(await this.#isFree(motion))) return;
    this.correct(place, await this.#count(motion.shift));
  }

  async #isFree({ shift, postures }: Motion): Promise<boolean> {
    const standing = await this.#cellAt(shift);
    const free = new Uint8Array(postures.length / this.job.withRequiredMargin.dof).fill(1);
    standing?.checkers?.working.screen(Float32Array.from(postures), free.length, SEARCH_MARGIN_M, free);
    return standing !== undefined && !free.includes(0);
  }

  /** One of the `most` best places, and more often a better one. */
  #among(most: number): Place {
    return this.places[Math.floor(Math.min(most, this.places.length) * this.#random() ** 2)];
  }

  async #try(shift: Shift): Promise<Place> {
    const best = this.places.at(0)?.reconfigurations ?? Infinity;
    const place = await this.#add(shift);
    // The thinned path may hide a break, and must not lead the climb to where there is no gain.
    if ((place.reconfigurations ?? Infinity) < best) this.correct(place, await this.#count(shift));
    return place;
  }

  async #add(shift: Shift): Promise<Place> {
    const best = this.places.at(0)?.reconfigurations ?? Infinity;
    const place: Place = { shift, ...(await this.#estimate(shift)) };
    if (place.reconfigurations && place.reconfigurations <= best) {
      const rival = this.places.at(CLIMB.parents - 1);
      let slack =
        (rival?.reconfigurations === place.reconfigurations ? rival.slack : undefined) ?? SLACKS_RAD.length - 1;
      while (slack > 0 && (await this.#savesBreak(shift, place, slack))) place.slack = slack--;
    }
    if (place.reconfigurations) {
      place.score =
        place.reconfigurations + ((place.slack ?? SLACKS_RAD.length) + (place.score % 1)) / (SLACKS_RAD.length + 1);
    }
    this.places.splice(this.places.findLastIndex(({ score }) => score <= place.score) + 1, 0, place);
    return place;
  }

  async #savesBreak(shift: Shift, { reconfigurations = 0 }: Place, slack: number): Promise<boolean> {
    return (await this.#estimate(shift, { maxBreaks: reconfigurations - 1, slack })).reconfigurations !== undefined;
  }

  async #estimate(shift: Shift, question: Question = {}): Promise<Estimate> {
    this.#checkpoint();
    this.#overhead += OVERHEAD.probing;
    const move = this.region.inBase(shift);
    const isQuick = question.maxBreaks !== undefined || this.places[ENOUGH_IN_REACH - 1]?.score < SCORES.outOfReach;
    const missM = this.#estimator.missM(move, isQuick);
    if (missM > 0) return { score: SCORES.outOfReach + (isQuick ? 1000 : missM) };
    this.#overhead += OVERHEAD.estimate;
    const standing = await this.#cellAt(shift);
    return standing ? this.#estimator.estimate(move, standing.checkers, question) : { score: SCORES.outOfReach };
  }

  async #count(shift: Shift): Promise<number | undefined> {
    this.#overhead += OVERHEAD.count;
    try {
      return (await countReconfigurations(this.requestAt(shift), { checkpoint: this.#checkpoint })).reconfigurations;
    } catch (error) {
      if (error instanceof IkLinkError && ["UNREACHABLE", "INVALID_START"].includes(error.code)) {
        this.#overhead += OVERHEAD.diagnosis;
        return undefined;
      }
      throw error;
    }
  }

  /** Measures a place's room from the most downwards and, while it `mayMove`, steps away from where that runs out. */
  async #centred(start: Place, mayMove: () => boolean): Promise<Place> {
    let place = start;
    // Where the estimate cannot find the place's own count, it finds none around it either.
    const isFound = await this.#holds(start.shift, start.reconfigurations, true);
    const roomsM = isFound ? ROOMS_M.filter((roomM) => roomM > (start.roomM ?? 0)) : [];
    for (const roomM of roomsM.reverse()) {
      let failed = await this.#failures(place, roomM, !mayMove());
      for (let moves = 0; failed.length > 0 && moves < MOVES_PER_ROOM && mayMove(); moves++) {
        const away = failed.reduce(
          (sum, direction) => sum.map((part, axis) => part - direction[axis]) as Shift,
          UNMOVED,
        );
        const length = Math.hypot(...away);
        if (length < 0.1) break;
        const shift = this.region.clamped(this.#off(place.shift, away, (0.7 * roomM) / length));
        const { reconfigurations, score, slack } = place;
        if ((await this.#estimate(shift, { maxBreaks: reconfigurations })).reconfigurations === undefined) break;
        const next = { shift, reconfigurations, score, slack };
        const nextFailed = await this.#failures(next, roomM, false);
        if (nextFailed.length > failed.length) break;
        [place, failed] = [next, nextFailed];
      }
      if (failed.length > 0) continue;
      place.roomM = roomM;
      break;
    }
    if ((place.roomM ?? 0) <= (start.roomM ?? 0) && (start.roomM || start.shift === UNMOVED)) place = start;
    place.roomM ??= 0;
    if (place !== start) this.places.unshift(place);
    return place;
  }

  /** The directions in which an error of `roomM` costs a reconfiguration. The corners are tried only if no other does. */
  async #failures({ shift, reconfigurations }: Place, roomM: number, isOneEnough: boolean): Promise<Shift[]> {
    const failed: Shift[] = [];
    for (const [index, direction] of DIRECTIONS.entries()) {
      if (failed.length > 0 && (isOneEnough || index === 8)) break;
      // The first failure decides, and the others only show which way to move.
      if (!(await this.#holds(this.#off(shift, direction, roomM), reconfigurations, failed.length === 0)))
        failed.push(direction);
    }
    return failed;
  }

  /** Whether a place needs no more breaks than these. A hasty search often misses the way of a redundant arm. */
  async #holds(shift: Shift, maxBreaks: number | undefined, mayLookTwice: boolean): Promise<boolean> {
    const { reconfigurations, score } = await this.#estimate(shift, { maxBreaks, isExact: true });
    if (reconfigurations !== undefined) return true;
    if (!mayLookTwice || !this.#estimator.isRedundant || score >= SCORES.outOfReach) return false;
    return (await this.#estimate(shift, { maxBreaks, isExact: true, isThorough: true })).reconfigurations !== undefined;
  }

  #off(shift: Shift, direction: Shift, distanceM: number): Shift {
    return shift.map(
      (part, axis) => part + (direction[axis] * distanceM) / (axis === 3 ? this.region.radiusM : 1),
    ) as Shift;
  }
}
