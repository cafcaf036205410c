// The kernel against plain code: every pair of triangles for meshes, and formulas for primitives.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BoxGeometry, IcosahedronGeometry, Matrix4, Sphere, TorusGeometry, TorusKnotGeometry, Vector3 } from "three";
import { ExtendedTriangle } from "three-mesh-bvh";
import { IDENTITY, compose, invert, toMatrix, transformPoint } from "#dist/base/pose.js";
import { seededRandom } from "#dist/base/random.js";
import { CHECK_SLACK_M } from "#dist/collision/checker.js";
import { coneShape, planeShape } from "#dist/geometry/sceneShapes.js";
import { linkPoses } from "#dist/robot/tree.js";
import { between, randomPose, randomPosture } from "../support/chains.js";
import { joint, urdf } from "../support/urdf.js";
import { at, binaryStl, box, cellOf, collision, gantry, meshOf, object } from "./support.js";

const triple = (random, size) => [0, 1, 2].map(() => between(random, -size, size));
const mix = (from, to, fraction) => from.map((value, j) => value + fraction * (to[j] - value));

function randomJoints(random, count) {
  const names = ["base", ...Array.from({ length: count - 1 }, (_, k) => `l${k}`), "tip"];
  return names.slice(1).map((child, k) => {
    const [xyz, rpy, axis] = [0.12, 3, 1].map((size) => triple(random, size).join(" "));
    const kind = random() < 0.2 ? { type: "prismatic", limit: { lower: -0.1, upper: 0.2 } } : {};
    return joint(`j${k}`, names[k], child, { xyz, rpy, axis, ...kind });
  });
}

// All are too long or too thin to fit inside another, which the oracle would not see.
const GEOMETRIES = [
  () => new TorusGeometry(0.08, 0.015, 6, 14),
  () => new IcosahedronGeometry(1, 2).scale(0.11, 0.03, 0.02),
  () => new TorusKnotGeometry(0.05, 0.01, 30, 4),
  () => new BoxGeometry(0.25, 0.01, 0.06),
];

function trianglesOf(geometry) {
  const { verticesM } = meshOf(geometry);
  return Array.from({ length: verticesM.length / 9 }, (_, index) => {
    const corners = [0, 3, 6].map((corner) => new Vector3().fromArray(verticesM, 9 * index + corner));
    return { triangle: new ExtendedTriangle(...corners), sphere: new Sphere().setFromPoints(corners) };
  });
}

function leastDistanceM(these, those) {
  let leastM = Infinity;
  for (const a of these) {
    for (const b of those) {
      if (a.sphere.distanceToPoint(b.sphere.center) - b.sphere.radius >= leastM) continue;
      leastM = Math.min(leastM, a.triangle.distanceToTriangle(b.triangle));
    }
  }
  return leastM;
}

async function meshPair(seed) {
  const random = seededRandom(seed);
  const [a, b] = [seed % 4, (seed >> 2) % 4].map((index) => GEOMETRIES[index]());
  const bodies = { base: collision("mesh", { filename: "a.stl" }), tip: collision("mesh", { filename: "b.stl" }) };
  const meshes = { "a.stl": binaryStl(meshOf(a)), "b.stl": binaryStl(meshOf(b)) };
  const { working, model, chain } = await cellOf(urdf(randomJoints(random, 2 + (seed % 3)), bodies), {
    exempt: [],
    meshes,
  });
  const still = trianglesOf(a);
  const gapM = (posture) => {
    const values = Object.fromEntries(chain.joints.map(({ name }, j) => [name, posture[j]]));
    const baseFromTip = new Matrix4().set(...toMatrix(linkPoses(model, values).get("tip")), 0, 0, 0, 1);
    return leastDistanceM(still, trianglesOf(b.clone().applyMatrix4(baseFromTip)));
  };
  return { random, working, chain, gapM };
}

test("gaps between meshes on random arms agree with the nearest pair of triangles", async () => {
  const seen = { touching: 0, apart: 0 };
  for (let seed = 0; seed < 16; seed++) {
    const { random, working, chain, gapM } = await meshPair(seed);
    for (let trial = 0; trial < 12; trial++) {
      const posture = randomPosture(random, chain);
      const trueM = gapM(posture);
      const where = `seed ${seed}, trial ${trial}, gap ${trueM}`;
      seen[trueM > 0 ? "apart" : "touching"]++;
      if (trueM > CHECK_SLACK_M) assert.equal(working.contactAt(posture, trueM - CHECK_SLACK_M), undefined, where);
      assert.ok(working.contactAt(posture, trueM), where);
      assert.ok(Math.abs(working.clearanceM(posture, 1) - trueM) < CHECK_SLACK_M, where);
    }
  }
  assert.ok(seen.touching > 10 && seen.apart > 100, JSON.stringify(seen));
});

