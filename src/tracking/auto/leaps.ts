// Where a course runs evenly, a sweep solves only some of its rows. Those between are solved for the one motion that it chooses.
import { POSE_SIZE } from "../../base/pose.js";
import { distanceM, turnRad, type Course } from "../../program/course.js";

/** The longest leap, and how far a row that it passes may be from where an even motion would then be. */
const LONGEST = { shiftM: 0.025, turnRad: 0.18 };
const UNEVEN = { shiftM: 0.0015, turnRad: 0.01 };

/** A leap is at most this many rows, or twice the last. So a path that stays in one spot is not searched to its end each time. */
const MAX_FIRST_ROWS = 12;

/** Rows between two thinnings of a front. A longer block is one that leaps, and has this many landings. */
export const BLOCK_ROWS = 6;
const BLOCK_LANDINGS = 2;

export class Leaps {
  /** For each row, the first landing after it. */
  readonly #next: Int32Array;

  constructor(course: Course) {
    const rows = course.timesS.length;
    this.#next = new Int32Array(rows).fill(rows - 1);
    const { poses } = course;
    for (let from = 0, most = MAX_FIRST_ROWS; from < rows - 1;) {
      let to = from + 1;
      const last = Math.min(rows - 1, from + most);
      while (
        to < last &&
        distanceM(poses, from, to + 1) <= LONGEST.shiftM &&
        turnRad(poses, from, to + 1) <= LONGEST.turnRad
      )
        to++;
      while (to > from + 1 && !isEven(course, from, to)) to = from + Math.floor(0.7 * (to - from));
      this.#next.fill(to, from, to);
      most = Math.max(MAX_FIRST_ROWS, 2 * (to - from));
      from = to;
    }
  }

  /** The last row of a block that leaps from a row. */
  blockEnd(row: number): number {
    let end = row;
    for (let landings = 0; landings < BLOCK_LANDINGS; landings++) end = this.#next[end];
    return end;
  }

  /** The rows that are solved in a block, both ends included. */
  rowsOf(fromRow: number, toRow: number): number[] {
    const rows = [fromRow];
    const leaps = toRow - fromRow > BLOCK_ROWS;
    for (let row = fromRow; row < toRow;) rows.push((row = leaps ? Math.min(toRow, this.#next[row]) : row + 1));
    return rows;
  }
}

function isEven({ poses, timesS }: Course, from: number, to: number): boolean {
  const [a, b] = [from * POSE_SIZE, to * POSE_SIZE];
  const sideOf = (at: number): number =>
    Math.sign(
      poses[a + 3] * poses[at + 3] +
        poses[a + 4] * poses[at + 4] +
        poses[a + 5] * poses[at + 5] +
        poses[a + 6] * poses[at + 6],
    );
  const endSide = sideOf(b);
  for (let row = from + 1, at = a + POSE_SIZE; row < to; row++, at += POSE_SIZE) {
    const share = (timesS[row] - timesS[from]) / (timesS[to] - timesS[from]);
    const side = sideOf(at);
    let shift = 0;
    let turn = 0;
    for (let i = 0; i < 3; i++) shift += (poses[a + i] + share * (poses[b + i] - poses[a + i]) - poses[at + i]) ** 2;
    for (let i = 3; i < POSE_SIZE; i++)
      turn += (poses[a + i] + share * (endSide * poses[b + i] - poses[a + i]) - side * poses[at + i]) ** 2;
    // A quaternion moves half as far as it turns.
    if (!(shift <= UNEVEN.shiftM ** 2 && turn <= (UNEVEN.turnRad / 2) ** 2)) return false;
  }
  return true;
}
