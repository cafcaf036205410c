import { duration } from "../base/words.js";
import type { Plan } from "../plan/plan.js";
import { shareWords } from "../plan/skipped/words.js";
import type { Content } from "./content.js";

/** A plan's main figures, in words. */
export function factsOf({ reconfigurations, minimal, summary, skipped }: Plan): Content["facts"] {
  const used = (label: string, limit: "velocity" | "acceleration" | "jerk" | "effort") => {
    const shares = summary.limitUse.flatMap((use) => use[limit] ?? []);
    return shares.length > 0 ? [{ label, value: `${Math.round(100 * Math.max(...shares))}%` }] : [];
  };
  return [
    { label: "Reconfigurations", value: `${reconfigurations}${minimal && reconfigurations > 0 ? " (fewest)" : ""}` },
    ...(summary.postureChanges
      ? [{ label: "Posture changes", value: `${summary.postureChanges} between strokes` }]
      : []),
    ...(skipped?.length ? [{ label: "Left out", value: `${shareWords(summary.skippedShare ?? 0)} of the path` }] : []),
    { label: "Cycle time", value: duration(summary.cycleSeconds) },
    ...(reconfigurations > 0 ? [{ label: "Reconfiguring", value: duration(summary.reconfiguringSeconds) }] : []),
    { label: "Largest error", value: `${(1000 * summary.pathErrorM).toFixed(3)} mm` },
    ...used("Speed limit used", "velocity"),
    ...used("Acceleration used", "acceleration"),
    ...used("Jerk used", "jerk"),
    ...used("Torque used", "effort"),
  ];
}
