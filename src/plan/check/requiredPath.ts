// The required path is what the path asks of the tool: its poses in the base frame, in the order in which a plan must visit them.
import { intervalAt } from "../../base/intervals.js";
import { POSE_SIZE, interpolatePose } from "../../base/pose.js";
import { mayRunBackwards } from "../../path/toolPath.js";
import { roundCorners } from "../../program/corners.js";
import { sliceCourse, type Course } from "../../program/course.js";
import { densify } from "../../program/densify.js";
import type { Program } from "../../program/program.js";
import { sectionsOf } from "../../program/rapids.js";
import {
  backwards,
  inPathOrder,
  inputWaypoint,
  isClosed,
  isReordered,
  loopOf,
  onceRoundFrom,
  type VisitedCourse,
} from "../../program/visits.js";
import { reordering } from "../order.js";
import { claimedOrderOf } from "./claimedOrder.js";
import type { Subject } from "./subject.js";

/** How the tool gets from one row of the required path to the next. */
export const Step = { FEED: 0, RAPID: 1, FREE: 2 } as const;

/** Waypoint numbers that differ by no more than this are the same but for rounding. */
export const SAME_WAYPOINT = 1e-9;

/** The rows of one course. */
interface Span {
  visited: VisitedCourse;
  firstRow: number;
  /**
   * Each row's waypoint number, changed so that it rises from row to row. Past the end of a closed stroke that was begun
   * midway, the numbers count on. On a course that runs backwards, they are multiplied by a `sign` of -1.
   */
  keys: Float64Array;
  sign: number;
}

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
  /** The `keys` of all spans. */
  readonly #keys: Float64Array;
  /** For each row, the index of its span. */
  readonly #spanOfRow: Int32Array;
  readonly #spans: Span[] = [];
  /** The spans in the path's order, and the lowest waypoint of each. */
  readonly #inPathOrder: Span[];
  readonly #lowestWaypoints: number[];

  /** `order` has the courses of `program`, in the order and the direction in which they must be done. */
  constructor(
    readonly program: Program,
    order: readonly VisitedCourse[],
    private readonly waypointCount: number,
  ) {
    const most = order.reduce((sum, { course }) => sum + course.timesS.length, 0);
    const keys = (this.#keys = new Float64Array(most));
    this.#spanOfRow = new Int32Array(most);
    this.poses = new Float64Array(most * POSE_SIZE);
    this.steps = new Uint8Array(most);
    this.stepsS = new Float64Array(most);
    this.restsS = new Float64Array(most);
    let row = 0;
    for (const visited of order) {
      const { poses, waypoints, timesS, rapids } = visited.course;
      const [firstRow, sign] = [row, waypoints[0] > waypoints[waypoints.length - 1] ? -1 : 1];
      for (let own = 0; own < timesS.length; own++) {
        const durationS = own > 0 ? timesS[own] - timesS[own - 1] : 0;
        // A course repeats a waypoint for a dwell.
        if (own > 0 && waypoints[own] === waypoints[own - 1]) {
          this.restsS[row - 1] += durationS;
          continue;
        }
        this.poses.set(poses.subarray(own * POSE_SIZE, (own + 1) * POSE_SIZE), row * POSE_SIZE);
        this.steps[row] = own === 0 ? Step.FREE : rapids?.[own] ? Step.RAPID : Step.FEED;
        this.stepsS[row] = durationS;
        keys[row++] = sign * waypoints[own];
      }
      this.#spanOfRow.fill(this.#spans.length, firstRow, row);
      this.#spans.push({ visited, firstRow, keys: keys.subarray(firstRow, row), sign });
    }
    this.rows = row;
    const lowestOf = ({ visited, keys: own, sign }: Span): number =>
      loopOf(visited)?.firstWaypoint ?? (sign > 0 ? own[0] : -own[own.length - 1]);
    this.#inPathOrder = this.#spans.toSorted((a, b) => lowestOf(a) - lowestOf(b));
    this.#lowestWaypoints = [...this.#inPathOrder.map(lowestOf), Infinity];
  }

  /** Whether some stroke runs backwards or begins midway. */
  get isReordered(): boolean {
    return this.#spans.some(({ visited }) => visited.visits.some(isReordered));
  }

  /** The course that a row is on. */
  visitedAt(row: number): VisitedCourse {
    return this.#spans[this.#spanOfRow[Math.floor(row)]].visited;
  }

  /** The packed poses of some rows, which may be fractions. The result may be a view of `poses`. */
  posesAt(rows: readonly number[]): Float64Array {
    const first = rows[0];
    if (Number.isInteger(first) && rows.every((row, index) => row === first + index)) {
      return this.poses.subarray(first * POSE_SIZE, (first + rows.length) * POSE_SIZE);
    }
    const poses = new Float64Array(rows.length * POSE_SIZE);
    rows.forEach((row, index) => interpolatePose(this.poses, Math.floor(row), row % 1, poses, index));
    return poses;
  }

  /** Whether a row is one of the path's own waypoints. */
  isWaypoint(row: number): boolean {
    return Number.isInteger(this.#keys[row]);
  }

  /** The input's number for a row. A fraction of a row gives a fraction of a waypoint. */
  waypointAt(row: number): number {
    const keys = this.#keys;
    const whole = Math.floor(row);
    const key = row === whole ? keys[row] : keys[whole] + (row - whole) * (keys[whole + 1] - keys[whole]);
    const { visited, sign } = this.#spans[this.#spanOfRow[whole]];
    // Adding zero turns -0 into 0.
    return inputWaypoint(visited, sign * key + 0);
  }

  /**
   * The row for a waypoint as a segment's ends number it, with a fraction where it lies inside a step. There is none
   * for a place that the tool is not meant to visit.
   */
  rowOf(waypoint: number): number | undefined {
    const pastEnd = waypoint - (this.waypointCount - 1);
    const input = pastEnd > 0 ? pastEnd : waypoint;
    const { visited, firstRow, keys, sign } =
      this.#inPathOrder[intervalAt(this.#lowestWaypoints, input + SAME_WAYPOINT)];
    const loop = loopOf(visited);
    const key = sign * (loop && pastEnd > 0 ? pastEnd + (loop.lastWaypoint - loop.firstWaypoint) : waypoint);
    const own = intervalAt(keys, key);
    if (Math.abs(key - keys[own]) <= SAME_WAYPOINT) return firstRow + own;
    if (Math.abs(key - keys[own + 1]) <= SAME_WAYPOINT) return firstRow + own + 1;
    const isInStep = key > keys[own] && key < keys[own + 1];
    return isInStep ? firstRow + own + (key - keys[own]) / (keys[own + 1] - keys[own]) : undefined;
  }
}

/** The required path in the order that the plan's segments claim. If that order is not allowed, it is reported and there is none. */
export function requiredPathOf(subject: Subject, program: Program): RequiredPath | undefined {
  const { plan, path, freedomAt, findings } = subject;
  const { settings } = subject.cell;
  const { cornerRadiusM, positionToleranceM, rotationToleranceRad } = settings;
  const waypointCount = path.waypoints.length;
  const denseCoursesOf = ({ courses }: Program): Course[] =>
    densify(courses.map(({ course }) => course)).map((course) =>
      cornerRadiusM ? roundCorners(course, cornerRadiusM) : course,
    );
  // The tolerances of single axes turn with the roll that the path gives, so with them the roll must close too.
  const anyRoll = Boolean(path.freeRoll || (settings.freeRoll && !settings.axisTolerance && !freedomAt));
  const isClosedStroke = (course: Course): boolean =>
    isClosed(course, positionToleranceM / 10, rotationToleranceRad / 10, anyRoll);

  if (settings.anyOrder && reordering(plan, waypointCount)) {
    const claimed = claimedOrderOf(subject, program, { denseCoursesOf, isClosedStroke });
    return claimed && new RequiredPath(claimed.program, claimed.order, waypointCount);
  }

  const courses = denseCoursesOf(program);
  let order = inPathOrder(program).map((visited, index) => ({ ...visited, course: courses[index] }));
  const [first, last] = [plan.segments[0].firstWaypoint, plan.segments[plan.segments.length - 1].lastWaypoint];
  const isReversed = last < first;
  if (isReversed && !(settings.allowReverse && mayRunBackwards(path))) {
    findings.ofPlan("coverage", "the plan runs the path backwards, which the options do not allow");
    return undefined;
  }
  if (settings.startAnywhere && Math.max(first, last) > waypointCount - 1) {
    const stroke = onlyStroke(courses);
    if (!stroke?.waypoints.includes(Math.min(first, last)) || !isClosedStroke(stroke)) {
      findings.ofPlan("coverage", `the plan goes round from waypoint ${first}, which is not on a closed stroke`);
      return undefined;
    }
    order = [onceRoundFrom(Math.min(first, last), program.strokes[0], stroke)];
  }
  return new RequiredPath(program, isReversed ? backwards(order) : order, waypointCount);
}

/** The stroke of a path that has just one, without the rapids to and from it. */
function onlyStroke(courses: readonly Course[]): Course | undefined {
  const strokes = courses.length === 1 ? sectionsOf(courses[0]).filter(({ rapid }) => !rapid) : [];
  if (strokes.length !== 1) return undefined;
  return { ...sliceCourse(courses[0], strokes[0].firstRow, strokes[0].lastRow), rapids: undefined };
}
