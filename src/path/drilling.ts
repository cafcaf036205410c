// The moves of a drilling cycle along one hole's axis. G-code and APT each describe their cycles as a `Hole`.

/** One hole. Its heights count upwards along its axis, from whatever origin the `Drill` uses. */
export interface Hole {
  /** The tool comes down to here at rapid speed, and feeds from here on. */
  feedStartM: number;
  bottomM: number;
  /** Absent if the hole is drilled in one feed. */
  pecks?: Pecks;
  /** How long the tool rests at the bottom. */
  dwellS: number;
  /** A boring cycle feeds back out, up to here. */
  feedOutM?: number;
  /** Where the tool ends. */
  endM: number;
}

/** Drilling in steps, with the tool drawn back between them to break or clear the chips. */
export interface Pecks {
  /** The height at which the first peck ends. */
  firstBottomM: number;
  /** The depth of each peck after the first. */
  depthM: number;
  /** The tool rises to `feedStartM` after each peck, which clears the chips out of the hole. */
  leavesHole: boolean;
  /** The height from which the tool feeds again, given the height that it has drilled down to. */
  resumeM(reachedM: number): number;
}

/** What a reader does for each step of a cycle. */
export interface Drill {
  rapidTo(heightM: number): void;
  feedTo(heightM: number): void;
  dwell(seconds: number): void;
  /** The last rapid, out of the finished hole. */
  retractTo(heightM: number): void;
}

/** A peck that would end this near the bottom is the last one, so that rounding adds no empty peck. */
const SAME_DEPTH_M = 1e-9;

/** Drills a hole with a tool that stands on its axis. */
export function drillHole(hole: Hole, drill: Drill): void {
  const { feedStartM, bottomM, pecks } = hole;
  drill.rapidTo(feedStartM);
  if (pecks) {
    for (let reachedM = pecks.firstBottomM; reachedM > bottomM + SAME_DEPTH_M; reachedM -= pecks.depthM) {
      drill.feedTo(reachedM);
      if (pecks.leavesHole) drill.rapidTo(feedStartM);
      drill.rapidTo(pecks.resumeM(reachedM));
    }
  }
  drill.feedTo(bottomM);
  drill.dwell(hole.dwellS);
  if (hole.feedOutM !== undefined) drill.feedTo(hole.feedOutM);
  drill.retractTo(hole.endM);
}
