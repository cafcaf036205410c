// Builds the collision checkers for a robot in a scene, by the rule in `contactRule.ts`.
import { compose, type Pose } from "../base/pose.js";
import type { Checkpoint } from "../base/progress.js";
import { isSameData } from "../base/sameData.js";
import type { ToolPath } from "../path/toolPath.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { CellParts, type PartOptions } from "./cellParts.js";
import { CHECK_SLACK_M, SEARCH_MARGIN_M, type Checkers, type PathContacts } from "./checker.js";
import { CheckedPairs, type Distances } from "./checkedPairs.js";
import { contactRule } from "./contactRule.js";
import { depositOf } from "./deposit.js";
import { findFeedContacts } from "./feedContacts.js";
import { PlacedPath } from "./placedPath.js";
import { findRapidContacts, type RapidContacts, type ToolAt } from "./rapidContacts.js";
import {
  doubtfulRapidWarning,
  emptyObjectsWarning,
  enteredWarnings,
  overlapWarning,
  unpaddedWarning,
} from "./warnings.js";

/** For sampling a path, the tool's bodies are taken to reach this much farther from its point than its line does. */
const BODY_REACH_M = 0.1;

interface CheckerOptions extends PartOptions, Partial<Distances> {
  /** The names of the links and objects that the user has said are the work. */
  work?: readonly string[];
  checkpoint?: Checkpoint;
}

/** A path, from which the checkers learn where the tool must touch something. */
export interface PathInCell {
  path: ToolPath;
  baseFromPath: Pose;
  /** The first and the last waypoint that this tool goes to. */
  range: readonly [first: number, last: number];
  toolAt: ToolAt;
  /** The tool may lean away from the path's orientation, or roll about its own axis. */
  mayLean: boolean;
  mayRoll: boolean;
  /** Where the work is not named, only these parts may count as the work. By default, any that a feed move enters does. */
  mayBeWork?: readonly string[];
}

/** What was last built for each robot. A thread that plans in one scene repeatedly reuses it. */
const lastParts = new WeakMap<RobotBodies, { given: unknown; cell: CellParts }>();
const lastPairs = new WeakMap<CellParts, { given: unknown; pairs: CheckedPairs }>();

export function createCheckers(
  bodies: RobotBodies,
  chain: Chain,
  options: CheckerOptions = {},
  along?: PathInCell,
): Checkers {
  const {
    work: named = [],
    paddingM = 0,
    linePaddingM = 0,
    clearanceM = SEARCH_MARGIN_M,
    travelClearanceM,
    checkpoint,
    ...rest
  } = options;
  const cell = partsOf(bodies, chain, rest, checkpoint);
  const leverM = Math.hypot(...chain.tipFromTool.positionM) + BODY_REACH_M;
  const path = along && new PlacedPath(along.path, compose(cell.frameFromBase, along.baseFromPath), leverM);

  // An allowed contact of the tool makes the other body the work too, but does not say that nothing else is.
  const isOfTool = (name: string): boolean => cell.toolParts.some((part) => part.name === name);
  const allowed = cell.allowedContacts.flatMap(([a, b]) => (isOfTool(a) ? b : isOfTool(b) ? a : []));
  const question = {
    knownWork: [...named, ...allowed],
    mayBeWork: named.length > 0 ? [] : along?.mayBeWork,
    nearM: paddingM + clearanceM + CHECK_SLACK_M + cell.toleranceM,
    mayLean: along?.mayLean ?? false,
    mayRoll: along?.mayRoll ?? false,
  };
  const { entered, grazed } = path ? findFeedContacts(cell, path, question, checkpoint) : { entered: [], grazed: [] };
  const deposit = path && depositOf(path, cell.baseFrame);

  const surroundings = { named, entered: entered.map(({ name }) => name), grazed };
  const distances = { paddingM, linePaddingM, clearanceM, travelClearanceM };
  const given = [surroundings, distances, deposit?.part.solids];
  let last = lastPairs.get(cell);
  if (!last || !isSameData(last.given, given)) {
    const pairs = new CheckedPairs(cell, deposit?.part, contactRule(cell, surroundings), distances, checkpoint);
    lastPairs.set(cell, (last = { given: structuredClone(given), pairs }));
  }
  const { pairs } = last;
  // Cached distances can decide a borderline contact, and a plan must not depend on the plans before it.
  pairs.forgetDistances();

  const workPairs = pairs.toolAndWork.filter(([, work]) => work.frame === cell.baseFrame);
  const hasRapids = pairs.differsInRapids && along?.path.waypoints.some(({ rapid }) => rapid);
  const rapids: RapidContacts | undefined =
    along && path && hasRapids
      ? findRapidContacts(cell, path, workPairs, along.toolAt, along.range, checkpoint)
      : undefined;
  const contacts: PathContacts = {
    work: [...new Set(pairs.toolAndWork.map(([, { name }]) => name))],
    prints: deposit !== undefined,
    dependsOnOrder: deposit !== undefined || Boolean(rapids?.dependsOnOrder),
    workingEnd: cell.workingEnd.map(({ name }) => name),
  };
  return {
    ...pairs.checkers(true, 0),
    ...((rapids ?? deposit) && {
      along({ first, last, inRapid, throughout }) {
        // What holds throughout a stretch is the strictest: no rapid in the work, and all the beads up to its end.
        if (throughout) return pairs.checkers(!inRapid, deposit?.countAt(last) ?? 0);
        return pairs.checkers(!inRapid || !rapids || rapids.mayTouch(first, last), deposit?.countAt(first) ?? 0);
      },
    }),
    contacts,
    warnings: [
      ...overlapWarning(pairs.presumedOverlaps),
      ...emptyObjectsWarning(cell.scene, cell.all),
      ...enteredWarnings(entered.filter(({ depthM }) => depthM > cell.toleranceM)),
      ...(paddingM > 0 ? unpaddedWarning(grazed) : []),
      ...doubtfulRapidWarning(rapids?.doubtfulAt),
    ],
  };
}

function partsOf(bodies: RobotBodies, chain: Chain, options: PartOptions, checkpoint?: Checkpoint): CellParts {
  const last = lastParts.get(bodies);
  if (last && isSameData(last.given, [chain, options])) return last.cell;
  const cell = new CellParts(bodies, chain, options, checkpoint);
  lastParts.set(bodies, { given: structuredClone([chain, options]), cell });
  return cell;
}
