// Helpers for "packed" postures, which lie one after another in one array, as the kernels take and return them.

/** One posture of the array, as a view and not a copy. */
export function postureAt(postures: Float32Array, index: number, dof: number): Float32Array {
  return postures.subarray(index * dof, (index + 1) * dof);
}

/** The postures with the given indices, in that order. */
export function gather(postures: Float32Array, indices: ArrayLike<number>, dof: number): Float32Array {
  const gathered = new Float32Array(indices.length * dof);
  for (let i = 0, at = 0; i < indices.length; i++) {
    for (let from = indices[i] * dof, end = from + dof; from < end; from++) gathered[at++] = postures[from];
  }
  return gathered;
}

export function joinPostures(first: Float32Array, second: Float32Array): Float32Array {
  const joined = new Float32Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

const templates: number[][] = [];

/**
 * Copies some packed numbers into a plain array. It starts from a copy of a template of that length, for which V8
 * allocates no spare room. That matters because a long plan holds millions of these arrays.
 */
export function numbersOf(packed: Float64Array, first: number, count: number): number[] {
  const numbers = (templates[count] ??= Array.from({ length: count }, () => NaN)).slice();
  for (let i = 0; i < count; i++) numbers[i] = packed[first + i];
  return numbers;
}

/** The indices of the values that are no higher than `most`. */
export function indicesUpTo(values: Float32Array | Float64Array, most: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < values.length; index++) if (values[index] <= most) indices.push(index);
  return indices;
}
