// Gathers the waypoints of a tool that is told where to go and what to switch.
import { messageOf, option, say, type Notice, type Text } from "../../base/notice.js";
import { dot, scaled, type Quaternion, type Vector3 } from "../../base/pose.js";
import { givenOrientation, turnZTowards, unitQuaternion } from "../orientation.js";
import { usesFileTimes, type PathOptions } from "../pathOptions.js";
import { ProcessState, type ProcessEvent } from "../process.js";
import { checkWaypointCount, citeLine, refuse } from "../reading.js";
import type { Waypoint } from "../toolPath.js";
import { arcPoints, type Circle } from "./arcs.js";
import { holeMoves, type Cycle } from "./cycles.js";
import { moved } from "./vectors.js";

export const UP: Vector3 = [0, 0, 1];
const DOWN: Quaternion = [1, 0, 0, 0];

/** A rapid that turns the tool by more than 30° goes to another side of the part. */
const OTHER_SIDE_COSINE = Math.cos(Math.PI / 6);

export class Cutter {
  readonly waypoints: Waypoint[] = [];
  readonly lines: number[] = [];
  readonly #warnings = new Map<string, Notice>();
  readonly #options: PathOptions;
  readonly #given?: Quaternion;
  readonly #process = new ProcessState();
  /** What happens before the first move happens at its end. */
  readonly #beforeStart: Pick<Waypoint, "events" | "dwellS"> = {};
  #lastAxis = UP;

  /** The line that is being read. */
  line = 0;
  /** From the tip to the holder, at the end of the next move. */
  axis = UP;
  speedMps?: number;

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

  /** The waypoint that events and dwells go to. */
  get here(): Pick<Waypoint, "events" | "dwellS"> {
    return this.waypoints.at(-1) ?? this.#beforeStart;
  }

  /** Each warning is given once, with its first line. */
  warn(text: Text): void {
    const message = messageOf(text);
    if (!this.#warnings.has(message)) this.#warnings.set(message, say`${citeLine(this.line)}: ${text}`);
  }

  moveTo(positionM: Vector3, rapid: boolean, axis = this.axis): void {
    const last = this.waypoints.at(-1);
    const toolZ = scaled(axis, this.#options.normals === "along" ? 1 : -1);
    const orientation = this.#given ?? unitQuaternion(...turnZTowards(toolZ, last?.orientation ?? DOWN));
    const waypoint: Waypoint = { positionM: moved(positionM, UP, 0), orientation };
    if (!last) Object.assign(waypoint, { rapid: true }, this.#beforeStart);
    else if (rapid) Object.assign(waypoint, { travel: true, rapid: true });
    else if (usesFileTimes(this.#options)) {
      if (this.speedMps) waypoint.speedMps = this.speedMps;
      else this.warn(say`No FEDRAT comes before this move, so it runs at ${option("speedMps")}.`);
    }
    if (last && rapid && dot(axis, this.#lastAxis) < OTHER_SIDE_COSINE) {
      this.warn("This rapid turns the tool to another side, in a straight line. Check that it clears the part.");
    }
    this.#lastAxis = axis;
    checkWaypointCount(this.waypoints.push(waypoint));
    this.lines.push(this.line);
  }

  arcTo(endM: Vector3, circle: Circle, rapid: boolean): void {
    const startAxis = this.#lastAxis;
    const points = arcPoints(this.positionM, endM, circle);
    points.forEach((point, step) => {
      const share = (step + 1) / points.length;
      this.moveTo(point, rapid, moved(scaled(startAxis, 1 - share), this.axis, share));
    });
  }

  /** Crosses to the hole at the tool's present height, or at the cycle's clearance if that is higher. */
  drill(topM: Vector3, cycle: Cycle): void {
    const heightM = this.waypoints.length > 0 ? dot(moved(this.positionM, topM, -1), this.axis) : cycle.clearM;
    const startM = Math.max(heightM, cycle.clearM);
    const reach = (pointM: Vector3, rapid: boolean): void => {
      const isThere = this.waypoints.length > 0 && Math.hypot(...moved(pointM, this.positionM, -1)) < 1e-8;
      if (!isThere) this.moveTo(pointM, rapid);
    };
    if (heightM < startM) reach(moved(this.positionM, this.axis, startM - heightM), true);
    reach(moved(topM, this.axis, startM), true);
    for (const move of holeMoves(cycle, startM)) {
      reach(moved(topM, this.axis, move.heightM), move.rapid);
      if (move.heightM === -cycle.depthM) this.dwell(cycle.dwellS);
    }
  }

  dwell(seconds: number): void {
    if (!(seconds >= 0 && seconds < Infinity)) refuse("A dwell needs a time of 0 or more.");
    if (seconds > 0) this.here.dwellS = (this.here.dwellS ?? 0) + seconds;
  }

  signal(event: ProcessEvent): void {
    const { here } = this;
    (here.events ??= []).push({ ...event, ...(here.dwellS && { delayS: here.dwellS }) });
    this.#process.apply(event);
  }

  switchOff(): void {
    for (const event of this.#process.offEvents()) this.signal(event);
  }
}