test("a motion is refused at the margin of its tightest posture, and passed a little below it", async () => {
  let passed = 0;
  for (let seed = 0; seed < 16; seed++) {
    const { random, working, chain } = await meshPair(seed);
    for (let trial = 0; trial < 6; trial++) {
      const from = randomPosture(random, chain);
      const to = mix(from, randomPosture(random, chain), random() / 2);
      const stepM =
        working.motionBoundsM.reduce((sum, motionBoundsM, j) => sum + motionBoundsM * Math.abs(to[j] - from[j]), 0) /
        200;
      const gapsM = Array.from({ length: 201 }, (_, step) => working.clearanceM(mix(from, to, step / 200), 1));
      const where = `seed ${seed}, trial ${trial}`;
      gapsM
        .slice(1)
        .forEach((gapM, step) => assert.ok(Math.abs(gapM - gapsM[step]) < stepM + 3e-4, `levers, ${where}`));
      assert.ok(working.contactBetween(from, to, Math.max(0, Math.min(...gapsM)) + 1e-4), where);
      const safeM = Math.min(...gapsM) - stepM / 2 - CHECK_SLACK_M;
      if (safeM < 0) continue;
      assert.equal(working.contactBetween(from, to, safeM), undefined, where);
      passed++;
    }
  }
  assert.ok(passed > 40, `${passed} motions`);
});

const beyond = (...excesses) => Math.hypot(...excesses.map((excess) => Math.max(0, excess)));

function coneDistance([x, y, z]) {
  const [r, h] = [Math.hypot(x, y), z + 0.2];
  const along = Math.min(0.5, Math.max(0, (0.3 - r) * 0.6 + h * 0.8));
  return h < 0 ? beyond(r - 0.3, -h) : r / 0.3 + h / 0.4 < 1 ? 0 : Math.hypot(r - 0.3 + 0.6 * along, h - 0.8 * along);
}

const cylinder = (radiusM, lengthM) => [
  { kind: "cylinder", radiusM, lengthM },
  ([x, y, z]) => beyond(Math.hypot(x, y) - radiusM, Math.abs(z) - lengthM / 2),
];

const PRIMITIVES = {
  box: [box(0.2, 0.4, 0.6), ([x, y, z]) => beyond(Math.abs(x) - 0.1, Math.abs(y) - 0.2, Math.abs(z) - 0.3)],
  sphere: [{ kind: "sphere", radiusM: 0.3 }, (point) => beyond(Math.hypot(...point) - 0.3)],
  cylinder: cylinder(0.2, 0.6),
  disc: cylinder(0.4, 0),
  "dense ring": [
    meshOf(new TorusGeometry(0.3, 0.05, 48, 128)),
    ([x, y, z]) => beyond(Math.hypot(Math.hypot(x, y) - 0.3, z) - 0.05),
    0.0003,
  ],
  cone: [coneShape(0.3, 0.4), coneDistance],
  plane: [planeShape([0, 0, 2, 0]).shape, ([, , z]) => Math.abs(z)],
};

for (const [name, [shape, distanceTo, facetM = 0]] of Object.entries(PRIMITIVES)) {
  test(`the gap from a ball to a ${name} agrees with its formula`, async () => {
    const random = seededRandom(name.length);
    for (const turned of [IDENTITY, randomPose(random, 0.2), randomPose(random, 0.2)]) {
      const pose = compose(at(2, 0, 0), turned);
      const { working } = await cellOf(gantry(), { objects: [object(name, shape, pose)] });
      for (let trial = 0; trial < 1000; trial++) {
        // Round coordinates put the ball squarely over faces, edges and axes.
        const local = triple(random, 0.5).map((value) => (trial % 2 ? value : Math.round(value * 10) / 10));
        const posture = transformPoint(pose, local);
        const trueM = distanceTo(transformPoint(invert(pose), posture)) - 0.01;
        assert.ok(working.contactAt(posture, Math.max(0, trueM + facetM)), `${local}`);
        if (trueM > CHECK_SLACK_M)
          assert.equal(working.contactAt(posture, trueM - CHECK_SLACK_M), undefined, `${local}`);
      }
    }
  });
}

test("flat faces slide past each other a millimetre apart", async () => {
  const tips = [collision("box", { size: "0.3 0.2 0.1" }), collision("cylinder", { radius: 0.2, length: 0.1 })];
  const floors = [
    box(1, 1, 0.2),
    box(200, 200, 0.2),
    cylinder(0.5, 0.2)[0],
    cylinder(30, 0.2)[0],
    meshOf(new BoxGeometry(1, 1, 0.2)),
  ];
  for (const tip of tips) {
    for (const floor of floors) {
      const { moving } = await cellOf(gantry(tip), { objects: [object("floor", floor, at(0, 0, -0.15))] });
      assert.equal(moving.contactBetween([-1, 0, 0.001], [1, 0.3, 0.001], 0), undefined);
      assert.ok(moving.contactBetween([-1, 0, 0.001], [1, 0.3, -0.001], 0));
    }
  }
});
