// A small robot and short paths for it, so that a test of ROS spends its time on ROS.
import { toGoalMessage } from "#dist/ros/goalMessage.js";
import { fixed, joint, urdf } from "../support/urdf.js";

const bar = '<collision><origin xyz="0.2 0 0"/><geometry><box size="0.3 0.04 0.04"/></geometry></collision>';
const ball = '<collision><geometry><sphere radius="0.02"/></geometry></collision>';
const aboutZ = (xyz, lower, upper, velocity) => ({ xyz, axis: "0 0 1", limit: { lower, upper, velocity } });

/** The tool points up. Its wrist has just over one turn, and a camera pans beside the arm. */
export const URDF = urdf(
  [
    fixed("floor", "base", { xyz: "1 0 0.5" }),
    joint("shoulder", "base", "upper", aboutZ("0 0 0.1", -2.5, 2.5, 3)),
    joint("elbow", "upper", "fore", aboutZ("0.4 0 0.1", 0.2, 2.5, 3)),
    joint("lift", "fore", "quill", { ...aboutZ("0.4 0 0.1", 0, 0.3, 1), type: "prismatic" }),
    joint("wrist", "quill", "tool", aboutZ("0 0 0", -3.3, 3.3, 6)),
    joint("pan", "base", "camera", aboutZ("-0.3 0 0", -1, 1, 1)),
  ],
  { upper: bar, fore: bar, tool: ball, camera: ball },
);

export const JOINTS = ["shoulder", "elbow", "lift", "wrist"];
export const HOME = { shoulder: 0.3, elbow: 1, lift: 0.05, wrist: 0, pan: 0.25 };

/** Forward kinematics, written out: the tool's position in the base, and its turn about z. */
export function toolOf([shoulder, elbow, lift, wrist]) {
  const [x, y] = [Math.cos, Math.sin].map((part) => 0.4 * part(shoulder) + 0.4 * part(shoulder + elbow));
  return { positionM: [x, y, 0.3 + lift], turnRad: shoulder + elbow + wrist };
}

/** A straight line at height 0.45 m along which the tool turns. More than a turn takes a reconfiguration. */
export function line({ poses = 41, turns = 1.5, seconds = 4 } = {}) {
  const waypoints = Array.from({ length: poses }, (_, index) => {
    const share = index / (poses - 1);
    const half = Math.PI * turns * share;
    const pose = { positionM: [0.55, -0.1 + 0.2 * share, 0.45], orientation: [0, 0, Math.sin(half), Math.cos(half)] };
    return seconds ? { ...pose, timeS: Number((seconds * share).toFixed(6)) } : pose;
  });
  return { waypoints };
}

export const OPTIONS = { baseLink: "base", tipLink: "tool", maxAcceleration: 10 };

/** A goal for the rclpy client, with any further fields as they are in the message. */
export const goalFor = (path, fields = {}) => ({ ...toGoalMessage({ path, urdf: URDF, options: OPTIONS }), ...fields });

/** A `.scene` file with one box, placed in the frame `floor`. */
export const boxScene = (name, positionM, sizeM) =>
  [
    "cell",
    `* ${name}`,
    positionM.join(" "),
    "0 0 0 1",
    "1",
    "box",
    sizeM.join(" "),
    "0 0 0",
    "0 0 0 1",
    "0 0 0 0",
    "0",
    ".",
    "",
  ].join("\n");
