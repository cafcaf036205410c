// Decides what to leave out where a transition or a timing has failed, although each end by itself seemed to have room.
import type { IkLinkError } from "../../base/errors.js";
import { IDENTITY } from "../../base/pose.js";
import type { SkippedStretch } from "../../plan/plan.js";
import type { Omissions } from "../../plan/skipped/omissions.js";
import { toCourses } from "../../program/courses.js";
import type { Failure } from "../failures.js";

/** The most failures that are answered. Each has cost a whole run of attempts, so more would delay a refusal by minutes. */
const MAX_FAILURES = 12;

/** A gap is widened by this many waypoints, one after the other. After that, the rest of the stroke is left out. */
const WIDENINGS = [1, 2, 4];

const NO_ROUTE = { cause: { kind: "approach" }, message: "no free motion leads there or away" } as const;
const NO_TIMING = { cause: { kind: "no-motion" }, message: "no safe timed motion was found" } as const;

/** Waypoints that remain, and that the tool follows in one go. */
type Piece = readonly [first: number, last: number];

export class FailedMotions {
  stretches: SkippedStretch[] = [];
  #failures = 0;
  /** For each new end that a widening has made, how many widenings led to it. */
  readonly #widened = new Map<number, number>();
  /** The last piece that was left out because no route led to it, and the waypoint from which that route began. */
  #guess?: { from: number; stretch: SkippedStretch };

  /** Adds to `stretches`, and returns false if leaving out more would not help. */
  learn(error: IkLinkError, failures: readonly Failure[], omissions: Omissions): boolean {
    if (++this.#failures > MAX_FAILURES) return false;
    const last = failures.at(-1);
    if (error.code === "NO_SAFE_MOTION" && last?.kind === "no-timing") {
      // Only an end that skipping has made is known to be at the edge of what the arm can do.
      const piece = piecesOf(omissions).find(([, end]) => end >= last.waypoint);
      const side = piece && last.waypoint - piece[0] < piece[1] - last.waypoint ? 0 : 1;
      return piece !== undefined && this.#widen(piece, side, omissions, NO_TIMING);
    }
    if (error.code !== "NO_TRANSITION") return false;
    // The error explains one of the failures. The others may be of a tool that got its plan in the end.
    const failed = failures.filter((failure) => failure.kind === "no-transition");
    const isNamed = ({ waypoint }: (typeof failed)[number]): boolean =>
      error.places.some((place) => place.waypoint === Math.round(waypoint));
    const failure = failed.find(isNamed) ?? failed.at(-1);
    if (!failure) return false;

    const at = Math.round(failure.waypoint);
    const pieces = piecesOf(omissions);
    const index = pieces.findIndex(([, end]) => end >= at);
    if (index < 0) return false;
    const piece = pieces[index];
    if (failure.transition === "lead-out") return this.#widen(piece, 1, omissions) || this.#leaveOut(piece);
    if (at > piece[0]) return this.#leaveOut([at, at]);
    const before = index > 0 ? pieces[index - 1] : undefined;

    // If the arm gets to no other place from there either, the fault lay where it came from.
    const guess = this.#guess;
    if (before && guess?.from === before[1]) {
      this.stretches = this.stretches.filter((stretch) => stretch !== guess.stretch);
      this.#guess = undefined;
      return this.#leaveOut(before);
    }
    const widened = [before && this.#widen(before, 1, omissions), this.#widen(piece, 0, omissions)];
    if (widened.includes(true)) return true;
    // Either end may be at fault. The later one is taken first, and the next round tells whether that was right.
    this.#leaveOut(piece);
    this.#guess = before && { from: before[1], stretch: this.stretches[this.stretches.length - 1] };
    return true;
  }

  /** Moves the start (side 0) or the end (side 1) of a piece inwards, if a gap lies there and may still be widened. */
  #widen(piece: Piece, side: 0 | 1, omissions: Omissions, reason: Reason = NO_ROUTE): boolean {
    const end = piece[side];
    const times = this.#widened.get(end) ?? 0;
    if (!omissions.hasStep(end + side) || times === WIDENINGS.length) return false;
    const count = Math.min(WIDENINGS[times], piece[1] - piece[0] + 1);
    this.#widened.set(side === 0 ? end + count : end - count, times + 1);
    return this.#leaveOut(side === 0 ? [end, end + count - 1] : [end - count + 1, end], reason);
  }

  #leaveOut([firstWaypoint, lastWaypoint]: Piece, reason: Reason = NO_ROUTE): true {
    this.stretches.push({ firstWaypoint, lastWaypoint, ...reason });
    return true;
  }
}

type Reason = Pick<SkippedStretch, "cause" | "message">;

function piecesOf(omissions: Omissions): Piece[] {
  const { settings } = omissions;
  const courses = toCourses(omissions.reducedPath(), { ...settings, baseFromPath: IDENTITY });
  return courses.map(({ waypoints }) => [waypoints[0], waypoints[waypoints.length - 1]]);
}
