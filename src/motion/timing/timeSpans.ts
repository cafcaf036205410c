// Times the spans of one track, such as the strokes and rapids of a print. A second thread may help with a long track.
//
// The helper has no collision checkers, which would take about as long to build as it then works. So each span of a long
// track is first timed without regard to obstacles, on whichever thread takes it. This thread then checks the spans in their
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

/** A track with this many spans counts as long. A shorter one would be finished before a second thread could start. */
export const MANY_SPANS = 2000;

/** Starts a thread that helps with the work, or gives nothing if there is no core to spare. */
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
  const spanCheckpoint: Checkpoint = (stage, share) =>
    checkpoint(stage, (shareDone = Math.max(shareDone, (all.length + share) / spans.length)));
  const withObstacles = { kinematics, checkers, checkpoint: spanCheckpoint };
  const withoutObstacles = { kinematics, checkers: undefined, checkpoint: spanCheckpoint };

  const isLong = spans.length >= MANY_SPANS;
  const { dynamics, ...plainLimits } = limits;
  const { chain, tolerance } = kinematics;
  const work = { track, spans, chain, tolerance, limits: plainLimits, bodies: dynamics?.bodies };
  const helper = isLong ? await startHelper?.(work) : undefined;
  let helperResults: HelpedSpans | undefined;
  try {
    for (const { firstRow, lastRow } of spans) {
      spanCheckpoint("timing", 0);
      if (helper && !helperResults && !helper.claimNext())
        helperResults = await helper.results(() => spanCheckpoint("timing", 0));
      const rows = sliceTrack(track, firstRow, lastRow);
      let timed =
        (helperResults && helpedSpan(helperResults, all.length, rows)) ??
        timeTrack(rows, isLong ? withoutObstacles : withObstacles, limits);
      if (isLong && checkers && ("failed" in timed || collides(rows, timed, checkers, spanCheckpoint))) {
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
