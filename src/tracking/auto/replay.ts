import type { Kernel } from "../../kinematics/kernel.js";
import type { Course } from "../../program/course.js";
import type { Track } from "../problem.js";
import { TrackBuilder } from "../trackBuilder.js";
import type { Descent, Entry } from "./front.js";
import type { Leaps } from "./leaps.js";

interface Replayed {
  track: Track;
  /** The course's row for each of the track's. */
  rows: number[];
  /** For each of the track's rows, 1 if it was leapt over. */
  leapt: number[];
}

/** Follows a posture's lineage back to the first row, and has the kernel retrace each segment. */
export function replay(kernel: Kernel, course: Course, leaps: Leaps, last: Descent): Replayed[] {
  const tracks: Replayed[] = [];
  for (let end: Descent | undefined = last; end;) {
    let { lineage, index }: Descent = end;
    const blocks: { toRow: number; heading: number; throttle: number }[] = [];
    for (; lineage.before && lineage.parents[index] >= 0; index = lineage.parents[index], lineage = lineage.before) {
      blocks.push({ toRow: lineage.row, heading: lineage.pushSeeds[index], throttle: lineage.pushStrengths[index] });
    }
    const entry: Entry = (lineage.entries ?? [])[~lineage.parents[index]];
    const posture = entry.posture.slice();
    const builder = new TrackBuilder(course, kernel.space, lineage.row, posture);
    const leapt = [0];
    let row = lineage.row;
    for (const { toRow, heading, throttle } of blocks.reverse()) {
      const via = leaps.rowsOf(row, toRow);
      builder.append(kernel.trace(posture, course, via, heading, throttle));
      for (let at = leapt.length; at < builder.rows.length; at++)
        leapt.push(Number(Number.isInteger(builder.rows[at]) && !via.includes(builder.rows[at])));
      row = toRow;
    }
    tracks.push({ track: builder.build(), rows: builder.rows, leapt });
    end = entry.from;
  }
  return tracks.reverse();
}

/** The rows, in order, on which the segments after the first begin. */
export function breakRowsOf(last: Descent): number[] {
  const rows: number[] = [];
  for (let { lineage, index } = last; ;) {
    while (lineage.before && lineage.parents[index] >= 0) [index, lineage] = [lineage.parents[index], lineage.before];
    const from = lineage.entries?.[~lineage.parents[index]].from;
    if (!from) return rows.reverse();
    rows.push(lineage.row);
    ({ lineage, index } = from);
  }
}
