// The efforts against Lagrange's equations, whose energies come from three's matrices and finite differences.
import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { overloadAt, spareEffort } from "#dist/dynamics/holding.js";
import { loadArm } from "#dist/dynamics/loadedArm.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { Euler, Matrix4, Quaternion, Vector3 } from "three";
import { fixed, joint, tag, urdf } from "../support/urdf.js";

const frameAt = (xyz, rpy) => new Matrix4().makeRotationFromEuler(new Euler(...rpy, "ZYX")).setPosition(...xyz);

/** A held lift carries an arm with a mimic on it, and a held finger. A table turns beside them. */
const TREE = [
  ["lift", "base", "prismatic"],
  ["a", "lift", "revolute"],
  ["bracket", "a", "fixed"],
  ["b", "bracket", "prismatic"],
  ["twin", "b", "revolute", { joint: "a", multiplier: -1.5, offset: 0.3 }],
  ["tilt", "twin", "revolute"],
  ["c", "tilt", "revolute"],
  ["tip", "c", "fixed"],
  ["finger", "c", "revolute"],
  ["table", "base", "revolute"],
];
const HELD = { lift: 0.2, tilt: -0.4, finger: 0.7 };

function randomTree(random) {
  const triple = (size) => [0, 1, 2].map(() => size * (2 * random() - 1));
  return TREE.map(([name, parent, type, mimic]) => {
    const [ixy, ixz, iyz] = triple(0.02);
    const [ixx, iyy, izz] = triple(0.02).map((part) => 0.1 + part);
    const body = { massKg: 1 + random(), xyz: triple(0.2), rpy: triple(3), moments: { ixx, ixy, ixz, iyy, iyz, izz } };
    return { name, parent, type, mimic, xyz: triple(0.3), rpy: triple(3), axis: triple(1), body };
  });
}

function urdfOf(tree) {
  const joints = tree.map(({ name, parent, type, mimic, xyz, rpy, axis }) => {
    const place = { xyz: xyz.join(" "), rpy: rpy.join(" "), axis: axis.join(" ") };
    return joint(name, parent, name, { type, ...place, extra: mimic ? tag("mimic", mimic) : "" });
  });
  const inertial = ({ massKg, xyz, rpy, moments }) =>
    `<inertial>${tag("origin", { xyz: xyz.join(" "), rpy: rpy.join(" ") })}${tag("mass", { value: massKg })}` +
    `${tag("inertia", moments)}</inertial>`;
  return urdf(joints, Object.fromEntries(tree.map(({ name, body }) => [name, inertial(body)])));
}

/** Kinetic less potential energy. `masses` are bodies with the link that each is on. */
function lagrangian(tree, masses, values, rates) {
  const STEP_S = 1e-4;
  const [before, now, after] = [-STEP_S, 0, STEP_S].map((timeS) => {
    const valueOf = (name) => (values[name] ?? 0) + timeS * (rates[name] ?? 0);
    const links = { base: new Matrix4() };
    for (const { name, parent, type, mimic, xyz, rpy, axis } of tree) {
      const value = mimic ? mimic.multiplier * valueOf(mimic.joint) + mimic.offset : valueOf(name);
      const along = new Vector3(...axis).normalize();
      const motion = new Matrix4();
      if (type === "prismatic") motion.setPosition(along.multiplyScalar(value));
      if (type === "revolute") motion.makeRotationAxis(along, value);
      links[name] = links[parent].clone().multiply(frameAt(xyz, rpy)).multiply(motion);
    }
    return masses.map(({ name, body }) => links[name].clone().multiply(frameAt(body.xyz, body.rpy)));
  });
  const centre = (frame) => new Vector3().setFromMatrixPosition(frame);
  return masses.reduce((sum, { body: { massKg, moments } }, k) => {
    const { ixx = 0, ixy = 0, ixz = 0, iyy = 0, iyz = 0, izz = 0 } = moments;
    const speed = centre(after[k]).distanceTo(centre(before[k])) / (2 * STEP_S);
    const turn = new Quaternion().setFromRotationMatrix(before[k].clone().invert().multiply(after[k]));
    const [x, y, z] = [turn.x, turn.y, turn.z].map((part) => part / STEP_S);
    const spinning = ixx * x * x + iyy * y * y + izz * z * z + 2 * (ixy * x * y + ixz * x * z + iyz * y * z);
    return sum + (massKg * speed ** 2 + spinning) / 2 - 9.81 * massKg * centre(now[k]).z;
  }, 0);
}

