// Checks what the arm does between leaving the path and coming back to it. Only a true retract or approach may touch the
// work, and free motion must keep out of the work that the path itself describes.
import { POSE_SIZE, compose, distanceBetween, dot, invert, rotate, scaled, unit, writePose } from "../../base/pose.js";
import type { Vector3 } from "../../base/pose.js";
import { robotBodies } from "../../cell/checkers.js";
import { TOOL_CHANGE_ROOM_M } from "../../cell/tools.js";
import type { WorkChecks } from "../../collision/workChecks.js";
import { Kinematics } from "../../kinematics/kinematics.js";
import { kinematicsAt } from "../../kinematics/ownFreedom.js";
import { PathErrorMeter } from "../../motion/pathError.js";
import { GROWTH_PER_CLEARANCE } from "../../motion/transitions/retract.js";
import { MAX_SLANT_RAD, SLANT_CONTACT_M } from "../../motion/transitions/straightLine.js";
import { MAX_STEP_M } from "../../program/densify.js";
import { WORK_MARGIN_M, Work, stockObject, type Stock, type WorkSettings } from "../../program/work.js";
import { concedes } from "../concessions.js";
import { isOfFirstRelease } from "../storedPlan.js";
import { pathOfWork } from "./ending.js";
import { contactTest, sweep } from "./limits.js";
import { claimedWaypoint, followsPath, spanOf, type Move } from "./moves.js";
import { Playback, sampleTimes } from "./playback.js";
import { fillPoseTimes } from "./poseTimes.js";
import type { Subject } from "./subject.js";

/**
 * An arm that stands all but on the first pose moves straight onto it, even inside the work. Then no joint moves farther
 * than `joint`, and in a program the tool begins within `toolM` of that pose. The planner has the same two figures in
 * `planner/search/startPosture.ts` and `planner/assembly/transitions.ts`. Stored plans rely on these, so never lower them.
 */
const SMALL_CORRECTION = { joint: 0.02 + 1e-6, toolM: 0.002 };

/** The tool's height in free motion is sampled this often in each interval. It is a preference, so it needs no proof. */
const HEIGHT_SAMPLES = 16;

/** The planner sets the least height of free motion in steps of half a millimetre, so a dip must be deeper than that. */
const DIP_M = 0.001;

/** The ends of a slanting line are on it only to within a residual, which changes its angle by less than this. */
const SLANT_ROUNDING_RAD = 0.05;

/** All the moves between two that follow the path, or before the first of those, or after the last. */
interface Excursion {
  moves: Move[];
  leavesPath: boolean;
  returnsToPath: boolean;
  /** The moves along the path before it and after it. Where there is only one of them, it stands for both. */
  neighbours: Record<"retract" | "approach", Move>;
}

const startOf = ({ phase, firstPoint }: Move): number[] => phase.trajectory.positions[firstPoint];
const endOf = ({ phase, lastPoint }: Move): number[] => phase.trajectory.positions[lastPoint];

export class OffPath {
  /** Where free motion passes below the work in a plan of the first release, which made no promise about that. */
  readonly oldDips: Move[] = [];
  readonly #settings: WorkSettings;
  readonly #playback: Playback;
  readonly #lineKinematics = new Map<Kinematics, Kinematics>();
  #stockChecks?: WorkChecks;
  #workIfKnown?: Work;

  constructor(private readonly subject: Subject) {
    const { plan, cell, kinematics } = subject;
    // Earlier releases kept no padding from the stock.
    this.#settings = plan.tool === undefined ? { retractDirection: cell.settings.retractDirection } : cell.settings;
    this.#playback = new Playback(kinematics.dof);
  }

