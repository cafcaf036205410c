// Seeks places at which the path needs no break. It is a small evolutionary search: it fits many rough motions on a few
// rows, derives new ones from the best, and fits the most promising again on all rows.
import type { Random } from "../base/random.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import type { WithFreedoms } from "../kinematics/ownFreedom.js";
import { resample, type Course } from "../program/course.js";
import type { Shift } from "../plan/plan.js";
import { NO_VIOLATION, fitted, roughMotion } from "./fit.js";
import type { Region } from "./region.js";
import { FitProblem, type Motion, type EvaluatedMotion } from "./fitProblem.js";
import { sparseRows } from "./sparseRows.js";

/** The longest step between coarse rows. Longer ones make each fit quicker, and more of the good fits false. */
const COARSE_STEP = { distanceM: 0.1, turnRad: 0.4 };

/** With more coarse rows than this, too few motions could be tried to find one. */
const MAX_ROWS = 1000;

/** A motion is first fitted on the coarse rows. On all rows it is then pulled towards an ample margin, and must keep the least. */
const MARGINS = {
  coarse: { marginRad: 0.05, speedShare: 0.7, stepRad: 0.7 },
  ample: { marginRad: 0.15, speedShare: 0.5, stepRad: 0.3 },
  least: { marginRad: 0.01, speedShare: 0.9, stepRad: 0.5 },
};

/** On the coarse rows, a fit goes on while it may still get below `hopeful`. One below `promising` is tried on all rows. */
const VIOLATIONS = { hopeful: 3e-4, promising: 1e-4 };

/** After the `first` motions, this `share` is derived from one of the best `parents`, up to `away` of the region from it. */
const BREEDING = { first: 30, share: 0.5, parents: 12, away: 0.3 };

/** This share of the other motions starts at a place that is known to be good. */
const HINTED_SHARE = 0.5;

/** Motions whose places are nearer than this count as the same. */
const SAME_PLACE_M = 0.05;

/** Evaluating one posture takes as long as this many iterations of the batched inverse kinematics. */
const ITERATIONS_PER_EVALUATION = 20;

export interface Unbroken extends Motion {
  /** Its violation of the ample margins. It is 0 for a motion that keeps them. */
  tightness: number;
}

export class FitSearch {
  readonly #problems: Record<keyof typeof MARGINS, FitProblem>;
  /** For each row, where it lies among the coarse ones. */
  readonly #coarseRows: number[] = [];
  /** The best motions that are distinct, the best first. */
  #parents: EvaluatedMotion[] = [];
  readonly #refined: EvaluatedMotion[] = [];
  #tries = 0;

  /** The courses should have only their sparse rows. There is no search for a path that is too long. */
  static of(courses: Course[], arm: WithFreedoms, region: Region, checkpoint: () => void): FitSearch | undefined {
    const kept = courses.map((course) => sparseRows(course, COARSE_STEP));
    return kept.flat().length > MAX_ROWS ? undefined : new FitSearch(courses, kept, arm, region, checkpoint);
  }

  private constructor(
    courses: Course[],
    kept: number[][],
    { kinematics, freedomAt }: WithFreedoms,
    private readonly region: Region,
    private readonly checkpoint: () => void,
  ) {
    const space = new JointSpace(kinematics.chain, kinematics.tolerance);
    const coarse = courses.map((course, index) => resample(course, kept[index]));
    this.#problems = {
      coarse: new FitProblem(coarse, kinematics, space, region, MARGINS.coarse, freedomAt),
      ample: new FitProblem(courses, kinematics, space, region, MARGINS.ample, freedomAt),
      least: new FitProblem(courses, kinematics, space, region, MARGINS.least, freedomAt),
    };
    let coarseRow = 0;
    for (const rows of kept) {
      for (const [index, from] of rows.entries()) {
        const count = (rows.at(index + 1) ?? from + 1) - from;
        for (let step = 0; step < count; step++) this.#coarseRows.push(coarseRow + step / count);
        coarseRow++;
      }
    }
  }

  /** The work done so far, in iterations of the kernel. */
  get iterations(): number {
    return (
      ITERATIONS_PER_EVALUATION * Object.values(this.#problems).reduce((sum, { evaluations }) => sum + evaluations, 0)
    );
  }

  /** Tries one more motion, perhaps at `hint`. Returns it if it is new and unbroken. Nothing here looks at collisions. */
  next(random: Random, hint: Shift): Unbroken | undefined {
    const { region, checkpoint } = this;
    const { coarse, ample, least } = this.#problems;
    const breeds = this.#tries++ >= BREEDING.first && random() < BREEDING.share;
    const parent = breeds ? this.#parents.at(Math.floor(this.#parents.length * random() ** 2)) : undefined;
    const anyPlace = random() < HINTED_SHARE ? hint : region.anywhere(random);
    const shift = parent ? region.near(parent.shift, BREEDING.away, random) : anyPlace;
    const motion = fitted(coarse, roughMotion(coarse, shift, random, parent), VIOLATIONS.hopeful, checkpoint);
    const isKnown = (other: EvaluatedMotion): boolean =>
      this.#isSame(motion, other) && other.violation < 2 * motion.violation + NO_VIOLATION;
    if (this.#refined.some(isKnown)) return undefined;
    if (!(motion.violation < VIOLATIONS.promising)) return this.#keep(motion);
    this.#refined.push(motion);
    const withAmpleMargin = fitted(ample, this.#onAllRows(motion), Infinity, checkpoint);
    const final = fitted(least, withAmpleMargin, NO_VIOLATION, checkpoint);
    this.#keep({ ...motion, violation: Math.max(motion.violation, (final.violation * coarse.rows) / least.rows) });
    return final.violation < 2 * NO_VIOLATION ? { ...final, tightness: withAmpleMargin.violation } : undefined;
  }

  /** Adds a motion to the parents, if it is among the best and no better one stands at its place. */
  #keep(motion: EvaluatedMotion): undefined {
    if (this.#parents.some((other) => this.#isSame(motion, other) && other.violation <= motion.violation)) return;
    const others = this.#parents.filter((other) => !this.#isSame(motion, other));
    this.#parents = [...others, motion].sort((a, b) => a.violation - b.violation).slice(0, BREEDING.parents);
  }

  #isSame(a: Motion, b: Motion): boolean {
    return this.region.apartM(a.shift, b.shift) < SAME_PLACE_M;
  }

  /** Interpolates a motion between its coarse rows. */
  #onAllRows({ shift, postures: coarse }: Motion): Motion {
    const { dof } = this.#problems.coarse.kinematics;
    const postures = new Float64Array(this.#coarseRows.length * dof).map((_, at) => {
      const row = this.#coarseRows[Math.floor(at / dof)];
      const [before, after] = [Math.floor(row), Math.ceil(row)].map((whole) => coarse[whole * dof + (at % dof)]);
      return before + (row % 1) * (after - before);
    });
    return { shift, postures };
  }
}
