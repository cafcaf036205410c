// Turns the kernel's record of one posture's motion into a posture for every row of the course.
import type { JointSpace } from "./jointSpace.js";

/** A posture's way along a course, without its start. */
export interface Trace {
  /** The course's row for each entry. It is fractional for a sub-step. */
  rows: number[];
  /** Packed postures, one for each entry. */
  positions: number[];
}

/** What the kernel recorded while it followed some rows. */
export interface Recording {
  /** The posture on the first row. */
  start: readonly number[];
  /** The rows of the course that the kernel was given. */
  via: readonly number[];
  /** Each entry is an index into `via`, which is fractional for a sub-step, and then a posture. */
  entries: Float32Array;
}

/** The rows that `via` skips get postures that are interpolated in time between the recorded ones. */
export function traceOf({ start, via, entries }: Recording, timesS: Float64Array, space: JointSpace): Trace {
  const dof = start.length;
  const trace: Trace = { rows: [], positions: [] };
  const previous = [...start];
  let previousS = timesS[via[0]];
  let nextRow = via[0] + 1;
  for (let at = 0; at < entries.length; at += dof + 1) {
    const postureAt = at + 1;
    // The entry lies on the way from `fromRow` to `toRow`, with the share `remaining` of that way still to go.
    const index = Math.ceil(entries[at]);
    const remaining = index - entries[at];
    const fromRow = via[index - 1];
    const toRow = via[index];
    const timeS = timesS[toRow] - remaining * (timesS[toRow] - timesS[fromRow]);
    for (; nextRow < toRow && timesS[nextRow] <= timeS; nextRow++) {
      const share = timeS > previousS ? (timesS[nextRow] - previousS) / (timeS - previousS) : 1;
      trace.rows.push(nextRow);
      for (let j = 0; j < dof; j++) {
        trace.positions.push(previous[j] + share * space.difference(j, previous[j], entries[postureAt + j]));
      }
    }
    previousS = timeS;
    for (let j = 0; j < dof; j++) previous[j] = entries[postureAt + j];
    // A sub-step across skipped rows only guides their interpolation, and gets no entry of its own.
    if (remaining > 0 && toRow > fromRow + 1) continue;
    trace.rows.push(toRow - remaining);
    for (let j = 0; j < dof; j++) trace.positions.push(previous[j]);
    nextRow = Math.floor(toRow - remaining) + 1;
  }
  return trace;
}
