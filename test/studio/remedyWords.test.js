import assert from "node:assert/strict";
import { test } from "node:test";
import { option, reworded, say } from "#dist/base/notice.js";
import { readMesh } from "#dist/geometry/meshFile.js";
import { withoutRemedies, wordRemedy } from "#dist/studio/remedyWords.js";

test("an option is worded as the panel, button or field that sets it", () => {
  for (const [text, words] of [
    [say`Move it with ${option("placement")}.`, "Move it with “Place of the work”."],
    [option("placement", [0.1, 0, 0, 0, 0, 0]), "“Move the work there”"],
    [option("toolOffset", [0, 0, 0, 3.14, 0, 0]), "“Use that tool offset”"],
    [option("findPlace", [0.1, 0.1, 0.1, 0]), "“Find the best place”"],
    [option("lengthUnit", "mm"), "--length-unit mm"],
    [say`There is no link "--place".`, 'There is no link "--place".'],
  ]) {
    assert.equal(reworded(text, wordRemedy), words);
  }
});

test("a dropped mesh is refused without the remedies that are for a robot's", async () => {
  const error = await readMesh(new Uint8Array(4), "my. part.ply").catch((thrown) => thrown);
  assert.ok(error.remedies.length > 0);
  assert.equal(
    withoutRemedies(error),
    'The mesh "my. part.ply" cannot be read: it does not start with "ply", as a PLY file does.',
  );
  assert.equal(withoutRemedies(say`One. Two.`), "One. Two.");
  assert.equal(withoutRemedies(say`Give ${option("freeRoll")}.`), "Give --free-roll.");
});
