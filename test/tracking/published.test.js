import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { seededRandom } from "#dist/base/random.js";
import { Kinematics } from "#dist/kinematics/kinematics.js";
import { trackByGreedy, trackByMultiGik } from "#dist/tracking/published/baselines.js";
import { trackByIkLink } from "#dist/tracking/published/ikLink.js";
import { EXACT, FREE_ROLL, randomChain, smoothTrack } from "../support/chains.js";
import { POSITION_ONLY, cellOf, courseOf, level, planarArm, workspaceOf } from "./arms.js";

/** Asserts what every method promises, and returns the number of reconfigurations. */
function checkTracks(tracks, course, { kinematics, checkers }, label = "") {
  const { dof, chain } = kinematics;
  assert.deepEqual(
    [...tracks.map(({ waypoints }) => waypoints[0]), course.waypoints.at(-1)],
    [course.waypoints[0], ...tracks.map(({ waypoints }) => waypoints.at(-1))],
    label,
  );
  for (const { poses, positions, timesS } of tracks) {
    const postureOn = (row) => positions.subarray(row * dof, (row + 1) * dof);
    timesS.forEach((timeS, row) => {
      const [before, posture] = [postureOn(Math.max(0, row - 1)), postureOn(row)];
      assert.ok(kinematics.misfit(posture, poses, row) <= 1, `${label}: off the path on row ${row}`);
      assert.equal(checkers?.working.contactBetween(before, posture), undefined, label);
      chain.joints.forEach(({ lower, upper, maxVelocity }, j) => {
        const timely = course.keepsTime && row > 0 ? maxVelocity * (timeS - timesS[row - 1]) + 1e-6 : Infinity;
        assert.ok(posture[j] >= lower && posture[j] <= upper, `${label}: past a limit on row ${row}`);
        assert.ok(Math.abs(posture[j] - before[j]) <= Math.min(0.1501, timely), `${label}: a jump on row ${row}`);
      });
    });
  }
  return tracks.length - 1;
}

/** A two-link arm that carries a spindle, which turns on the spot. */
function screwing(spindle, turns) {
  const arm = planarArm([{ lengthM: 0.4 }, { lengthM: 0.4 }, { lengthM: 0, ...spindle }]);
  const course = courseOf(100 * turns + 1, (row) => level(0.5, 0, (2 * Math.PI * row) / 100));
  return { course, workspace: workspaceOf(arm) };
}

const METHODS = { iklink: trackByIkLink, multigik: trackByMultiGik, greedy: trackByGreedy };

