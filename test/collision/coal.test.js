// The readers and the checker, against assimp and Coal, on seeded random files.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { prepareBodies } from "#dist/collision/bodies.js";
import { createCheckers } from "#dist/collision/createCheckers.js";
import { CHECK_SLACK_M } from "#dist/collision/checker.js";
import { loadRobot } from "#dist/files/robotFiles.js";
import { readMesh } from "#dist/geometry/meshFile.js";
import { readScene } from "#dist/geometry/sceneFile.js";
import { buildChain } from "#dist/robot/buildChain.js";
import { readRobot } from "#dist/robot/readRobot.js";
import { isSameSurface } from "../geometry/moments.js";
import { needsRos } from "../support/ros.js";
import { writeRandomCell } from "./oracle/randomCell.js";
import { diceOf, randomMeshFile } from "./oracle/randomMeshes.js";
import { ROUNDS, askOracle, scratchFolder } from "./oracle/run.js";

test("random mesh files give the surfaces that assimp gives MoveIt", needsRos, async (t) => {
  const folder = scratchFolder(t);
  const files = Array.from({ length: 120 * ROUNDS }, (_, seed) => {
    const { format, content } = randomMeshFile(diceOf(seededRandom(seed)), 3);
    writeFileSync(join(folder, `${seed}.${format}`), content);
    return join(folder, `${seed}.${format}`);
  });
  for (let first = 0; first < files.length; first += 240) {
    const batch = files.slice(first, first + 240);
    const expected = await askOracle("assimp_mesh.py", batch);
    for (const [index, file] of batch.entries()) {
      const { verticesM } = await readMesh(readFileSync(file), file);
      assert.ok(isSameSurface(verticesM, expected[index]), file);
    }
  }
  t.diagnostic(`${files.length} files`);
});

async function randomJob(seed, root) {
  const dice = diceOf(seededRandom(seed, 1));
  const folder = join(root, `${seed}`);
  const { lockedJoints, joints, kinds } = writeRandomCell(dice, folder);
  const robot = await loadRobot({ urdfFile: join(folder, "robot.urdf") });
  const model = readRobot({ ...robot, srdf: '<robot name="test"/>' });
  const chain = buildChain(model, { baseLink: "base", tipLink: "tip", lockedJoints });
  const postures = dice.times(40, () => chain.joints.map(({ upper }) => dice.between(-1, 1) * Math.min(upper, 7)));
  const checkerWith = async (exemptPairs) => {
    const scene = { ...readScene(readFileSync(join(folder, "cell.scene"))), exemptPairs };
    const clearanceM = dice.pick(0.0002, 0.003, 0.02);
    return createCheckers(await prepareBodies(model, robot.meshes), chain, { scene, clearanceM }).working;
  };
  return { folder, joints, postures, clearM: CHECK_SLACK_M, kinds, checkerWith };
}

test("random cells have no contact that Coal finds and the checker misses", needsRos, async (t) => {
  const root = scratchFolder(t);
  const jobs = [];
  while (jobs.length < 30 * ROUNDS) jobs.push(await randomJob(jobs.length, root));
  const verdicts = await askOracle("coal_cell.py", jobs);
  const counts = { cells: jobs.length, contacts: 0, blockedMotions: 0, clearPostures: 0, falseAlarms: 0 };
  const kindsMet = new Set();
  for (const [seed, { exempt, touching, blocked, clear }] of verdicts.entries()) {
    const checker = await jobs[seed].checkerWith(exempt);
    for (const { posture, bodies } of touching) {
      assert.ok(checker.contactAt(posture, 0), `seed ${seed}: ${bodies} at ${posture}`);
      for (const body of bodies) kindsMet.add(jobs[seed].kinds[body]);
    }
    for (const [from, to] of blocked) assert.ok(checker.contactBetween(from, to, 0), `seed ${seed}: ${from} to ${to}`);
    counts.contacts += touching.length;
    counts.blockedMotions += blocked.length;
    counts.clearPostures += clear.length;
    counts.falseAlarms += clear.filter((posture) => checker.contactAt(posture, 0)).length;
  }
  t.diagnostic(JSON.stringify(counts));
  assert.equal(kindsMet.size, 12, [...kindsMet].join());
  assert.ok(Math.min(counts.contacts, counts.blockedMotions, counts.clearPostures) > 3 * jobs.length);
  // Coal takes every mesh for a surface, so it finds nothing wrong with a body that lies wholly inside one.
  assert.ok(counts.falseAlarms <= 0.01 * counts.clearPostures);
});
