// A growing list of doubles, for the kernels that work on whole tracks. `../listKernel.ts` is the TypeScript side.
//
// These kernels never free memory. So each list is made once, and keeps its capacity from one call to the next.

@unmanaged
export class List {
  data: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;
  /** The last result of `intervalAt`. The next is usually the same interval or the one after it. */
  private lastInterval: i32 = 0;

  @inline
  @operator("[]")
  get(index: i32): f64 {
    return load<f64>(this.data + ((index as usize) << 3));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(this.data + ((index as usize) << 3), value);
  }

  @inline
  add(index: i32, value: f64): void {
    this[index] = this[index] + value;
  }

  @inline
  get last(): f64 {
    return this[this.length - 1];
  }

  @inline
  addressOf(index: i32): usize {
    return this.data + ((index as usize) << 3);
  }

  @inline
  push(value: f64): void {
    if (this.length == this.capacity) this.grow(this.length + 1);
    this[this.length++] = value;
  }

  @inline
  pushTwo(first: f64, second: f64): void {
    const length = this.length;
    if (length + 2 > this.capacity) this.grow(length + 2);
    this[length] = first;
    this[length + 1] = second;
    this.length = length + 2;
  }

  /** Any elements that this adds have undefined values. */
  resize(length: i32): void {
    if (length > this.capacity) this.grow(length);
    this.length = length;
  }

  fill(length: i32, value: f64): void {
    this.resize(length);
    for (let index = 0; index < length; index++) this[index] = value;
  }

  append(values: usize, count: i32): void {
    for (let index = 0; index < count; index++) this.push(load<f64>(values + ((index as usize) << 3)));
  }

  /** Exchanges the contents of two lists without copying their elements. */
  swap(other: List): void {
    const spare = memory.data(offsetof<List>(), 4);
    memory.copy(spare, changetype<usize>(this), offsetof<List>());
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<List>());
    memory.copy(changetype<usize>(other), spare, offsetof<List>());
  }

  /** For a list of rising values, the index of the interval that holds `value`. Outside them, it is the first or the last. */
  intervalAt(value: f64): i32 {
    let low = 0;
    let high = this.length - 2;
    const near = this.lastInterval;
    if (near + 2 <= high && this[near] <= value && value < this[near + 2]) {
      low = near;
      high = near + 1;
    }
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this[middle] <= value) low = middle;
      else high = middle - 1;
    }
    return (this.lastInterval = low);
  }

  private grow(needed: i32): void {
    this.capacity = max(needed + needed / 2, 256);
    const data = heap.alloc((this.capacity as usize) << 3);
    memory.copy(data, this.data, (this.length as usize) << 3);
    this.data = data;
  }
}

/** Makes room for the host to write `length` values, and returns their address. */
export function resizeList(list: List, length: i32): usize {
  list.length = 0;
  list.resize(length);
  return list.data;
}

export function dataOfList(list: List): usize {
  return list.data;
}

export function lengthOfList(list: List): i32 {
  return list.length;
}
