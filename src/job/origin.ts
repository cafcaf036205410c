// Where the arm stands when the plan begins.
import { IkLinkError } from "../base/errors.js";
import { quote, quoteAll } from "../base/text.js";
import { SEARCH_MARGIN_M } from "../collision/checker.js";
import type { Course } from "../program/course.js";
import type { Workspace } from "../tracking/problem.js";
import { invalidOption, type Settings } from "../options/settings.js";

export interface Origin {
  posture: number[];
  /** Tracking must start from here if it can, even at the price of a reconfiguration. */
  binding: boolean;
}

/** Up to this misfit, tracking starts in the very posture given. */
const EXACT_MISFIT = 0.5;

/** A posture whose joints are all this near to one that holds the pose, as rounded figures are, is taken to mean it. */
const SNAP_DISTANCE = 0.02;

/** A joint that is no farther than this past a limit, as a rounded figure or an encoder may say, stands on the limit. */
const LIMIT_ROUNDING = 5e-4;

export function readOrigin(settings: Settings, { kinematics, checkers }: Workspace): Origin | undefined {
  const key = settings.startPositions ? "startPositions" : "armPositions";
  const values = settings[key];
  if (!values) return undefined;
  const { joints } = kinematics.chain;
  const names = joints.map(({ name }) => name);
  const strangers = Object.keys(values).filter((name) => !names.includes(name));
  if (strangers.length > 0) {
    throw invalidOption(
      key,
      `names ${quoteAll(strangers)}, but the chain is ${quoteAll(names)}. Hold other joints with --lock.`,
    );
  }
  const missing = names.filter((name) => !Object.hasOwn(values, name));
  if (missing.length > 0) throw invalidOption(key, `lacks ${quoteAll(missing)}. Give every joint of the chain.`);
  const posture = joints.map(({ name, lower, upper }) => {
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
      `At the start, ${quote(contact[0])} collides with ${quote(contact[1])}. Move the arm clear or, if they may touch, ` +
        "allow it with --allow-contact.",
    );
  }
  return { posture, binding: key === "startPositions" };
}

/** The posture at or next to the origin that holds a course's first pose, if there is one. */
export function snapToCourse(
  { posture }: Origin,
  course: Course,
  { kinematics, checkers }: Workspace,
): number[] | undefined {
  const snapped = Float64Array.from(posture);
  if (kinematics.solve(snapped, course.poses, 0, { goal: EXACT_MISFIT }) > EXACT_MISFIT) return undefined;
  const isNear = snapped.every((value, j) => Math.abs(value - posture[j]) <= SNAP_DISTANCE);
  return isNear && !checkers?.working.contactAt(snapped, SEARCH_MARGIN_M) ? [...snapped] : undefined;
}
