import assert from "node:assert/strict";
import { test } from "node:test";
import { IkLinkError } from "#dist/base/errors.js";
import { searchFinerIfNeeded } from "#dist/planner/search/finerSteps.js";
import { buildJob } from "#dist/job/job.js";
import { coursesToSearch } from "#dist/planner/search/denseCourses.js";
import { at } from "../collision/support.js";
import { gantry } from "./support.js";

const unreachable = (...causes) =>
  new IkLinkError(
    "UNREACHABLE",
    "",
    causes.map((cause) => ({ cause })),
  );
const [SINGULAR, STOP, COLLISION] = ["singularity", "joint-limit", "collision"].map((kind) => ({ kind }));
const reach = (excessM) => ({ kind: "reach", excessM });

/** How many times finer than usual each search was, on a line of 8 mm steps, when the searches end as given. */
async function searches(outcomes, options, steps = 10) {
  const waypoints = Array.from({ length: steps + 1 }, (_, k) => at(0.008 * (k % 2), 0, 0));
  const job = await buildJob({ robot: gantry(1), path: { waypoints }, options }, {});
  const finenesses = [];
  const search = ([{ course }]) => outcomes[finenesses.push((course.timesS.length - 1) / steps) - 1] ?? outcomes[0];
  return [finenesses, searchFinerIfNeeded(coursesToSearch(job), job, search)];
}

test("steps are made finer only for what a sharp turn may have caused, and the more so the tighter the tolerance", async () => {
  const [shift, turn] = [{ positionToleranceM: 0.00025 }, { rotationToleranceRad: 0.0025 }];
  for (const [error, options, expected, steps] of [
    [unreachable(SINGULAR, reach(0.008)), {}, [1, 4]],
    [unreachable(SINGULAR), { positionToleranceM: 0.01, rotationToleranceRad: 0.1 }, [1, 4]],
    [unreachable(SINGULAR, STOP), {}, [1]],
    [unreachable(reach(0.009)), shift, [1]],
    [unreachable(COLLISION), shift, [1]],
    [unreachable(STOP), shift, [1, 32]],
    [unreachable(STOP), turn, [1, 32]],
    [unreachable(SINGULAR), {}, [1, 2], 20_000],
    [unreachable(SINGULAR), {}, [1], 30_000],
  ]) {
    assert.deepEqual(await searches([error], options, steps), [expected, error]);
  }
});

test("the finer search is taken only where it breaks less", async () => {
  const track = { waypoints: [0], timesS: [0] };
  const broken = (count) => [{ tracks: Array(count + 1).fill(track) }];
  const tight = { positionToleranceM: 0.00025 };
  for (const [outcomes, chosen, count] of [
    [[broken(0)], 0, 1],
    [[broken(2), broken(1)], 1, 2],
    [[broken(1), broken(1)], 0, 2],
    [[broken(1), unreachable(STOP)], 0, 2],
    [[unreachable(STOP), broken(3)], 1, 2],
  ]) {
    const [finenesses, found] = await searches(outcomes, tight);
    assert.ok(finenesses.length === count && found === outcomes[chosen]);
  }
});