function armOf(text, choice, payload = [0, 0, 0, 0]) {
  const model = readRobot({ urdf: text });
  return loadArm(model, buildChain(model, { baseLink: "base", tipLink: "tip", ...choice }), payload);
}

test("efforts obey Lagrange's equations, with mimics, held joints, a payload and a chain that climbs", () => {
  for (let seed = 1; seed <= 6; seed++) {
    const random = seededRandom(seed);
    const tree = randomTree(random);
    const [baseLink, driven] = seed % 2 ? ["base", ["a", "b", "c"]] : ["table", ["table", "a", "b", "c"]];
    const payload = [2, 0.1, -0.2, 0.3];
    const { dynamics, warnings } = armOf(urdfOf(tree), { baseLink, lockedJoints: HELD }, payload);
    const bearers = [...driven, "lift", "tilt"];
    assert.deepEqual(warnings, []);
    assert.deepEqual(
      dynamics.joints,
      bearers.map((name) => ({ name, slides: name === "b" || name === "lift", maxEffort: 1 })),
    );
    const [start, rates, changes] = [0, 1, 2].map(() => driven.map(() => 2 * random() - 1));
    const efforts = new Float64Array(bearers.length).fill(7);
    dynamics.moving(start, rates, changes, efforts);

    const load = { name: "tip", body: { massKg: 2, xyz: payload.slice(1), rpy: [0, 0, 0], moments: {} } };
    bearers.forEach((name, k) => {
      const energy = (timeS, shift, push) => {
        const [values, speeds] = [{ ...HELD }, {}];
        driven.forEach((joint, j) => {
          values[joint] = start[j] + timeS * rates[j] + (timeS ** 2 * changes[j]) / 2;
          speeds[joint] = rates[j] + timeS * changes[j];
        });
        [values[name], speeds[name]] = [values[name] + shift, (speeds[name] ?? 0) + push];
        return lagrangian(tree, [...tree, load], values, speeds);
      };
      const slope = (of, step = 1e-3) => (of(step) - of(-step)) / (2 * step);
      const wanted =
        slope((timeS) => slope((push) => energy(timeS, 0, push), 1)) - slope((shift) => energy(0, shift, 0));
      assert.ok(Math.abs(efforts[k] - wanted) < 2e-3, `seed ${seed}: ${name} needs ${wanted}, not ${efforts[k]}`);
    });
  }
});

const mass = (value) =>
  `<inertial>${tag("mass", { value })}<inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/></inertial>`;
const lift = (name, parent, effort, axis = "0 0 1") =>
  joint(name, parent, name, { type: "prismatic", axis, limit: { effort } });

test("the overload is that of the joint furthest past 99% of its limit, whichever way it pushes", () => {
  const overloadOf = (lower, upper) => {
    const text = urdf([lift("low", "base", lower, "0 0 -1"), lift("tip", "low", upper)], { tip: mass(10) });
    const overload = overloadAt(armOf(text).dynamics, [0, 0]);
    return overload && [overload.joint.name, Math.round(overload.effort), Math.round(100 * overload.share)];
  };
  assert.equal(overloadOf(99.2, 99.2), undefined);
  assert.deepEqual(overloadOf(99, 200), ["low", 98, 99]);
  assert.deepEqual(overloadOf(50, 60), ["low", 98, 196]);
  assert.deepEqual(overloadOf(60, 50), ["tip", 98, 196]);
  assert.equal(spareEffort({ maxEffort: 100 }, -30), 130);
  assert.ok(spareEffort({ maxEffort: 100 }, 101) > 0 && spareEffort({ maxEffort: 100 }, 101) < 1);
});

test("a link lacks a mass if it has a shape, or is all that its joint moves", () => {
  const shape = (role) => `<${role}><geometry><sphere radius="1"/></geometry></${role}>`;
  const frames = ["frame", "seen", "solid", "weightless"].map((name) => fixed("tip", name));
  const text = urdf([lift("bare", "base", 9), fixed("bare", "more"), lift("tip", "bare", 9), ...frames], {
    tip: mass(1) + shape("visual"),
    seen: shape("visual"),
    solid: shape("collision"),
    weightless: mass(0) + shape("visual"),
  });
  assert.deepEqual(armOf(text).warnings, [
    'The URDF gives no mass for "bare", "seen", "solid", so the efforts may be too low. Give each an <inertial>.',
  ]);
  const onStand = (massKg) => armOf(text, { baseLink: "tip", tipLink: "base" }, [massKg, 0, 0, 0]).warnings.length;
  assert.deepEqual([onStand(0), onStand(1)], [1, 2]);
});
