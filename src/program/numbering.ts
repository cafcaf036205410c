// The one place that knows how waypoints are numbered when a closed stroke is begun midway.

/**
 * Waypoints count from 0, as in the input, and a fraction lies inside a step. A course that begins midway round a closed
 * stroke counts on past the stroke's end, so that its numbers still rise.
 */
export class Numbering {
  /** What going once round adds to a course's numbers. */
  readonly lap: number;
  readonly #seam: number;

  /** `loop` gives the closed stroke, where the path may start anywhere. */
  constructor(
    private readonly waypointCount: number,
    loop?: readonly [firstWaypoint: number, lastWaypoint: number],
  ) {
    this.#seam = loop ? loop[1] : Infinity;
    this.lap = loop ? loop[1] - loop[0] : 0;
  }

  /** The input's own number for a course's. */
  inInput(waypoint: number): number {
    return waypoint > this.#seam ? waypoint - this.lap : waypoint;
  }

  /** The number for the end of a segment, where past the seam i stands for i - (n - 1) on a path of n waypoints. */
  inPlan(waypoint: number): number {
    return waypoint > this.#seam ? this.inInput(waypoint) + this.waypointCount - 1 : waypoint;
  }

  /** The course's numbers for stretches of the input, on either side of the seam. */
  inCourse(stretches: readonly (readonly [number, number])[]): (readonly [number, number])[] {
    const { lap } = this;
    return lap === 0 ? [...stretches] : [...stretches, ...stretches.map(([a, b]) => [a + lap, b + lap] as const)];
  }
}
