// Reads a G-code program in three steps: `blocks.ts` parses its lines, `machine.ts` runs them and records the moves,
// and this file cuts the moves into waypoints.
import { option, say, type Text } from "../../base/notice.js";
import {
  IDENTITY,
  angleBetween,
  multiplyQuaternions,
  offsetBetween,
  type Quaternion,
  type Vector3,
} from "../../base/pose.js";
import { FULL_TURN_RAD, givenOrientation, unitQuaternion } from "../orientation.js";
import { UNITS, type AngleUnit, type PathOptions, type ReaderOptions } from "../pathOptions.js";
import { checkWaypointCount, citeLine, readAt, refuse, type ReaderResult } from "../reading.js";
import type { Waypoint } from "../toolPath.js";
import { ignoredCodes, readProgram, type Program } from "./blocks.js";
import { Clearance } from "./clearance.js";
import { compensated } from "./compensation.js";
import { SAME_M } from "./curves.js";
import { extrusionOf } from "./extruderLetters.js";
import { Machine } from "./machine.js";
import { rotaryWarnings } from "./plunges.js";
import { checkPlanes, poseInPath } from "./planePoses.js";
import type { Feed, Move } from "./record.js";
import { describeAxes, rotaryOf, stepsAlong, turnsRad, type Rotary } from "./rotary.js";

/** A spindle over a table: the tool's z axis points down. */
const DOWN: Quaternion = [1, 0, 0, 0];

function runBlocks(program: Program, options: ReaderOptions, clearance: Clearance): Machine {
  const machine = new Machine(program, options, clearance);
  for (const block of program.blocks) {
    readAt(
      () => citeLine(block.line),
      () => machine.run(block),
    );
  }
  machine.end();
  return machine;
}

function runProgram(text: string, options: ReaderOptions): Machine {
  const extrusion = extrusionOf(text, options);
  const program = readProgram(text, ignoredCodes(options.ignoreCodes), extrusion);
  const clearance = new Clearance();
  const first = runBlocks(program, options, clearance);
  const { missedM } = clearance;
  const machine = missedM === undefined ? first : runBlocks(program, options, new Clearance(missedM));
  const { recording } = machine;
  if (extrusion.warning) recording.warn("extruder", extrusion.warning.text, extrusion.warning.line);
  if (program.lineAfterEnd) {
    recording.warn("end", "The moves from here on follow the program's end, and are left out.", program.lineAfterEnd);
  }
  return recording.moves.length > 0 ? machine : refuse("The G-code has no move.");
}

/** Degrees are the standard, but programs for robots also come in radians. */
function settleAngleUnit(moves: Move[], { angleUnit }: PathOptions): AngleUnit {
  if (angleUnit) return angleUnit;
  const angles = moves.flatMap(({ curve }) => curve.at(1).slice(3));
  if (angles.every(Number.isInteger) || angles.some((angle) => Math.abs(angle) > FULL_TURN_RAD)) return "deg";
  refuse(
    say`Its A, B and C are small enough to be radians. Give ${option("angleUnit", "deg")} or
      ${option("angleUnit", "rad")}.`,
  );
}

/** Gives one of a feed's `steps` equal steps its share of the feed's time. */
function setSpeeds(waypoint: Waypoint, before: Waypoint, feed: Feed, steps: number, rotary: Rotary): void {
  const stepS = feed.durationS / steps;
  const lengthM = Math.hypot(...offsetBetween(before.positionM, waypoint.positionM));
  // In machine coordinates F is the speed of the slides. The tip moves over the part at another speed.
  if (rotary.inMachineCoordinates && lengthM >= SAME_M) waypoint.speedMps = lengthM / stepS;
  else if (feed.speedMps > 0) waypoint.speedMps = feed.speedMps;
  if (feed.speedMps > 0) return;
  // Only rotary axes move, so the time goes into the tool's turn.
  const turnRad = angleBetween(before.orientation, waypoint.orientation);
  if (turnRad > 1e-12 && stepS > 0) waypoint.turnSpeedRadS = turnRad / stepS;
}

