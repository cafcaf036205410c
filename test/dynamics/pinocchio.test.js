// The dynamics, and the efforts of whole plans, against Pinocchio's. It reads the URDF's text for itself.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { seededRandom } from "#dist/base/random.js";
import { loadArm } from "#dist/dynamics/loadedArm.js";
import { phasesOf } from "#dist/plan/timeline.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { askPython } from "../../scripts/setup/python.js";
import { setUpRos } from "../../scripts/setup/ros.js";
import { between } from "../support/chains.js";
import { samplesOf } from "../support/motion.js";
import { needsRos } from "../support/ros.js";
import { needsShared, shared } from "../support/shared.js";
import { joint, tag, urdf } from "../support/urdf.js";
import { UR5, zigzag } from "./support.js";

const SCRIPT = fileURLToPath(new URL("pinocchio_efforts.py", import.meta.url));

/** Two arms on a turntable, with a slide, a side branch, and mimics on and off the way to either hand. */
function randomTree(random) {
  const triple = (size) => [0, 1, 2].map(() => between(random, -size, size)).join(" ");
  const mimic = (leader, multiplier) => ({ extra: tag("mimic", { joint: leader, multiplier, offset: 0.1 }) });
  const rows = [
    ["table", "root", { type: "continuous" }],
    ["a1", "table"],
    ["a2", "a1", { type: "prismatic" }],
    ["a3", "a2", { type: "fixed" }],
    ["a4", "a3", mimic("to_a1", -0.7)],
    ["a5", "a4"],
    ["left", "a5"],
    ["side", "a2"],
    ["weight", "side", { type: "prismatic", ...mimic("to_a5", 0.2) }],
    ["b1", "table", { type: "prismatic" }],
    ["right", "b1"],
  ];
  const inertial = () => {
    const moments = ["ixx", "iyy", "izz"].map((name) => [name, between(random, 0.1, 0.15)]);
    const products = ["ixy", "ixz", "iyz"].map((name) => [name, between(random, -0.02, 0.02)]);
    const origin = tag("origin", { xyz: triple(0.2), rpy: triple(3) });
    const mass = tag("mass", { value: between(random, 0.5, 5) });
    return `<inertial>${origin}${mass}${tag("inertia", Object.fromEntries([...moments, ...products]))}</inertial>`;
  };
  const place = () => ({ xyz: triple(0.3), rpy: triple(3), axis: triple(1) });
  return urdf(
    rows.map(([child, parent, kind]) => joint(`to_${child}`, parent, child, { ...place(), ...kind })),
    Object.fromEntries(rows.map(([child]) => [child, inertial()])),
  );
}

describe("against Pinocchio", needsRos, () => {
  let env;
  // Set-up installs Pinocchio with the stand-ins for ROS.
  before(
    async () => (env = askPython("python3", "import pinocchio") === undefined ? await setUpRos("tests") : process.env),
  );

  const ask = (request) =>
    JSON.parse(execFileSync("python3", [SCRIPT], { input: JSON.stringify(request), env, maxBuffer: 2 ** 28 }));

  function assertAgrees(text, choice, random) {
    const model = readRobot({ urdf: text });
    const chain = buildChain(model, choice);
    const payload = [3, 0.02, -0.05, 0.1];
    const { dynamics } = loadArm(model, chain, payload);
    const draw = (size) => chain.joints.map(() => between(random, -size, size));
    const motions = Array.from({ length: 10 }, () => [draw(1.5), draw(3), draw(10)]);
    const states = motions.map((motion) => {
      const state = Object.fromEntries([
        ...Object.entries(choice.lockedJoints ?? {}).map(([name, value]) => [name, [value, 0, 0]]),
        ...chain.joints.map(({ name }, j) => [name, motion.map((values) => values[j])]),
      ]);
      for (const { name, mimic } of model.joints.filter(({ mimic }) => mimic)) {
        const leader = state[mimic.joint] ?? [0, 0, 0];
        state[name] = leader.map((value, order) => mimic.multiplier * value + (order === 0 ? mimic.offset : 0));
      }
      return state;
    });
    const efforts = new Float64Array(dynamics.joints.length);
    ask({ urdf: text, tipLink: chain.tipLink, payload, states }).forEach((theirs, index) => {
      dynamics.moving(...motions[index], efforts);
      dynamics.joints.forEach(({ name }, k) => {
        const mimics = model.joints.filter(({ mimic }) => mimic?.joint === name);
        const wanted = mimics.reduce((sum, each) => sum + each.mimic.multiplier * theirs[each.name], theirs[name]);
        assert.ok(Math.abs(efforts[k] - wanted) < 1e-7, `${name} needs ${wanted}, not ${efforts[k]}`);
      });
    });
    return dynamics.joints.map(({ name }) => name);
  }

  for (const [title, choice, bearers] of [
    ["branches, slides and mimics", { baseLink: "root", lockedJoints: { to_side: 0.7 } }, "table a1 a2 a5 left"],
    ["held joints", { baseLink: "table", lockedJoints: { to_table: 1, to_a1: 0.4 } }, "a2 a5 left table a1"],
    ["a base that moves", { baseLink: "right" }, "right b1 a1 a2 a5 left table"],
  ]) {
    test(`efforts agree on a random tree with ${title}`, () => {
      const random = seededRandom(title.length);
      const names = assertAgrees(randomTree(random), { tipLink: "left", ...choice }, random);
      assert.equal(names.join(" ").replaceAll("to_", ""), bearers);
    });
  }

  test("efforts agree on the paper's robots", needsShared, () => {
    const tips = { ur5: "tool0", iiwa: "iiwa_link_ee", panda: "panda_hand", sawyer: "right_hand" };
    for (const [name, tipLink] of Object.entries(tips)) {
      assertAgrees(readFileSync(shared("robots", `${name}.urdf`), "utf8"), { tipLink }, seededRandom(1));
    }
  });

  test("a loaded plan keeps every effort limit and reports its peak, where an unloaded one would pass it", async () => {
    const payload = [8, 0, 0, 0.05];
    const limits = [150, 150, 150, 28, 28, 28];
    const sharesOf = (plan, trajectories) => {
      const states = trajectories
        .flatMap((trajectory) => [...samplesOf(trajectory, 40)])
        .map(([, q, v, a]) => Object.fromEntries(plan.jointNames.map((name, j) => [name, [q[j], v[j], a[j]]])));
      const efforts = ask({ urdf: UR5.urdf, tipLink: "tool0", payload, states });
      return plan.jointNames.map((name, j) =>
        efforts.reduce((most, row) => Math.max(most, Math.abs(row[name]) / limits[j]), 0),
      );
    };
    const unloaded = await runPlanner(zigzag());
    assert.ok(Math.max(...sharesOf(unloaded, [unloaded.segments[0].trajectory])) > 1.1);
    for (const options of [{}, { maxJerk: 300 }, { speedScale: 0.5 }]) {
      const plan = await runPlanner(zigzag({ payload, ...options }));
      const shares = sharesOf(
        plan,
        phasesOf(plan).map(({ trajectory }) => trajectory),
      );
      shares.forEach((share, j) =>
        assert.ok(share <= 1.001 && Math.abs(share - plan.summary.limitUse[j].effort) < 0.002),
      );
      if (Object.keys(options).length > 0) continue;
      for (const { trajectory } of [plan.leadIn, plan.segments[0]]) {
        assert.ok(Math.max(...sharesOf(plan, [trajectory])) > 0.95, "it is slower than it need be");
      }
    }
  });
});
