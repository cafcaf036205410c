// Warns where the tool turns over between two close waypoints. A reversed normal or a wrong sign is the usual cause.
import { option, say, waypoint, withPlaces, type Notice, type Text } from "../base/notice.js";
import { angleBetween, distanceBetween, dot, rotate } from "../base/pose.js";
import { counted } from "../base/words.js";
import type { ToolPath, Waypoint } from "./toolPath.js";

/** Over a longer step than this, the tool may well be meant to go round a part. */
const CLOSE_M = 0.1;

/** This is well above the quarter turn at the edge of a box, and well below the half turn of a reversed normal. */
const MIN_TILT_RAD = (2 * Math.PI) / 3;

/** A screw or a valve is often given in large steps, so a roll counts only if it is nearly half a turn. */
const MIN_ROLL_RAD = (5 * Math.PI) / 6;

function isCloseFeed(from: Waypoint, to: Waypoint): boolean {
  // A program that gives a turn its own speed means that turn.
  if (to.travel || to.rapid || to.turnSpeedRadS !== undefined) return false;
  return distanceBetween(from.positionM, to.positionM) <= CLOSE_M;
}

function tiltRad(from: Waypoint, to: Waypoint): number {
  const [a, b] = [from, to].map(({ orientation }) => rotate(orientation, [0, 0, 1]));
  return Math.acos(Math.max(-1, Math.min(1, dot(a, b))));
}

/** `lines` has the line of the file that each waypoint comes from. */
export function turnOverWarnings({ waypoints, freeRoll }: ToolPath, lines?: readonly number[]): Text[] {
  const [tilts, rolls]: number[][] = [[], []];
  for (let index = 1; index < waypoints.length; index++) {
    const from = waypoints[index - 1];
    const to = waypoints[index];
    const turnRad = angleBetween(from.orientation, to.orientation);
    if (turnRad < MIN_TILT_RAD || !isCloseFeed(from, to)) continue;
    if (tiltRad(from, to) >= MIN_TILT_RAD) tilts.push(index);
    else if (turnRad >= MIN_ROLL_RAD && !freeRoll) rolls.push(index);
  }
  const place = ([first, ...others]: number[]): Notice => {
    const more = others.length > 0 ? `, and on ${counted(others.length, "later step")}` : "";
    const where = withPlaces(waypoint(first), [{ waypoint: first, ...(lines && { line: lines[first] }) }]);
    return say`on the short step to ${where}${more}`;
  };
  const warnings: Text[] = [];
  if (tilts.length > 0) {
    const cause = freeRoll ? "a normal that is reversed" : "an orientation that is wrong";
    warnings.push(say`The tool turns over ${place(tilts)}. Look for ${cause} there.`);
  }
  if (rolls.length > 0) {
    warnings.push(
      say`The tool spins by about half a turn ${place(rolls)}. Look for an x axis that is reversed there or, if the tool may
        spin, give ${option("freeRoll")}.`,
    );
  }
  return warnings;
}

/** The warnings of a path's reader, without those that a free roll settles if the options give one. */
export function warningsThatApply({ warnings = [] }: ToolPath, { freeRoll }: { freeRoll?: boolean }): Notice[] {
  return warnings.filter(({ remedies }) => !(freeRoll && remedies.some((remedy) => remedy.option === "freeRoll")));
}
