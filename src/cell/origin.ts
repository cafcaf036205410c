// The postures that the options give: where the arm stands when the plan begins, and where it changes tools.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import type { Checkers } from "../collision/checker.js";
import { invalidOption } from "../options/settings.js";
import type { Chain } from "../robot/chain.js";
import type { Arm } from "./arm.js";

export interface Origin {
  readonly posture: readonly number[];
  /** Tracking must start in this posture if it holds the first pose, even at the price of a reconfiguration. */
  readonly binding: boolean;
}

/**
 * A joint that is at most this far past a limit is taken to stand on the limit, because rounded figures and encoders
 * report such values. A larger allowance would start the plan noticeably away from the real arm.
 */
const LIMIT_ROUNDING = 5e-4;

/** The posture that the option `startPositions` or `armPositions` gives, if either does. It must be a valid one. */
export function readOrigin({ settings, chain }: Arm, checkers: Checkers | undefined): Origin | undefined {
  const key = settings.startPositions ? "startPositions" : "armPositions";
  const values = settings[key];
  if (!values) return undefined;
  const posture = postureFrom(values, key, chain);
  const contact = checkers?.working.contactAt(posture, 0);
  if (contact) {
    throw new IkLinkError(
      "INVALID_START",
      say`At the start, ${quote(contact[0])} collides with ${quote(contact[1])}. Move the arm clear or, if they may
        touch, allow it with ${option("allowedContacts")}.`,
    );
  }
  return { posture, binding: key === "startPositions" };
}

/** The posture in which tools are changed, if the options give one. The tool that is taken out must be clear there. */
export function readChangePosture({ settings, chain }: Arm, checkers: Checkers | undefined): number[] | undefined {
  const posture =
    settings.toolChangePositions && postureFrom(settings.toolChangePositions, "toolChangePositions", chain);
  const contact = posture && checkers?.moving.contactAt(posture, 0);
  if (!contact) return posture;
  throw invalidOption(
    "toolChangePositions",
    `makes ${quote(contact[0])} collide with ${quote(contact[1])}. Choose a posture that is clear.`,
  );
}

type PostureOption = "startPositions" | "armPositions" | "toolChangePositions";

function postureFrom(values: Record<string, number>, key: PostureOption, chain: Chain): number[] {
  const names = chain.joints.map(({ name }) => name);
  const unknown = Object.keys(values).filter((name) => !names.includes(name));
  if (unknown.length > 0) {
    throw invalidOption(
      key,
      say`names ${quoteAll(unknown)}, but the chain is ${quoteAll(names)}. Hold other joints with
        ${option("lockedJoints")}.`,
    );
  }
  const missing = names.filter((name) => !Object.hasOwn(values, name));
  if (missing.length > 0) throw invalidOption(key, `lacks ${quoteAll(missing)}. Give every joint of the chain.`);
  return chain.joints.map(({ name, lower, upper }) => {
    const within = Math.min(upper, Math.max(lower, values[name]));
    if (Math.abs(within - values[name]) <= LIMIT_ROUNDING) return within;
    if (key === "toolChangePositions") {
      throw invalidOption(key, `has ${quote(name)} at ${values[name]}, outside its limits of ${lower} to ${upper}.`);
    }
    throw new IkLinkError(
      "INVALID_START",
      `${quote(name)} starts at ${values[name]}, outside its limits of ${lower} to ${upper}. Move it inside them first.`,
    );
  });
}
