/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** Scrambles 32 bits (the MurmurHash3 finaliser). */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A repeatable generator. Each combination of whole numbers gives an unrelated stream. */
export function seededRandom(...keys: number[]): Random {
  let state = keys.reduce((mixed, key) => scramble((mixed ^ key) + 0x9e3779b9), 0);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (scramble(state) >>> 0) / 2 ** 32;
  };
}
