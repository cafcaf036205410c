import type { Vector3 } from "../base/pose.js";
import { quote } from "../base/text.js";
import type { XmlElement } from "../base/xml.js";
import {
  faultOf,
  onlyChild,
  readLimit,
  readNumbers,
  readOrigin,
  requiredText,
  urdfError,
  type Origin,
} from "./elements.js";
import { RATES, RATE_NAMES, type Joint, type JointLimits } from "./model.js";
import { isMoving } from "./tree.js";

const JOINT_TYPES = ["fixed", "revolute", "continuous", "prismatic", "floating", "planar"] as const;

/** A `<joint>` whose every value has been checked, as it stands in the file. */
export interface CheckedJoint extends Omit<Joint, "parentFromJoint"> {
  element: XmlElement;
  owner: string;
  origin: Origin;
}

export function checkJoint(element: XmlElement): CheckedJoint {
  const name = requiredText(element, "name", "a joint");
  const owner = `joint ${quote(name)}`;
  const typeName = requiredText(element, "type", owner);
  const type = JOINT_TYPES.find((known) => known === typeName);
  if (!type) throw urdfError(element, owner, `the type ${quote(typeName)} is none of ${JOINT_TYPES.join(", ")}.`);
  const [parent, child] = ["parent", "child"].map((tag) => {
    const end = onlyChild(element, tag, owner);
    if (!end) throw urdfError(element, owner, `it needs a <${tag} link="..."/>.`);
    return requiredText(end, "link", owner);
  });
  const origin = readOrigin(element, owner);
  const joint: CheckedJoint = {
    element,
    owner,
    name,
    type,
    parent,
    child,
    origin,
    axis: [1, 0, 0],
    lower: 0,
    upper: 0,
  };
  if (!isMoving(joint)) return joint;
  const mimic = readMimic(element, owner);
  if (mimic) joint.mimic = mimic;
  const fault = faultOf(() => {
    joint.axis = readAxis(element, owner);
    Object.assign(joint, readLimits(joint));
  });
  const effortFault = faultOf(() => {
    const effort = Math.abs(readLimit(onlyChild(element, "limit", owner), "effort", owner) ?? 0);
    if (effort > 0 && effort < Infinity) joint.maxEffort = effort;
  });
  if (effortFault) joint.effortFault = effortFault;
  return fault ? { ...joint, fault } : joint;
}

function readAxis(joint: XmlElement, owner: string): Vector3 {
  const element = onlyChild(joint, "axis", owner);
  if (!element) return [1, 0, 0];
  const axis = readNumbers(element, "xyz", 3, owner) as Vector3;
  if (Math.hypot(...axis) < 1e-9) throw urdfError(element, owner, 'its axis is zero. Give a direction, as in "0 0 1".');
  return axis;
}

function readMimic(joint: XmlElement, owner: string): Joint["mimic"] {
  const element = onlyChild(joint, "mimic", owner);
  if (!element) return undefined;
  const [multiplier] = readNumbers(element, "multiplier", 1, owner, [1]);
  const [offset] = readNumbers(element, "offset", 1, owner, [0]);
  return { joint: requiredText(element, "joint", owner), multiplier, offset };
}

/**
 * The joint's `<limit>`, narrowed by its `<safety_controller>` unless the joint is continuous. MoveIt does the same.
 */
function readLimits({ element, owner, type, mimic }: CheckedJoint): JointLimits {
  const limit = onlyChild(element, "limit", owner);
  const rates: Partial<JointLimits> = {};
  for (const rate of RATES) {
    // As with a velocity in MoveIt, the sign is ignored and zero means that no limit is stated.
    const size = Math.abs(readLimit(limit, RATE_NAMES[rate], owner) ?? 0);
    if (size > 0 && size < Infinity) rates[rate] = size;
  }
  const unbounded = { lower: -Infinity, upper: Infinity, ...rates };
  if (type === "continuous") return unbounded;
  const [lower, upper] = ["lower", "upper"].map((name) => readLimit(limit, name, owner) ?? 0);
  // Exporters leave a mimic's limits at zero, since its leader's are the ones that count.
  if (mimic && lower === 0 && upper === 0) return unbounded;
  const safety = onlyChild(element, "safety_controller", owner);
  return {
    lower: Math.max(lower, readLimit(safety, "soft_lower_limit", owner) ?? -Infinity),
    upper: Math.min(upper, readLimit(safety, "soft_upper_limit", owner) ?? Infinity),
    ...rates,
  };
}
