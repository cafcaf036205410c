import { Display } from "./display.js";
import { MoveIt } from "./moveit/liveCell.js";
import type { Parameters } from "./parameterValues.js";
import { hasInterfaces } from "./rcl/load.js";
import type { RosNode } from "./rcl/rosNode.js";
import type { Surroundings } from "./surroundings.js";
import { Transforms } from "./transforms.js";

const TURNED_OFF = {
  moveit_msgs: "MoveIt's planner and scene are off, and so is the motion's preview in RViz",
  tf2_msgs: "a path's frame must be a link fixed to the base",
  visualization_msgs: "no markers are published",
};

/** Makes the node's clients, listeners and publishers for MoveIt, TF and RViz. Call it once, before the node spins. */
export function connectSurroundings(node: RosNode, parameters: Parameters): Surroundings {
  for (const [name, effect] of Object.entries(TURNED_OFF)) {
    if (!hasInterfaces(name)) node.log.info(`${name} is not installed, so ${effect}.`);
  }
  const moveIt = new MoveIt(node, parameters.move_group);
  const transforms = new Transforms(node);
  const display = new Display(node);
  return {
    readCell: (goal) => moveIt.readCell(goal),
    baseFromFrame: (baseLink, frame, goal) => transforms.baseFromFrame(baseLink, frame, goal),
    display: (plan, job) => display.show(plan, job),
  };
}
