// What a program did: its moves, what happens between them, and what the user should know.
import { say, type Notice, type Text } from "../../base/notice.js";
import type { ProcessEvent } from "../process.js";
import { checkWaypointCount, citeLine } from "../reading.js";
import type { Waypoint } from "../toolPath.js";
import type { Curve } from "./curves.js";

/** What happens while the tool stands. */
interface Rest {
  dwellS: number;
  events: NonNullable<Waypoint["events"]>;
}

export interface Move extends Rest {
  curve: Curve;
  line: number;
  /** `travel` is a rapid whose start is not known, so that it cannot be followed. */
  kind: "start" | "feed" | "rapid" | "travel";
  feed?: Feed;
}

export interface Feed {
  /** Along X, Y and Z. It is 0 where only rotary axes move. */
  speedMps: number;
  durationS: number;
}

export class Recording {
  readonly moves: Move[] = [];
  readonly warnings = new Map<string, Notice>();
  /** The line that is being run. */
  line = 0;
  /** The rest at the last move's end, or before the first move. */
  #rest: Rest = { dwellS: 0, events: [] };
  #steps = 0;

  /** Keeps the first warning of each kind. */
  warn(kind: string, message: Text, line = this.line): void {
    if (!this.warnings.has(kind)) this.warnings.set(kind, say`${citeLine(line)}: ${message}`);
  }

  move(kind: Move["kind"], curve: Curve, feed?: Feed): void {
    checkWaypointCount((this.#steps += curve.steps));
    const { dwellS, events } = kind === "start" ? this.#rest : { dwellS: 0, events: [] };
    const move: Move = { curve, line: this.line, kind, feed, dwellS, events };
    this.moves.push((this.#rest = move));
  }

  /** Like `move`, from a place that was only assumed. Nobody should wait there, so its dwell comes along. */
  leaveAssumedPlace(curve: Curve): void {
    const left = this.#rest;
    this.move("travel", curve);
    Object.assign(this.#rest, { dwellS: left.dwellS, events: left.events.filter(({ delayS }) => delayS) });
    Object.assign(left, { dwellS: 0, events: left.events.filter(({ delayS }) => !delayS) });
  }

  dwell(seconds: number): void {
    this.#rest.dwellS += seconds;
  }

  emit(event: ProcessEvent): void {
    const { dwellS, events } = this.#rest;
    events.push(dwellS > 0 ? { ...event, delayS: dwellS } : event);
  }
}
