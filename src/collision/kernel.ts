// Wraps one instance of the collision kernel, whose source is in `wasm/`. Frames, pieces, bodies and pairs live in the
// kernel's memory, and are known here by their addresses.
import { toMatrix } from "../base/pose.js";
import { KernelMemory, instantiateKernel, type KernelConstant } from "../base/wasmKernel.js";
import { MAX_JOINTS } from "../robot/chain.js";
import type { Frame } from "./frames.js";
import type { FrameBound, Sphere } from "./motionBounds.js";

interface KernelExports {
  memory: WebAssembly.Memory;
  FROM: KernelConstant;
  TO: KernelConstant;
  rootFrame: KernelConstant;
  allocate(bytes: number): number;
  addFrame(parent: number, pose: number, slides: boolean, joint: number, multiplier: number, offset: number): number;
  hullPiece(points: number, count: number, thicknessM: number, owner: number): number;
  cylinderPiece(ends: number, axis: number, lengthM: number, radiusM: number, owner: number): number;
  surfacePiece(vertices: number, vertexCount: number, triangles: number, count: number, owner: number): number;
  keepInOrder(piece: number): void;
  setBeadCount(count: number): void;
  surroundsPoint(piece: number, x: number, y: number, z: number): number;
  solidPiece(piece: number, facing: number, dentM: number): number;
  addBody(frame: number, pieces: number, count: number): number;
  addDistanceCache(frames: number, bounds: number): number;
  clearDistanceCaches(): void;
  addPair(a: number, b: number, bounds: number, cache: number): number;
  setClearance(pair: number, paddingM: number, marginShare: number, toleranceM: number): void;
  touchesAt(pairs: number, count: number, marginM: number): number;
  touchesBetween(pairs: number, count: number, marginM: number, dof: number): number;
  screen(pairs: number, count: number, marginM: number, dof: number, from: number, rows: number, to: number): void;
  clearanceAt(pairs: number, count: number, capM: number): number;
  contactOwner(second: boolean): number;
}

/** The most joints in a query on one posture. A motion has at most `MAX_JOINTS`. */
export const MAX_POSED_JOINTS = 1024;

/** The kernel caches the distances of a pair that has no more than this many moving frames between its bodies. */
const MAX_CACHED_FRAMES = 3;

/** A body starts with its bounding sphere: a vector of four singles for the centre, and then the radius. */
const BODY_SPHERE_SINGLES = 5;

export class CollisionKernel {
  readonly wasm = instantiateKernel<KernelExports>("collision");
  readonly memory = new KernelMemory(this.wasm);
  /** Where the two postures of a query go, as indices into `memory.doubles`. */
  readonly from = this.wasm.FROM.value / 8;
  readonly to = this.wasm.TO.value / 8;
  readonly #frames = new Map<Frame | undefined, number>();

  constructor(frames: readonly Frame[]) {
    for (const frame of frames) {
      const matrix = toMatrix(frame.previousFromJoint);
      const pose = this.putPoints([0, 1, 2, 3].flatMap((at) => [matrix[at], matrix[at + 4], matrix[at + 8]]));
      const { parent, slides, joint, multiplier, offset } = frame;
      this.#frames.set(frame, this.wasm.addFrame(this.frame(parent), pose, slides, joint, multiplier, offset));
    }
  }

  /** The address of a frame. Whatever stands still is in the root frame. */
  frame(frame: Frame | undefined): number {
    return this.#frames.get(frame) ?? this.wasm.rootFrame.value;
  }

  /** The bounding sphere, in its own frame, of a body that has just been added. */
  sphereOf(body: number): Sphere {
    const [x, y, z, , radiusM] = this.memory.singles.subarray(body >>> 2, (body >>> 2) + BODY_SPHERE_SINGLES);
    return { centreM: [x, y, z], radiusM };
  }

  /** Stores each x, y and z as a vector of four singles, and returns the address of the first. */
  putPoints(points: ArrayLike<number>): number {
    const address = this.wasm.allocate((16 * points.length) / 3);
    const singles = this.memory.singles;
    for (let from = 0, to = address >>> 2; from < points.length; from += 3, to += 4) {
      singles[to] = points[from];
      singles[to + 1] = points[from + 1];
      singles[to + 2] = points[from + 2];
    }
    return address;
  }

  /** Stores 32-bit indices or addresses, and returns the address of the first. */
  putWords(words: ArrayLike<number>): number {
    const address = this.wasm.allocate(4 * words.length);
    this.memory.words.set(words, address >>> 2);
    return address;
  }

  /** Adds a pair without motion bounds, which can be checked at a posture but not along a motion. */
  addPairWithoutBounds(a: number, b: number): { address: number; motionBoundsM: number[] } {
    return { address: this.wasm.addPair(a, b, 0, 0), motionBoundsM: [] };
  }

  /** `frameBounds` are the motion bounds of the frames between the two bodies, and `jointBoundsM` their sums by joint. */
  addPair(
    a: number,
    b: number,
    frameBounds: readonly FrameBound[],
    jointBoundsM: readonly number[],
    isCached = true,
  ): number {
    const boundsAddress = this.wasm.allocate(4 * MAX_JOINTS);
    this.memory.singles.set(jointBoundsM, boundsAddress >>> 2);
    if (!isCached || frameBounds.length > MAX_CACHED_FRAMES) return this.wasm.addPair(a, b, boundsAddress, 0);
    // With fewer frames than a cache takes, the root frame fills the list, with a bound of zero.
    const cached = Array.from({ length: MAX_CACHED_FRAMES }, (_, index) => frameBounds.at(index));
    const frames = this.putWords(cached.map((bound) => this.frame(bound?.frame)));
    const cache = this.wasm.addDistanceCache(frames, this.putPoints(cached.map((bound) => bound?.boundM ?? 0)));
    return this.wasm.addPair(a, b, boundsAddress, cache);
  }
}
