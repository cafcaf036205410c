import { messageOf } from "../../base/notice.js";
import { angleBetween, distanceBetween, rotate } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { counted } from "../../base/words.js";
import type { PathReading } from "../../path/reading.js";
import type { Waypoint } from "../../path/toolPath.js";
import { figure } from "../terminal.js";
import { decimals, indented } from "./lines.js";

const MAX_EVENT_KINDS = 20;

const tuple = (values: number[]): string => `(${values.map(decimals).join(", ")})`;

function paceLine(waypoints: Waypoint[]): string {
  const [firstS, lastS] = [waypoints[0].timeS, waypoints[waypoints.length - 1].timeS];
  if (firstS !== undefined && lastS !== undefined) return `Timed: ${figure(lastS - firstS)} s.`;
  const speeds = Float64Array.from(waypoints.flatMap(({ speedMps }) => speedMps ?? [])).sort();
  const dwellS = waypoints.reduce((sum, waypoint) => sum + (waypoint.dwellS ?? 0), 0);
  const dwells = dwellS > 0 ? ` Dwells: ${figure(dwellS)} s.` : "";
  if (speeds.length === 0) return `Untimed: it runs at --speed.${dwells}`;
  const [least, most] = [figure(speeds[0]), figure(speeds[speeds.length - 1])];
  return `${least === most ? `Feed: ${least}` : `Feeds: ${least} to ${most}`} m/s.${dwells}`;
}

function strokeLine(waypoints: Waypoint[]): string {
  let [strokes, travels, rapids, rapidM, isInStroke] = [0, 0, 0, 0, false];
  for (let index = 1; index < waypoints.length; index++) {
    const { travel, rapid, positionM } = waypoints[index];
    if (rapid) {
      rapids++;
      rapidM += distanceBetween(waypoints[index - 1].positionM, positionM);
    } else if (travel) travels++;
    else if (!isInStroke) strokes++;
    isInStroke = !rapid && !travel;
  }
  const parts = [
    counted(strokes, "stroke"),
    ...(rapids > 0 ? [`${counted(rapids, "rapid")} of ${figure(rapidM)} m in all`] : []),
    ...(travels > 0 ? [`${counted(travels, "travel")} by any free route`] : []),
  ];
  return `${parts.join(", ")}.`;
}

function eventLines(waypoints: Waypoint[]): string[] {
  const events = waypoints.flatMap(({ events = [] }) => events);
  if (events.length === 0) return [];
  const counts = new Map<string, number>();
  for (const { name } of events) counts.set(name, (counts.get(name) ?? 0) + 1);
  const kinds = [...counts].slice(0, MAX_EVENT_KINDS).map(([name, count]) => `${count} ${quote(name)}`);
  const more = counts.size > MAX_EVENT_KINDS ? ", and others" : "";
  const waits = events.filter(({ waits }) => waits).length;
  return [`Events: ${kinds.join(", ")}${more}.${waits > 0 ? ` The arm waits for you at ${waits} of them.` : ""}`];
}

export function pathLines({ path: { waypoints, frame }, notes }: PathReading): string[] {
  let [lengthM, turnRad] = [0, 0];
  const [low, high] = [[...waypoints[0].positionM], [...waypoints[0].positionM]];
  waypoints.forEach(({ positionM, orientation, travel, rapid }, index) => {
    positionM.forEach(
      (part, axis) => ([low[axis], high[axis]] = [Math.min(low[axis], part), Math.max(high[axis], part)]),
    );
    if (index === 0 || travel || rapid) return;
    lengthM += distanceBetween(waypoints[index - 1].positionM, positionM);
    turnRad += angleBetween(waypoints[index - 1].orientation, orientation);
  });
  const pose = ({ positionM, orientation }: Waypoint): string =>
    `${tuple(positionM)} m, quaternion ${tuple(orientation)}, tool z along ${tuple(rotate(orientation, [0, 0, 1]))}.`;
  return [
    `Path: ${counted(waypoints.length, "waypoint")} in ${frame ? `the frame ${frame}` : "the base frame"}.`,
    ...indented([
      ...notes.map(messageOf),
      paceLine(waypoints),
      strokeLine(waypoints),
      ...eventLines(waypoints),
      `The tool moves ${figure(lengthM)} m and turns ${decimals(turnRad)} rad, within ${tuple(low)} to ${tuple(high)} m.`,
      `First: ${pose(waypoints[0])}`,
      `Last:  ${pose(waypoints[waypoints.length - 1])}`,
    ]),
  ];
}
