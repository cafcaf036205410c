// TF and RViz, over DDS.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { ERROR_CODES } from "#dist/base/errors.js";
import { JOINTS, goalFor, line, toolOf } from "../scara.js";
import { RosSandbox, eventually, needsRos } from "../../support/ros.js";
import { pose } from "./messages.js";
import { setParameters } from "./standIn.js";

const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

describe("TF and RViz", needsRos, () => {
  let ros, client;
  before(async () => {
    ros = await RosSandbox.open();
    client = ros.client();
    await ros.serve({ input_timeout_s: 30 });
  });
  after(() => ros?.close());

  function publish(topic, parent, child, positionM, orientation, stamp) {
    const { position: translation, orientation: rotation } = pose(positionM, orientation);
    const transform = {
      header: { frame_id: parent, ...(stamp && { stamp }) },
      child_frame_id: child,
      transform: { translation, rotation },
    };
    return client.call("publish", "tf2_msgs/msg/TFMessage", topic, { transforms: [transform] }, topic === "/tf_static");
  }
  const reach = (frame, positionM) =>
    client.run(goalFor({ frame, waypoints: [{ positionM, orientation: [0, 0, 0, 1] }] }));
  function assertReached(result, positionM, turnRad) {
    assert.equal(result.code, 1, result.message);
    const tool = toolOf(result.segments[0].waypoint_positions);
    assert.ok(Math.hypot(...tool.positionM.map((value, axis) => value - positionM[axis])) < 1e-3, `${tool.positionM}`);
    assert.ok(Math.abs(Math.sin((tool.turnRad - turnRad) / 2)) < 1e-2, `${tool.turnRad}`);
  }

  test("a path may be in any frame that TF joins to the base, or to a link fixed to it", async (t) => {
    // The base stands at (1, 0, 0.5) on the floor, which only the URDF says.
    await publish("/tf_static", "floor", "table", [1.5, 0, 0.9], QUARTER_TURN);
    assertReached(await reach("table", [0.1, 0, 0]), [0.5, 0.1, 0.4], Math.PI / 2);
    // A later message replaces the latched one, and adds to what the node knows. This one puts the floor under a map.
    await publish("/tf_static", "map", "/floor", [0, 0, 2], QUARTER_TURN);
    assertReached(await reach("map", [-0.1, 1.5, 2.9]), [0.5, 0.1, 0.4], -Math.PI / 2);
    const moving = setInterval(
      () => void publish("/tf", "table", "part", [0, -0.1, 0], [0, 0, 2, 2]).catch(() => undefined),
      50,
    );
    t.after(() => clearInterval(moving));
    assertReached(await reach("/part", [0, 0, 0.05]), [0.6, 0, 0.45], Math.PI);
  });

  test("a part lies in the path's TF frame, and moves with the placement", async () => {
    await publish("/tf_static", "floor", "pallet", [1.5, 0, 0.9], QUARTER_TURN);
    // The forearm is 0.2 m above the base, and the pallet 0.4 m.
    const withSlab = (zM, fields) => {
      const slab = { kind: "box", sizes_m: [2, 2, 0.01], pose: pose([0, 0, zM]) };
      const path = { frame: "pallet", waypoints: [{ positionM: [0.1, 0, 0], orientation: [0, 0, 0, 1] }] };
      return client.run(goalFor(path, { objects: [{ name: "slab", role: "part", shapes: [slab] }], ...fields }));
    };
    assert.match((await withSlab(-0.2)).message, /"slab"/);
    const raised = { placement: [0, 0, 0.1, 0, 0, 0], work_objects: ["slab"] };
    assert.match((await withSlab(-0.3, raised)).message, /"slab"/);
    assertReached(await withSlab(0.2, raised), [0.5, 0.1, 0.5], Math.PI / 2);
  });

  test("a frame that is unknown, stale, on a loop or not a pose is refused", async () => {
    await setParameters(client, { input_timeout_s: 0.1 });
    const refusal = async (frame) => {
      const { code, message } = await reach(frame, [0.5, 0, 0.4]);
      return code === ERROR_CODES.UNKNOWN_FRAME.number ? message : "";
    };
    await publish("/tf", "base", "old", [0, 0, 0], undefined, { sec: 1000 });
    await publish("/tf", "base", "broken", [0, 0, 0], [0, 0, 0, 0]);
    await publish("/tf", "hen", "egg", [0, 0, 0]);
    await publish("/tf", "egg", "hen", [0, 0, 0]);
    await eventually("the loop to arrive", async () => /does not connect.*"table".*"hen"/.test(await refusal("egg")));
    assert.match(await refusal("old"), /"base" to "old" is [\d.]+ s old/);
    assert.match(await refusal("broken"), /"broken" is (no pose|[\d.]+ s old)/);
    await eventually("the frame whose publisher stopped to go stale", async () =>
      /"part" is [\d.]+ s old/.test(await refusal("part")),
    );
  });

  test("RViz gets the whole motion, and a line of its own colour for each segment, even if it starts later", async () => {
    const result = await client.run(goalFor(line()));
    const latest = async (type, topic) =>
      (await client.call("messages", await client.call("listen", type, topic, true), 1)).at(-1);
    const display = await latest("moveit_msgs/msg/DisplayTrajectory", "/display_planned_path");
    const ends = ({ points }) =>
      [points[0], points.at(-1)].flatMap(({ positions }) => positions.map((value) => Math.round(1e6 * value) + 0));
    const moves = [result.segments[0], result.transitions[0], result.segments[1]];
    assert.deepEqual(
      display.trajectory.map((move) => ends(move.joint_trajectory)),
      moves.map((move) => ends(move.trajectory)),
    );
    assert.deepEqual([display.model_id, display.trajectory_start.joint_state.name], ["test", JOINTS]);

    const { markers } = await latest("visualization_msgs/msg/MarkerArray", "/iklink/markers");
    assert.deepEqual(
      markers.map(({ ns, action }) => ns || action),
      [3, "segments", "transitions", "reconfigurations", "segments"],
    );
    const lines = markers.filter(({ ns }) => ns === "segments");
    assert.notDeepEqual(lines[0].color, lines[1].color);
    assert.deepEqual(
      lines.map(({ header, pose }) => [header.frame_id, pose.orientation.w]),
      [
        ["base", 1],
        ["base", 1],
      ],
    );
    assert.ok(lines.flatMap(({ points }) => points).every(({ x, z }) => Math.hypot(x - 0.55, z - 0.45) < 1e-3));
  });
});
