// `iklink send` against the real node over DDS, with the controller stand-in.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { boxObj } from "../cellFile/meshes.js";
import { HOME, JOINTS, URDF, line } from "../ros/scara.js";
import { RosSandbox, eventually, needsRos } from "../support/ros.js";
import { MAIN, scratch } from "./support.js";

const rows = line().waypoints.map(({ timeS, positionM, orientation }) => [timeS, positionM, orientation]);
const FILES = { "arm.urdf": URDF, "line.csv": `time,x,y,z,qx,qy,qz,qw\n${rows.join("\n")}` };
const PROGRAM = "G21 G90\nG0 X500 Y0 Z450\nM3 S40\nG1 Y20 F6000\nM0\nG1 Y40\nM0\nG1 Y60\nM5\nM2\n";
const ON_TERMINAL = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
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
    await controller.call("change", { speed: 0.01 }, 0, 0.6);
    const { sending } = send(t, "--execute");
    await eventually("the path", async () => (await controller.call("report")).state.speed === 0.01);
    assert.equal(await sending.stop("SIGINT"), 1, sending.stderr);
    assert.match(sending.stderr, /\[CANCELLED\]/);
    const [resume] = /--resume-at \d+/.exec(sending.stderr);

    await controller.call("change", { speed: 1 });
    const resumed = send(t, `--execute ${resume}`).sending;
    assert.equal(await resumed.exited, 0, resumed.stderr);
    assert.match(resumed.stdout, /Executed to waypoint 40\./);
  });

  function programWords(t) {
    // A mill's tool points down, and so must this one's z axis.
    const { folder } = scratch(t, { "arm.urdf": URDF, "job.nc": PROGRAM });
    const files = ["--robot", join(folder, "arm.urdf"), "--path", join(folder, "job.nc")];
    return ["send", ...files, ...`${OPTIONS} --tcp 0,0,0,3.14159265,0,0 --wait 60 --execute`.split(" ")];
  }

  test("on a terminal, each Enter lets the arm go on from one stop, and an early one from none", async (t) => {
    await controller.call("reset", HOME);
    const sending = ros.start("python3", ["-c", ON_TERMINAL, process.execPath, MAIN, ...programWords(t)]);
    const stops = () => sending.stdout.split("Press Enter").length - 1;
    sending.child.stdin.write("\n\n");
    for (const stop of [1, 2]) {
      await eventually(`stop ${stop}`, () => stops() >= stop || sending.status !== undefined);
      await sleep(500);
      const sent = (await controller.call("history")).trajectories.length;
      assert.deepEqual([stops(), sent], [stop, stop], sending.stdout);
      sending.child.stdin.write("\n");
    }
    assert.equal(await sending.exited, 0, sending.stdout);
  });

  test("without a terminal, it names the service that lets the arm go on, and Ctrl-C cancels the wait", async (t) => {
    await controller.call("reset", HOME);
    const sending = ros.iklink(programWords(t));
    await sending.logs(/waits for "M0" at waypoint \d+\. .*ros2 service call \/iklink\/continue/);
    sending.child.stdin.write("\n");
    assert.equal(await sending.stop("SIGINT"), 1, sending.stderr);
    assert.match(sending.stderr, /--resume-at[^]*\[CANCELLED\]/);
    assert.equal((await controller.call("history")).trajectories.length, 1);
  });

  test("sends a tool, a part and a cell file's objects, and the arm runs the plan", async (t) => {
    const cell = [
      "format: iklink-cell/1",
      "tool_file: torch.obj",
      "part_file: plate.obj",
      "objects: {wall: {box: [0.1, 1, 1], at: [-1, 0, 0]}}",
      "placement: [0, 0, 0.1, 0, 0, 0]",
      "tool_offset: [0, 0, 0.1, 0, 0, 0]",
    ];
    const { folder } = scratch(t, {
      "c.yaml": cell.join("\n"),
      "torch.obj": boxObj([-10, -10, 0], [10, 10, 90]),
      "plate.obj": boxObj([500, -150, 450], [600, 150, 460]),
    });
    const flags = `--cell ${join(folder, "c.yaml")}`;
    const planned = send(t, flags);
    assert.equal(await planned.sending.exited, 0, planned.sending.stderr);
    assert.match(JSON.parse(planned.read("plan.json")).warnings.join(), /torch.obj" states no unit/);
    const checked = await planned.iklink(`check plan.json --robot arm.urdf --path line.csv ${OPTIONS} ${flags}`);
    assert.match(checked.stdout, /made for these very inputs/, checked.stderr);

    const refused = send(t, `${flags} --execute --work wall`).sending;
    assert.notEqual(await refused.exited, 0);
    assert.match(refused.stderr, /--work would move "wall" by the --place.*EXECUTION_REFUSED/);
    const { sending } = send(t, `${flags} --execute --work part`);
    assert.equal(await sending.exited, 0, sending.stderr);
    assert.match(sending.stdout, /Executed to waypoint 40/);
  });
});
