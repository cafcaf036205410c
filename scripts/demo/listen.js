// A subscriber like any other: prints a line for each trajectory on /iklink/segments, until it is stopped.
import { loadBindings } from "#dist/ros/rcl/load.js";
import { RosNode } from "#dist/ros/rcl/rosNode.js";

/** @import { JointTrajectoryMessage } from "#dist/ros/messages/standard.js" */

const bindings = loadBindings();
await bindings.rcl.init(undefined, []);
const node = new RosNode(bindings, new bindings.rcl.Node("iklink_demo", "", undefined, {}));

/** @type {import("rxjs").Observable<JointTrajectoryMessage>} */
const segments = node.messages("trajectory_msgs/msg/JointTrajectory", "/iklink/segments", {
  depth: 100,
  latched: true,
});
segments.subscribe(({ joint_names: joints, points }) => {
  const { sec, nanosec } = points[points.length - 1].time_from_start;
  console.log(`${points.length} points for ${joints.length} joints, ${(sec + nanosec / 1e9).toFixed(1)} s`);
});
process.on("SIGINT", () => {
  bindings.rcl.shutdown();
  process.exit(0);
});
node.spin();
