import type { Failure } from "../failures.js";
import type { TrackedCourse } from "./trackedCourse.js";

/** What the planner needs of a search method, once that has found a first motion along the whole path. */
export interface Search {
  /** The reconfigurations of that first motion. */
  readonly firstCount: number;
  /**
   * The postures for the next attempt at a plan. `failures` are those of the attempts before it in the same round.
   * There is no result if the search finds no postures that avoid them.
   */
  choosePostures(round: number, failures: readonly Failure[]): readonly TrackedCourse[] | undefined;
}
