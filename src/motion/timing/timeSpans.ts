// Times the spans of one track, such as the strokes and rapids of a print. A second thread may help with a long job.
//
// The helper has no collision checkers, which would take about as long to build as it then works. So each span of a long
// job is first timed without regard to obstacles, on whichever thread takes it. This thread then checks the spans in their
// order, and times again the rare one that collides. The result is therefore the same with a helper and without.
import { intervalAt } from "../../base/intervals.js";
import type { Checkpoint } from "../../base/progress.js";
import type { Checkers } from "../../collision/checker.js";
import { checkersOn } from "../../tracking/checkersOn.js";
import { sliceTrack, type Track } from "../../tracking/problem.js";
import { reusedQuintic } from "../spline.js";
import { contactOnQuintic } from "../splineContact.js";
import type { MotionLimits } from "../trajectory.js";
import { timeTrack, type TimedTrack, type TimingFailure } from "./timeTrack.js";
import { helpedSpan, type HelpedSpans, type Span, type TimingHelper, type TimingWork } from "./timingHelper.js";
import type { TimingWorkspace } from "./workspace.js";

/** A job with this many spans counts as long. Fewer are timed before a second thread has started. */
export const MANY_SPANS = 2000;

/** It gives no helper if there is no core to spare. */
export type StartTimingHelper = (work: TimingWork) => Promise<TimingHelper | undefined>;

const quinticFor = reusedQuintic();

/** Gives what `timeTrack` does for each span, or else the first failure. */
export async function timeSpans(
  track: Track,
  spans: readonly Span[],
  { kinematics, checkers, checkpoint }: TimingWorkspace,
  limits: MotionLimits,
  startHelper?: StartTimingHelper,
): Promise<TimedTrack[] | TimingFailure> {
  const all: TimedTrack[] = [];
  // A span that is timed again must not make the progress fall back.
  let shareDone = 0;
  const ofSpan: Checkpoint = (stage, share) =>
    checkpoint(stage, (shareDone = Math.max(shareDone, (all.length + share) / spans.length)));
  const withObstacles = { kinematics, checkers, checkpoint: ofSpan };
  const withoutObstacles = { kinematics, checkers: undefined, checkpoint: ofSpan };

  const isLong = spans.length >= MANY_SPANS;
  const { dynamics, ...plainLimits } = limits;
  const { chain, tolerance } = kinematics;
  const work = { track, spans, chain, tolerance, limits: plainLimits, bodies: dynamics?.bodies };
  const helper = isLong ? await startHelper?.(work) : undefined;
  let ofHelper: HelpedSpans | undefined;
  try {
    for (const { firstRow, lastRow } of spans) {
      ofSpan("timing", 0);
      if (helper && !ofHelper && !helper.claimNext()) ofHelper = await helper.results(() => ofSpan("timing", 0));
      const rows = sliceTrack(track, firstRow, lastRow);
      let timed =
        (ofHelper && helpedSpan(ofHelper, all.length, rows)) ??
        timeTrack(rows, isLong ? withoutObstacles : withObstacles, limits);
      if (isLong && checkers && ("failed" in timed || collides(rows, timed, checkers, ofSpan))) {
        timed = timeTrack(rows, withObstacles, limits);
      }
      if ("failed" in timed) return timed;
      all.push(timed);
    }
  } finally {
    helper?.stop();
  }
  return all;
}

/** Each interval of the trajectory is checked by the rules of the rows that the tool passes meanwhile. */
function collides(
  rows: Track,
  { trajectory, rowTimesS }: TimedTrack,
  checkers: Checkers,
  checkpoint: Checkpoint,
): boolean {
  const { times, positions } = trajectory;
  const quintic = quinticFor(positions[0].length);
  for (let point = 0; point < times.length - 1; point++) {
    if (point % 64 === 63) checkpoint("timing", 0);
    const firstRow = intervalAt(rowTimesS, times[point]);
    const { working } = checkersOn(checkers, rows, firstRow, intervalAt(rowTimesS, times[point + 1]) + 1);
    if (contactOnQuintic(quintic.load(trajectory, point), working)) return true;
  }
  return false;
}
