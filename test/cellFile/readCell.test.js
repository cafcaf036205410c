import assert from "node:assert/strict";
import { test } from "node:test";
import { cellText } from "#dist/cellFile/cellText.js";
import { CELL_KEYS } from "#dist/cellFile/keys.js";
import { readCell } from "#dist/cellFile/readCell.js";
import { BAD_LINES, fullCell } from "./support.js";

const read = (lines) => readCell(`# A cell\nformat: iklink-cell/1\n${lines}\n`, "c.yaml");

test("every value comes back as it was written, under a key of its own", () => {
  assert.equal(new Set(["format", ...CELL_KEYS.map(({ name }) => name)]).size, CELL_KEYS.length + 1);
  assert.deepEqual(readCell(cellText(fullCell()), "c.yaml"), fullCell());
});

test("a name is taken as it is spelt, and a number may have a unit", () => {
  const { inputs, plan } = read(
    "tip_link: 007\nxacro_args: {fake: True, size: 1.0}\nallowed_contacts: [[1e3, null]]\n" +
      "placement: [!millimeters 500, 0, 0, 0, 0, !degrees 180]",
  );
  assert.deepEqual(inputs, { xacroArgs: { fake: "True", size: "1.0" } });
  assert.deepEqual(plan, { tipLink: "007", allowedContacts: [["1e3", "null"]], placement: [0.5, 0, 0, 0, 0, Math.PI] });
});

for (const [line, message] of Object.entries(BAD_LINES)) {
  test(`"${line}" is refused with its line and a remedy`, () => {
    assert.throws(() => read(line), { code: "INVALID_OPTION", message });
    assert.throws(() => read(line), { message: /^The cell file "c.yaml", line 3: / });
  });
}

test("a fault inside a tool or an object is refused with its own line", () => {
  const lines = "objects:\n  wall: {sphere: 1}\n  table:\n    box: [1, 1, 1]\n";
  assert.throws(() => read(`${lines}    at: 1`), { message: /line 7: at of the object "table"/ });
  assert.throws(() => read(`${lines}    sphere: 1`), { message: /line 5: the object "table"/ });
  assert.throws(() => read("tools:\n  1: {}\n  2:\n    payload: 1"), { message: /line 6: payload of the tool "2"/ });
});

test("what is no cell file of this format is refused", () => {
  for (const [text, message] of [
    ["", /lacks the line `format: iklink-cell\/1`/],
    ["x,y,z\n1,2,3\n", /lacks the line/],
    ["format: iklink-cell/2\nnew_key: 1", /needs a newer iklink/],
    ["format: iklink-cell/1\nseed: 1\nseed: 2", /line 3.*seed is given twice/],
    ["format: iklink-cell/1\n---\nseed: 2", /several YAML documents/],
    ["format: iklink-cell/1\nseed: 1\n  tip_link: a", /not valid YAML at line 2/],
  ]) {
    assert.throws(() => readCell(text, "c.yaml"), { code: "INVALID_OPTION", message });
  }
});
