// A thread keeps its last robot and cell, and its kernels. None of that may show in a plan.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { randomRequest } from "../support/combinations.js";
import { gantry } from "./support.js";

const at = (...positionM) => ({ positionM, orientation: [0, 0, 0, 1] });

const outcomeOf = (request) =>
  runPlanner(request).then(
    (plan) => ({ ...plan, stats: undefined }),
    ({ message }) => message,
  );

test("a plan is the same at first, when it is repeated, and after other plans", async () => {
  const seeds = Array.from({ length: 12 }, (_, index) => 20_000 + index);
  const first = new Map();
  for (const seed of seeds) {
    first.set(seed, await outcomeOf(randomRequest(seed)));
    assert.deepEqual(await outcomeOf(randomRequest(seed)), first.get(seed), `seed ${seed}, repeated`);
  }
  for (const seed of seeds.toReversed())
    assert.deepEqual(await outcomeOf(randomRequest(seed)), first.get(seed), `seed ${seed}`);
});

test("a scene, a mesh or an option that was changed in place is not taken for the last one", async () => {
  const verticesM = [0.05, -1, 0.5, 0.05, 1, 0.5, 0.05, 0, 2];
  const shape = { kind: "mesh", verticesM, triangles: [0, 1, 2] };
  const request = {
    robot: gantry(1),
    path: { waypoints: [at(0, 0, 0), at(0.1, 0, 0)] },
    scene: { objects: [{ name: "sail", shapes: [{ pose: at(0, 0, 0), shape }] }] },
    options: {},
  };
  const changes = [
    [
      () => (request.scene.objects[0].shapes[0].pose.positionM[2] = -1),
      () => (request.scene.objects[0].shapes[0].pose.positionM[2] = 0),
    ],
    [() => (verticesM[2] = verticesM[5] = -1), () => (verticesM[2] = verticesM[5] = 0.5)],
    [() => (request.options.paddingM = 0.5), () => delete request.options.paddingM],
  ];
  for (const [change, undo] of changes) {
    assert.equal((await outcomeOf(request)).reconfigurations, 0);
    change();
    assert.match(await outcomeOf(request), /sail/);
    undo();
  }
});
