/** A collision-free way through joint space. */
export interface JointRoute {
  /** The name of the planner that really ran, such as `embedded/RRTstar`. */
  planner: string;
  /** The corners of a polyline whose ends are exactly the postures asked for. */
  positions: number[][];
}

/** Finds the free motion in the middle of a transition. The caller checks and times what it returns. */
export interface TransitionPlanner {
  /** Resolves to `undefined` when no route is found, so that the gap can be placed elsewhere. */
  plan(from: readonly number[], to: readonly number[]): Promise<JointRoute | undefined>;
  /** Where it gives no usable route, the embedded planner tries before the gap is given up. */
  readonly orEmbedded?: boolean;
}
