// Searches a region for the places with the fewest reconfigurations, and then for the most room for error among those.
//
// Two methods take turns. Hill climbing tries random places and places near the best ones, and scores each by an
// estimate. Fitting (`fitSearch.ts`) finds places without any break that are too narrow to hit by chance. Whenever a
// place seems better than all before it, the planner's own search confirms its count.
import { seededRandom, type Random } from "../base/random.js";
import type { PlanRequest } from "../cell/request.js";
import type { Job } from "../job/job.js";
import type { Shift } from "../plan/plan.js";
import { SCORES, WIDENINGS_RAD, type Estimate } from "./estimator.js";
import { FitSearch } from "./fitSearch.js";
import { PlaceJudge } from "./placeJudge.js";
import { Region, UNMOVED } from "./region.js";
import { RoomFinder } from "./roomForError.js";

export interface TriedPlace extends Estimate {
  shift: Shift;
  /** The count is that of the planner's own search, and no estimate. */
  isCounted?: boolean;
  /** The least widening of the joint limits with which it would need one break fewer, as an index into `WIDENINGS_RAD`. */
  widening?: number;
  /** The `tightness` of the motion that was fitted there, if one was. */
  tightness?: number;
  /** How far the work may be off in any direction that was tried. */
  roomM?: number;
}

/**
 * So many places are tried at random before the first step near a good one, and before the first fit. Later, this `share`
 * of the steps is still random. More random tries find more separate good areas, and fewer climb higher in one.
 */
const RANDOM_TRIES = { beforeClimbing: 40, beforeFitting: 8, share: 0.65 };

/** A step starts from one of so many best places, and its length is between these shares of the region. */
const CLIMBING = { parents: 6, shortest: 0.02, longest: 0.5 };

/**
 * This `share` of the work goes into fitting, which may start at one of so many best places. While the best place needs
 * several breaks, saving one is the likelier gain. Only climbing seeks that, so fitting then gets the smaller share.
 */
const FITTING = { share: 0.6, shareWhileFar: 0.2, hints: 20 };

/** Once this many places are in reach, those that are not are no longer ranked. */
const ENOUGH_IN_REACH = 4;

/** Once this many places need no reconfiguration, more are not worth the time. */
const ENOUGH_UNBROKEN = 6;

/** Once a place has this much room for error, no spare work is spent on finding more. */
const AMPLE_ROOM_M = 0.02;

/** The work stays where it stands unless moving it brings the joints' travel below this share. */
const TRAVEL_WORTH_MOVING = 0.9;

export class PlaceSearch {
  readonly region: Region;
  readonly judge: PlaceJudge;
  /** Every place that was tried, the best first. */
  readonly places: TriedPlace[] = [];
  readonly #fits: FitSearch | undefined;
  readonly #random: Random;
  readonly #checkpoint: () => void;
  #progress = (): number => 0;

