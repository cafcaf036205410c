// Makes the arm rest at the start of a motion along a stroke until the processes that were just switched on are ready.
import type { Trajectory } from "../../motion/trajectory.js";
import type { EarlyStart } from "../../plan/startUp.js";
import type { Piece, StrokePiece } from "../assembly/pieces.js";

export function withStartUpRests(pieces: readonly Piece[], early: readonly EarlyStart[]): Piece[] {
  /** For each segment, the rest that each of some points needs. */
  const restsS = new Map<number, Map<number, number>>();
  for (const { phase, point, tooEarlyS } of early) {
    const own = restsS.get(phase.segmentIndex) ?? new Map<number, number>();
    restsS.set(phase.segmentIndex, own.set(point, Math.max(own.get(point) ?? 0, tooEarlyS)));
  }
  let segment = 0;
  return pieces.map((piece) => {
    if (piece.kind !== "stroke") return piece;
    // The last point comes first, so that the others keep their numbers.
    const rests = [...(restsS.get(segment++) ?? [])].sort(([a], [b]) => b - a);
    return rests.reduce(
      (rested, [point, seconds]) => restingAt(rested, point, Math.ceil(1e3 * seconds - 1e-6) / 1e3),
      piece,
    );
  });
}

function restingAt(piece: StrokePiece, point: number, seconds: number): StrokePiece {
  const { times, positions, velocities, accelerations } = piece.trajectory;
  const twice = (rows: number[][]): number[][] => rows.toSpliced(point, 0, rows[point]);
  const trajectory: Trajectory = {
    times: [...times.slice(0, point + 1), ...times.slice(point).map((timeS) => timeS + seconds)],
    positions: twice(positions),
    velocities: twice(velocities),
    accelerations: twice(accelerations),
  };
  const rowTimesS = piece.rowTimesS.map((timeS) => (timeS > times[point] + 1e-9 ? timeS + seconds : timeS));
  return { ...piece, trajectory, rowTimesS, startUpSeconds: (piece.startUpSeconds ?? 0) + seconds };
}
