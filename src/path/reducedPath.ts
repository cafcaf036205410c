// A path of which some parts are left out, because the arm cannot reach them. `plan/skipped/` makes such paths.
import type { ToolPath } from "./toolPath.js";

/** It has all the waypoints of the whole path, under the same numbers. Those that are left out are free travel. */
export interface ReducedPath extends ToolPath {
  whole: ToolPath;
}

/** The path as the user gave it. Only that tells where the work stands, and how long its processes take to start. */
export function wholePathOf(path: ToolPath | ReducedPath): ToolPath {
  return "whole" in path ? path.whole : path;
}
