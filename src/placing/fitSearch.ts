// Seeks places that have an unbroken motion, by fitting many rough motions and breeding from the best.
import type { Random } from "../base/random.js";
import { JointSpace } from "../kinematics/jointSpace.js";
import type { Kinematics } from "../kinematics/kinematics.js";
import { resample, type Course } from "../program/course.js";
import type { Shift } from "../plan/plan.js";
import { NO_MISS, fitted, roughMotion } from "./fit.js";
import type { Region } from "./region.js";
import { Strain, type Motion, type Weighed } from "./strain.js";
import { thinnedRows } from "./thinning.js";

const COARSE_STEP = { distanceM: 0.1, turnRad: 0.4 };

/** With more coarse rows than this, too few motions could be tried to find one. */
const MAX_ROWS = 1000;

/** Motions are sought on the coarse rows. A good one gets as much room on all rows as it can, and must have a little. */
const LEEWAYS = {
  coarse: { marginRad: 0.05, speedShare: 0.7, stepRad: 0.7 },
  roomy: { marginRad: 0.15, speedShare: 0.5, stepRad: 0.3 },
  tight: { marginRad: 0.01, speedShare: 0.9, stepRad: 0.5 },
};

/** Misses on the coarse rows: one that is worth descending to, and one that is worth trying on all rows. */
const MISSES = { hopeful: 3e-4, promising: 1e-4 };

/** After the `first` motions, this `share` takes after one of the best `parents`, up to so much of the region `away`. */
const BREEDING = { first: 30, share: 0.5, parents: 12, away: 0.3 };

/** This share of the other motions starts at a place that is known to be good. */
const HINTED_SHARE = 0.5;

/** Motions whose places are nearer than this are taken for one. */
const SAME_PLACE_M = 0.05;

/** What weighing a posture costs, in iterations of the kernel. */
const EFFORT_PER_EVALUATION = 20;

export interface Unbroken extends Motion {
  /** How far it is from leaving ample room: 0 or more. */
  tightness: number;
}

export class FitSearch {
  readonly #strains: Record<keyof typeof LEEWAYS, Strain>;
  /** For each row, where it lies among the coarse ones. */
  readonly #coarseRows: number[] = [];
  /** The best motions that are distinct, the best first. */
  #parents: Weighed[] = [];
  readonly #refined: Weighed[] = [];
  #tries = 0;

  /** For courses that are thinned already. There is none for a path that is too long. */
  static of(courses: Course[], kinematics: Kinematics, region: Region, checkpoint: () => void): FitSearch | undefined {
    const kept = courses.map((course) => thinnedRows(course, COARSE_STEP));
    return kept.flat().length > MAX_ROWS ? undefined : new FitSearch(courses, kept, kinematics, region, checkpoint);
  }

  private constructor(
    courses: Course[],
    kept: number[][],
    kinematics: Kinematics,
    private readonly region: Region,
    private readonly checkpoint: () => void,
  ) {
    const space = new JointSpace(kinematics.chain, kinematics.tolerance);
    const coarse = courses.map((course, index) => resample(course, kept[index]));
    this.#strains = {
      coarse: new Strain(coarse, kinematics, space, region, LEEWAYS.coarse),
      roomy: new Strain(courses, kinematics, space, region, LEEWAYS.roomy),
      tight: new Strain(courses, kinematics, space, region, LEEWAYS.tight),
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
  get effort(): number {
    return EFFORT_PER_EVALUATION * Object.values(this.#strains).reduce((sum, { evaluations }) => sum + evaluations, 0);
  }

  /** Tries one more motion, perhaps at `hint`. Returns it if it is new and unbroken. Nothing here looks at collisions. */
  next(random: Random, hint: Shift): Unbroken | undefined {
    const { region, checkpoint } = this;
    const { coarse, roomy, tight } = this.#strains;
    const breeds = this.#tries++ >= BREEDING.first && random() < BREEDING.share;
    const parent = breeds ? this.#parents.at(Math.floor(this.#parents.length * random() ** 2)) : undefined;
    const anyPlace = random() < HINTED_SHARE ? hint : region.anywhere(random);
    const shift = parent ? region.near(parent.shift, BREEDING.away, random) : anyPlace;
    const motion = fitted(coarse, roughMotion(coarse, shift, random, parent), MISSES.hopeful, checkpoint);
    const isKnown = (other: Weighed): boolean => this.#isSame(motion, other) && other.miss < 2 * motion.miss + NO_MISS;
    if (this.#refined.some(isKnown)) return undefined;
    if (!(motion.miss < MISSES.promising)) return this.#keep(motion);
    this.#refined.push(motion);
    const eased = fitted(roomy, this.#onAllRows(motion), Infinity, checkpoint);
    const final = fitted(tight, eased, NO_MISS, checkpoint);
    this.#keep({ ...motion, miss: Math.max(motion.miss, (final.miss * coarse.rows) / tight.rows) });
    return final.miss < 2 * NO_MISS ? { ...final, tightness: eased.miss } : undefined;
  }

  #keep(motion: Weighed): undefined {
    if (this.#parents.some((other) => this.#isSame(motion, other) && other.miss <= motion.miss)) return;
    const others = this.#parents.filter((other) => !this.#isSame(motion, other));
    this.#parents = [...others, motion].sort((a, b) => a.miss - b.miss).slice(0, BREEDING.parents);
  }

  #isSame(a: Motion, b: Motion): boolean {
    return this.region.apartM(a.shift, b.shift) < SAME_PLACE_M;
  }

  #onAllRows({ shift, postures: coarse }: Motion): Motion {
    const { dof } = this.#strains.coarse.kinematics;
    const postures = new Float64Array(this.#coarseRows.length * dof).map((_, at) => {
      const row = this.#coarseRows[Math.floor(at / dof)];
      const [before, after] = [Math.floor(row), Math.ceil(row)].map((whole) => coarse[whole * dof + (at % dof)]);
      return before + (row % 1) * (after - before);
    });
    return { shift, postures };
  }
}
