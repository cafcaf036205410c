/** Why a track cannot be timed. It is returned and not thrown, because another track along the same path may do. */
export interface TimingFailure {
  failed: true;
  /** Where it fails, in the track's own waypoint numbers. It may be fractional. */
  waypoint: number;
  /** A clause such as "the tool leaves the path". */
  cause: string;
}