/** `atZero` is the tool's orientation at A = B = C = 0. Without it, the tool points down there, with free roll. */
function toWaypoints(
  moves: Move[],
  rotary: Rotary,
  atZero: Quaternion | undefined,
): { waypoints: Waypoint[]; lines: number[] } {
  const waypoints: Waypoint[] = [];
  const lines: number[] = [];
  for (const move of moves) {
    const { curve, line, kind, feed, rest } = move;
    const steps = kind === "travel" ? 1 : stepsAlong(curve, rotary, !atZero);
    checkWaypointCount(waypoints.length + steps);
    for (let step = 1; step <= steps; step++) {
      const { positionM, orientation } = poseInPath(move, step / steps, rotary);
      const waypoint: Waypoint = {
        // Adding 0 turns -0 into 0.
        positionM: positionM.map((part) => part + 0) as Vector3,
        orientation: unitQuaternion(...multiplyQuaternions(orientation, atZero ?? DOWN)),
      };
      if (kind === "rapid" || kind === "travel") waypoint.travel = true;
      if (kind === "rapid" || kind === "start") waypoint.rapid = true;
      if (feed) setSpeeds(waypoint, waypoints[waypoints.length - 1], feed, steps, rotary);
      if (step === steps && rest.dwellS) waypoint.dwellS = rest.dwellS;
      if (step === steps && rest.events?.length) waypoint.events = rest.events;
      waypoints.push(waypoint);
      lines.push(line);
    }
  }
  return { waypoints, lines };
}

function orientationNote(rotary: Rotary, angleUnit: AngleUnit, { orientation, rotaryAxes }: PathOptions): Text {
  const atZero = orientation ? say`as ${option("orientation")} gives it` : "the tool points down, with free roll";
  if (rotary.axes.length === 0) return say`Orientation: ${atZero}.`;
  const coordinates = rotary.inMachineCoordinates
    ? "X, Y and Z are the machine's slides, and a table turns about the path's origin"
    : "X, Y and Z are the tip's place on the part";
  if (rotaryAxes) {
    return say`Orientation: ${describeAxes(rotary).join()} in ${angleUnit}; at zero, ${atZero}. ${coordinates}.`;
  }
  const factor = orientation ? say`, times ${option("orientation")}` : "";
  return say`Orientation: Rz(C) Ry(B) Rx(A) in ${angleUnit}${factor}. It is assumed that the angles turn the tool, and
    that ${coordinates}. For another machine, give ${option("rotaryAxes")}.`;
}

/** Reads a G-code program as tool poses. `docs/gcode.md` lists the words that it knows. */
export function readGcode(text: string, options: ReaderOptions): ReaderResult {
  const given = givenOrientation(options.orientation);
  const { recording, coordinates, modes } = runProgram(text, options);
  const moves = compensated(recording);
  const angleUnit = settleAngleUnit(moves, options);
  const letters = [..."ABC"].filter((_, axis) => coordinates.known[3 + axis]);
  // The user's list of axes may leave out one that the program only ever sets to 0.
  const needsMeaning = (letter: string): boolean =>
    !options.rotaryAxes || moves.some(({ curve }) => curve.at(1)["XYZABC".indexOf(letter)] !== 0);
  const rotary = rotaryOf(options, letters.filter(needsMeaning), UNITS.angle[angleUnit]);
  // With nothing said about them, angles are a robot's roll, pitch and yaw, which are zero for a tool that points up.
  // A tilted plane shows that the program is for a machine.
  const hasPlanes = moves.some(({ plane }) => plane);
  const pointsUp = letters.length > 0 && !given && !options.rotaryAxes && !hasPlanes;
  const atZero = pointsUp ? IDENTITY.orientation : given;
  const { waypoints, lines } = toWaypoints(moves, rotary, atZero);

  const warnings: Text[] = [...recording.warnings.values()];
  if (hasPlanes) warnings.push(...checkPlanes(moves, rotary, options));
  if (pointsUp) {
    warnings.push(
      say`At A = B = C = 0 the tool's z axis points up. If it points down, give
        ${option("orientation", [3.14159, 0, 0])}.`,
    );
  }
  warnings.push(...rotaryWarnings(moves, rotary, options.rotaryCoordinates !== undefined));
  const longTurn = moves.find(
    ({ curve, kind }) => kind !== "travel" && turnsRad(curve, rotary.perRad)[0] > Math.PI + 1e-3,
  );
  if (longTurn)
    warnings.push(say`${citeLine(longTurn.line)}: A rotary axis turns by over half a turn, and takes no shorter way.`);
  if (coordinates.assumedOrigin) {
    warnings.push(`The file does not set the offset of ${coordinates.assumedOrigin}, which is taken to be zero.`);
  }
  const feeds = moves.filter(({ kind }) => kind === "feed").length;
  const notes = [
    `G-code [${[...modes.lengthUnits].join(", ")}]: ${feeds} feed and ${moves.length - 1 - feeds} rapid moves from its start.`,
    orientationNote(rotary, angleUnit, options),
    ...(hasPlanes ? ["It has tilted planes. After G53.1, the tool is turned as the plane is."] : []),
  ];
  const path = atZero ? { waypoints } : { waypoints, freeRoll: true };
  return { path, format: "gcode", notes, warnings, lines };
}
