// The geometry of cutter compensation: the way of a cutter's centre beside a programmed contour. As in LinuxCNC, the
// cutter rolls round an outside corner, and stops short in an inside corner. G-code and APT both use it.
import { option, say } from "../base/notice.js";
import { cross, dot, offsetBetween, scaled, unit, type Vector3 } from "../base/pose.js";
import { citeLine, refuse } from "./reading.js";
import { inMillimetres, moved } from "./vectors.js";

/** A straight move, an arc or a helix. */
export interface ContourStep {
  fromM: Vector3;
  toM: Vector3;
  /** `sweepRad` is positive for a counter-clockwise turn about the offset's normal. */
  arc?: { centreM: Vector3; sweepRad: number };
  /** The line of the file that it comes from. */
  line: number;
  /** Its start is not known, so it says nothing of the contour's direction. It takes the cutter beside the next step. */
  isArrival?: boolean;
}

export interface Offset {
  /** The unit normal of the plane in which the cutter is offset. */
  normal: Vector3;
  /** How far the cutter's centre is to the left of the contour, as seen from the normal's tip. Negative is to the right. */
  leftM: number;
}

/** A step that goes less far than this in the plane has no direction there. It covers a file's rounding. */
const NO_MOVE_M = 2e-6;

/** A smaller turn between two steps is no corner, as in LinuxCNC. The cutter is then off by at most 0.13% of its radius. */
const SMOOTH_TURN_RAD = 0.05;

/** A turn within this of half a turn is a reversal, whose side the directions alone cannot tell. */
const REVERSAL_RAD = 2e-3;

/** How much the cutter may be too large for an arc. It covers a file's rounding. */
const FIT_TOLERANCE_M = 5e-6;

/**
 * On a curve of short lines, rounding makes the cutter's centre jitter back and forth. If it runs backwards by more than
 * this share of the radius in all, the curve is tighter than the cutter.
 */
const JITTER_SHARE = 0.1;

/** The endless line or the whole circle that the cutter's centre runs on during one step. */
type Track = { pointM: Vector3; along: Vector3 } | { centreM: Vector3; radiusM: number };

/** A step that moves in the plane, and what is known so far of the cutter's way beside it. */
interface Pass {
  step: ContourStep;
  track: Track;
  endM: Vector3;
  isEntry: boolean;
  /** An inside corner has shortened it. */
  isTrimmed: boolean;
  /** The angle by which the cutter rolls round the corner before it. */
  rollRad?: number;
}

/** Whether a step only moves along the normal, as a plunge does. */
export function isAlongNormal({ fromM, toM, arc, isArrival }: ContourStep, normal: Vector3): boolean {
  return !arc && !isArrival && Math.hypot(...cross(offsetBetween(fromM, toM), normal)) < NO_MOVE_M;
}

/**
 * For each step of a contour, the steps of the cutter's centre: the step's own, and before it any arc round a corner.
 * The first step in the plane is the entry, along which the offset builds up.
 */
export function offsetContour(steps: readonly ContourStep[], offset: Offset): ContourStep[][] {
  return new Offsetter(offset).follow(steps);
}

class Offsetter {
  readonly #normal: Vector3;
  readonly #leftM: number;
  readonly #radiusM: number;
  /** How far the cutter's centre has run backwards, less what it has made up since. */
  #backwardsM = 0;

  constructor({ normal, leftM }: Offset) {
    this.#normal = normal;
    this.#leftM = leftM;
    this.#radiusM = Math.abs(leftM);
  }

