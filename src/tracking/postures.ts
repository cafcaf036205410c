// Postures that lie one after another in one array, as the kernel takes and returns them.

/** A view, not a copy. */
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
