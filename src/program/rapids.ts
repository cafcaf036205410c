// Where a course's strokes end and its rapids begin.
import { POSE_SIZE, dot, readPose, rotate, type Vector3 } from "../base/pose.js";
import type { Course } from "./course.js";

/** Consecutive rows that are all of one stroke, or all of the rapids between two. It shares its ends with its neighbours. */
export interface Section {
  rapid: boolean;
  firstRow: number;
  lastRow: number;
}

export function sectionsOf({ rapids, timesS }: Course): Section[] {
  const lastRow = timesS.length - 1;
  if (!rapids || lastRow === 0) return [{ rapid: rapids?.[0] === 1, firstRow: 0, lastRow }];
  const sections: Section[] = [];
  for (let row = 1, firstRow = 0; row <= lastRow; row++) {
    if (row < lastRow && rapids[row + 1] === rapids[row]) continue;
    sections.push({ rapid: rapids[row] === 1, firstRow, lastRow: row });
    firstRow = row;
  }
  return sections;
}

/** Whether a rapid ends, begins or goes on at a row, so that a change of posture there breaks no stroke. */
export function isInRapid({ rapids }: Course, row: number): boolean {
  return rapids !== undefined && (rapids[row] === 1 || rapids[row + 1] === 1);
}

/** What makes a row of a rapid a good place to change posture. */
export const RapidMark = {
  /** The tool is at its farthest from the work: the first and the last such row. */
  TOP: 1,
  /** The next stroke begins, which any posture can be chosen for. */
  END: 2,
} as const;

/** Heights this near count as equal. */
const SAME_HEIGHT_M = 1e-6;

/** A `RapidMark` or 0 for each row. `away` is the direction from the work, in the tool frame. */
export function markRapids(course: Course, away: Vector3): Uint8Array {
  const { poses, timesS } = course;
  const marks = new Uint8Array(timesS.length);
  for (const { rapid, firstRow, lastRow } of sectionsOf(course)) {
    if (!rapid) continue;
    const up = rotate(readPose(poses, lastRow).orientation, away);
    const heightsM = Array.from({ length: lastRow - firstRow + 1 }, (_, step) => {
      const at = (firstRow + step) * POSE_SIZE;
      return dot(up, [poses[at], poses[at + 1], poses[at + 2]]);
    });
    const topM = heightsM.reduce((a, b) => Math.max(a, b)) - SAME_HEIGHT_M;
    marks[lastRow] = RapidMark.END;
    marks[firstRow + heightsM.findIndex((heightM) => heightM >= topM)] = RapidMark.TOP;
    marks[firstRow + heightsM.findLastIndex((heightM) => heightM >= topM)] = RapidMark.TOP;
  }
  // The course's own ends are no place for a break.
  marks[0] = marks[marks.length - 1] = 0;
  return marks;
}
