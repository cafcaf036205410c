// Caches the distances that were proved for a pair with at most three moving frames between its bodies. Such bodies are
// always near each other, and a search brings those few joints back to nearly the same values again and again.
//
// The cache is a hash table. Its key is a vector of the three frames' positions, each multiplied by its motion bound.
// So between two postures, the distance changes by no more than the sum of the absolute differences of their keys, and
// an entry gives a valid lower bound for any key, even after a hash collision.
import { Frame } from "./robot";
import { VECTOR_BYTES, dot, scale, vector, vectorAt, wordAt } from "./vector";

/** A table has two to the power of this many slots, of 16 bytes each. More are overwritten less, and slower to clear. */
const SLOT_BITS = 10;

/** Keys are rounded to a grid of this size to choose a slot. A coarser grid gives more hits, and weaker bounds. */
const GRID_M: f32 = 0.006;

/** Proving this much more distance than was asked costs time once, and lets the entry answer for its whole grid cell. */
const EXTRA_PROOF_M: f32 = 0.006;

/** An entry of the table. It is also read as one vector, whose first three lanes are the key. */
@unmanaged
export class Slot {
  keyX: f32;
  keyY: f32;
  keyZ: f32;
  /** The distance that was proved at the key. It is 0 in an empty slot, which therefore proves nothing. */
  distanceM: f32;

  /** The most that the distance can differ between the slot's key and another. */
  @inline
  maxChangeM(key: v128): f32 {
    return dot(f32x4.abs(f32x4.sub(v128.load(changetype<usize>(this)), key)), f32x4.splat(1));
  }

  /** A lower bound on the distance at a key. */
  @inline
  provedAtM(key: v128): f32 {
    return this.distanceM - this.maxChangeM(key);
  }

  /** How much more than was asked to prove at a key. That pays only if the search has been near the key before. */
  extraProofM(key: v128): f32 {
    return this.maxChangeM(key) < 3 * GRID_M ? EXTRA_PROOF_M : 0;
  }

  set(key: v128, distanceM: f32): void {
    v128.store(changetype<usize>(this), f32x4.replace_lane(key, 3, distanceM));
  }
}

@unmanaged
export class DistanceCache {
  /** The motion bounds of the three frames. */
  motionBounds: v128;
  /** The address of the table, which is allocated on first use. */
  slots: usize;
  next: DistanceCache | null;

  constructor(
    public first: Frame,
    public second: Frame,
    public third: Frame,
  ) {}

  /** The key of the posture that was last posed. */
  @inline
  key(): v128 {
    return f32x4.mul(vector(this.first.position, this.second.position, this.third.position), this.motionBounds);
  }

  @inline
  slotOf(key: v128): Slot {
    if (!this.slots) this.slots = heap.alloc(VECTOR_BYTES << SLOT_BITS);
    // Adding 1.5 * 2^23 leaves the nearest whole number in the low bits.
    const cell = f32x4.add(scale(key, 1 / GRID_M), f32x4.splat(12582912));
    const mixed = i32x4.mul(cell, i32x4(0x1e3779b1, 0x45ebca6b, 0x62b2ae35, 0));
    const hash = i32x4.extract_lane(mixed, 0) + i32x4.extract_lane(mixed, 1) + i32x4.extract_lane(mixed, 2);
    return changetype<Slot>(this.slots + <usize>(hash >>> (32 - SLOT_BITS)) * VECTOR_BYTES);
  }
}

let lastCache: DistanceCache | null = null;

/** `frames` is the address of a list of three frames, and `motionBounds` that of a vector with the bound of each. */
export function addDistanceCache(frames: usize, motionBounds: usize): DistanceCache {
  const cache = new DistanceCache(
    changetype<Frame>(wordAt(frames, 0)),
    changetype<Frame>(wordAt(frames, 1)),
    changetype<Frame>(wordAt(frames, 2)),
  );
  cache.motionBounds = vectorAt(motionBounds, 0);
  cache.next = lastCache;
  lastCache = cache;
  return cache;
}

export function clearDistanceCaches(): void {
  let cache = lastCache;
  while (cache) {
    if (cache.slots) memory.fill(cache.slots, 0, VECTOR_BYTES << SLOT_BITS);
    cache = cache.next;
  }
}