  follow(steps: readonly ContourStep[]): ContourStep[][] {
    // A corner changes the end of the step before it, so all ends are settled before any step is made.
    let before: Pass | undefined;
    const passes = steps.map((step) => {
      if (isAlongNormal(step, this.#normal)) return undefined;
      const pass = before ? this.#pass(step) : this.#entry(step);
      if (before) this.#join(before, pass);
      return (before = pass);
    });
    let atM = steps[0].fromM;
    return steps.map((step, index) => {
      const pass = passes[index];
      const own = pass ? this.#stepsOf(pass, atM) : [{ ...step, fromM: atM, toM: this.#level(atM, step.toM) }];
      atM = own[own.length - 1].toM;
      return own;
    });
  }

  #pass(step: ContourStep): Pass {
    const endM = this.#beside(step, step.toM);
    const pass = { step, endM, isEntry: false, isTrimmed: false };
    if (!step.arc) return { ...pass, track: { pointM: endM, along: this.#direction(step, step.toM) } };
    const arcRadiusM = this.#distanceM(step.arc.centreM, step.toM);
    const radiusM = arcRadiusM - Math.sign(step.arc.sweepRad) * this.#leftM;
    if (radiusM < -FIT_TOLERANCE_M) this.#refuse(step, `does not fit into this arc of ${inMillimetres(arcRadiusM)}`);
    return { ...pass, track: { centreM: step.arc.centreM, radiusM } };
  }

  #entry(step: ContourStep): Pass {
    if (step.isArrival) {
      return { step, endM: step.toM, track: { centreM: step.toM, radiusM: 0 }, isEntry: true, isTrimmed: false };
    }
    const pass = { ...this.#pass(step), isEntry: true };
    if (this.#distanceM(step.fromM, step.toM) <= this.#radiusM) {
      this.#refuse(step, "needs a first move that is longer than that, to get beside the contour");
    }
    if (!step.arc) return pass;
    // The entry is the arc that starts where the cutter is, and ends in the direction of the programmed arc.
    const inwards = unit(this.#inPlane(step.toM, step.arc.centreM));
    const toStart = this.#inPlane(pass.endM, step.fromM);
    if (dot(toStart, inwards) < NO_MOVE_M) this.#refuse(step, "cannot get beside the contour along this arc");
    const radiusM = dot(toStart, toStart) / (2 * dot(toStart, inwards));
    return { ...pass, track: { centreM: moved(pass.endM, inwards, radiusM), radiusM } };
  }

  /** Deals with the corner between two passes. */
  #join(before: Pass, after: Pass): void {
    const cornerM = after.step.fromM;
    if (before.step.isArrival) {
      before.endM = this.#level(this.#beside(after.step, cornerM), before.endM);
      return;
    }
    const [arriving, leaving] = [this.#direction(before.step, before.step.toM), this.#direction(after.step, cornerM)];
    let turnRad = this.#angleRad(arriving, leaving);
    if (Math.abs(turnRad) <= SMOOTH_TURN_RAD) return;
    if (Math.PI - Math.abs(turnRad) < REVERSAL_RAD) {
      // The contour turns to the side on which its two steps part. If they never do, the cutter goes round the tip.
      const bend = this.#curvature(before.step) + this.#curvature(after.step);
      turnRad = -Math.PI * Math.sign(Math.abs(bend) > 1e-3 ? bend : this.#leftM);
    }
    if (turnRad * this.#leftM < 0) {
      after.rollRad = turnRad;
      return;
    }
    // Of two crossings, the one in this corner is the nearer to a point just inside it.
    const insideM = moved(cornerM, offsetBetween(arriving, leaving), 0.1 * this.#radiusM);
    const crossingM = this.#crossings(before.track, after.track)
      .sort((a, b) => this.#distanceM(a, insideM) - this.#distanceM(b, insideM))
      .at(0);
    if (!crossingM) this.#refuse(after.step, "does not fit into the corner before this move");
    before.endM = this.#level(crossingM, before.endM);
    before.isTrimmed = after.isTrimmed = true;
  }

  #stepsOf(pass: Pass, atM: Vector3): ContourStep[] {
    const { step, rollRad } = pass;
    if (rollRad === undefined) return [this.#ownStep(pass, atM)];
    const toM = this.#beside(step, step.fromM);
    const roll = { fromM: atM, toM, arc: { centreM: step.fromM, sweepRad: rollRad }, line: step.line };
    return [roll, this.#ownStep(pass, toM)];
  }

  #ownStep({ step, track, endM: toM, isEntry, isTrimmed }: Pass, fromM: Vector3): ContourStep {
    const straight = { fromM, toM, line: step.line };
    if (isEntry && !step.arc) return straight;
    if ("along" in track) {
      this.#advance(step, dot(offsetBetween(fromM, toM), track.along), isTrimmed);
      return straight;
    }
    // In an arc of the cutter's own radius, its centre stands still.
    if (!step.arc || track.radiusM < FIT_TOLERANCE_M) return straight;
    const { centreM, sweepRad } = step.arc;
    const shiftRad = (programmedM: Vector3, actualM: Vector3): number =>
      this.#angleRad(this.#inPlane(centreM, programmedM), this.#inPlane(track.centreM, actualM));
    const ownRad = sweepRad - shiftRad(step.fromM, fromM) + shiftRad(step.toM, toM);
    const forwardsM = ownRad * Math.sign(sweepRad) * track.radiusM;
    this.#advance(step, forwardsM, isTrimmed);
    return forwardsM < NO_MOVE_M ? straight : { ...straight, arc: { centreM: track.centreM, sweepRad: ownRad } };
  }

  /** Refuses a step along which the cutter would run backwards, since it then cuts into the contour. */
  #advance(step: ContourStep, forwardsM: number, isTrimmed: boolean): void {
    this.#backwardsM = Math.max(0, this.#backwardsM - forwardsM);
    if ((isTrimmed && forwardsM < -NO_MOVE_M) || this.#backwardsM > JITTER_SHARE * this.#radiusM) {
      this.#refuse(step, "cannot follow this move without cutting into the contour");
    }
  }

  #crossings(a: Track, b: Track): Vector3[] {
    if ("along" in a) return this.#lineCrossings(a.pointM, a.along, b);
    if ("along" in b) return this.#lineCrossings(b.pointM, b.along, a);
    // Two circles cross on a line at right angles to the one between their centres.
    const apartM = this.#distanceM(a.centreM, b.centreM);
    if (apartM < NO_MOVE_M) return [];
    const towards = unit(this.#inPlane(a.centreM, b.centreM));
    const footM = moved(a.centreM, towards, (apartM ** 2 + a.radiusM ** 2 - b.radiusM ** 2) / (2 * apartM));
    return this.#lineCrossings(footM, cross(this.#normal, towards), a);
  }

  #lineCrossings(pointM: Vector3, along: Vector3, other: Track): Vector3[] {
    if ("along" in other) {
      const across = cross(this.#normal, other.along);
      return [moved(pointM, along, dot(offsetBetween(pointM, other.pointM), across) / dot(along, across))];
    }
    const nearestM = moved(pointM, along, dot(offsetBetween(pointM, other.centreM), along));
    const halfChordSquared = other.radiusM ** 2 - this.#distanceM(nearestM, other.centreM) ** 2;
    return halfChordSquared < 0
      ? []
      : [1, -1].map((sign) => moved(nearestM, along, sign * Math.sqrt(halfChordSquared)));
  }

  /** The step's direction in the plane at one of its ends. */
  #direction({ fromM, toM, arc }: ContourStep, endM: Vector3): Vector3 {
    if (!arc) return unit(this.#inPlane(fromM, toM));
    return scaled(unit(cross(this.#normal, offsetBetween(arc.centreM, endM))), Math.sign(arc.sweepRad));
  }

  /** Positive for a bend to the left, in 1/m. */
  #curvature({ toM, arc }: ContourStep): number {
    return arc ? Math.sign(arc.sweepRad) / this.#distanceM(arc.centreM, toM) : 0;
  }

  /** Where the cutter's centre is when it touches the step at one of its ends. */
  #beside(step: ContourStep, endM: Vector3): Vector3 {
    return moved(endM, cross(this.#normal, this.#direction(step, endM)), this.#leftM);
  }

  /** `pointM`, moved along the normal to the height of `likeM`. */
  #level(pointM: Vector3, likeM: Vector3): Vector3 {
    return moved(pointM, this.#normal, dot(offsetBetween(pointM, likeM), this.#normal));
  }

  #inPlane(fromM: Vector3, toM: Vector3): Vector3 {
    return offsetBetween(fromM, this.#level(toM, fromM));
  }

  #distanceM(fromM: Vector3, toM: Vector3): number {
    return Math.hypot(...this.#inPlane(fromM, toM));
  }

  #angleRad(from: Vector3, to: Vector3): number {
    return Math.atan2(dot(cross(from, to), this.#normal), dot(from, to));
  }

  #refuse({ line }: ContourStep, problem: string): never {
    refuse(
      say`${citeLine(line)}: Under cutter compensation, a cutter with a radius of ${inMillimetres(this.#radiusM)}
        ${problem}. If the CAM system has already offset the path, give ${option("alreadyOffset")}. Otherwise use a
        smaller cutter.`,
    );
  }
}
