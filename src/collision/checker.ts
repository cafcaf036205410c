/** The names of two links or scene objects that are too close. */
export type Contact = [string, string];

/**
 * The margin that searches keep beyond the padding, so that timing may round their motion and still be free. A checker
 * scales every margin so that this one comes to the job's clearance.
 */
export const SEARCH_MARGIN_M = 0.003;

/** A checker may call two bodies too close when they are up to this much farther apart than it was asked to keep them. */
export const CHECK_SLACK_M = 0.001;

/**
 * Collision queries on postures of one chain. Two bodies are too close within the padding plus `marginM`. No query ever
 * misses such a pair, and none reports a pair that is `CHECK_SLACK_M` farther apart than that. Each pair scales
 * margins by a fixed factor, for the job's clearance or for lack of room, which `leverM` allows for.
 */
export interface CollisionChecker {
  contactAt(posture: ArrayLike<number>, marginM: number): Contact | undefined;

  /** Covers every posture on the straight joint motion between the two, ends included, however far apart they are. */
  contactBetween(from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): Contact | undefined;

  /** The batched `contactAt`: sets `free[i]` to 1 or 0 for each of `count` postures that lie one after another. */
  screen(postures: Float32Array, count: number, marginM: number, free: Uint8Array): void;

  /**
   * An estimate, continuous in the posture and no higher than `capM`, of the least distance beyond the padding.
   * It steers smoothing away from obstacles, and proves nothing.
   */
  clearanceM(posture: ArrayLike<number>, capM: number): number;

  /** A unit of each joint's motion uses up no more than this of a margin, in metres, for any two checked bodies. */
  readonly leverM: readonly number[];
}

/** Two bodies that are too close, and do not touch. */
export interface NearMiss {
  bodies: Contact;
  gapM: number;
  /** How much of the gap lies beyond the padding. Negative inside it. */
  spareM: number;
}

/** Measures what a checker only refuses. Each query covers a straight joint motion, whose ends may be one posture. */
export interface Gauge {
  /** What `SEARCH_MARGIN_M` stands for. */
  clearanceM: number;
  /** Two bodies that really meet. */
  touches(from: ArrayLike<number>, to: ArrayLike<number>): Contact | undefined;
  /** Of the pairs that lack `marginM` on a motion where none touch, the one with the least to spare. */
  nearMiss(from: ArrayLike<number>, to: ArrayLike<number>, marginM: number): NearMiss | undefined;
}

/** The checkers for one robot in one scene. */
export interface Checkers {
  /** For tracking, retracting and approaching, where the tool's allowed contacts hold. */
  working: CollisionChecker;
  /** For every other motion, where they do not. */
  moving: CollisionChecker;
  /** For the pairs of `working`. */
  gauge?: Gauge;
  /** What it leaves unchecked on an assumption. */
  warnings?: string[];
}
