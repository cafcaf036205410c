// Whole plans for robots and paths written by other people.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { loadRobot, readPath, readScene } from "iklink";
import { seededRandom } from "#dist/base/random.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { needsShared, shared, sharedFile } from "../support/shared.js";
import { checkedPlan, ownPath } from "./support.js";

const base = { ignoreCollisions: true, maxAcceleration: 5 };
const pathOf = async (file, options) => (await readPath(readFileSync(file), options)).path;
const robotOf = (urdf, srdf) => loadRobot({ urdfFile: sharedFile(urdf), srdfFile: srdf && sharedFile(srdf) });

const CHAINS = {
  iiwa: ["iiwa_link_0", "iiwa_link_ee"],
  panda: ["world", "panda_hand"],
  sawyer: ["base_link", "right_hand"],
  ur5: ["base_link", "tool0"],
  fetch: ["base_link", "gripper_link"],
  fetch_arm: ["torso_lift_link", "gripper_link"],
};

async function requestFor(folder, name, options) {
  const [baseLink, tipLink] = CHAINS[name.split(name.includes("__") ? "__" : "_")[0]];
  const robot = await robotOf(`robots/${name.split("_")[0]}.urdf`);
  return { robot, path: await pathOf(shared(folder, name)), options: { ...base, baseLink, tipLink, ...options } };
}

test("the 71 paths take at most 81 reconfigurations, none more than by the published method", needsShared, async () => {
  const known = readFileSync(shared("paths/known.csv"), "utf8").trim().split("\n").slice(1);
  const totals = { paths: 0, reconfigurations: 0, askedS: 0, trackingS: 0 };
  for (const [name, , published] of known.map((line) => line.split(","))) {
    const request = await requestFor("paths", name);
    const { reconfigurations, summary } = await checkedPlan(request);
    assert.ok(reconfigurations <= Number(published), name);
    totals.paths++;
    totals.reconfigurations += reconfigurations;
    totals.askedS += request.path.waypoints.at(-1).timeS;
    totals.trackingS += summary.cycleSeconds - summary.reconfiguringSeconds;
  }
  assert.equal(totals.paths, 71);
  assert.ok(totals.reconfigurations <= 81 && totals.trackingS <= 1.15 * totals.askedS, JSON.stringify(totals));
});

test("the 12 Fetch problems need no reconfiguration", needsShared, async () => {
  const names = readdirSync(shared("problems")).filter((name) => name.startsWith("fetch"));
  assert.equal(names.length, 12);
  for (const name of names)
    assert.equal((await checkedPlan(await requestFor("problems", name))).reconfigurations, 0, name);
});

test("free roll takes every break out of the screw paths", needsShared, async () => {
  for (let index = 0; index < 10; index++) {
    const request = await requestFor("paths", `sawyer_screw_${index}.csv`, { freeRoll: true });
    assert.equal((await checkedPlan(request)).reconfigurations, 0);
  }
});

async function pandaProblem(name) {
  const robot = await robotOf("panda_description/urdf/panda.urdf", "panda.srdf");
  const options = { baseLink: "panda_link0", tipLink: "panda_hand", maxAcceleration: 5 };
  return { robot, path: await pathOf(shared("problems", `panda__${name}.csv`)), options };
}

for (const name of ["1cube", "2cubes", "flappy_bird"]) {
  test(`the Panda passes the obstacles of ${name} without a break`, needsShared, async () => {
    const scene = readScene(readFileSync(shared("problems", `panda__${name}.scene`)));
    assert.equal((await checkedPlan({ ...(await pandaProblem(name)), scene })).reconfigurations, 0);
  });
}

test("the Panda's square is refused with the stretch that is out of reach", needsShared, async () => {
  const { code, stretches } = await runPlanner(await pandaProblem("square")).catch((error) => error);
  assert.equal(code, "UNREACHABLE");
  assert.ok(stretches.some(({ firstWaypoint, lastWaypoint }) => firstWaypoint <= 165 && lastWaypoint >= 170));
  assert.ok(stretches[0].firstWaypoint >= 140 && stretches.at(-1).lastWaypoint <= 195, JSON.stringify(stretches));
});

for (const [urdf, baseLink, tipLink] of [
  ["expanded/ur5.urdf", "base_link", "tool0"],
  ["expanded/ur5e.urdf", "base_link", "tool0"],
  ["panda_description/urdf/panda.urdf", "panda_link0", "panda_link8"],
  ["fanuc.urdf", "base_link", "tool0"],
  ["expanded/sawyer.urdf", "base", "right_hand"],
  ["puzzle_piece_workcell.urdf", "base_link", "part"],
  ["abb_irb2400.urdf", "base_link", "tool0"],
  ["abb_irb2400_on_positioner.urdf", "positioner_base_link", "tool0"],
  ["abb_irb2400_external_positioner.urdf", "positioner_tool0", "tool0"],
  ["GEN3-7DOF-VISION_ARM_URDF_V12.urdf", "base_link", "end_effector_link"],
  ["GEN3-LITE.urdf", "BASE", "DUMMY"],
  ["expanded/sda10f.urdf", "base_link", "arm_left_link_tool0"],
  ["expanded/sda10f.urdf", "base_link", "arm_right_link_tool0"],
  ["comau_nj290_robot.urdf", "link0_passive", "printing_coupling_frame"],
]) {
  test(`${urdf} tracks motions of its own to ${tipLink} without a break`, needsShared, async () => {
    const [robot, options] = [await robotOf(urdf), { ...base, baseLink, tipLink }];
    for (let seed = 0; seed < Number(process.env.SEEDS ?? 2); seed++) {
      const path = ownPath(seededRandom(seed), robot, options, 400);
      assert.equal((await checkedPlan({ robot, path, options })).reconfigurations, 0, `seed ${seed}`);
    }
  });
}

test("a part held against a fixed grinder is tracked along a chain that climbs the tree", needsShared, async (t) => {
  const reading = { columns: [..."-xyzijk"], lengthUnit: "mm", normals: "along", timeStepS: 0.25 };
  const options = {
    ...base,
    baseLink: "part",
    tipLink: "grinder_frame",
    lockedJoints: { joint_aux1: 0, joint_aux2: 0 },
  };
  const path = await pathOf(sharedFile("puzzle_bent.csv"), reading);
  const plan = await checkedPlan({ robot: await robotOf("puzzle_piece_workcell.urdf"), path, options });
  assert.deepEqual([plan.jointNames.length, plan.segments.at(-1).lastWaypoint], [7, 436]);
  t.diagnostic(`${plan.reconfigurations} reconfigurations`);
});

test("the Comau log is tracked", needsShared, async (t) => {
  const reading = { lengthUnit: "m", angleUnit: "rad", timeStepS: 1 };
  const options = { ...base, tipLink: "printing_coupling_frame", placement: [-2, 6.5, 0, 0, 0, 0] };
  const path = await pathOf(sharedFile("g_code_logger_robot_view.txt"), reading);
  const plan = await checkedPlan({ robot: await robotOf("comau_nj290_robot.urdf"), path, options });
  assert.equal(plan.segments.at(-1).lastWaypoint, 179);
  t.diagnostic(`${plan.reconfigurations} reconfigurations`);
});
