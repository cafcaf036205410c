// Where the arm stands when the plan begins.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import type { Checkers } from "../collision/checker.js";
import { invalidOption } from "../options/settings.js";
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
  const posture = chain.joints.map(({ name, lower, upper }) => {
    const within = Math.min(upper, Math.max(lower, values[name]));
    if (Math.abs(within - values[name]) <= LIMIT_ROUNDING) return within;
    throw new IkLinkError(
      "INVALID_START",
      `${quote(name)} starts at ${values[name]}, outside its limits of ${lower} to ${upper}. Move it inside them first.`,
    );
  });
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
