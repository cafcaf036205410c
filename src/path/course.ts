/** An unbroken run of tool poses in the base frame, in the order they are run and dense enough to search. */
export interface Course {
  /** Packed poses, one for each row. */
  poses: Float64Array;
  /** Each row's index in the input path: whole for an input waypoint, fractional for a row put in between. */
  waypoints: Float64Array;
  /** Each row's time, never falling, from the path's own times or the tool speed. Only differences count. */
  timesS: Float64Array;
  /** The step to each row must fit the joints' speed limits in its time. Otherwise the arm may slow down. */
  keepsTime: boolean;
}
