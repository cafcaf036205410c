import assert from "node:assert/strict";
import { test } from "node:test";
import { IDENTITY, POSE_SIZE, compose, fromAxisAngle, toMatrix, writePose } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { Kernel, everyRow } from "#dist/kinematics/kernel.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { EXACT, FREE_ROLL, randomChain, randomPosture, smoothTrack } from "../support/chains.js";

const WIDE = { ...EXACT, freedom: [0.004, 0, 0.01, 0.1, 0.05, 0.5] };

function* arms(seed, tolerance = EXACT) {
  const random = seededRandom(seed);
  for (let dof = 1; dof <= 12; dof++) {
    const chain = randomChain(random, dof);
    if (dof % 3 === 0) chain.steps.push({ ...chain.steps[0], multiplier: -0.5, offset: 0.1 });
    const kinematics = new Kinematics(chain, tolerance);
    yield { random, chain, dof, kinematics, kernel: new Kernel(kinematics) };
  }
}

function packed(pose) {
  const poses = new Float64Array(POSE_SIZE);
  writePose(poses, 0, pose);
  return poses;
}

test("the kernel's pose and Jacobian agree with the plain ones on random chains", () => {
  for (const { random, chain, dof, kinematics, kernel } of arms(1)) {
    for (let trial = 0; trial < 20; trial++) {
      const posture = Float32Array.from(randomPosture(random, chain));
      const { baseFromTool, jacobian } = kernel.forward(posture);
      kinematics.forward(posture);
      kinematics.baseFromTool.forEach((value, i) =>
        assert.ok(Math.abs(value - baseFromTool[i]) < 1e-5, `${dof} joints`),
      );
      kinematics.jacobian.forEach((value, i) =>
        assert.ok(Math.abs(value * (i % 6 < 3 ? 1 : 0.1) - jacobian[i]) < 1e-5),
      );
    }
  }
});

test("the plain Jacobian agrees with finite differences", () => {
  for (const { random, chain, dof, kinematics } of arms(2)) {
    const posture = randomPosture(random, chain);
    const poses = packed(kinematics.toolPose(posture));
    kinematics.misfit(posture, poses, 0);
    const jacobian = kinematics.jacobian.slice();
    for (let j = 0; j < dof; j++) {
      kinematics.misfit(posture.with(j, posture[j] + 1e-6), poses, 0);
      kinematics.error.forEach((error, axis) => assert.ok(Math.abs(error / 1e-6 - jacobian[6 * j + axis]) < 1e-5));
    }
  }
});

for (const [name, tolerance] of Object.entries({ "fixed axes": EXACT, "free roll": FREE_ROLL, "wide axes": WIDE })) {
  test(`the kernel's solutions hold the pose by the plain measure, with ${name}`, () => {
    for (const { random, chain, dof, kinematics, kernel } of arms(3, tolerance)) {
      const poses = packed(kinematics.toolPose(randomPosture(random, chain)));
      const postures = kernel.space.randomPostures(101, random);
      const misfits = kernel.solve(postures, poses, 0);
      assert.ok(Math.min(...misfits) < 0.1, `${dof} joints`);
      misfits.forEach((misfit, i) => {
        const posture = postures.subarray(i * dof, (i + 1) * dof);
        const plain = kinematics.misfit(posture, poses, 0);
        assert.ok(Math.min(misfit, plain) > 2 || Math.abs(plain - misfit) < 0.02, `${dof}: ${misfit}, ${plain}`);
        chain.joints.forEach(({ lower, upper }, j) => assert.ok(posture[j] >= lower && posture[j] <= upper));
      });
    }
  });

  test(`a trace replays what a batch did, within the speed limits, with ${name}`, () => {
    for (const { random, chain, dof, kinematics, kernel } of arms(4, tolerance)) {
      const course = smoothTrack(random, kinematics, 25);
      const start = Float32Array.from(course.positions.subarray(0, dof));
      const postures = Float32Array.from({ length: 7 * dof }, (_, i) => start[i % dof]);
      const pushSeeds = Int32Array.from({ length: 7 }, (_, i) => i * 987654321);
      const pushStrengths = Float32Array.from({ length: 7 }, () => 2 * random() - 1);
      const { rows } = kernel.follow(postures, course, everyRow(0, 24), { pushSeeds, pushStrengths });
      assert.equal(rows[0], 24, `${dof} joints`);
      rows.forEach((reached, i) => {
        const trace = kernel.trace(start.slice(), course, everyRow(0, 24), pushSeeds[i], pushStrengths[i]);
        assert.equal(trace.rows.at(-1) ?? 0, reached);
        let [before, rowBefore] = [start, 0];
        trace.rows.forEach((row, entry) => {
          const posture = trace.positions.slice(entry * dof, (entry + 1) * dof);
          if (Number.isInteger(row)) assert.ok(kinematics.misfit(posture, course.poses, row) < 0.75);
          chain.joints.forEach(({ maxVelocity }, j) => {
            const moved = Math.abs(kernel.space.difference(j, before[j], posture[j]));
            assert.ok(moved <= (maxVelocity * (row - rowBefore)) / 30 + 1e-6);
          });
          [before, rowBefore] = [posture, row];
        });
        before.forEach((value, j) =>
          assert.ok(Math.abs(kernel.space.difference(j, value, postures[i * dof + j])) < 1e-6),
        );
      });
    }
  });
}

