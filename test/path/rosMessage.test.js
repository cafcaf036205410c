import assert from "node:assert/strict";
import { test } from "node:test";
import { stringify } from "yaml";
import { seededRandom } from "#dist/base/random.js";
import { parseYamlDocuments } from "#dist/base/yaml.js";
import { parseEchoedYaml } from "#dist/path/echoedYaml.js";
import { readPath } from "#dist/path/readPath.js";
import { assertRefused, assertSamePoses, mutated, pick, randomWaypoints, readDamaged, waypointsOf } from "./support.js";

const named = (keys, values) => Object.fromEntries(values.map((value, at) => [keys[at], value]));
const toPose = ({ positionM, orientation }) => ({
  position: named("xyz", positionM),
  orientation: named("xyzw", orientation),
});

function toPath(waypoints, stampKeys = ["sec", "nanosec"]) {
  const header = (timeS) => ({
    stamp: named(stampKeys, [1_700_000_000 + Math.floor(timeS), (timeS % 1) * 1e9 + 7]),
    frame_id: "table",
  });
  return { header: header(0), poses: waypoints.map((pose) => ({ header: header(pose.timeS), pose: toPose(pose) })) };
}

const echoed = (...messages) => messages.map((message) => `${stringify(message, { indentSeq: false })}---\n`).join("");
const untimed = (waypoints) => waypoints.map((waypoint) => ({ ...waypoint, timeS: undefined }));
const sample = randomWaypoints(seededRandom(0), 3);

/** The sample path as JSON, after `change` has had its way with the second pose. */
function changed(change) {
  const message = toPath(sample);
  change(message.poses[1], message);
  return JSON.stringify(message);
}

test("random paths survive as YAML and JSON, from ROS 1 and 2, to the nanosecond (seeds 1 to 40)", async () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = seededRandom(seed);
    const waypoints = randomWaypoints(random, 2 + (seed % 12));
    const message = toPath(waypoints, pick(random, [undefined, ["secs", "nsecs"]]));
    const write = pick(random, [echoed, JSON.stringify, (data) => stringify(data, { collectionStyle: "flow" })]);
    const { path, format } = await readPath(write(pick(random, [message, { path: message, execute: false }])));
    assert.deepEqual([format, path.frame], ["ros", "table"]);
    assertSamePoses(path.waypoints, waypoints, 1e-12, `seed ${seed}`);
  }
});

test("a PoseArray, and a path whose stamps are all equal, are untimed", async () => {
  assertSamePoses(await waypointsOf(echoed({ poses: sample.map(toPose) })), untimed(sample));
  assertSamePoses(await waypointsOf(echoed(toPath(sample.map((pose) => ({ ...pose, timeS: 5 }))))), untimed(sample));
});

test("a run of PoseStamped messages is one path", async () => {
  assertSamePoses(await waypointsOf(echoed(...toPath(sample).poses)), sample);
});

test("several paths in one file need --message", async () => {
  const text = echoed(toPath(sample.slice(0, 2)), toPath(sample));
  await assertRefused(text, /2 messages.*--message/);
  await assertRefused(text, /no message 3/, { message: 3 });
  assertSamePoses(await waypointsOf(text, { message: 2 }), sample);
});

test("faults are refused with their pose", async () => {
  const zero = { x: 0, y: 0, z: 0, w: 0 };
  await assertRefused(
    changed(({ pose }) => (pose.orientation = zero)),
    /Pose 1: The quaternion is zero/,
  );
  await assertRefused(
    changed(({ pose }) => (pose.orientation = { x: 1 })),
    /Pose 1: It has no orientation.y/,
  );
  await assertRefused(
    changed(({ pose }) => (pose.position.z = true)),
    /Pose 1: Its position.z is "true"/,
  );
  await assertRefused(
    changed(({ header }) => (header.stamp.sec = 0)),
    /Pose 1: Its stamp is not later/,
  );
  await assertRefused(
    changed(({ header }) => (header.stamp = { seconds: 1 })),
    /Pose 1.*"seconds"/,
  );
  await assertRefused(
    changed(({ header }) => (header.frame_id = "map")),
    /"table", "map".*--frame/,
  );
  await assertRefused(
    changed((_, { poses }) => poses.push("...")),
    /--full-length/,
  );
  await assertRefused("poses: []", /empty/);
  await assertRefused('{"segments": []}', /no list of `poses`/);
});

test("options replace the frame, the stamps, the unit and the orientation", async () => {
  const text = changed((stamped) => Object.assign(stamped, { header: { frame_id: "map", stamp: 3 } }));
  const { path } = await readPath(text, { frame: "base", untimed: true, lengthUnit: "cm", orientation: [0, 1, 0, 0] });
  assert.equal(path.frame, "base");
  const expected = sample.map(({ positionM }) => ({
    positionM: positionM.map((part) => part / 100),
    orientation: [0, 1, 0, 0],
  }));
  assertSamePoses(path.waypoints, expected);
});

test("deep nesting and alias bombs are refused", async () => {
  await assertRefused(`poses: ${"[".repeat(5000)}`, /nested/, {}, "TOO_LARGE");
  await assertRefused(`{"poses": ${"[".repeat(50_000)}${"]".repeat(50_000)}}`, /Pose 0/);
  const levels = Array.from({ length: 12 }, (_, at) => `l${at + 1}: &l${at + 1} [${Array(9).fill(`*l${at}`)}]`);
  await assertRefused(`l0: &l0 1\n${levels.join("\n")}\nposes: [*l12]`, /aliases/, {}, "TOO_LARGE");
});

test("a damaged message is refused or well formed (seeds 1 to 400)", async () => {
  const texts = [echoed(toPath(sample)), JSON.stringify(toPath(sample))];
  let refusals = 0;
  for (let seed = 1; seed <= 400; seed++) {
    const read = await readDamaged(mutated(seededRandom(seed), texts[seed % 2]));
    if (read) assert.equal(read.length, 3, `seed ${seed}`);
    else refusals++;
  }
  assert.ok(refusals > 50);
});

test("the quick reader of echoed YAML agrees with the full parser, or leaves the text to it (seeds 1 to 1500)", () => {
  const text = echoed(toPath(sample.slice(0, 2)));
  let taken = 0;
  for (let seed = 1; seed <= 1500; seed++) {
    const random = seededRandom(seed);
    const lines = text.split("\n");
    const at = Math.floor(random() * lines.length);
    const shifted = lines.toSpliced(
      at,
      1,
      ...pick(random, [[], [`  ${lines[at]}`], [lines[at].slice(2)], [pick(random, lines)]]),
    );
    const damaged = seed % 2 ? mutated(random, text) : shifted.join("\n");
    const quick = parseEchoedYaml(damaged);
    if (quick && ++taken) assert.deepEqual([quick], parseYamlDocuments(damaged, "It", "INVALID_PATH"), `seed ${seed}`);
  }
  assert.ok(taken > 300 && taken < 1200);
});
