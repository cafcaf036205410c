// Placing tries hundreds of places, so it works on only some rows of each course.
import { distanceM, turnRad, type Course } from "../program/course.js";

/** Leaves out rows for as long as the steps stay within `longest`. A row on which a stroke or a rapid ends is always kept. */
export function sparseRows(
  { poses, timesS, rapids }: Course,
  longest: { distanceM: number; turnRad: number },
): number[] {
  const rows = [0];
  let [sinceM, sinceRad] = [0, 0];
  for (let row = 1; row < timesS.length; row++) {
    const isLast = row === timesS.length - 1;
    sinceM += distanceM(poses, row - 1, row);
    sinceRad += turnRad(poses, row - 1, row);
    const mayBeLeftOut =
      !isLast &&
      rapids?.[row] === rapids?.[row + 1] &&
      sinceM + distanceM(poses, row, row + 1) <= longest.distanceM &&
      sinceRad + turnRad(poses, row, row + 1) <= longest.turnRad;
    if (mayBeLeftOut) continue;
    rows.push(row);
    [sinceM, sinceRad] = [0, 0];
  }
  return rows;
}
