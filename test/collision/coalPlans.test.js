// Coal judges the plans of the random combinations that have a tool or a part, with those two given as meshes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BoxGeometry, CylinderGeometry } from "three";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { sampleTrajectory } from "#dist/motion/spline.js";
import { phasesOf } from "#dist/plan/timeline.js";
import { randomRequest } from "../support/combinations.js";
import { readArm } from "../support/judge/arm.js";
import { mountOf } from "../support/judge/contacts.js";
import { movedTo, norm, originOf, scaled, tiltTo, toPose, turn } from "../support/judge/space.js";
import { needsRos } from "../support/ros.js";
import { ROUNDS, askOracle } from "./oracle/run.js";
import { meshOf } from "./support.js";

const LINE = "the tool's line";
const SAMPLES_IN_AN_INTERVAL = 4;

function asMesh({ kind, sizeM, radiusM, lengthM }) {
  return meshOf(
    kind === "box"
      ? new BoxGeometry(...sizeM)
      : new CylinderGeometry(radiusM, radiusM, lengthM, 12).rotateX(Math.PI / 2),
  );
}

function withMeshes(request) {
  const objects = request.scene.objects.map((object) =>
    object.role
      ? { ...object, shapes: object.shapes.map(({ pose, shape }) => ({ pose, shape: asMesh(shape) })) }
      : object,
  );
  return { ...request, scene: { ...request.scene, objects } };
}

/** Postures all along a plan, each with the kind of its move. */
function samplesOf(plan) {
  return phasesOf(plan).flatMap(({ trajectory, transition }) =>
    trajectory.times.slice(1).flatMap((endS, point) => {
      const kind = transition?.moves.find(({ lastPoint }) => lastPoint > point).kind ?? "stroke";
      const startS = trajectory.times[point];
      return Array.from({ length: SAMPLES_IN_AN_INTERVAL }, (_, k) => {
        const timeS = startS + ((k + 0.5) / SAMPLES_IN_AN_INTERVAL) * (endS - startS);
        return { kind, posture: sampleTrajectory(trajectory, timeS).positions };
      });
    }),
  );
}

function questionFor(request, samples) {
  const arm = readArm(request);
  const bodyAt = (name, link, place, shape) => {
    const { positionM, orientation } = toPose(place);
    return { name, link: link.name, pose: [...positionM, ...orientation], shape };
  };
  const bodies = request.scene.objects.flatMap((object) => {
    const { link, shapes } = mountOf(object, arm);
    return shapes.map(({ place, shape }) => bodyAt(object.name, link, place, shape));
  });
  // The line ends 3 mm short of the tool's point, which may graze what it works beside.
  const point = originOf(arm.tipFromTool);
  const [{ axis, angle }, share] = [tiltTo(point), 1 - 0.003 / norm(point)];
  const line = { kind: "cylinder", radiusM: 1e-5, lengthM: share * norm(point) };
  bodies.push(bodyAt(LINE, arm.tip, movedTo(turn(axis, angle), scaled(point, share / 2)), line));
  const moving = arm.robot.joints.filter(({ moves }) => moves);
  const postures = samples.map(({ posture }) =>
    moving.map(({ column, held, multiplier, offset }) => multiplier * (column < 0 ? held : posture[column]) + offset),
  );
  return {
    urdf: request.robot.urdf,
    joints: moving.map(({ name }) => name),
    bodies,
    watched: ["tool", "part", LINE],
    postures,
  };
}

test(
  "in Coal, only the tool touches the part, never in free motion, and it touches nothing else",
  needsRos,
  async (t) => {
    const jobs = [];
    for (let seed = 0; jobs.length < 25 * ROUNDS; seed++) {
      const given = randomRequest(seed);
      if (!given.scene?.objects.some(({ role }) => role)) continue;
      const request = withMeshes(given);
      const plan = await runPlanner(request).catch((error) =>
        assert.match(error.code, /UNREACHABLE|NO_TRANSITION|INVALID_START/),
      );
      if (plan) jobs.push({ seed, request, plan, samples: samplesOf(plan) });
    }
    const verdicts = await askOracle(
      "coal_plans.py",
      jobs.map(({ request, samples }) => questionFor(request, samples)),
    );

    const counts = { postures: 0, free: 0, atWork: 0 };
    jobs.forEach(({ seed, plan, samples }, job) => {
      const isAlways = (pair) =>
        verdicts[job].every((contacts) => contacts.some((other) => other.join() === pair.join()));
      samples.forEach(({ kind }, at) => {
        counts.postures++;
        if (kind === "free") counts.free++;
        for (const pair of verdicts[job][at]) {
          const isAtWork =
            pair.some((name) => plan.work.includes(name)) &&
            pair.some((name) => ["tool", LINE, "flange", "held"].includes(name));
          if (isAtWork && kind !== "free") counts.atWork++;
          // What is mounted in a link of the robot overlaps it in every posture.
          else
            assert.ok(
              !isAtWork && isAlways(pair),
              `seed ${seed}: ${pair.join(" touches ")} in a move of the kind ${kind}`,
            );
        }
      });
    });
    t.diagnostic(JSON.stringify(counts));
    assert.ok(counts.free > 0 && counts.atWork > 0);
  },
);
