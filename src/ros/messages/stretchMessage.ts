// Stretches of the path: those that an error lists, and those that a plan leaves out.
import type { UnreachableStretch } from "../../base/errors.js";
import type { SkipCause, SkippedStretch } from "../../plan/plan.js";
import { type CauseMessage, toCause, toCauseMessage } from "./causeMessage.js";

/** `iklink/msg/Stretch`. */
export interface StretchMessage {
  first_waypoint: number;
  last_waypoint: number;
  cause: Omit<CauseMessage, "kind"> & { kind: SkipCause["kind"] | "" };
  stroke?: string;
  between?: boolean;
}

type OnlyOfSkipped = Exclude<SkipCause, UnreachableStretch["cause"]>;

const isOnlyOfSkipped = (cause: { kind: string }): cause is OnlyOfSkipped =>
  ["approach", "no-motion", "dependent"].includes(cause.kind);

export function toStretchMessage(stretch: SkippedStretch): StretchMessage {
  const { cause, message, stroke = "", between = false } = stretch;
  return {
    first_waypoint: stretch.firstWaypoint,
    last_waypoint: stretch.lastWaypoint,
    cause: isOnlyOfSkipped(cause) ? { ...cause, message } : toCauseMessage(cause, message),
    stroke,
    between,
  };
}

export function toUnreachableStretch(stretch: StretchMessage): UnreachableStretch {
  const { cause, stroke, between } = stretch;
  return {
    firstWaypoint: stretch.first_waypoint,
    lastWaypoint: stretch.last_waypoint,
    ...(between && { between }),
    ...(stroke && { stroke }),
    cause: toCause(cause as CauseMessage),
    message: cause.message,
  };
}

export function toSkippedStretch(stretch: StretchMessage): SkippedStretch {
  const cause = { kind: stretch.cause.kind };
  return { ...toUnreachableStretch(stretch), ...(isOnlyOfSkipped(cause) && { cause }) };
}
