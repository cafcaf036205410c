// Turns the search's back pointers into tracks, by having the kernel repeat the motions that they record.
import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import type { Track } from "../problem.js";
import { TrackBuilder } from "../trackBuilder.js";
import type { SearchNode, TrackStart } from "./reachableSet.js";
import type { RowSkipping } from "./rowSkipping.js";

export interface Replayed {
  track: Track;
  /** For each row of the track, its row in the course. A sub-step has a fractional one. */
  rows: number[];
  /** For each row of the track, 1 if the search skipped it. Its posture is then only interpolated. */
  skipped: number[];
}

/** One track as the back pointers record it. */
interface RecordedTrack {
  start: TrackStart;
  firstRow: number;
  blocks: { toRow: number; pushSeed: number; pushStrength: number }[];
}

/** The tracks, in order, of the motion that ends in `last`. */
export function replay(kernel: Kernel, course: Course, skipping: RowSkipping, last: SearchNode): Replayed[] {
  return traceBack(last).map(({ start, firstRow, blocks }) => {
    const posture = start.posture.slice();
    const builder = new TrackBuilder(course, kernel.space, firstRow, posture);
    const skipped = [0];
    let fromRow = firstRow;
    for (const { toRow, pushSeed, pushStrength } of blocks) {
      const solved = skipping.rowsToSolve(fromRow, toRow);
      builder.append(kernel.trace(posture, course, solved, pushSeed, pushStrength));
      for (const row of builder.rows.slice(skipped.length))
        skipped.push(Number.isInteger(row) && !solved.includes(row) ? 1 : 0);
      fromRow = toRow;
    }
    return { track: builder.build(), rows: builder.rows, skipped };
  });
}

/** The rows, in order, on which the tracks after the first begin. */
export function breakRowsOf(last: SearchNode): number[] {
  return traceBack(last)
    .slice(1)
    .map(({ firstRow }) => firstRow);
}

function traceBack(last: SearchNode): RecordedTrack[] {
  const tracks: RecordedTrack[] = [];
  for (let end: SearchNode | undefined = last; end;) {
    let { history, index }: SearchNode = end;
    const blocks: RecordedTrack["blocks"] = [];
    while (history.before && history.parents[index] >= 0) {
      blocks.push({
        toRow: history.row,
        pushSeed: history.pushSeeds[index],
        pushStrength: history.pushStrengths[index],
      });
      [index, history] = [history.parents[index], history.before];
    }
    const start: TrackStart = (history.starts ?? [])[~history.parents[index]];
    tracks.push({ start, firstRow: history.row, blocks: blocks.reverse() });
    end = start.from;
  }
  return tracks.reverse();
}
