import assert from "node:assert/strict";
import { existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { writeJob } from "../../scripts/demo/job.js";
import { withoutRuntime } from "../../scripts/setup/environment.js";
import { ROOT, scratch } from "../cli/support.js";

const PROGRAM = `
import { IkLinkError, loadRobot, plan, type Plan } from "iklink";
const robot = await loadRobot({ urdfFile: "robot.urdf" });
const found: Plan = await plan({ robot, path: { waypoints: [{ positionM: [0, 0, 0], orientation: [0, 0, 0, 1] }] } });
export const count: number = found.reconfigurations + new IkLinkError("CANCELLED", "").stretches.length;
// @ts-expect-error The typings are real ones, not \`any\`.
export const wrong: string = found.segments;
`;

test("package.xml has the version of package.json", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  assert.ok(readFileSync(join(ROOT, "package.xml"), "utf8").includes(`<version>${version}</version>`));
});

test("a packed copy, installed elsewhere with no ROS", async (t) => {
  const { folder, run, read } = scratch(t, { "package.json": '{ "private": true, "type": "module" }' });
  const env = {
    ...withoutRuntime(process.env),
    ROS_DISTRO: undefined,
    AMENT_PREFIX_PATH: undefined,
    // The install script of rclnodejs is let run, and fail. This keeps it from downloading Node's headers first.
    npm_config_nodedir: resolve(realpathSync(process.execPath), "../.."),
  };
  const succeed = async (program, ...args) => {
    const { status, stdout, stderr } = await run(program, args, { env });
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  };
  const tarball = (await succeed("npm", "pack", "--silent", ROOT)).trim().split("\n").at(-1);
  await succeed("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);
  const [iklink, installed] = [".bin/iklink", "iklink"].map((name) => join(folder, "node_modules", name));

  await t.test("plans, and writes a report", async () => {
    await succeed(iklink, "plan", ...writeJob("ur5", folder).args);
    assert.equal(JSON.parse(read("ur5.json")).reconfigurations, 1);
    assert.match(read("ur5.html"), /<script/);
  });

  await t.test("writes a studio", async () => {
    await succeed(iklink, "studio", ...writeJob("ur5", folder).studioArgs);
    assert.match(read("ur5-studio.html"), /<title>iklink studio/);
  });

  await t.test("reads G-code and plans it by the published method and in a worker", async () => {
    writeFileSync(join(folder, "line.nc"), "G21 G90\nG1 X400 Y-20 Z300 F3000\nG1 Y20\n");
    const robot = ["--robot", join(installed, "config/robots/ur5.urdf"), "--base", "base_link", "--tip", "tool0"];
    for (const option of ["--method=iklink", "--time-budget=1"]) {
      assert.match(await succeed(iklink, "plan", ...robot, "--path", "line.nc", option), /1 segment/);
    }
  });

  await t.test("holds the files that the command loads only now and then", () => {
    for (const file of ["threads/timingWorker.js", "bundle/command.js.map"]) {
      assert.ok(existsSync(join(installed, "dist", file)), file);
    }
  });

  await t.test("runs its library example", async () => {
    assert.match(await succeed(process.execPath, join(installed, "examples/05-library.js")), /0 reconfigurations/);
  });

  await t.test("has typings that stand by themselves", async () => {
    writeFileSync(join(folder, "program.ts"), PROGRAM);
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2023"];
    await succeed(join(ROOT, "node_modules/.bin/tsc"), ...flags, "program.ts");
  });

  await t.test("holds all that colcon builds the node from", () => {
    for (const part of [
      "CMakeLists.txt",
      "package.xml",
      "action/TrackPath.action",
      "launch/iklink.launch.py",
      "src/ros/serve.ts",
    ]) {
      assert.ok(existsSync(join(installed, part)), part);
    }
    assert.equal(
      readFileSync(join(installed, "dist/lockedPackages.json"), "utf8"),
      readFileSync(join(ROOT, "package-lock.json"), "utf8"),
    );
  });

  await t.test("says that the node needs ROS", async () => {
    const { status, stderr } = await run(iklink, ["serve"], { env });
    assert.notEqual(status, 0);
    assert.match(stderr, /No ROS 2 is sourced/);
  });

  await t.test("holds no tests, benchmarks or runtime", () => {
    assert.deepEqual(
      ["test", "bench", ".runtime"].filter((name) => existsSync(join(installed, name))),
      [],
    );
  });
});
