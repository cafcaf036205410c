// Warns when a program's own moves speak against the way in which its A, B and C are read.
// A tool mostly enters the work along its own axis. So if it is far off the direction of its plunges, the rotary axes
// probably have another order or sign, and the warning names the one that fits best.
import { option, say, sentences, type Text } from "../../base/notice.js";
import { dot, offsetBetween, rotate } from "../../base/pose.js";
import { citeLine } from "../reading.js";
import type { Curve } from "./curves.js";
import type { Move } from "./record.js";
import { describeAxes, poseAt, turnsRad, type Rotary, type RotaryAxis } from "./rotary.js";

const DEGREE = Math.PI / 180;

/**
 * A reading of the axes fits if the median angle between the tool and its plunges is within this. The user's reading
 * gets a warning beyond twice this. A smaller angle would also warn of programs that lean the tool on purpose.
 */
const FIT_RAD = 5 * DEGREE;

/** A reading must beat a more usual one by this much to be proposed in its place. */
const TIE_RAD = FIT_RAD / 50;

/** Up to 96 readings are tried on each plunge. More plunges would take longer, and hardly change the median. */
const MAX_PLUNGES = 200;

/** A fraction of a move that is no simple ratio, so that a move of several whole turns is not back at its start there. */
const PROBE_FRACTION = 0.37;

/** Shorter moves have a direction that is mostly rounding. */
const SHORTEST_PLUNGE_M = 1e-4;

function permutations(letters: string[]): string[][] {
  if (letters.length === 0) return [[]];
  return letters.flatMap((first) => {
    const others = letters.filter((other) => other !== first);
    return permutations(others).map((rest) => [first, ...rest]);
  });
}

/**
 * Every order and sign of the axes, in both kinds of coordinates, with the most usual first. Only tables are listed,
 * since in tip coordinates a head is the same as a table with the opposite sign.
 */
function readingsOf(rotary: Rotary): Rotary[] {
  const letters = [..."CBA"].filter((letter) => rotary.axes.some((axis) => axis.letter === letter));
  // Bit k of `signs` reverses the axis at place k.
  const chains = permutations(letters).flatMap((order) =>
    Array.from({ length: 2 ** order.length }, (_, signs) =>
      order.map((letter, at): RotaryAxis => ({ letter, turns: "table", reversed: ((signs >> at) & 1) === 1 })),
    ),
  );
  return [false, true].flatMap((inMachineCoordinates) =>
    chains.map((axes) => ({ ...rotary, axes, inMachineCoordinates })),
  );
}

/** The straight feeds that begin a stroke with the tool tilted and not turning, thinned out evenly. */
function plungesOf(moves: Move[], rotary: Rotary): Move[] {
  const plunges = moves.filter(({ kind, curve, plane }, at) => {
    if (kind !== "feed" || plane || moves[at - 1].kind === "feed" || curve.steps > 1) return false;
    // A and B tilt the tool. The sine of half the angle takes whole turns for no tilt.
    const [, , , a, b] = curve.at(0);
    const isTilted = [a, b].some((angle) => Math.abs(Math.sin(angle / rotary.perRad / 2)) > FIT_RAD / 4);
    return isTilted && curve.lengthM >= SHORTEST_PLUNGE_M && turnsRad(curve, rotary.perRad)[0] < DEGREE;
  });
  return plunges.filter((_, at) => at % Math.ceil(plunges.length / MAX_PLUNGES) === 0);
}

/** The angle between a straight move and the tool's axis, from 0 to 90°. At A = B = C = 0 that axis is vertical. */
function offAxisRad(curve: Curve, rotary: Rotary): number {
  const [from, to] = [poseAt(curve.at(0), rotary), poseAt(curve.at(1), rotary)];
  const step = offsetBetween(from.positionM, to.positionM);
  const along = dot(rotate(from.orientation, [0, 0, 1]), step);
  return Math.acos(Math.min(1, Math.abs(along) / Math.hypot(...step)));
}

function plungeWarning(moves: Move[], rotary: Rotary): Text | undefined {
  const plunges = plungesOf(moves, rotary);
  if (plunges.length === 0) return undefined;
  const medianRad = (reading: Rotary): number => {
    const anglesRad = plunges.map(({ curve }) => offAxisRad(curve, reading)).sort((a, b) => a - b);
    return anglesRad[Math.floor((anglesRad.length - 1) / 2)];
  };
  const offRad = medianRad(rotary);
  if (offRad <= 2 * FIT_RAD) return undefined;
  const which = plunges.length === 1 ? "its plunge" : "its plunges, in the median";
  const found = say`${citeLine(plunges[0].line)}: As A, B and C are read, the tool is ${Math.round(offRad / DEGREE)}
    degrees off ${which}.`;
  const fits = readingsOf(rotary).map((reading) => ({ reading, rad: medianRad(reading) }));
  const best = fits.reduce((least, fit) => (fit.rad < least.rad - TIE_RAD ? fit : least));
  // Ramps and side entries fit no reading at all. So if none fits, only a larger angle gets a warning.
  if (best.rad > FIT_RAD && offRad <= 4 * FIT_RAD) return undefined;
  if (best.rad > FIT_RAD)
    return say`${found} Unless it enters from the side, check ${option("rotaryAxes")} and
      ${option("rotaryCoordinates")}.`;
  const axes = option("rotaryAxes", describeAxes(best.reading));
  if (best.reading.inMachineCoordinates) {
    return say`${found} They fit a table that turns the part under the spindle: ${axes}
      ${option("rotaryCoordinates", "machine")}. Plunges cannot show its signs, so check them.`;
  }
  const options = sentences(axes, rotary.inMachineCoordinates && option("rotaryCoordinates", "tip"));
  return say`${found} With ${options} it is ${Math.round(best.rad / DEGREE)} degrees off.`;
}

/**
 * In tip coordinates, a feed that only turns a rotary axis pivots the tool on one point and cuts nothing. Such a feed
 * suggests machine coordinates, in which a rotary table carries the part past the tool and the feed cuts an arc.
 */
function pivotWarning(moves: Move[], rotary: Rotary): Text | undefined {
  const table: Rotary = {
    ...rotary,
    inMachineCoordinates: true,
    axes: rotary.axes.map((axis) => ({ ...axis, turns: "table" })),
  };
  const pivot = moves.find(({ kind, curve }) => {
    if (kind !== "feed" || curve.lengthM >= SHORTEST_PLUNGE_M || turnsRad(curve, rotary.perRad)[0] < DEGREE)
      return false;
    const [from, to] = [0, PROBE_FRACTION].map((fraction) => poseAt(curve.at(fraction), table).positionM);
    return Math.hypot(...offsetBetween(from, to)) >= SHORTEST_PLUNGE_M;
  });
  if (!pivot) return undefined;
  return say`${citeLine(pivot.line)}: The feed turns the tool on one point. If the machine turns the part under the tool
    instead, give ${option("rotaryAxes", ["table"])} ${option("rotaryCoordinates", "machine")}. If not,
    ${option("rotaryCoordinates", "tip")} says so.`;
}

/** The warnings about this reading of A, B and C. `coordinatesGiven` means that the user set `rotaryCoordinates`. */
export function rotaryWarnings(moves: Move[], rotary: Rotary, coordinatesGiven: boolean): Text[] {
  if (rotary.axes.length === 0) return [];
  const warnings = [plungeWarning(moves, rotary), coordinatesGiven ? undefined : pivotWarning(moves, rotary)];
  return warnings.filter((warning) => warning !== undefined);
}
