// Which waypoints and steps of a path are left out. The planner and the check both derive the path that remains from this.
import { IDENTITY } from "../../base/pose.js";
import type { Settings } from "../../options/settings.js";
import type { ReducedPath } from "../../path/reducedPath.js";
import { isFreeTravel, type ToolPath, type Waypoint } from "../../path/toolPath.js";
import { toProgram, type Stroke } from "../../program/program.js";
import type { SkippedStretch } from "../plan.js";

/** Where a stretch lies. */
export type Span = Pick<SkippedStretch, "firstWaypoint" | "lastWaypoint" | "between">;

/** Here a step has the number of the waypoint that it leads to. */
export class Omissions {
  /** The strokes of the whole path. */
  readonly strokes: readonly Stroke[];
  /** Whether the whole path may run backwards. */
  readonly mayBeReordered: boolean;
  readonly #waypoints: Uint8Array;
  readonly #steps: Uint8Array;
  readonly #resumeAt: number;

  constructor(
    readonly path: ToolPath,
    readonly settings: Settings,
  ) {
    const program = toProgram(path, { ...settings, baseFromPath: IDENTITY });
    [this.strokes, this.mayBeReordered] = [program.strokes, program.mayBeReordered];
    this.#waypoints = new Uint8Array(path.waypoints.length);
    this.#steps = new Uint8Array(path.waypoints.length + 1);
    this.#resumeAt = settings.resumeAt ?? 0;
  }

  /** A waypoint that is left out takes the steps on both of its sides with it. */
  add({ firstWaypoint, lastWaypoint, between }: Span): void {
    const inset = between ? 1 : 0;
    this.#waypoints.fill(1, firstWaypoint + inset, lastWaypoint + 1 - inset);
    this.#steps.fill(1, firstWaypoint + inset, lastWaypoint + 2 - inset);
  }

  hasWaypoint(waypoint: number): boolean {
    return this.#waypoints[waypoint] === 1;
  }

  /** Whether the path has the tool follow a step, and that step is left out. */
  hasStep(step: number): boolean {
    return this.#steps[step] === 1 && this.#isFollowed(step);
  }

  /** Whether anything is left out from one waypoint to another. */
  hasAnyOf(firstWaypoint: number, lastWaypoint: number): boolean {
    for (let index = firstWaypoint; index <= lastWaypoint; index++) {
      if (this.hasWaypoint(index) || (index > firstWaypoint && this.hasStep(index))) return true;
    }
    return false;
  }

  /** Whether no stroke remains. */
  get hasAll(): boolean {
    return this.strokes.every(
      ({ firstWaypoint, lastWaypoint }) => !this.#waypoints.subarray(firstWaypoint, lastWaypoint + 1).includes(0),
    );
  }

  /** Leaves out each waypoint that has lost all its feed moves, and then each that has lost all its rapids. */
  addStranded(): void {
    const { waypoints } = this.path;
    const strand = (index: number, steps: number[]): void => {
      if (steps.length > 0 && steps.every((step) => this.hasStep(step))) {
        this.add({ firstWaypoint: index, lastWaypoint: index });
      }
    };
    const stepsAt = (index: number): number[] => [index, index + 1].filter((step) => this.#isFollowed(step));
    const feedsAt = (index: number): number[] => stepsAt(index).filter((step) => !waypoints[step].rapid);
    for (const index of waypoints.keys()) strand(index, feedsAt(index));
    // A dwell between two rapids is a stroke of its own, which needs neither of them.
    for (const [index, { dwellS }] of waypoints.entries()) if (!dwellS) strand(index, stepsAt(index));
  }

  /** What is left out, in the path's order. No stretch reaches into a second stroke, or across free travel. */
  stretches(): (Span & Pick<SkippedStretch, "stroke">)[] {
    const names = this.#strokeNames();
    const strokeStarts = new Set(this.strokes.map(({ firstWaypoint }) => firstWaypoint));
    const found: ReturnType<Omissions["stretches"]> = [];
    for (const [index, { rapid }] of this.path.waypoints.entries()) {
      const stroke = names[index];
      const named = stroke === undefined ? {} : { stroke };
      const last = found.at(-1);
      const followsOne = this.hasWaypoint(index - 1);
      if (!this.hasWaypoint(index)) {
        if (followsOne || !this.hasStep(index)) continue;
        found.push({ firstWaypoint: index - 1, lastWaypoint: index, between: true, ...(!rapid && named) });
      } else if (last && followsOne && this.#isFollowed(index) && !(last.stroke && strokeStarts.has(index))) {
        Object.assign(last, { lastWaypoint: index }, named);
      } else found.push({ firstWaypoint: index, lastWaypoint: index, ...named });
    }
    return found;
  }

  /** The length of the feed moves that are left out, and its share of all. Where the tool only turns, steps are counted. */
  amount(): { skippedM: number; skippedShare: number } {
    const { waypoints } = this.path;
    const feeds = [...waypoints.keys()].filter((step) => this.#isFollowed(step) && !waypoints[step].rapid);
    const lengthOf = (steps: number[]): number =>
      steps.reduce((sum, step) => sum + distanceM(waypoints[step - 1], waypoints[step]), 0);
    const skipped = feeds.filter((step) => this.hasStep(step));
    const [skippedM, wholeM] = [lengthOf(skipped), lengthOf(feeds)];
    if (wholeM > 0) return { skippedM, skippedShare: skippedM / wholeM };
    if (feeds.length > 0) return { skippedM, skippedShare: skipped.length / feeds.length };
    const dwells = this.strokes.filter(({ firstWaypoint }) => this.hasWaypoint(firstWaypoint));
    return { skippedM, skippedShare: dwells.length / this.strokes.length };
  }

  /**
   * The path with free travel in place of what is left out. The events stay, so that each process is as the path wants it
   * when the tool is back. Every stroke is given its name, because its number would change.
   */
  reducedPath(): ReducedPath {
    const names = this.#strokeNames();
    const waypoints = this.path.waypoints.map((waypoint, index): Waypoint => ({
      ...waypoint,
      stroke: names[index],
      ...(index > 0 && this.#steps[index] === 1 && { travel: true, rapid: false }),
      ...(this.hasWaypoint(index) && { dwellS: undefined }),
    }));
    return { ...this.path, waypoints, whole: this.path };
  }

  #isFollowed(step: number): boolean {
    return step > this.#resumeAt && step < this.path.waypoints.length && !isFreeTravel(this.path.waypoints[step]);
  }

  #strokeNames(): (string | undefined)[] {
    const names = new Array<string | undefined>(this.path.waypoints.length);
    for (const { name, firstWaypoint, lastWaypoint } of this.strokes) names.fill(name, firstWaypoint, lastWaypoint + 1);
    return names;
  }
}

function distanceM({ positionM: from }: Waypoint, { positionM: to }: Waypoint): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
}