for (const [name, track] of Object.entries(METHODS)) {
  const count = (course, workspace, label) => checkTracks(track(course, workspace, 60), course, workspace, label);

  describe(name, () => {
    test("gives valid tracks on random chains, timed or not, with free roll or not", () => {
      let breaks = 0;
      for (let seed = 1; seed <= 24; seed++) {
        const random = seededRandom(seed);
        const kinematics = new Kinematics(randomChain(random, 1 + (seed % 12)), seed % 5 ? EXACT : FREE_ROLL);
        const course = { ...smoothTrack(random, kinematics, 60), keepsTime: seed <= 12 };
        breaks += count(course, workspaceOf(kinematics), `seed ${seed}`);
      }
      if (name !== "greedy") assert.equal(breaks, 0);
    });

    test("unwinds a continuous joint, which never causes a break", () => {
      const { course, workspace } = screwing({}, 3);
      const tracks = track(course, workspace, 60);
      assert.equal(checkTracks(tracks, course, workspace), 0);
      assert.ok(Math.abs(tracks[0].positions.at(-1) - tracks[0].positions[2] - 6 * Math.PI) < 0.02);
    });

    test("breaks where a joint runs out, and resumes on the same waypoint", () => {
      const { course, workspace } = screwing({ lower: -4, upper: 4 }, 3);
      // The first segment gets at most 4.9 rad of the 18.8, and each later one a turn.
      const breaks = count(course, workspace);
      assert.ok(name === "greedy" ? breaks >= 3 : breaks === 3, `${breaks} breaks`);
    });

    test("breaks on input waypoints where rows were put in between", () => {
      const { course, workspace } = screwing({ lower: -5, upper: 5 }, 2);
      course.waypoints = course.waypoints.map((row) => row / 10);
      const tracks = track(course, workspace, 60);
      assert.ok(tracks.length > 1 && tracks.every(({ waypoints }) => Number.isInteger(waypoints[0])));
    });

    test("puts rows in where the joints move far between two poses", () => {
      const workspace = workspaceOf(planarArm([{ lengthM: 0.5 }, { lengthM: 0.5 }], POSITION_ONLY));
      const course = courseOf(11, (row) => level(0.01, 0.02 * (row - 5)), 2);
      const tracks = track(course, workspace, 60);
      assert.equal(checkTracks(tracks, course, workspace), 0);
      assert.ok(tracks[0].waypoints.length > 20);
    });

    test("never takes a change of branch for a step, however long the step may take", () => {
      const links = [
        { lengthM: 0.5, lower: -1.2, upper: 1.2 },
        { lengthM: 0.5, lower: -3, upper: 3 },
      ];
      const around = (row) => level(0.8 * Math.cos(0.03 * row - 1.5), 0.8 * Math.sin(0.03 * row - 1.5));
      assert.equal(count(courseOf(101, around, 100), workspaceOf(planarArm(links, POSITION_ONLY))), 1);
    });

    test("changes elbow to get past a plate that lies between two rows", () => {
      const arm = planarArm(
        [
          { lengthM: 0.5, lower: -3, upper: 3 },
          { lengthM: 0.5, lower: -3, upper: 3 },
        ],
        POSITION_ONLY,
      );
      const around = (row) => level(0.8 * Math.cos(0.08 * row - 1), 0.8 * Math.sin(0.08 * row - 1));
      const course = courseOf(26, around, 1);
      const checkers = cellOf(([shoulder]) => (Math.abs(shoulder) < 0.004 ? ["arm", "plate"] : undefined), 2);
      assert.equal(count(course, workspaceOf(arm)), 0);
      const breaks = count(course, workspaceOf(arm, { checkers }));
      assert.ok(name === "greedy" ? breaks >= 1 : breaks === 1, `${breaks} breaks`);
    });

    test("tracks one pose, and a pose that is repeated in no time", () => {
      const { workspace } = screwing({}, 1);
      for (const rows of [1, 3])
        assert.equal(
          count(
            courseOf(rows, () => level(0.5, 0), 0),
            workspace,
          ),
          0,
        );
    });

    test("gets through with one sample", () => {
      const { course, workspace } = screwing({ lower: -4, upper: 4 }, 3);
      assert.ok(checkTracks(track(course, workspace, 1), course, workspace) >= 3);
    });

    test("gives the same tracks for the same seed", () => {
      const { course, workspace } = screwing({ lower: -4, upper: 4 }, 2);
      assert.deepEqual(track(course, workspace, 20), track(course, workspace, 20));
    });

    test("throws the diagnosis for a pose out of reach, and for a step that is too fast", () => {
      const { course, workspace } = screwing({ maxVelocity: 0.1 }, 1);
      assert.throws(() => track(course, workspace, 20), { code: "UNREACHABLE", message: /"joint2" is too slow/ });
      for (const far of [0, 4, 9]) {
        const broken = courseOf(10, (row) => level(row === far ? 1 : 0.5, 0));
        assert.throws(() => track(broken, workspace, 20), { message: new RegExp(`Waypoint ${far}: out of reach`) });
      }
    });

    test("reports rising progress, and stops when a checkpoint throws", () => {
      const { course, workspace } = screwing({ lower: -4, upper: 4 }, 3);
      const shares = [];
      const checkpoint = (_, share) => (share > 0.9 ? assert.fail("cancelled") : shares.push(share));
      assert.throws(() => track(course, { ...workspace, checkpoint }, 20), /cancelled/);
      assert.ok(shares.length > 5 && shares.every((share, i) => i === 0 || share >= shares[i - 1]));
    });
  });
}

test("iklink refuses a table past its memory limit, and says how many samples would fit", () => {
  const { course, workspace } = screwing({}, 20);
  assert.throws(() => trackByIkLink(course, workspace, 20_000), { code: "TOO_LARGE", message: /--samples 14278 / });
});
