import { cross } from "#dist/base/pose.js";

/** A surface's area, then its first and second moments over that, which do not depend on how its faces are cut up. */
function momentsOf(corners) {
  const sums = new Array(13).fill(0);
  for (let at = 0; at < corners.length; at += 9) {
    const [a, b, c] = [0, 3, 6].map((start) => Array.from(corners.slice(at + start, at + start + 3)));
    const area = Math.hypot(...cross(...[b, c].map((end) => end.map((value, axis) => value - a[axis])))) / 2;
    sums[0] += area;
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      // In decimetres, so that all the moments are of about one size.
      const middle = from.map((value, axis) => 5 * (value + to[axis]));
      [...middle, ...middle.flatMap((x) => middle.map((y) => x * y))].forEach(
        (term, k) => (sums[k + 1] += (area * term) / 3),
      );
    }
  }
  return sums.map((sum, k) => (k === 0 ? Math.log(sum) : sum / sums[0]));
}

/** Whether two lists of triangles' corners cover the same surface. */
export function isSameSurface(ours, theirs) {
  const expected = momentsOf(theirs);
  return momentsOf(ours).every((value, k) => Math.abs(value - expected[k]) < 1e-4);
}