  constructor(request: PlanRequest, job: Job, reach: Shift) {
    this.#checkpoint = () => job.checkpoint("placing", this.#progress());
    this.region = new Region(job, reach);
    this.judge = new PlaceJudge(request, job, this.region, this.#checkpoint);
    const arm = { kinematics: job.withRequiredMargin, freedomAt: job.freedomAt };
    this.#fits = FitSearch.of(this.judge.estimator.courses, arm, this.region, this.#checkpoint);
    this.#random = seededRandom(job.seed, 1);
  }

  /** The work done so far, in iterations of inverse kinematics. Budgets are counted in these, so that results repeat. */
  get #iterations(): number {
    return this.judge.iterations + (this.#fits?.iterations ?? 0);
  }

  /** Call this first, with the count of a plan where the work stands, if there is such a plan. */
  async start(reconfigurations: number | undefined): Promise<void> {
    const place = await this.#add(UNMOVED);
    if (reconfigurations !== undefined || place.reconfigurations !== undefined) this.setCount(place, reconfigurations);
  }

  /** Tries places until the budget is spent, or `isEnough`. `progressOf` turns the share that is spent into the progress. */
  async explore(
    budget: number,
    progressOf: (share: number) => number,
    isEnough = (): boolean => this.places[ENOUGH_UNBROKEN - 1]?.reconfigurations === 0,
  ): Promise<void> {
    const atStart = this.#iterations;
    this.#progress = () => progressOf(Math.min(1, (this.#iterations - atStart) / budget));
    let owedToFitting = 0;
    while (this.#iterations - atStart < budget && !isEnough()) {
      const before = this.#iterations;
      const fits = owedToFitting > 0 && this.places.length >= RANDOM_TRIES.beforeFitting && this.#fits;
      const share = (this.places[0].reconfigurations ?? 0) > 1 ? FITTING.shareWhileFar : FITTING.share;
      await (fits ? this.#fit(fits) : this.#climb());
      owedToFitting += (share - (fits ? 1 : 0)) * (this.#iterations - before);
    }
  }

  /**
   * Of the places with the lowest count, the one with the most room for error, and then with the least joint travel.
   * The `spareBudget` is spent too, for as long as no place has ample room.
   */
  async best(budget: number, spareBudget: number): Promise<TriedPlace | undefined> {
    const { reconfigurations: count } = this.places[0];
    if (count === undefined) return undefined;
    const atStart = this.#iterations;
    const equals = this.places.filter(({ reconfigurations }) => reconfigurations === count);
    // The place where the work stands comes first, and so wins a tie.
    equals.sort(
      (a, b) =>
        Number(b.shift === UNMOVED) - Number(a.shift === UNMOVED) ||
        (b.roomM ?? 0) - (a.roomM ?? 0) ||
        (a.tightness ?? 1) - (b.tightness ?? 1),
    );
    const measured: TriedPlace[] = [];
    const hasBudget = (): boolean =>
      this.#iterations - atStart < budget + (measured.some(({ roomM = 0 }) => roomM >= AMPLE_ROOM_M) ? 0 : spareBudget);
    for (const place of equals) {
      if (measured.length > 0 && !hasBudget()) break;
      measured.push(await this.#withMostRoom(place, count, hasBudget));
    }

    const mostM = Math.max(...measured.map(({ roomM = 0 }) => roomM));
    const finalists = measured.filter(({ roomM }) => roomM === mostM);
    if (finalists.length === 1) return finalists[0];
    for (const place of finalists)
      place.travel = (await this.judge.estimate(place.shift, { maxBreaks: count, withTravel: true })).travel;
    const costOf = ({ travel = Infinity, shift }: TriedPlace): number =>
      travel * (shift === UNMOVED ? TRAVEL_WORTH_MOVING : 1);
    return finalists.reduce((best, place) => (costOf(place) < costOf(best) ? place : best));
  }

  /** Replaces a place's estimate with a count that is sure, or with none where the path cannot be tracked there. */
  setCount(place: TriedPlace, reconfigurations: number | undefined): void {
    let fraction = place.score % 1;
    if (reconfigurations !== place.reconfigurations) {
      // A place that has just one break more than its estimate is very near to saving it, and a good start for climbing.
      const isNearMiss = place.reconfigurations !== undefined && reconfigurations === place.reconfigurations + 1;
      place.widening = isNearMiss ? 1 : undefined;
      fraction = isNearMiss ? 0.15 : 0.95;
    }
    const score = reconfigurations === undefined ? SCORES.stuck : reconfigurations + fraction;
    Object.assign(place, { reconfigurations, score, isCounted: true, roomM: undefined });
    this.places.sort((a, b) => a.score - b.score);
  }

  /** The place itself with its room measured, or a new one nearby that has more. */
  async #withMostRoom(place: TriedPlace, count: number, mayMove: () => boolean): Promise<TriedPlace> {
    const { shift, roomM } = await new RoomFinder(this.judge, count).improve(place.shift, place.roomM ?? 0, mayMove);
    const isWorthKeeping = Boolean(place.roomM) || place.shift === UNMOVED;
    if (shift === place.shift || (roomM === undefined && isWorthKeeping)) {
      place.roomM = roomM ?? place.roomM ?? 0;
      return place;
    }
    const moved = { shift, reconfigurations: count, score: place.score, widening: place.widening, roomM: roomM ?? 0 };
    this.places.unshift(moved);
    return moved;
  }

  /** Tries a place at random, or one near a good one. */
  async #climb(): Promise<void> {
    const random = this.#random;
    const hasExplored = this.places.length >= RANDOM_TRIES.beforeClimbing;
    const isRandom = !hasExplored || random() < RANDOM_TRIES.share;
    const parent = this.#oneOfTheBest(CLIMBING.parents);
    const stepShare = CLIMBING.shortest * (CLIMBING.longest / CLIMBING.shortest) ** random();
    const shift = isRandom ? this.region.anywhere(random) : this.region.near(parent.shift, stepShare, random);
    // Once there are places that nearly save a break, a new one must come about as near. One estimate tells if it does.
    const rival = isRandom ? this.places[0] : parent;
    if (hasExplored && rival.widening !== undefined) {
      const widening = Math.min(WIDENINGS_RAD.length - 1, rival.widening + (isRandom ? 2 : 0));
      if (!(await this.#savesBreak(shift, rival, widening))) return;
    }
    await this.#try(shift);
  }

  /** Fits one motion. If that comes out unbroken and free, the full search may find one too where the estimate does not. */
  async #fit(fits: FitSearch): Promise<void> {
    this.#checkpoint();
    const motion = fits.next(this.#random, this.#oneOfTheBest(FITTING.hints).shift);
    if (!motion) return;
    const place = await this.#try(motion.shift);
    place.tightness = motion.tightness;
    if (place.isCounted || this.places[0].reconfigurations === 0 || !(await this.judge.isFree(motion))) return;
    this.setCount(place, await this.judge.count(motion.shift));
  }

  /** One of the `most` best places, and more often a better one. */
  #oneOfTheBest(most: number): TriedPlace {
    return this.places[Math.floor(Math.min(most, this.places.length) * this.#random() ** 2)];
  }

  /** Adds a place. An estimate may hide a break and lead the search astray, so a new best count is confirmed. */
  async #try(shift: Shift): Promise<TriedPlace> {
    const bestCount = this.places.at(0)?.reconfigurations ?? Infinity;
    const place = await this.#add(shift);
    if ((place.reconfigurations ?? Infinity) < bestCount) this.setCount(place, await this.judge.count(shift));
    return place;
  }

  /** Scores a place and puts it into the list. Among places with one count, the widening decides first. */
  async #add(shift: Shift): Promise<TriedPlace> {
    const bestCount = this.places.at(0)?.reconfigurations ?? Infinity;
    this.judge.ranksMisses = !(this.places[ENOUGH_IN_REACH - 1]?.score < SCORES.outOfReach);
    const place: TriedPlace = { shift, ...(await this.judge.estimate(shift)) };
    if (place.reconfigurations) {
      if (place.reconfigurations <= bestCount) place.widening = await this.#leastWidening(place);
      const rank = (place.widening ?? WIDENINGS_RAD.length) + (place.score % 1);
      place.score = place.reconfigurations + rank / (WIDENINGS_RAD.length + 1);
    }
    this.places.splice(this.places.findLastIndex(({ score }) => score <= place.score) + 1, 0, place);
    return place;
  }

  /** There is none if the place needs more widening than the last of those from which climbing starts. */
  async #leastWidening(place: TriedPlace): Promise<number | undefined> {
    const rival = this.places.at(CLIMBING.parents - 1);
    const toMatch = rival?.reconfigurations === place.reconfigurations ? rival?.widening : undefined;
    let least: number | undefined;
    for (let widening = toMatch ?? WIDENINGS_RAD.length - 1; widening > 0; widening--) {
      if (!(await this.#savesBreak(place.shift, place, widening))) break;
      least = widening;
    }
    return least;
  }

  /** Whether, with widened joint limits, a shift needs fewer breaks than a place does. */
  #savesBreak(shift: Shift, { reconfigurations = 0 }: TriedPlace, widening: number): Promise<boolean> {
    return this.judge.seemsTrackable(shift, { maxBreaks: reconfigurations - 1, widening });
  }
}
