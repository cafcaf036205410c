// A waypoint may have axis tolerances of its own. The planner keeps one tolerance from one free travel to the next, so
// each such stretch gets the narrowest that its waypoints ask for.
import { intervalAt } from "../base/intervals.js";
import { option, say, waypoint, type Text } from "../base/notice.js";
import type { Freedom, WithFreedoms } from "../kinematics/ownFreedom.js";
import type { Tolerance } from "../kinematics/tolerance.js";
import type { Settings } from "../options/settings.js";
import { wholePathOf } from "../path/reducedPath.js";
import { isFreeTravel, type ToolPath, type Waypoint } from "../path/toolPath.js";
import { toleranceOf } from "./tolerance.js";

interface PathTolerances extends Pick<WithFreedoms, "freedomAt"> {
  /** The narrowest on each axis of the whole path, which is safe to keep anywhere on it. */
  narrowest: Tolerance;
  warnings: Text[];
}

type Widths = NonNullable<Settings["axisTolerance"]>;

/** What is left out of a path does not change the tolerances of what remains. */
export function pathTolerances(settings: Readonly<Settings>, path: ToolPath): PathTolerances {
  const { waypoints } = wholePathOf(path);
  const usual = toleranceOf(settings, path);
  if (!waypoints.some(({ axisTolerance }) => axisTolerance)) return { narrowest: usual, warnings: [] };

  const freedomOf = ({ axisTolerance: own }: Waypoint): Freedom => {
    if (!own) return usual.freedom;
    const axisTolerance = own.map((width, axis) => width ?? settings.axisTolerance?.[axis] ?? 0) as Widths;
    const { positionToleranceM, rotationToleranceRad, freeRoll } = settings;
    return toleranceOf({ positionToleranceM, rotationToleranceRad, freeRoll, axisTolerance }, path).freedom;
  };
  const stretches: { first: number; freedom: Freedom; changesAt?: number }[] = [];
  waypoints.forEach((point, index) => {
    const [stretch, freedom] = [stretches.at(-1), freedomOf(point)];
    if (!stretch || isFreeTravel(point)) stretches.push({ first: index, freedom });
    else if (freedom.some((halfWidth, axis) => halfWidth !== stretch.freedom[axis])) {
      stretch.freedom = narrower(stretch.freedom, freedom);
      stretch.changesAt ??= index;
    }
  });

  const distinct = new Map<string, Freedom>();
  const shared = (freedom: Freedom): Freedom => {
    const key = freedom.join();
    if (!distinct.has(key)) distinct.set(key, freedom);
    return distinct.get(key) ?? freedom;
  };
  const freedoms = stretches.map(({ freedom }) => shared(freedom));
  // The last entry closes the last stretch's interval.
  const firstWaypoints = [...stretches.map(({ first }) => first), Infinity];
  return {
    narrowest: { ...usual, freedom: shared(freedoms.reduce(narrower)) },
    freedomAt: (at) => freedoms[intervalAt(firstWaypoints, at)],
    warnings: [
      ...changeWarnings(stretches.flatMap(({ changesAt }) => changesAt ?? [])),
      ...(settings.freeRoll || path.freeRoll ? rollWarnings(waypoints) : []),
    ],
  };
}

function narrower(a: Freedom, b: Freedom): Freedom {
  return a.map((halfWidth, axis) => Math.min(halfWidth, b[axis]));
}

function changeWarnings(changes: readonly number[]): Text[] {
  if (changes.length === 0) return [];
  const more = changes.length > 1 ? `, and so in ${changes.length - 1} more of the path's stretches` : "";
  return [
    say`The axis tolerances change at ${waypoint(changes[0])} without free travel${more}. From one free travel to the
      next, the narrowest on each axis holds. To use a wider one, give it for every waypoint of the stretch.`,
  ];
}

function rollWarnings(waypoints: readonly Waypoint[]): Text[] {
  const first = waypoints.findIndex(({ axisTolerance }) => (axisTolerance?.[5] ?? Math.PI) < Math.PI);
  if (first < 0) return [];
  return [
    say`The tool's roll is free, so the path's tolerances about z have no effect, the first at ${waypoint(first)}. To
      bound the roll, give whole orientations and leave out ${option("freeRoll")}.`,
  ];
}
