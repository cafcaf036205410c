import type { Posture } from "./clearance.js";
import { postureBetween } from "./routeSpace.js";
import type { RouteSearch } from "./rrtStar.js";

const ATTEMPTS = 30;

/** A change is worth its collision checks only if it saves this share of the time of the legs that it replaces. */
const LEAST_GAIN = 0.01;

/**
 * Makes a free route quicker. Every corner costs braking, so a change is judged by `durationOf` its legs and not by their
 * length: corners are dropped, merged, or drawn towards the straight way, in all joints or in some.
 */
export function shortcut(route: Posture[], search: RouteSearch, durationOf: (route: Posture[]) => number): Posture[] {
  const { free, random } = search;
  const corners = dropCorners(route, search);
  for (let attempt = 0; attempt < ATTEMPTS && corners.length > 2; attempt++) {
    search.pause();
    const first = 1 + Math.floor(random() * (corners.length - 2));
    const count = first + 2 < corners.length && random() < 0.5 ? 2 : 1;
    const stretch = corners.slice(first - 1, first + count + 1);
    const [before, after] = [stretch[0], stretch[count + 1]];
    const corner = count === 1 ? drawnIn(stretch, search) : merged(stretch, search);
    if (durationOf([before, corner, after]) > (1 - LEAST_GAIN) * durationOf(stretch)) continue;
    if (free.holds(corner) && free.joins(before, corner) && free.joins(corner, after)) {
      corners.splice(first, count, corner);
    }
  }
  return corners.length > 3 ? dropCorners(corners, search) : corners;
}

/** From each corner that is kept, goes straight to the last one that can be reached. */
function dropCorners(route: Posture[], { free, pause }: RouteSearch): Posture[] {
  const kept = [route[0]];
  for (let at = 0; at < route.length - 1;) {
    let next = route.length - 1;
    for (; next > at + 1 && !free.joins(route[at], route[next]); next--) pause();
    kept.push(route[next]);
    at = next;
  }
  return kept;
}

function drawnIn([before, corner, after]: Posture[], { space, random }: RouteSearch): Posture {
  const lengthIn = space.distance(before, corner);
  const straight = postureBetween(before, after, lengthIn / (lengthIn + space.distance(corner, after)));
  if (random() < 0.3) return postureBetween(corner, straight, 0.6 * random());
  return corner.map((value, j) => (random() < 0.4 ? straight[j] : value));
}

/** A corner that stands for two: between them, and farther out from the straight way so as to clear what they clear. */
function merged([before, first, second, after]: Posture[], { space, random }: RouteSearch): Posture {
  const along = random();
  const straight = postureBetween(before, after, (1 + along) / 3);
  return space.clamp(postureBetween(straight, postureBetween(first, second, along), 1 + random()));
}
