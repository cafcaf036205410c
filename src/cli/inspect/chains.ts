import { IkLinkError } from "../../base/errors.js";
import { messageOf } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import { robotWarnings } from "../../cell/arm.js";
import { motionLimits } from "../../cell/limits.js";
import type { Settings } from "../../options/settings.js";
import { draftChain } from "../../robot/buildChain.js";
import type { Chain } from "../../robot/chain.js";
import { chooseEnds, listChains, type ChainEnds } from "../../robot/chainEnds.js";
import type { RobotModel } from "../../robot/model.js";
import { aligned } from "../terminal.js";
import { Findings } from "./findings.js";
import { decimals, indented } from "./lines.js";

function limitLines(chain: Chain, settings: Settings): string[] {
  const kept = motionLimits(chain, settings);
  const rows = chain.joints.map(({ name, type, lower, upper, maxVelocity, maxAcceleration }, j) => {
    const maxJerk = kept.maxJerk?.[j] ?? Infinity;
    const unit = type === "prismatic" ? "m" : "rad";
    const speed = `${decimals(kept.maxVelocity[j])} ${unit}/s`;
    const isAssumed = (maxAcceleration ?? settings.maxAcceleration) === undefined;
    return [
      name,
      type,
      type === "continuous" ? "no stops" : `${decimals(lower)} to ${decimals(upper)} ${unit}`,
      maxVelocity < Infinity ? speed : type === "continuous" ? `${speed} (assumed)` : "missing",
      `${decimals(kept.maxAcceleration[j])} ${unit}/s²${isAssumed ? " (assumed)" : ""}`,
      maxJerk === Infinity ? "" : `${decimals(maxJerk)} ${unit}/s³`,
    ];
  });
  const head = ["joint", "type", "range", "speed", "acceleration", kept.maxJerk ? "jerk" : ""];
  const efforts = settings.payload ? "Efforts are checked, with the --payload." : "Efforts are not checked.";
  return [`Limits from ${chain.baseLink} to ${chain.tipLink}:`, ...indented([...aligned([head, ...rows]), efforts])];
}

/**
 * The robot's chains, and the limits of the one that is meant or else of the longest. `ends` are those of the chain
 * shown, if it can be driven with these settings.
 */
export async function inspectChains(
  model: RobotModel,
  settings: Settings,
  findings: Findings,
): Promise<{ lines: string[]; ends?: ChainEnds }> {
  const chains = listChains(model);
  const rows = chains.map(({ baseLink, tipLink, group, joints }) => [
    `--base ${baseLink} --tip ${tipLink}`,
    counted(joints.length, "joint"),
    group ? `--group ${group}` : "",
  ]);
  const lines = rows.length > 0 ? ["Chains:", ...indented(aligned(rows))] : [];
  const longest = chains.toSorted((a, b) => b.joints.length - a.joints.length).at(0);

  // Where the user named no chain and none is obvious, that is a finding and not a failure.
  const isOpen = longest && (settings.baseLink ?? settings.tipLink ?? settings.group) === undefined;
  const choosing = isOpen ? new Findings() : findings;
  const chosen = await choosing.attempt(() => chooseEnds(model, settings));
  if (isOpen) lines.push(...choosing.faults.map(({ message }) => message));
  const shown = chosen ?? longest;
  if (!shown) return { lines };

  const ends = { baseLink: shown.baseLink, tipLink: shown.tipLink };
  const { lockedJoints } = settings;
  const locked = await findings.attempt(() => draftChain(model, { ...ends, lockedJoints }));
  const draft = locked ?? (lockedJoints && (await findings.attempt(() => draftChain(model, ends))));
  if (!draft) return { lines };
  for (const fault of draft.faults) findings.add(new IkLinkError("INVALID_ROBOT", fault));
  const canDrive = locked?.faults.length === 0;
  // Where a missing speed limit is a fault, a warning that one was assumed would contradict it.
  const warnings = robotWarnings(model, draft.chain, settings);
  findings.warn(warnings.filter((warning) => canDrive || !messageOf(warning).startsWith("No speed limit")));
  return { lines: [...lines, ...limitLines(draft.chain, settings)], ...(canDrive && { ends }) };
}
