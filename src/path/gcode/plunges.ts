// Holds the meaning of A, B and C against the program's own moves. A tool mostly enters the work along its axis.
import { option, say, sentences, type Text } from "../../base/notice.js";
import { rotate } from "../../base/pose.js";
import { citeLine } from "../reading.js";
import type { Curve } from "./curves.js";
import type { Move } from "./record.js";
import { describeAxes, poseAt, turnsRad, type Rotary, type RotaryAxis } from "./rotary.js";

const DEGREE = Math.PI / 180;

/** A reading fits if its median plunge is within this of the tool's axis, and is in doubt beyond twice this. */
const FIT_RAD = 5 * DEGREE;
const MAX_PLUNGES = 200;

/** Shorter moves have a direction that is mostly rounding. */
const SHORTEST_PLUNGE_M = 1e-4;

const orders = (letters: string[]): string[][] =>
  letters.length === 0
    ? [[]]
    : letters.flatMap((first) => orders(letters.filter((other) => other !== first)).map((rest) => [first, ...rest]));

/** Every order and sign of the axes, the most usual first. In tip coordinates, a reversed head is a table. */
function readingsOf(rotary: Rotary): Rotary[] {
  const letters = [..."CBA"].filter((letter) => rotary.axes.some((axis) => axis.letter === letter));
  const chains = orders(letters).flatMap((order) =>
    Array.from({ length: 2 ** order.length }, (_, signs) =>
      order.map((letter, at): RotaryAxis => ({ letter, turns: "table", reversed: ((signs >> at) & 1) === 1 })),
    ),
  );
  return [false, true].flatMap((machine) => chains.map((axes) => ({ ...rotary, axes, machine })));
}

/** The straight feeds that begin a stroke with the tool tilted and not turning, thinned out evenly. */
function plungesOf(moves: Move[], rotary: Rotary): Move[] {
  const plunges = moves.filter(({ kind, curve }, at) => {
    if (kind !== "feed" || moves[at - 1].kind === "feed" || curve.steps > 1) return false;
    const isTilted = curve
      .at(0)
      .slice(3, 5)
      .some((angle) => Math.abs(Math.sin(angle / rotary.perRad / 2)) > FIT_RAD / 4);
    return isTilted && curve.lengthM >= SHORTEST_PLUNGE_M && turnsRad(curve, rotary.perRad)[0] < DEGREE;
  });
  return plunges.filter((_, at) => at % Math.ceil(plunges.length / MAX_PLUNGES) === 0);
}

/** From the line of the spindle, which is upright at A = B = C = 0, whichever way the tool points along it. */
function offAxisRad(curve: Curve, rotary: Rotary): number {
  const [from, to] = [poseAt(curve.at(0), rotary), poseAt(curve.at(1), rotary)];
  const step = to.positionM.map((part, axis) => part - from.positionM[axis]);
  const along = rotate(from.orientation, [0, 0, 1]).reduce((sum, part, axis) => sum + part * step[axis], 0);
  return Math.acos(Math.min(1, Math.abs(along) / Math.hypot(...step)));
}

function plungeWarning(moves: Move[], rotary: Rotary): Text | undefined {
  const plunges = plungesOf(moves, rotary);
  if (plunges.length === 0) return undefined;
  const medianRad = (reading: Rotary): number =>
    plunges.map(({ curve }) => offAxisRad(curve, reading)).sort((a, b) => a - b)[(plunges.length - 1) >> 1];
  const offRad = medianRad(rotary);
  if (offRad <= 2 * FIT_RAD) return undefined;
  const which = plunges.length === 1 ? "its plunge" : "its plunges, in the median";
  const found = say`${citeLine(plunges[0].line)}: As A, B and C are read, the tool is ${Math.round(offRad / DEGREE)}
    degrees off ${which}.`;
  const fits = readingsOf(rotary).map((reading) => ({ reading, rad: medianRad(reading) }));
  const best = fits.reduce((least, fit) => (fit.rad < least.rad - FIT_RAD / 50 ? fit : least));
  // Ramps and side entries fit no reading, so without one that fits it takes more to raise a doubt.
  if (best.rad > FIT_RAD && offRad <= 4 * FIT_RAD) return undefined;
  if (best.rad > FIT_RAD)
    return say`${found} Unless it enters from the side, check ${option("rotaryAxes")} and
      ${option("rotaryCoordinates")}.`;
  const axes = option("rotaryAxes", describeAxes(best.reading));
  if (best.reading.machine) {
    return say`${found} They fit a table that turns the part under the spindle: ${axes}
      ${option("rotaryCoordinates", "machine")}. Plunges cannot show its signs, so check them.`;
  }
  const options = sentences(axes, rotary.machine && option("rotaryCoordinates", "tip"));
  return say`${found} With ${options} it is ${Math.round(best.rad / DEGREE)} degrees off.`;
}

/** A feed that only turns an axis pivots the tool on one point, but on a machine with a rotary table it cuts an arc. */
function pivotWarning(moves: Move[], rotary: Rotary): Text | undefined {
  const table: Rotary = { ...rotary, machine: true, axes: rotary.axes.map((axis) => ({ ...axis, turns: "table" })) };
  const pivot = moves.find(({ kind, curve }) => {
    if (kind !== "feed" || curve.lengthM >= SHORTEST_PLUNGE_M || turnsRad(curve, rotary.perRad)[0] < DEGREE)
      return false;
    const [from, to] = [0, 0.37].map((fraction) => poseAt(curve.at(fraction), table).positionM);
    return Math.hypot(...to.map((part, axis) => part - from[axis])) >= SHORTEST_PLUNGE_M;
  });
  if (!pivot) return undefined;
  return say`${citeLine(pivot.line)}: The feed turns the tool on one point. If the machine turns the part under the tool
    instead, give ${option("rotaryAxes", ["table"])} ${option("rotaryCoordinates", "machine")}. If not,
    ${option("rotaryCoordinates", "tip")} says so.`;
}

/** What speaks against this meaning of A, B and C. `coordinatesGiven`: the user has said what X, Y and Z are. */
export function rotaryWarnings(moves: Move[], rotary: Rotary, coordinatesGiven: boolean): Text[] {
  if (rotary.axes.length === 0) return [];
  const warnings = [plungeWarning(moves, rotary), coordinatesGiven ? undefined : pivotWarning(moves, rotary)];
  return warnings.filter((warning) => warning !== undefined);
}
