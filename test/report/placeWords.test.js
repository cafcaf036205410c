import assert from "node:assert/strict";
import { test } from "node:test";
import { placeWords } from "#dist/report/placeWords.js";

test("gives the stroke and the line of each waypoint once, as far as they are known", () => {
  const known = { waypoint: 0, stroke: "seam", line: 4 };
  assert.equal(
    placeWords([known, known, { waypoint: 3 }, { line: 9 }, { waypoint: 7, line: 12 }]),
    'Waypoint 0 is in stroke "seam", on line 4 of the path file. Waypoint 7 is on line 12 of the path file.',
  );
  assert.equal(placeWords([{ waypoint: 3 }]), "");
});

test("spells out only the first three of many places", () => {
  const places = Array.from({ length: 50 }, (_, waypoint) => ({ waypoint, stroke: "a" }));
  assert.deepEqual(placeWords(places).match(/\d+/g), ["0", "1", "2"]);
});
