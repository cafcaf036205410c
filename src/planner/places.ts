// The stages name places by waypoint. A user also wants to know the stroke, and the line of the file to correct.
import { noticeOf, withPlaces, type Notice, type Place, type Text } from "../base/notice.js";
import type { Job } from "../job/job.js";
import { strokeAt } from "../program/program.js";

/** An error's or a warning's text, with the stroke and the line added to each of its places. */
export function withStrokesAndLines(
  text: Text,
  { program, path, pathLines }: Pick<Job, "program" | "path" | "pathLines">,
): Notice {
  const { places } = noticeOf(text);
  // The number of a path's only stroke would tell nobody anything.
  const namesStrokes = program.strokes.length > 1 || path.waypoints.some(({ stroke }) => stroke !== undefined);
  const complete = (place: Place): Place => {
    if (place.waypoint === undefined) return place;
    const stroke = namesStrokes ? strokeAt(program, place.waypoint)?.name : undefined;
    const line = pathLines?.[place.waypoint];
    return { ...(stroke !== undefined && { stroke }), ...place, ...(line !== undefined && { line }) };
  };
  return withPlaces(text, places.map(complete));
}