  /** The work that free motion must keep out of. It is built on first use, as a plan may never leave the path. */
  get #work(): Work {
    const { plan, cell, baseFromPath } = this.subject;
    // Earlier releases took all of a print for stock from its start.
    const ignoreCollisions = plan.tool === undefined || cell.settings.ignoreCollisions;
    return (this.#workIfKnown ??= new Work(pathOfWork(this.subject), baseFromPath, {
      ...this.#settings,
      ignoreCollisions,
    }));
  }

  /** The arm within the tolerance of a move along the path. */
  #kinematicsOf(onPath: Move): Kinematics {
    return kinematicsAt(this.subject, claimedWaypoint(onPath, this.subject.path));
  }

  /** Measures the line to or from a move. It has no freedom of position, which would let the tool wander off that line. */
  #lineKinematicsOf(onPath: Move): Kinematics {
    const own = this.#kinematicsOf(onPath);
    const { chain, tolerance } = own;
    const freedom = tolerance.freedom.map((halfWidth, axis) => (axis < 3 ? 0 : halfWidth));
    if (freedom.every((halfWidth, axis) => halfWidth === tolerance.freedom[axis])) return own;
    const onLine = this.#lineKinematics.get(own) ?? new Kinematics(chain, { ...tolerance, freedom });
    this.#lineKinematics.set(own, onLine);
    return onLine;
  }

  /** Besides reporting faults, it changes the kind of each false retract or approach to `free`. */
  async check(moves: readonly Move[]): Promise<void> {
    const excursions = excursionsOf(moves);
    const stock = excursions.length > 0 && this.#work.stock;
    if (stock) this.#stockChecks = await stockChecks(this.subject, stock, this.#settings);
    for (const excursion of excursions) {
      this.subject.checkpoint();
      this.#confirmKinds(excursion);
      const isSmallCorrection = this.#isSmallCorrection(excursion);
      if (isSmallCorrection) for (const move of excursion.moves) move.mayBeNear = true;
      if (isSmallCorrection && (!stock || this.#staysOnFirstPose(excursion))) continue;
      this.#checkWayOut(excursion);
      this.#checkFreeMotion(excursion);
    }
    this.#checkEnd(moves);
  }

  /** A retract can only come first, and an approach only just before the path. */
  #confirmKinds({ moves, returnsToPath, neighbours }: Excursion): void {
    moves.forEach((move, index) => {
      if (move.kind === "free") return;
      if (index === 0 && move.kind === "retract" && this.#isTrue(move, "retract", neighbours.retract)) return;
      const mayApproach = index === moves.length - 1 && returnsToPath && (move.kind === "approach" || index === 0);
      move.kind = mayApproach && this.#isTrue(move, "approach", neighbours.approach) ? "approach" : "free";
    });
  }

  /** Where a scene describes the work, a retract or an approach may slant, if it is off the work for all but its very end. */
  #isTrue(move: Move, kind: "retract" | "approach", onPath: Move): boolean {
    if (this.#isStraight(move, kind, onPath)) return true;
    const { kinematics, cell } = this.subject;
    if (this.#work.isProgram || !cell.checkers?.travel || !this.#isStraight(move, kind, onPath, true)) return false;
    const { moving } = cell.checkers;
    const nearM = this.#lineOf(move, kind).baseFromNear.positionM;
    const mayTouchM = SLANT_CONTACT_M + cell.settings.positionToleranceM;
    const { trajectory } = move.phase;
    return [...sampleTimes(trajectory, ...spanOf(move), HEIGHT_SAMPLES)].every((timeS) => {
      const posture = this.#playback.postureAt(trajectory, timeS);
      const awayM = distanceBetween(nearM, kinematics.toolPoint(posture));
      return awayM <= mayTouchM || !moving.contactAt(posture, 0);
    });
  }

  /** The tool's pose at the end of a retract or an approach that is nearer to the work, and how far off the other end is. */
  #lineOf(move: Move, kind: Move["kind"], maySlant = false) {
    const { kinematics, cell } = this.subject;
    const [near, far] = kind === "retract" ? [startOf(move), endOf(move)] : [endOf(move), startOf(move)];
    const baseFromNear = kinematics.toolPose(near);
    const given = unit(cell.settings.retractDirection);
    const movedM = compose(invert(baseFromNear), kinematics.toolPose(far)).positionM;
    const slants = maySlant && dot(given, unit(movedM)) >= Math.cos(MAX_SLANT_RAD + SLANT_ROUNDING_RAD);
    const direction = slants ? unit(movedM) : given;
    return { baseFromNear, direction, lengthM: dot(direction, movedM) };
  }

  /** Whether the tool moves straight along the retract's direction, without turning, and no farther than it is asked to. */
  #isStraight(move: Move, kind: "retract" | "approach", onPath: Move, maySlant = false): boolean {
    const { settings } = this.subject.cell;
    const { baseFromNear, direction, lengthM } = this.#lineOf(move, kind, maySlant);
    const change = kind === "retract" && move.phase.name === "lead-out" ? this.subject.run?.change : undefined;
    const forChangeM = change ? change.longerByM + TOOL_CHANGE_ROOM_M : 0;
    const growthM = GROWTH_PER_CLEARANCE * (settings.travelClearanceM ?? 0);
    const askedM = Math.max(settings.retractM, this.#work.wayOut(baseFromNear).wantedM) + forChangeM + growthM;
    if (!(lengthM > 0 && askedM > 0 && lengthM <= askedM + settings.positionToleranceM)) return false;

    const steps = Math.ceil(lengthM / MAX_STEP_M);
    const poses = new Float64Array((steps + 1) * POSE_SIZE);
    for (let step = 0; step <= steps; step++) {
      const positionM = scaled(direction, (lengthM * (kind === "retract" ? step : steps - step)) / steps);
      writePose(poses, step, compose(baseFromNear, { positionM, orientation: [0, 0, 0, 1] }));
    }
    const { trajectory } = move.phase;
    const [startS, endS] = spanOf(move);
    const timesS = new Float64Array(steps + 1).fill(NaN);
    [timesS[0], timesS[steps]] = [startS, endS];
    const kinematics = this.#lineKinematicsOf(onPath);
    fillPoseTimes(timesS, poses, trajectory, kinematics, this.#playback);
    const passage = { poses, rowTimesS: timesS.map((timeS) => timeS - startS) };
    const meter = new PathErrorMeter(kinematics);
    return meter.measure(trajectory, [move.firstPoint, move.lastPoint], passage) === undefined;
  }

  #isSmallCorrection({ moves, leavesPath }: Excursion): boolean {
    const [from, to] = [startOf(moves[0]), endOf(moves[moves.length - 1])];
    return !leavesPath && from.every((value, j) => Math.abs(value - to[j]) <= SMALL_CORRECTION.joint);
  }

  /** Whether the tool stays as near to the end of a lead-in as in a small correction. */
  #staysOnFirstPose({ moves, neighbours }: Excursion): boolean {
    const kinematics = this.#kinematicsOf(neighbours.approach);
    const { positionM: toleranceM, freedom } = kinematics.tolerance;
    const withinM = SMALL_CORRECTION.toolM + toleranceM + Math.hypot(...freedom.slice(0, 3));
    const endM = kinematics.toolPose(endOf(moves[moves.length - 1])).positionM;
    const isFar = (pointM: Vector3): boolean => distanceBetween(endM, pointM) > withinM;
    return moves.every((move) => this.#firstTimeThat(move, isFar) === undefined);
  }

  /** The first sampled time of a move at which the tool's point meets a condition. */
  #firstTimeThat(move: Move, isMet: (pointM: Vector3) => boolean): number | undefined {
    const { kinematics } = this.subject;
    const { trajectory } = move.phase;
    for (const timeS of sampleTimes(trajectory, ...spanOf(move), HEIGHT_SAMPLES)) {
      if (isMet(kinematics.toolPose(this.#playback.postureAt(trajectory, timeS)).positionM)) return timeS;
    }
    return undefined;
  }

  /** The tool must leave a program's work along its own axis, all the way to the clearance height, and come back so. */
  #checkWayOut({ moves, leavesPath, returnsToPath }: Excursion): void {
    const [first, last] = [moves[0], moves[moves.length - 1]];
    if (leavesPath) this.#checkClears(first, "retract", spanOf(first)[first.kind === "retract" ? 1 : 0]);
    if (returnsToPath) this.#checkClears(last, "approach", spanOf(last)[last.kind === "approach" ? 0 : 1]);
  }

  #checkClears(move: Move, kind: "retract" | "approach", timeS: number): void {
    if (!this.#work.stock) return;
    const { baseFromNear, lengthM } = this.#lineOf(move, kind);
    const madeM = move.kind === kind ? lengthM : 0;
    const { leastM } = this.#work.wayOut(baseFromNear);
    if (madeM >= leastM - this.#roundingM) return;
    const [made, least] = [madeM, leastM].map((distanceM) => `${(1000 * distanceM).toFixed(1)} mm`);
    const cause = `the tool must ${kind} in a straight line by ${least} to be clear of the work, and does so by ${made}`;
    this.subject.findings.inPhase("work", move.phase, timeS, cause);
  }

  /** A tool that is this little short of the clearance height was put on it, to within its tolerance. */
  get #roundingM(): number {
    return 1e-4 + this.subject.cell.settings.positionToleranceM;
  }

  /** A program that ends in travel which the tool does not follow must still end with the tool drawn out of the work. */
  #checkEnd(moves: readonly Move[]): void {
    const { path, kinematics, findings } = this.subject;
    const last = moves[moves.length - 1];
    const { travel, rapid } = path.waypoints[path.waypoints.length - 1];
    if (last.kind !== "stroke" || !(travel ?? rapid)) return;
    if (this.#work.wayOut(kinematics.toolPose(endOf(last))).leastM <= this.#roundingM) return;
    findings.inPhase("work", last.phase, spanOf(last)[1], "the plan ends with the tool still in the work");
  }

  #checkFreeMotion({ moves }: Excursion): void {
    const free = moves.filter(({ kind }) => kind === "free");
    if (free.length === 0) return;
    const ends = [startOf(free[0]), endOf(free[free.length - 1])];
    const checker = this.#stockChecks?.outOfStock(ends);
    for (const move of free) {
      if (checker) sweep(this.subject, move, [contactTest(() => checker, "work")]);
      this.#checkHeight(move, ends);
    }
  }

  /**
   * Free motion stays above a program's clearance height or, where no scene describes the work, above the path's lowest
   * point. That level gives way to an end of the motion that is lower. A plan that passes below it must warn of that.
   */
  #checkHeight(move: Move, ends: readonly number[][]): void {
    const { plan, cell, kinematics, baseFromPath, findings } = this.subject;
    const { stock, isProgram, floorM } = this.#work;
    const hasScene = !cell.settings.ignoreCollisions && cell.scene?.objects.some(({ attachedTo }) => !attachedTo);
    if ((hasScene && !isProgram) || concedes(plan, "dips")) return;
    const up: Vector3 = stock?.top ? rotate(baseFromPath.orientation, stock.top.up) : [0, 0, 1];
    const wantedM = stock?.top ? stock.top.wantedM + dot(up, baseFromPath.positionM) - WORK_MARGIN_M : floorM;
    const levelM = Math.min(wantedM, ...ends.map((end) => dot(up, kinematics.toolPose(end).positionM) - WORK_MARGIN_M));
    const timeS = this.#firstTimeThat(move, (pointM) => dot(up, pointM) < levelM - DIP_M);
    if (timeS === undefined) return;
    const level = stock?.top ? "the program's clearance height" : "the lowest point of the path";
    if (isOfFirstRelease(plan)) this.oldDips.push(move);
    else
      findings.inPhase("work", move.phase, timeS, `the tool passes below ${level}, and the plan does not warn of it`);
  }
}

