// Rounds the corners of strokes by the radius that the user asks for, so that the tool need not slow down as much in them.
import { POSE_SIZE, dot, type Vector3 } from "../base/pose.js";
import { distanceM, resample, type Course } from "./course.js";
import { sectionsOf } from "./rapids.js";

/** A smaller bend than `least` is part of a curve. A larger one than `most` is a reversal, whose tip must be reached. */
const CORNER_RAD = { least: 0.15, most: 2.8 };

/** Each half of a blend has this many steps at least. */
const BLEND_STEPS = 8;

interface Blend {
  /** The corner's distance along the course, and how far either side of it the blend reaches. */
  atM: number;
  reachM: number;
  /** The change of direction. */
  turn: Vector3;
}

/**
 * Replaces each corner by a parabola that leaves the stroke `radiusM` before it, or halfway from the last corner. The
 * corner's waypoint moves to the parabola's middle. The times are left as they were.
 */
export function roundCorners(course: Course, radiusM: number): Course {
  const { poses, timesS } = course;
  const alongM = new Float64Array(timesS.length);
  for (let row = 1; row < alongM.length; row++) alongM[row] = alongM[row - 1] + distanceM(poses, row - 1, row);
  const blends = sectionsOf(course).flatMap(({ rapid, firstRow, lastRow }) =>
    rapid ? [] : blendsOf(course, alongM, [firstRow, lastRow], radiusM),
  );
  if (blends.length === 0) return course;
  const rows = [0];
  const placesM = [0];
  for (let row = 1, next = 0; row < alongM.length; row++) {
    const [fromM, lengthM] = [alongM[row - 1], alongM[row] - alongM[row - 1]];
    while (blends[next]?.atM + blends[next]?.reachM <= fromM) next++;
    let cuts = 1;
    for (let near = next; blends[near]?.atM - blends[near]?.reachM < alongM[row]; near++) {
      cuts = Math.max(cuts, Math.min(4 * BLEND_STEPS, Math.ceil((BLEND_STEPS * lengthM) / blends[near].reachM)));
    }
    for (let cut = 1; cut <= cuts; cut++) {
      rows.push(row - 1 + cut / cuts);
      placesM.push(fromM + (lengthM * cut) / cuts);
    }
  }
  const rounded = resample(course, rows);
  for (let row = 0, next = 0; row < rows.length; row++) {
    while (blends[next]?.atM + blends[next]?.reachM <= placesM[row]) next++;
    if (next === blends.length) break;
    const { atM, reachM, turn } = blends[next];
    const offsetM = (reachM / 4) * Math.max(0, 1 - Math.abs(placesM[row] - atM) / reachM) ** 2;
    turn.forEach((part, axis) => (rounded.poses[row * POSE_SIZE + axis] += offsetM * part));
  }
  return rounded;
}

/** A stroke's ends, its reversals and the places where the tool rests stay where they are. */
function blendsOf(
  { poses, timesS }: Course,
  alongM: Float64Array,
  [firstRow, lastRow]: number[],
  radiusM: number,
): Blend[] {
  const directionOf = (row: number): Vector3 =>
    [0, 1, 2].map(
      (axis) => (poses[row * POSE_SIZE + axis] - poses[(row - 1) * POSE_SIZE + axis]) / (alongM[row] - alongM[row - 1]),
    ) as Vector3;
  const marks: { atM: number; turn?: Vector3 }[] = [{ atM: alongM[firstRow] }];
  let before: Vector3 | undefined;
  for (let row = firstRow + 1; row <= lastRow; row++) {
    const atM = alongM[row - 1];
    if (alongM[row] - atM < 1e-9) {
      if (timesS[row] === timesS[row - 1]) continue;
      marks.push({ atM });
      before = undefined;
      continue;
    }
    const [from, to] = [before, directionOf(row)];
    before = to;
    const bendRad = from ? Math.acos(Math.max(-1, Math.min(1, dot(from, to)))) : 0;
    if (!from || bendRad < CORNER_RAD.least) continue;
    marks.push(
      bendRad > CORNER_RAD.most ? { atM } : { atM, turn: to.map((part, axis) => part - from[axis]) as Vector3 },
    );
  }
  marks.push({ atM: alongM[lastRow] });
  return marks.flatMap(({ atM, turn }, index) => {
    if (!turn) return [];
    const roomsM = [marks[index - 1], marks[index + 1]].map(
      (other) => Math.abs(other.atM - atM) / (other.turn ? 2 : 1),
    );
    return [{ atM, reachM: Math.min(radiusM, ...roomsM), turn }];
  });
}
