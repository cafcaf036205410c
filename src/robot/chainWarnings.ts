import { quoteAll } from "../base/text.js";
import type { Chain } from "./chain.js";
import type { RobotModel } from "./model.js";
import { leaderOf } from "./tree.js";

/**
 * The warnings from reading the robot that concern this chain. A warning that several joints share is given once, and
 * names them all.
 */
export function chainWarnings(model: RobotModel, chain: Chain): string[] {
  const driven = new Set(chain.joints.map(({ name }) => name));
  const jointsByRemark = new Map<string, string[]>();
  for (const { name, remarks = [] } of model.joints.filter((joint) => driven.has(leaderOf(joint)))) {
    for (const remark of remarks) jointsByRemark.set(remark, [...(jointsByRemark.get(remark) ?? []), name]);
  }
  const remarks = [...jointsByRemark].map(([remark, names]) => `For ${quoteAll(names)}, ${remark}`);
  return [...(model.warnings ?? []), ...remarks];
}
