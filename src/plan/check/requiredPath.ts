// The required path is what the path asks of the tool: its poses in the base frame, in the order in which a plan must visit them.
import { intervalAt } from "../../base/intervals.js";
import { POSE_SIZE } from "../../base/pose.js";
import { roundCorners } from "../../program/corners.js";
import { sliceCourse, type Course } from "../../program/course.js";
import { densify } from "../../program/densify.js";
import type { Program } from "../../program/program.js";
import { sectionsOf } from "../../program/rapids.js";
import { backwards, isClosed, onceRoundFrom } from "../../program/visits.js";
import type { Subject } from "./subject.js";

/** How the tool gets from one row of the required path to the next. */
export const Step = { FEED: 0, RAPID: 1, FREE: 2 } as const;

/** Waypoint numbers that differ by no more than this are the same but for rounding. */
export const SAME_WAYPOINT = 1e-9;

/** The first and the last waypoint of a closed stroke. */
type Loop = readonly [first: number, last: number];

/** Its rows are the path's waypoints and, in a long step or a rounded corner, further poses between them. */
export class RequiredPath {
  readonly rows: number;
  /** Packed poses, one for each row. */
  readonly poses: Float64Array;
  /** The `Step` by which the tool comes to each row. */
  readonly steps: Uint8Array;
  /** How long the path asks that step to take, before the speed scale. */
  readonly stepsS: Float64Array;
  /** How long the tool must rest on each row, before the speed scale. */
  readonly restsS: Float64Array;
  /**
   * Each row's waypoint number, changed so that it rises from row to row. Past the end of a closed stroke that was begun
   * midway, the numbers count on. On a required path that runs backwards, they are negated.
   */
  readonly #keys: Float64Array;
  readonly #sign: number;

  /** `loop` is given if the required path begins midway round a closed stroke. */
  constructor(
    courses: readonly Course[],
    private readonly waypointCount: number,
    readonly isReversed: boolean,
    private readonly loop?: Loop,
  ) {
    const most = courses.reduce((sum, { timesS }) => sum + timesS.length, 0);
    const keys = new Float64Array(most);
    this.poses = new Float64Array(most * POSE_SIZE);
    this.steps = new Uint8Array(most);
    this.stepsS = new Float64Array(most);
    this.restsS = new Float64Array(most);
    this.#sign = isReversed ? -1 : 1;
    let row = 0;
    for (const { poses, waypoints, timesS, rapids } of courses) {
      for (let own = 0; own < timesS.length; own++) {
        const durationS = own > 0 ? timesS[own] - timesS[own - 1] : 0;
        // A course repeats a waypoint for a dwell.
        if (own > 0 && waypoints[own] === waypoints[own - 1]) {
          this.restsS[row - 1] += durationS;
          continue;
        }
        for (let i = 0; i < POSE_SIZE; i++) this.poses[row * POSE_SIZE + i] = poses[own * POSE_SIZE + i];
        this.steps[row] = own === 0 ? Step.FREE : rapids?.[own] ? Step.RAPID : Step.FEED;
        this.stepsS[row] = durationS;
        keys[row++] = this.#sign * waypoints[own];
      }
    }
    this.rows = row;
    this.#keys = keys.subarray(0, row);
  }

  /** Whether it departs from the path's own order. */
  get isReordered(): boolean {
    return this.isReversed || this.loop !== undefined;
  }

  /** Whether a row is one of the path's own waypoints. */
  isWaypoint(row: number): boolean {
    return Number.isInteger(this.#keys[row]);
  }

  /** The input's number for a row. A fraction of a row gives a fraction of a waypoint. */
  waypointAt(row: number): number {
    const [keys, whole] = [this.#keys, Math.floor(row)];
    const key = row === whole ? keys[row] : keys[whole] + (row - whole) * (keys[whole + 1] - keys[whole]);
    // Adding zero turns -0 into 0.
    const waypoint = this.#sign * key + 0;
    return this.loop && waypoint > this.loop[1] ? waypoint - (this.loop[1] - this.loop[0]) : waypoint;
  }

  /**
   * The row for a waypoint as a segment's ends number it, with a fraction where it lies inside a step. There is none
   * for a place that the tool is not meant to visit.
   */
  rowOf(waypoint: number): number | undefined {
    const [keys, lastWaypoint, { loop }] = [this.#keys, this.waypointCount - 1, this];
    const isPastEnd = loop && waypoint > lastWaypoint;
    const key = this.#sign * (isPastEnd ? waypoint - lastWaypoint + (loop[1] - loop[0]) : waypoint);
    const row = intervalAt(keys, key);
    if (Math.abs(key - keys[row]) <= SAME_WAYPOINT) return row;
    if (Math.abs(key - keys[row + 1]) <= SAME_WAYPOINT) return row + 1;
    const isInStep = key > keys[row] && key < keys[row + 1] && this.steps[row + 1] !== Step.FREE;
    return isInStep ? row + (key - keys[row]) / (keys[row + 1] - keys[row]) : undefined;
  }
}

/** The required path in the order that the plan's segments claim. If that order is not allowed, it is reported and there is none. */
export function requiredPathOf(
  { plan, cell: { settings }, path, freedomAt, findings }: Subject,
  program: Program,
): RequiredPath | undefined {
  const { cornerRadiusM } = settings;
  let courses = densify(program.courses.map(({ course }) => course));
  if (cornerRadiusM) courses = courses.map((course) => roundCorners(course, cornerRadiusM));

  const [first, last] = [plan.segments[0].firstWaypoint, plan.segments[plan.segments.length - 1].lastWaypoint];
  const isReversed = last < first;
  if (isReversed && !settings.allowReverse) {
    findings.ofPlan("coverage", "the plan runs the path backwards, which the options do not allow");
    return undefined;
  }

  let loop: Loop | undefined;
  if (settings.startAnywhere && Math.max(first, last) > path.waypoints.length - 1) {
    // The tolerances of single axes turn with the roll that the path gives, so with them the roll must close too.
    const anyRoll = Boolean(path.freeRoll || (settings.freeRoll && !settings.axisTolerance && !freedomAt));
    const stroke = onlyStroke(courses);
    const startRow = stroke?.waypoints.indexOf(Math.min(first, last)) ?? -1;
    const { positionToleranceM, rotationToleranceRad } = settings;
    if (!stroke || startRow < 0 || !isClosed(stroke, positionToleranceM / 10, rotationToleranceRad / 10, anyRoll)) {
      findings.ofPlan("coverage", `the plan goes round from waypoint ${first}, which is not on a closed stroke`);
      return undefined;
    }
    loop = [stroke.waypoints[0], stroke.waypoints[stroke.waypoints.length - 1]];
    courses = [onceRoundFrom(Math.min(first, last), program.strokes[0], stroke).course];
  }
  if (isReversed) courses = backwards(courses.map((course) => ({ course, visits: [] }))).map(({ course }) => course);
  return new RequiredPath(courses, path.waypoints.length, isReversed, loop);
}

/** The stroke of a path that has just one, without the rapids to and from it. */
function onlyStroke(courses: readonly Course[]): Course | undefined {
  const strokes = courses.length === 1 ? sectionsOf(courses[0]).filter(({ rapid }) => !rapid) : [];
  if (strokes.length !== 1) return undefined;
  return { ...sliceCourse(courses[0], strokes[0].firstRow, strokes[0].lastRow), rapids: undefined };
}
