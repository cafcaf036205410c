// Named views of the kernel's packed memory. Each class here is only an address, so making a view costs nothing.
import { Chain } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";

/** An array of doubles that does not know its length. */
@unmanaged
export class Doubles {
  @inline
  @operator("[]")
  get(index: i32): f64 {
    return load<f64>(this.address + ((index as usize) << 3));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(this.address + ((index as usize) << 3), value);
  }

  /** An element and the one after it, as a vector. */
  @inline
  pair(index: i32): v128 {
    return v128.load(this.address + ((index as usize) << 3));
  }

  @inline
  setPair(index: i32, pair: v128): void {
    v128.store(this.address + ((index as usize) << 3), pair);
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  /** A view of the elements from `index` on. */
  @inline
  skip(index: i32): Doubles {
    return changetype<Doubles>(this.address + ((index as usize) << 3));
  }
}

export function doublesAt(address: usize): Doubles {
  return changetype<Doubles>(address);
}

/** The kernel never frees memory, so call this only while it starts. */
export function newDoubles(length: i32): Doubles {
  return doublesAt(heap.alloc((length as usize) << 3));
}

/** Room for one value per joint. */
export function newJointValues(): Doubles {
  return newDoubles(MAX_JOINTS);
}

export function copyJointValues(from: Doubles, to: Doubles): void {
  for (let j = 0; j < Chain.dof; j++) to[j] = from[j];
}

/** `sum + factor * pair`, in both lanes. */
export function addTimes(sum: v128, factor: f64, pair: v128): v128 {
  return f64x2.add(sum, f64x2.mul(f64x2.splat(factor), pair));
}

/** The joints at one instant: all positions, then all velocities, then all accelerations. */
@unmanaged
export class JointState {
  @inline
  get positions(): Doubles {
    return changetype<Doubles>(this);
  }

  @inline
  get velocities(): Doubles {
    return this.positions.skip(Chain.dof);
  }

  @inline
  get accelerations(): Doubles {
    return this.positions.skip(2 * Chain.dof);
  }

  copyFrom(other: JointState): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), 8 * jointStateSize());
  }
}

/** The number of doubles in a `JointState`. */
export function jointStateSize(): i32 {
  return 3 * Chain.dof;
}

export function newJointState(): JointState {
  return changetype<JointState>(newDoubles(3 * MAX_JOINTS));
}

@unmanaged
export class Vector3 {
  x: f64;
  y: f64;
  z: f64;

  get length(): f64 {
    return sqrt(this.x * this.x + this.y * this.y + this.z * this.z);
  }
}

/** A velocity or an error of the tool: three linear components, then three angular ones. */
@unmanaged
export class SpatialVector extends Doubles {
  @inline
  get linear(): Vector3 {
    return changetype<Vector3>(this);
  }

  @inline
  get angular(): Vector3 {
    return changetype<Vector3>(this.skip(3));
  }

  copyFrom(other: SpatialVector): void {
    memory.copy(this.address, other.address, 8 * SPATIAL_SIZE);
  }
}

export const SPATIAL_SIZE = 6;

export function newSpatialVector(): SpatialVector {
  return changetype<SpatialVector>(newDoubles(SPATIAL_SIZE));
}
