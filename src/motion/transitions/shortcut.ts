import type { Posture } from "./freeSpace.js";
import { postureBetween } from "./routeSpace.js";
import type { RouteSearch } from "./rrtStar.js";

/** This many random changes are tried. More would give a slightly quicker route, for up to three collision checks each. */
const TRIALS = 30;

/** A change is worth its collision checks only if it saves this share of the time of the legs that it replaces. */
const LEAST_GAIN = 0.01;

/**
 * Makes a free route quicker. Every corner costs braking, so a change is judged by `durationOf` its legs and not by their
 * length: corners are dropped, merged, or drawn towards the straight way, in all joints or in some.
 */
export function shortcut(route: Posture[], search: RouteSearch, durationOf: (route: Posture[]) => number): Posture[] {
  const { free, random } = search;
  const corners = dropCorners(route, search);
  for (let trial = 0; trial < TRIALS && corners.length > 2; trial++) {
    search.checkpoint();
    const first = 1 + Math.floor(random() * (corners.length - 2));
    const count = first + 2 < corners.length && random() < 0.5 ? 2 : 1;
    const part = corners.slice(first - 1, first + count + 1);
    const [before, after] = [part[0], part[count + 1]];
    const corner = count === 1 ? straightened(part, search) : merged(part, search);
    if (durationOf([before, corner, after]) > (1 - LEAST_GAIN) * durationOf(part)) continue;
    if (free.isFree(corner) && free.isMotionFree(before, corner) && free.isMotionFree(corner, after)) {
      corners.splice(first, count, corner);
    }
  }
  return corners.length > 3 ? dropCorners(corners, search) : corners;
}

/** From each corner that is kept, goes straight to the last one that can be reached. */
function dropCorners(route: Posture[], { free, checkpoint }: RouteSearch): Posture[] {
  const kept = [route[0]];
  for (let at = 0; at < route.length - 1;) {
    let next = route.length - 1;
    for (; next > at + 1 && !free.isMotionFree(route[at], route[next]); next--) checkpoint();
    kept.push(route[next]);
    at = next;
  }
  return kept;
}

/** Moves a corner towards the straight way: either all joints a part of the distance, or some joints all of it. */
function straightened([before, corner, after]: Posture[], { space, random }: RouteSearch): Posture {
  const lengthIn = space.distance(before, corner);
  const straight = postureBetween(before, after, lengthIn / (lengthIn + space.distance(corner, after)));
  if (random() < 0.3) return postureBetween(corner, straight, 0.6 * random());
  return corner.map((value, j) => (random() < 0.4 ? straight[j] : value));
}

/** One corner in place of two. It lies between them, but farther from the straight way, so as to clear the same obstacle. */
function merged([before, first, second, after]: Posture[], { space, random }: RouteSearch): Posture {
  const along = random();
  const straight = postureBetween(before, after, (1 + along) / 3);
  return space.clamp(postureBetween(straight, postureBetween(first, second, along), 1 + random()));
}
