// A path's poses in the frame that carries the base link, for measuring the tool along it.
import { POSE_SIZE, compose, interpolatePose, normalise, readPose, writePose, type Pose } from "../base/pose.js";
import type { ToolPath } from "../path/toolPath.js";
import { distanceM, turnRad } from "../program/course.js";

/** A step is sampled at least this far apart. Closer samples would find thinner obstacles, and take longer near every surface. */
export const SAMPLE_SPACING_M = 0.001;

export class PlacedPath {
  readonly poses: Float64Array;
  readonly #sample = new Float64Array(POSE_SIZE);

  /** No part of the tool is farther than `leverM` from its point. */
  constructor(
    readonly path: ToolPath,
    frameFromPath: Pose,
    private readonly leverM: number,
  ) {
    this.poses = new Float64Array(POSE_SIZE * path.waypoints.length);
    path.waypoints.forEach(({ positionM, orientation }, index) =>
      writePose(this.poses, index, compose(frameFromPath, { positionM, orientation: normalise(orientation) })),
    );
  }

  /** The pose at a waypoint, or with a fraction between two. */
  poseAt(waypoint: number): Pose {
    interpolatePose(this.poses, Math.floor(waypoint), waypoint % 1, this.#sample);
    return readPose(this.#sample, 0);
  }

  /** Whether the tool works on the way to a waypoint. */
  isFeed(waypoint: number): boolean {
    const { travel, rapid } = this.path.waypoints[waypoint];
    return waypoint > 0 && !travel && !rapid;
  }

  /** The places at which the tool works, as pairs of waypoints: each feed move, and each waypoint on which it only rests. */
  *feeds(): Generator<[from: number, to: number]> {
    const { waypoints } = this.path;
    for (const [index, { dwellS }] of waypoints.entries()) {
      if (this.isFeed(index)) yield [index - 1, index];
      else if (dwellS || waypoints.length === 1) yield [index, index];
    }
  }

  /**
   * Visits places along some steps, each from a waypoint to the next or to itself. `visit` returns how far the tool may
   * move from there before the next visit, so that stretches far from anything cost next to nothing. `share` is the part
   * of a step that lies between two samples at their closest.
   */
  walk(steps: Iterable<readonly [number, number]>, visit: (waypoint: number, share: number) => number): void {
    let [lastWaypoint, aheadM] = [-1, 0];
    for (const [from, to] of steps) {
      const lengthM = distanceM(this.poses, from, to) + this.leverM * turnRad(this.poses, from, to);
      const share = Math.min(1, SAMPLE_SPACING_M / lengthM);
      let atM = from === lastWaypoint ? aheadM : 0;
      while (atM < lengthM) atM += Math.max(SAMPLE_SPACING_M, visit(from + atM / lengthM, share));
      // The step's end is visited too, unless the last visit has proved it clear.
      aheadM = atM - lengthM;
      if (aheadM < SAMPLE_SPACING_M) aheadM = Math.max(SAMPLE_SPACING_M, visit(to, share));
      lastWaypoint = to;
    }
  }
}
