// A speck that a link passes through must be found, whichever joints take it there. The judge's arm places the speck.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Vector3 } from "three";
import { ConvexGeometry } from "three/examples/jsm/geometries/ConvexGeometry.js";
import { Quintic } from "#dist/motion/spline.js";
import { contactOnQuintic } from "#dist/motion/splineContact.js";
import { randomPosture } from "../support/combinations/paths.js";
import { Dice } from "../support/combinations/dice.js";
import { readArm } from "../support/judge/arm.js";
import { Motion } from "../support/judge/motion.js";
import { originOf } from "../support/judge/space.js";
import { fixed, joint, tag, urdf } from "../support/urdf.js";
import { at, ball, cellOf, collision, gantry, meshOf, object } from "./support.js";

/** Its slides are long beside its links, so that they make up much of each turning joint's lever. */
function randomArm(dice, dof) {
  const text = (size) => dice.triple(size).join(" ");
  const joints = [];
  const add = (name, extra) => {
    const type = dice.chance(0.3) ? "prismatic" : "revolute";
    const limit = extra ? { lower: -9, upper: 9 } : { lower: dice.about(-2, 0), upper: dice.about(0.5, 2) };
    const shape = { type, xyz: text(0.05), rpy: text(3), axis: text(1), limit, extra };
    joints.push(joint(name, joints.length ? `l${joints.length - 1}` : "base", `l${joints.length}`, shape));
  };
  for (let k = 0; k < dof; k++) {
    add(`j${k}`, "");
    const mimic = { joint: `j${k}`, multiplier: dice.about(-2, 2), offset: dice.about(-1, 1) };
    if (k % 3 === 0 && dice.chance(0.5)) add(`m${k}`, tag("mimic", mimic));
  }
  const offset = dice.triple(0.3);
  const bodies = { tip: collision("sphere", { radius: 0.002 }, offset.join(" ")) };
  const description = urdf([...joints, fixed(`l${joints.length - 1}`, "tip", { xyz: text(0.05) })], bodies);
  const options = { baseLink: "base", tipLink: "tip", toolOffset: [...offset, 0, 0, 0] };
  const arm = readArm({ robot: { urdf: description }, options });
  const withSpeckAt = async (posture) => {
    const speck = object("speck", ball(0.001), at(...originOf(arm.place(posture).tool)));
    return (await cellOf(description, { objects: [speck] })).working;
  };
  return { arm, withSpeckAt };
}

test("a speck is found on the straight motion of any one joint, or of all, on arms of 1 to 12 joints", async () => {
  for (let seed = 0; seed < 36; seed++) {
    const dice = new Dice(seed);
    const { arm, withSpeckAt } = randomArm(dice, 1 + (seed % 12));
    const hit = randomPosture(dice, arm, 1);
    const checker = await withSpeckAt(hit);
    for (const moved of [...hit.keys(), "all"]) {
      for (let trial = 0; trial < 12; trial++) {
        const to = randomPosture(dice, arm, 1).map((value, j) => (moved === j || moved === "all" ? value : hit[j]));
        // The motion goes on past the speck, for as far as the limits let it.
        const room = arm.joints.map(
          ({ lower, upper }, j) => ((to[j] > hit[j] ? lower : upper) - hit[j]) / (hit[j] - to[j]),
        );
        const beyond = dice.between(0, Math.min(3, ...room.map(Math.abs)));
        const from = hit.map((value, j) => value + beyond * (value - to[j]));
        assert.ok(checker.contactBetween(from, to, 0), `seed ${seed}, joint ${moved}, trial ${trial}`);
      }
    }
  }
});

test("a speck is found on a quintic that bulges away from its chord in any one joint", async () => {
  for (let seed = 0; seed < 24; seed++) {
    const dice = new Dice(seed);
    const dof = 1 + (seed % 12);
    const { arm, withSpeckAt } = randomArm(dice, dof);
    const start = randomPosture(dice, arm, 0.3);
    const zeros = start.map(() => 0);
    for (const bulging of new Set([0, dice.whole(0, dof - 1), dof - 1])) {
      const velocities = [1, -1].map((sign) => zeros.with(bulging, sign * dice.between(0.05, 0.4)));
      const positions = [start, start.map((value) => value + dice.between(-0.05, 0.05))];
      const trajectory = { times: [0, 1], positions, velocities, accelerations: [zeros, zeros] };
      const checker = await withSpeckAt(new Motion(trajectory).at(dice.between(0.1, 0.9)));
      assert.ok(contactOnQuintic(new Quintic(dof).load(trajectory, 0), checker), `seed ${seed}, joint ${bulging}`);
    }
  }
});

test("a tool that slides close along a roof is stopped by its low ridge, and only by that", async () => {
  const dice = new Dice(3);
  for (let trial = 0; trial < 40; trial++) {
    const [bumpX, gapM] = [dice.between(-0.9, 0.9), dice.between(0.001, 0.003)];
    // A roof of two gentle slopes, whose ridge stands 4 mm high. A plane that parts the two at one place fails at the ridge.
    const corners = [-1, 1].flatMap((y) => [
      [-1, y, 0],
      [bumpX, y, 0.004],
      [1, y, 0],
      [0, y, -1],
    ]);
    const roof = object("roof", meshOf(new ConvexGeometry(corners.map((corner) => new Vector3(...corner)))));
    const { working } = await cellOf(gantry(), { objects: [roof] });
    const slideAt = (heightM) => working.contactBetween([-2, 0, 0.01 + heightM], [2, 0, 0.01 + heightM], 0);
    assert.ok(slideAt(gapM), `trial ${trial}`);
    assert.equal(slideAt(0.004 + gapM), undefined, `trial ${trial}`);
  }
});
