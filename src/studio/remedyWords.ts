// How the studio names the options in an error or a warning: by the field, panel or button that sets each.
import type { OptionName } from "../base/flags.js";
import { messageOf, option, type Notice, type Remedy } from "../base/notice.js";

/** The titles of the controls that are not labelled with their option's flag. The panels take them from here. */
export const CONTROL_TITLES = {
  placement: "Place of the work",
  findPlace: "Find the best place",
  workObjects: "Part of the work",
  toolOffset: "Tool offset",
  scene: "Obstacles",
  noBreak: "Stretches that must not be broken",
  allowedContacts: "Let … touch …",
};

/** A message may propose a pose. Its six numbers are not worth reading or typing, so a button sets them. */
export const POSE_BUTTONS = { placement: "Move the work there", toolOffset: "Use that tool offset" };

const titles: Partial<Record<OptionName, string>> = CONTROL_TITLES;
const poseButtons: Partial<Record<OptionName, string>> = POSE_BUTTONS;

/** The label of the button that sets the pose which a remedy proposes, if it proposes one. */
export function poseButtonOf({ option: name, value }: Remedy): string | undefined {
  return typeof value === "object" ? poseButtons[name] : undefined;
}

/** The title of the remedy's control in quotes. It is undefined for an option that the page labels with its flag. */
export function controlOf(remedy: Remedy): string | undefined {
  const title = poseButtonOf(remedy) ?? titles[remedy.option];
  return title && `“${title}”`;
}

/** An option that has no control of its own is a field labelled with its flag, or else a flag of `iklink studio`. */
export function wordRemedy(remedy: Remedy): string {
  return controlOf(remedy) ?? messageOf(option(remedy.option, remedy.value));
}

/** The sentences before the one that names the first option. They give the fault without its remedies. */
export function withoutRemedies({ message, parts, remedies }: Notice): string {
  const [opening] = parts;
  if (remedies.length === 0 || typeof opening !== "string") return message;
  return opening.slice(0, opening.lastIndexOf(". ") + 1) || message;
}
