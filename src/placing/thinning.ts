import { distanceM, turnRad, type Course } from "../program/course.js";

/** The rows that remain if others are left out for as long as the steps stay short, but none at which a stroke or a rapid ends. */
export function thinnedRows({ poses, timesS, rapids }: Course, step: { distanceM: number; turnRad: number }): number[] {
  const rows = [0];
  for (let row = 1, [sinceM, sinceRad] = [0, 0]; row < timesS.length; row++) {
    const isLast = row === timesS.length - 1;
    sinceM += distanceM(poses, row - 1, row);
    sinceRad += turnRad(poses, row - 1, row);
    const fits =
      !isLast &&
      rapids?.[row] === rapids?.[row + 1] &&
      sinceM + distanceM(poses, row, row + 1) <= step.distanceM &&
      sinceRad + turnRad(poses, row, row + 1) <= step.turnRad;
    if (fits) continue;
    rows.push(row);
    [sinceM, sinceRad] = [0, 0];
  }
  return rows;
}
