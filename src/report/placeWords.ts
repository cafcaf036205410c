// Says in which stroke, and on which line of the path file, the waypoints of an error or a warning are.
import type { Place } from "../base/notice.js";
import { quote } from "../base/text.js";

/** Only this many places are spelt out. More would bury the message, and the first ones show where to look. */
const MAX_PLACES = 3;

/** Such as `Waypoint 12 is in stroke "seam", on line 40 of the path file.` It is empty if no stroke or line is known. */
export function placeWords(places: readonly Place[]): string {
  const sentences = places.flatMap(({ waypoint, stroke, line }) => {
    const whereabouts = [
      ...(stroke === undefined ? [] : [`in stroke ${quote(stroke)}`]),
      ...(line === undefined ? [] : [`on line ${line} of the path file`]),
    ];
    // A place without a waypoint comes from a file reader, whose message names the line already.
    if (waypoint === undefined || whereabouts.length === 0) return [];
    return [`Waypoint ${waypoint} is ${whereabouts.join(", ")}.`];
  });
  return [...new Set(sentences)].slice(0, MAX_PLACES).join(" ");
}