function excursionsOf(moves: readonly Move[]): Excursion[] {
  const excursions: Excursion[] = [];
  for (let first = 0; first < moves.length; first++) {
    if (followsPath(moves[first])) continue;
    let end = first;
    while (end < moves.length && !followsPath(moves[end])) end++;
    const [before, after] = [moves[first > 0 ? first - 1 : end], moves[end < moves.length ? end : first - 1]];
    excursions.push({
      neighbours: { retract: before, approach: after },
      moves: moves.slice(first, end),
      leavesPath: first > 0,
      returnsToPath: end < moves.length,
    });
    first = end;
  }
  return excursions;
}

/** Where collisions are ignored, the robot's shapes are not known, and only the tool's line is kept out of the stock. */
async function stockChecks(
  { cell, baseFromPath, checkpoint }: Subject,
  stock: Stock,
  settings: WorkSettings,
): Promise<WorkChecks> {
  const { WorkChecks } = await import("../../collision/workChecks.js");
  const box = stockObject(stock, baseFromPath, cell.chain.baseLink);
  if (cell.settings.ignoreCollisions) {
    return new WorkChecks({ model: cell.model, links: [], warnings: [] }, cell.chain, [], box, settings);
  }
  const carried = cell.scene?.objects.filter(({ attachedTo }) => attachedTo !== undefined) ?? [];
  return new WorkChecks(await robotBodies(cell, checkpoint), cell.chain, carried, box, settings);
}
