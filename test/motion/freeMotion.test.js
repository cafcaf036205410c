import assert from "node:assert/strict";
import { test } from "node:test";
import { TIGHT_MARGIN_M } from "#dist/motion/transitions/freeSpace.js";
import { planTransition } from "#dist/motion/transitions/planTransition.js";
import { LIMITS, READY, arm, ball, statesOf, workspaceOf } from "./transitionCell.js";

test("a rounded corner that only its last check finds to collide is driven with a stop", async () => {
  const kinematics = arm();
  const route = [READY.with(0, -0.8), READY.with(1, -1.8), READY.with(0, 0.8)];
  const ends = { from: route[0], to: route[2], retract: false, approach: false };
  const planner = { plan: async () => ({ planner: "outside", positions: route }) };
  const settings = { limits: LIMITS, retractM: 0, retractDirection: [0, 0, -1], speedScale: 1, planner };
  const pointsOf = async (workspace) => {
    const { trajectory } = await planTransition(ends, workspace, settings);
    return Array.from(statesOf(trajectory), ({ posture }) => kinematics.toolPose(posture).positionM);
  };
  const rounded = await pointsOf(workspaceOf(kinematics, []));
  const speck = ball(rounded[rounded.length >> 1], 0.002);

  // Corners are screened at one margin, at which this checker sees nothing of short motions.
  const workspace = workspaceOf(kinematics, [speck]);
  const { contactAt, contactBetween } = workspace.checkers.moving;
  const isScreening = (from, to, marginM) => marginM === TIGHT_MARGIN_M && Math.abs(to[0] - from[0]) < 0.5;
  Object.assign(workspace.checkers.moving, {
    contactAt: (at, marginM) => (isScreening(at, at, marginM) ? undefined : contactAt(at, marginM)),
    contactBetween: (...motion) => (isScreening(...motion) ? undefined : contactBetween(...motion)),
  });
  assert.ok(Math.min(...(await pointsOf(workspace)).map(speck)) > 0);
});
