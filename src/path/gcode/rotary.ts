// The meaning of A, B and C: how a machine's rotary axes place the tool on the part.
import { IkLinkError } from "../../base/errors.js";
import { option, say, type Text } from "../../base/notice.js";
import { IDENTITY, fromAxisAngle, multiplyQuaternions, rotate, type Pose, type Vector3 } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { CHORD_ERROR_M } from "../helix.js";
import type { PathOptions } from "../pathOptions.js";
import type { Curve, Point } from "./curves.js";

export interface RotaryAxis {
  letter: string;
  /** What a rising angle turns, counter-clockwise as seen from the positive end of X, Y or Z. */
  turns: "head" | "table";
  /** A rising angle turns it clockwise instead. */
  reversed: boolean;
}

/** One way to read a program's rotary axes. */
export interface Rotary {
  /** In the order of the machine's chain, from the part to the tool. */
  axes: RotaryAxis[];
  /** X, Y and Z are the machine's slides, not the tip's place on the part. */
  inMachineCoordinates: boolean;
  /** From the head's axes to the tip. */
  pivotLengthM: number;
  /** How many of the file's angle units make a radian. */
  perRad: number;
}

/**
 * The largest step of rotary axes that move together. With it, the shortest turn between two waypoints stays within
 * 0.001 rad of the machine's own motion. A smaller step would be more exact, and make more waypoints.
 */
const ROTARY_STEP_RAD = 0.05;

/** The largest step of a single axis. It is well under half a turn, beyond which the shortest turn goes the other way. */
const SINGLE_AXIS_STEP_RAD = 0.75 * Math.PI;

const DIRECTIONS: Record<string, Vector3> = { A: [1, 0, 0], B: [0, 1, 0], C: [0, 0, 1] };
const angleIn = (point: Point, letter: string): number => point[3 + "ABC".indexOf(letter)];

function refuseOption(message: Text): never {
  throw new IkLinkError("INVALID_OPTION", message);
}

/** Parses the `rotaryAxes` option. A lone `head` or `table` stands for C, B and A in that order. */
function parseAxes(names: string[]): RotaryAxis[] {
  const isForAll = names.length === 1 && !names[0].includes("=");
  const axes = (isForAll ? [..."CBA"].map((letter) => `${letter}=${names[0]}`) : names).map((name): RotaryAxis => {
    const [, letter, minus, turns] =
      /^([ABC])=(-?)(HEAD|TABLE)$/.exec(name.toUpperCase().replaceAll(" ", "")) ??
      refuseOption(
        say`${option("rotaryAxes")} takes head, table, or a list such as C=table,B=-head, not ${quote(names.join())}.`,
      );
    return { letter, turns: turns === "HEAD" ? "head" : "table", reversed: minus !== "" };
  });
  if (new Set(axes.map(({ letter }) => letter)).size < axes.length)
    refuseOption(say`${option("rotaryAxes")} names an axis twice.`);
  if (axes.some(({ turns }, at) => turns === "table" && axes[at - 1]?.turns === "head")) {
    refuseOption(
      say`${option("rotaryAxes")} goes from the part to the tool, so name the table's axes before the head's.`,
    );
  }
  return axes;
}

/** The meaning that the options give to the axes that the program turns, which are `letters`. */
export function rotaryOf(options: PathOptions, letters: string[], perRad: number): Rotary {
  const { rotaryAxes, rotaryCoordinates, pivotLengthM } = options;
  const named = parseAxes(rotaryAxes ?? ["head"]);
  const missing = letters.find((letter) => !named.some((axis) => axis.letter === letter));
  if (missing) refuseOption(say`The program turns ${missing}, which ${option("rotaryAxes")} does not name. Add it.`);
  const axes = named.filter(({ letter }) => letters.includes(letter));
  const inMachineCoordinates = rotaryCoordinates === "machine";
  if (inMachineCoordinates && !rotaryAxes)
    refuseOption(
      say`${option("rotaryCoordinates", "machine")} needs ${option("rotaryAxes", ["table"])}, or whichever axes the machine
        has.`,
    );
  const swingsTip = inMachineCoordinates && axes.some(({ turns, letter }) => turns === "head" && letter !== "C");
  if (swingsTip && pivotLengthM === undefined) {
    refuseOption(
      say`A head that tilts in machine coordinates swings the tip. Give ${option("pivotLengthM")}, from its axes to the
        tip.`,
    );
  }
  if (pivotLengthM !== undefined && !(inMachineCoordinates && named.some(({ turns }) => turns === "head"))) {
    refuseOption(
      say`${option("pivotLengthM")} applies only to a head, with ${option("rotaryCoordinates", "machine")}. Leave it out.`,
    );
  }
  return { axes, inMachineCoordinates, pivotLengthM: pivotLengthM ?? 0, perRad };
}

