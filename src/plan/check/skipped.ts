// Checks a plan's list of what it leaves out. The rest of the check then holds the plan to the path that remains.
import { isSameData } from "../../base/sameData.js";
import type { Settings } from "../../options/settings.js";
import type { ToolPath } from "../../path/toolPath.js";
import { addConsequences } from "../skipped/consequences.js";
import { Omissions, type Span } from "../skipped/omissions.js";
import { shareWords, spanWords } from "../skipped/words.js";
import type { StoredPlan } from "../storedPlan.js";
import type { PlanFault } from "./faults.js";

/** Shares and lengths that differ by no more than this are the same but for rounding. */
const ROUNDING = 1e-9;

/** The path that remains is absent if the list is so wrong that the rest of the check would be misled. */
export function checkSkipped(
  { skipped = [], summary }: StoredPlan,
  path: ToolPath,
  settings: Settings,
): { remaining?: ToolPath; faults: PlanFault[] } {
  if (skipped.length === 0) return { remaining: path, faults: [] };
  const fault = (kind: PlanFault["kind"], cause: string): PlanFault => ({ kind, place: {}, cause });
  const refuse = (cause: string): { faults: PlanFault[] } => ({ faults: [fault("coverage", cause)] });

  const isOnPath = ({ firstWaypoint: first, lastWaypoint: last }: Span, index: number): boolean =>
    [first, last].every(Number.isInteger) &&
    first >= (index > 0 ? skipped[index - 1].lastWaypoint : (settings.resumeAt ?? 0)) &&
    first <= last &&
    last < path.waypoints.length;
  const stray = skipped.find((stretch, index) => !isOnPath(stretch, index));
  if (stray) return refuse(`the plan leaves out ${spanWords(stray)}, which is out of order or not on the path`);

  const omissions = new Omissions(path, settings);
  for (const stretch of skipped) omissions.add(stretch);
  const { refusal } = addConsequences(omissions);
  if (refusal) return refuse(`the plan leaves out a part of the path, but ${refusal}`);
  if (omissions.hasAll) return refuse("the plan says that it leaves out the whole path");
  const due = omissions.stretches();
  const keyOf = (one?: (typeof due)[number]): unknown =>
    one && [one.firstWaypoint, one.lastWaypoint, Boolean(one.between), one.stroke];
  for (let index = 0; index < Math.max(due.length, skipped.length); index++) {
    if (isSameData(keyOf(due.at(index)), keyOf(skipped.at(index)))) continue;
    const [listed, wanted] = [skipped.at(index), due.at(index)].map((one) => (one ? spanWords(one) : "nothing more"));
    return refuse(`the plan lists ${listed} as left out, where the path and the options ask for ${wanted}`);
  }

  const faults: PlanFault[] = [];
  if (!settings.skipUnreachable) {
    faults.push(fault("coverage", "the plan leaves out a part of the path, which the options do not allow"));
  }
  const { skippedM, skippedShare } = omissions.amount();
  const isAsClaimed = (claimed: number | undefined, value: number): boolean =>
    Math.abs((claimed ?? 0) - value) <= ROUNDING;
  if (!isAsClaimed(summary.skippedShare, skippedShare) || !isAsClaimed(summary.skippedM, skippedM)) {
    const cause = `the plan's summary does not say that ${shareWords(skippedShare)} of the path is left out`;
    faults.push(fault("claim", cause));
  }
  return { remaining: omissions.reducedPath(), faults };
}
