// The tool that an APT program drives. It is told where to go and what to switch, and collects the waypoints.
import { messageOf, option, say, type Notice, type Text } from "../../base/notice.js";
import { dot, offsetBetween, scaled, type Quaternion, type Vector3 } from "../../base/pose.js";
import { ARC_EXIT } from "../cutterRadius.js";
import { drillHole } from "../drilling.js";
import type { ContourStep } from "../offsetContour.js";
import { givenOrientation, turnZTowards, unitQuaternion } from "../orientation.js";
import { usesFileTimes, type PathOptions } from "../pathOptions.js";
import { ProcessState, type ProcessEvent } from "../process.js";
import { checkWaypointCount, citeLine, refuse } from "../reading.js";
import { addDwell, addEvent, type Rest } from "../rest.js";
import type { Waypoint } from "../toolPath.js";
import { moved } from "../vectors.js";
import { arcPoints, sweepOf, type Circle } from "./arcs.js";
import type { Cycle } from "./cycles.js";

export const UP: Vector3 = [0, 0, 1];
const DOWN: Quaternion = [1, 0, 0, 0];

/**
 * A rapid that turns the tool by more than 30° is taken to go to another side of the part, and gets a warning.
 * A smaller angle would also warn of the ordinary links between five-axis passes.
 */
const OTHER_SIDE_COSINE = Math.cos(Math.PI / 6);

/** A drilling cycle leaves out a move that is shorter than this, which is what rounding leaves of no move at all. */
const SHORTEST_CYCLE_MOVE_M = 1e-8;

/** Two axes within 0.1 degrees of each other are parallel. This covers the rounding of a direction to three decimals. */
const PARALLEL_COSINE = Math.cos(Math.PI / 1800);

/** The moves from one CUTCOM to its OFF. Each step has one waypoint. */
export interface Contour {
  firstWaypoint: number;
  steps: ContourStep[];
  leftM: number;
  /** The tool axis. */
  normal: Vector3;
}

export class Cutter {
  readonly waypoints: Waypoint[] = [];
  readonly lines: number[] = [];
  readonly #warnings = new Map<string, Notice>();
  readonly #options: PathOptions;
  /** The orientation that the user gave for the whole path. */
  readonly #given?: Quaternion;
  readonly #process = new ProcessState();
  /** The dwells and events that are written before the first move. They happen at the first waypoint. */
  readonly #beforeStart: Rest = {};
  /** The tool axis at the last waypoint. */
  #lastAxis = UP;

  /** The line that is being read. */
  line = 0;
  /** The tool axis, from the tip to the holder, at the end of the next move. */
  axis = UP;
  speedMps?: number;
  /** The number of the tool that is fitted, where the file gives it. */
  tool?: number;
  /** If the next move is a rapid, it may take any free route. A machine would turn the part there. */
  travelsFreely = false;
  readonly contours: Contour[] = [];
  /** While CUTCOM is on, how far the cutter is to the left of the contour. */
  leftM?: number;
  /** The contour that moves are added to. */
  #contour?: Contour;

  constructor(options: PathOptions) {
    this.#options = options;
    this.#given = givenOrientation(options.orientation);
  }

  get positionM(): Vector3 {
    return (
      this.waypoints.at(-1)?.positionM ?? refuse("This move starts where the tool is, which no GOTO has said yet.")
    );
  }