/** The axes as the `rotaryAxes` option takes them. */
export function describeAxes({ axes }: Rotary): string[] {
  return axes.map(({ letter, turns, reversed }) => `${letter}=${reversed ? "-" : ""}${turns}`);
}

/** The tip's place on the part, and the tool's turn from where it is at A = B = C = 0. */
export function poseAt(point: Point, { axes, inMachineCoordinates, pivotLengthM, perRad }: Rotary): Pose {
  const turn = { table: IDENTITY.orientation, head: IDENTITY.orientation };
  for (const { letter, turns, reversed } of axes) {
    // Seen from the part, a table that turns one way turns the tool the other.
    const sign = (turns === "table") === reversed ? 1 : -1;
    const angleRad = (sign * angleIn(point, letter)) / perRad;
    turn[turns] = multiplyQuaternions(turn[turns], fromAxisAngle(DIRECTIONS[letter], angleRad));
  }
  const orientation = multiplyQuaternions(turn.table, turn.head);
  const [x, y, z] = point;
  if (!inMachineCoordinates) return { positionM: [x, y, z], orientation };
  // The slides carry the head's pivot, from which the tip hangs. The table's turn then gives the place on the part.
  const [dx, dy, dz] = rotate(turn.head, [0, 0, -pivotLengthM]);
  return { positionM: rotate(turn.table, [x + dx, y + dy, z + dz + pivotLengthM]), orientation };
}

/** How far each rotary axis turns along a move, largest first. */
export function turnsRad(curve: Curve, perRad: number): number[] {
  const from = curve.at(0);
  const to = curve.at(1);
  const a = Math.abs(to[3] - from[3]) / perRad;
  const b = Math.abs(to[4] - from[4]) / perRad;
  const c = Math.abs(to[5] - from[5]) / perRad;
  return a + b + c === 0 ? [a, b, c] : [a, b, c].sort((one, other) => other - one);
}

/** How many straight steps, each by the shortest turn, follow a move closely enough. */
export function stepsAlong(curve: Curve, rotary: Rotary, freeRoll: boolean): number {
  const { axes, inMachineCoordinates, pivotLengthM, perRad } = rotary;
  // A control turns each rotary axis evenly, which is the shortest turn only for one axis and under half a turn.
  const [most, second, least] = turnsRad(curve, perRad);
  const totalRad = most + second + least;
  const forSingleAxis = most / SINGLE_AXIS_STEP_RAD;
  // The error of axes that move together grows with the product of their angles.
  const forAxesTogether = Math.sqrt((most + least) * (second + least)) / ROTARY_STEP_RAD;
  // A rotary axis that carries a tilted one sweeps the tool along a cone, but with free roll the tool takes the
  // shortest way between two directions.
  const forCone = freeRoll && axes.length > 1 ? totalRad / (2 * ROTARY_STEP_RAD) : 0;
  const steps = Math.max(curve.steps, Math.ceil(Math.max(forSingleAxis, forAxesTogether, forCone)));
  if (!inMachineCoordinates) return steps;

  // In machine coordinates the rotary axes also bend the tip's path. Each of n chords lies at most d / (8 n^2) from
  // that path, where d bounds the second derivative of the tip's position by the fraction of the move.
  const radiusM = Math.hypot(...curve.at(0).slice(0, 3)) + curve.lengthM + 3 * pivotLengthM;
  const secondDerivativeM = totalRad * (totalRad * radiusM + 2 * curve.lengthM);
  return Math.max(steps, curve.steps - 1 + Math.ceil(Math.sqrt(secondDerivativeM / (8 * CHORD_ERROR_M))));
}