test("a tool that is exactly half a turn off does not count as on target", () => {
  for (const tolerance of [EXACT, FREE_ROLL]) {
    const [{ kinematics, kernel }] = arms(5, tolerance);
    const flip = { positionM: [0, 0, 0], orientation: fromAxisAngle([1, 0, 0], Math.PI) };
    const poses = packed(compose(kinematics.toolPose([0]), flip));
    assert.ok(kernel.solve(new Float32Array(1), poses, 0, 0)[0] > 100);
    assert.ok(kinematics.misfit([0], poses, 0) > 100);
  }
});

test("thinning keeps the ends of a run and a lone posture, and merges twins", () => {
  const chain = randomChain(seededRandom(6), 1);
  chain.joints[0] = { name: "joint", type: "revolute", lower: -9, upper: 9, maxVelocity: 1 };
  const kernel = new Kernel(new Kinematics(chain, EXACT));
  const postures = Float32Array.of(0, 0.1, 0.2, 0.9, 1, 1, 5);
  assert.deepEqual([...kernel.cluster(postures, 3, 0.01).centres], [0, 6, 4]);
  assert.deepEqual([...kernel.cluster(postures, 3, 0.01).clusterOf], [0, 0, 0, 2, 2, 2, 1]);
  assert.equal(kernel.cluster(postures, 99, 0.01).centres.length, 6);
});

test("poses in doubles agree with composed transforms, at any angle and with arms used in turn", () => {
  const all = [...arms(7)];
  for (let trial = 0; trial < 20; trial++) {
    for (const { random, chain, kinematics } of all) {
      const posture = chain.joints.map(({ type }) => (random() - 0.5) * (type === "prismatic" ? 1 : 800));
      const last = chain.steps.reduce((pose, { previousFromJoint, slides, joint, multiplier, offset }) => {
        const value = multiplier * posture[joint] + offset;
        const orientation = fromAxisAngle([0, 0, 1], slides ? 0 : value);
        return compose(compose(pose, previousFromJoint), { positionM: [0, 0, slides ? value : 0], orientation });
      }, IDENTITY);
      const expected = compose(last, chain.lastFromTool);
      assert.ok(kinematics.misfit(posture, packed(expected), 0) < 1e-8);
      toMatrix(expected).forEach((value, i) => assert.ok(Math.abs(value - kinematics.baseFromTool[i]) < 1e-11));
    }
  }
});

test("each target is linked to the cheapest source that is not barred, as a plain search finds it", () => {
  for (const { random, chain, dof, kernel } of arms(8)) {
    const each = (least) => chain.joints.map(() => least + random());
    const prices = { maxVelocity: each(0.5), maxAcceleration: each(1), secondsPerUnit: each(0) };
    const terminals = (count, costOf) => ({
      postures: kernel.space.randomPostures(count, random),
      costs: Float32Array.from({ length: count }, costOf).sort(),
      barredBits: Int32Array.from({ length: count }, () => 1 << Math.floor(4 * random())),
    });
    const [sources, targets] = [terminals(23, () => 5 * random()), terminals(1030, () => 8 * dof * random())];
    const costVia = (source, target) => {
      let [longestS, sweep] = [0, 0];
      for (let j = 0; j < dof; j++) {
        const ends = [sources.postures[source * dof + j], targets.postures[target * dof + j]];
        const [distance, speed, rise] = [
          Math.abs(kernel.space.difference(j, ...ends)),
          prices.maxVelocity[j],
          prices.maxAcceleration[j],
        ];
        const top = Math.min(speed, Math.sqrt(distance * rise));
        longestS = Math.max(longestS, distance / top + top / rise);
        sweep += distance * prices.secondsPerUnit[j];
      }
      return sources.barredBits[source] & targets.barredBits[target]
        ? Infinity
        : sources.costs[source] + longestS + sweep;
    };
    const before = targets.costs.slice();
    kernel.cheapestSources(sources, targets, prices).forEach((source, target) => {
      const least = Math.min(before[target], ...Array.from(sources.costs, (_, other) => costVia(other, target)));
      assert.ok(Math.abs(targets.costs[target] - least) < 1e-3);
      assert.ok(Math.abs((source < 0 ? before[target] : costVia(source, target)) - least) < 1e-3);
    });
  }
});
