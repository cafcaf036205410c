// `iklink send` against the real node over DDS, with the controller stand-in.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { HOME, JOINTS, URDF, line } from "../ros/scara.js";
import { RosSandbox, eventually, needsRos } from "../support/ros.js";
import { scratch } from "./support.js";

const rows = line().waypoints.map(({ timeS, positionM, orientation }) => [timeS, positionM, orientation]);
const FILES = { "arm.urdf": URDF, "line.csv": `time,x,y,z,qx,qy,qz,qw\n${rows.join("\n")}` };
const OPTIONS = "--base base --tip tool --max-acceleration 10";

describe("iklink send", needsRos, () => {
  let ros, controller;
  before(async () => {
    ros = await RosSandbox.open();
    [controller] = await Promise.all([ros.controller({ joints: JOINTS, positions: HOME, warp: 10 }), ros.serve()]);
  });
  after(() => ros.close());

  function send(t, more) {
    const files = scratch(t, FILES);
    const named = { robot: "arm.urdf", path: "line.csv", out: "plan.json" };
    const words = Object.entries(named).flatMap(([flag, name]) => [`--${flag}`, join(files.folder, name)]);
    return { ...files, sending: ros.iklink(["send", ...words, ...`${OPTIONS} --wait 60 ${more}`.trim().split(" ")]) };
  }

  test("writes the plan that `iklink plan` makes, and moves nothing", async (t) => {
    const { sending, read, iklink } = send(t, "");
    assert.equal(await sending.exited, 0, sending.stderr);
    assert.match(sending.stdout, /^1 reconfiguration[^]*Nothing moved/);
    const local = JSON.parse((await iklink(`plan --robot arm.urdf --path line.csv ${OPTIONS} --out -`)).stdout);
    const postures = ({ segments }) => segments.map(({ trajectory }) => trajectory.positions);
    assert.deepEqual(postures(JSON.parse(read("plan.json"))), postures(local));
    assert.deepEqual((await controller.call("report")).events, []);
  });

  test("exits with the node's verdict, or says that there is no node", async (t) => {
    const verdicts = [
      ["--tip hand", 2, /"hand".*\[INVALID_CHAIN\]/],
      ["--place 5,0,0,0,0,0", 1, /\[UNREACHABLE\]/],
      ["--node /absent --wait 0.2", 1, /\/absent\/track_path.*\[ROS_UNAVAILABLE\]/],
    ];
    for (const [more, status, message] of verdicts) {
      const { sending } = send(t, more);
      assert.equal(await sending.exited, status, sending.stderr);
      assert.match(sending.stderr, message);
    }
  });

  test("Ctrl-C during a motion fails with where to resume, and resuming runs to the end", async (t) => {
    await controller.call("change", { speed: 0.01 }, 1, 0.4);
    const { sending } = send(t, "--execute");
    await eventually("the first segment", async () => (await controller.call("report")).state.speed === 0.01);
    assert.equal(await sending.stop("SIGINT"), 1, sending.stderr);
    assert.match(sending.stderr, /\[CANCELLED\]/);
    const [resume] = /--resume-at \d+/.exec(sending.stderr);

    await controller.call("change", { speed: 1 });
    const resumed = send(t, `--execute ${resume}`).sending;
    assert.equal(await resumed.exited, 0, resumed.stderr);
    assert.match(resumed.stdout, /Executed to waypoint 40\./);
  });
});
