// Leaving out one part of a path can make another part wrong or unsafe. These rules leave that out too, or refuse.
import { IDENTITY } from "../../base/pose.js";
import { printedSteps } from "../../path/printing.js";
import { Work } from "../../program/work.js";
import type { SkippedStretch } from "../plan.js";
import type { Omissions } from "./omissions.js";
import { isUpright, leaveOutUncut } from "./uncutMaterial.js";

export interface Consequences {
  /** What had to be left out as well, and why. */
  added: SkippedStretch[];
  /** Present if no safe plan can leave this out. It is a clause that says why. */
  refusal?: string;
}

/** Adds to `omissions` all that follows from them. */
export function addConsequences(omissions: Omissions): Consequences {
  const { path, settings, strokes } = omissions;
  const added = leaveOutUnbreakable(omissions);
  omissions.addStranded();
  const printed = printedSteps(path);
  if (printed.length > 0) {
    const hasHole = printed.some((step) => omissions.hasStep(step));
    return { added, ...(hasHole && { refusal: "later layers of a print would have nothing to rest on" }) };
  }

  // Only a program has a stock, and only if its tool goes down and up.
  const { stock } = new Work(path, IDENTITY, settings);
  const touchesStroke = strokes.some(({ firstWaypoint, lastWaypoint }) =>
    omissions.hasAnyOf(firstWaypoint, lastWaypoint),
  );
  if (!stock || !touchesStroke) return { added };
  if (!stock.top || !isUpright(omissions, stock.top.up)) {
    const refusal =
      "the program tilts its tool, so there is no telling which later moves would run into uncut material";
    return { added, refusal };
  }
  const uncut = leaveOutUncut(omissions, stock.top);
  omissions.addStranded();
  return { added: [...added, ...uncut] };
}

/** The part of a stroke in which the options allow no break is done whole, or not at all. */
function leaveOutUnbreakable(omissions: Omissions): SkippedStretch[] {
  const { settings, strokes } = omissions;
  // Ranges that overlap are one, since leaving out either would break the other.
  const ranges: [number, number][] = [];
  for (const [first, last] of (settings.noBreak ?? []).toSorted(([a], [b]) => a - b)) {
    const before = ranges.at(-1);
    if (before && first < before[1]) before[1] = Math.max(before[1], last);
    else ranges.push([first, last]);
  }
  const added: SkippedStretch[] = [];
  for (const [first, last] of ranges) {
    for (const stroke of strokes) {
      const firstWaypoint = Math.max(first, stroke.firstWaypoint);
      const lastWaypoint = Math.min(last, stroke.lastWaypoint);
      if (lastWaypoint <= firstWaypoint || !omissions.hasAnyOf(firstWaypoint, lastWaypoint)) continue;
      const span = { firstWaypoint, lastWaypoint, between: true as const };
      omissions.add(span);
      added.push({ ...span, cause: { kind: "dependent" }, message: "no break is allowed there" });
    }
  }
  return added;
}