  get warnings(): Notice[] {
    return [...this.#warnings.values()];
  }

  /** The rest at the tool's present place, to which dwells and events are added. */
  get rest(): Rest {
    return this.waypoints.at(-1) ?? this.#beforeStart;
  }

  /** Each warning is given once, with its first line. */
  warn(text: Text, line = this.line): void {
    const message = messageOf(text);
    if (!this.#warnings.has(message)) this.#warnings.set(message, say`${citeLine(line)}: ${text}`);
  }

  endCompensation(): void {
    this.leftM = this.#contour = undefined;
  }

  refuseCompensation(what: string): void {
    if (this.leftM !== undefined) refuse(`${what} is not supported while CUTCOM is on. Give CUTCOM/OFF first.`);
  }

  moveTo(positionM: Vector3, rapid: boolean, axis = this.axis): void {
    const last = this.waypoints.at(-1);
    const isFree = rapid && this.travelsFreely;
    this.travelsFreely = false;
    if (this.leftM !== undefined) this.#addContourStep(positionM, axis, this.leftM, isFree);
    const toolZ = scaled(axis, this.#options.normals === "along" ? 1 : -1);
    const orientation = this.#given ?? unitQuaternion(...turnZTowards(toolZ, last?.orientation ?? DOWN));
    // Adding 0 turns -0 into 0.
    const waypoint: Waypoint = { positionM: [positionM[0] + 0, positionM[1] + 0, positionM[2] + 0], orientation };
    if (!last) Object.assign(waypoint, { rapid: true }, this.#beforeStart);
    else if (isFree) waypoint.travel = true;
    else if (rapid) Object.assign(waypoint, { travel: true, rapid: true });
    else if (usesFileTimes(this.#options)) {
      if (this.speedMps) waypoint.speedMps = this.speedMps;
      else this.warn(say`No FEDRAT comes before this move, so it runs at ${option("speedMps")}.`);
    }
    if (last && rapid && !isFree && dot(axis, this.#lastAxis) < OTHER_SIDE_COSINE) {
      this.warn("This rapid turns the tool to another side, in a straight line. Check that it clears the part.");
    }
    this.#lastAxis = axis;
    checkWaypointCount(this.waypoints.push(waypoint));
    this.lines.push(this.line);
  }

  #addContourStep(toM: Vector3, axis: Vector3, leftM: number, isFree: boolean): void {
    const last = this.waypoints.at(-1);
    const isArrival = !this.#contour && (!last || isFree);
    if (!this.#contour) {
      this.#contour = { firstWaypoint: this.waypoints.length, steps: [], leftM, normal: axis };
      this.contours.push(this.#contour);
    }
    if (dot(this.#contour.normal, axis) < PARALLEL_COSINE) this.refuseCompensation("A turn of the tool");
    this.#contour.steps.push({ fromM: last?.positionM ?? toM, toM, line: this.line, isArrival });
  }

  /** Along the arc, the tool axis changes from the last waypoint's to `axis`. */
  arcTo(endM: Vector3, circle: Circle, rapid: boolean): void {
    const startAxis = this.#lastAxis;
    const sweepRad = sweepOf(this.positionM, endM, circle);
    const before = this.contours.at(-1);
    const startsBeside = before && before.firstWaypoint + before.steps.length === this.waypoints.length;
    if (startsBeside && before !== this.#contour) refuse(ARC_EXIT);
    this.travelsFreely = false;
    if (this.leftM !== undefined) return this.#contourArcTo(endM, circle, sweepRad, rapid);
    const points = arcPoints(this.positionM, endM, circle, sweepRad);
    points.forEach((point, step) => {
      const share = (step + 1) / points.length;
      this.moveTo(point, rapid, moved(scaled(startAxis, 1 - share), this.axis, share));
    });
  }

  #contourArcTo(endM: Vector3, { centreM, axis }: Circle, sweepRad: number, rapid: boolean): void {
    const sense = dot(axis, this.axis);
    if (Math.abs(sense) < PARALLEL_COSINE) this.refuseCompensation("An arc about another axis than the tool's");
    this.moveTo(endM, rapid);
    const step = this.#contour?.steps.at(-1);
    if (step && sweepRad > 0) step.arc = { centreM, sweepRad: Math.sign(sense) * sweepRad };
  }

  /** Crosses to the hole at the tool's present height, or at the cycle's clearance if that is higher. */
  drill(topM: Vector3, cycle: Cycle): void {
    this.refuseCompensation("A cycle");
    // After a turn of the part, the tool's place says nothing of its height over the hole.
    const hasHeight = this.waypoints.length > 0 && !this.travelsFreely;
    const presentM = hasHeight ? dot(offsetBetween(topM, this.positionM), this.axis) : cycle.feedStartM;
    const crossingM = Math.max(presentM, cycle.feedStartM);
    if (presentM < crossingM) this.#moveIfElsewhere(moved(this.positionM, this.axis, crossingM - presentM), true);

    const rapidTo = (heightM: number): void => this.#moveIfElsewhere(moved(topM, this.axis, heightM), true);
    const feedTo = (heightM: number): void => this.#moveIfElsewhere(moved(topM, this.axis, heightM), false);
    const endM = Math.max(cycle.feedStartM, cycle.returnM === "start" ? crossingM : cycle.returnM);
    rapidTo(crossingM);
    drillHole({ ...cycle, endM }, { rapidTo, feedTo, dwell: (seconds) => this.dwell(seconds), retractTo: rapidTo });
  }

  #moveIfElsewhere(pointM: Vector3, rapid: boolean): void {
    const last = this.waypoints.at(-1);
    const isThere = last && Math.hypot(...offsetBetween(last.positionM, pointM)) < SHORTEST_CYCLE_MOVE_M;
    if (!isThere) this.moveTo(pointM, rapid);
  }

  dwell(seconds: number): void {
    if (!(seconds >= 0 && seconds < Infinity)) refuse("A dwell needs a time of 0 or more.");
    addDwell(this.rest, seconds);
  }

  /** Adds an event at the tool's present place. */
  emit(event: ProcessEvent): void {
    addEvent(this.rest, event);
    this.#process.apply(event);
  }

  /** Switches off every process that is on. */
  switchOff(): void {
    for (const event of this.#process.offEvents()) this.emit(event);
  }
}
