/** The index of the interval between rising values that holds `value`: the first or last if it lies outside. */
export function intervalAt(rising: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = rising.length - 2; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
