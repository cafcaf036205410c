import { CELL_KEYS, holderOf } from "#dist/cellFile/keys.js";

const SAMPLES = {
  flag: () => true,
  file: () => "my files/é.txt",
  name: () => "007",
  choice: ({ choices }) => choices[0],
  number: ({ min }) => min,
  numbers: ({ length }) => Array.from({ length }, (_, index) => 1e-7 + index / 3),
  rotation: () => [Math.PI, 0, -0.5],
  names: () => ["-", "y"],
  "name-pairs": () => [["torch", "true"]],
  ranges: () => [[0, 4]],
  "joint-values": () => JSON.parse('{"__proto__": 1, "1": -2}'),
  assignments: () => ({ fake: "true", size: "1.0", prefix: "" }),
};

/** A cell with an awkward but valid value for every key. */
export function fullCell() {
  const cell = { inputs: {}, path: {}, plan: {} };
  for (const key of CELL_KEYS) holderOf(cell, key)[key.key] = SAMPLES[key.type.kind](key.type);
  return cell;
}

/** Lines that the reader and the schema both refuse, each with what the reader says. */
export const BAD_LINES = {
  "speeed_mps: 0.1": /no key "speeed_mps"\. Did you mean speed_mps\?/,
  "tcp: [0, 0, 0, 0, 0, 0]": /Did you mean tool_offset\?/,
  "freeRoll: true": /Did you mean free_roll\?/,
  "robot: arm.urdf": /Did you mean robot_file\?/,
  "zzzzzz: 1": /docs\/options.md lists the keys/,
  "__proto__: {}": /no key "__proto__"/,
  "execute: true": /cannot hold execute\. Give it on the command line/,
  "out: plan.json": /cannot hold out/,
  "scene_file:": /scene_file has no value/,
  "scene_file: [a, b]": /scene_file must name one file/,
  "speed_mps: 0,05": /speed_mps is "0,05"\. Give a number from/,
  "speed_mps: 50": /speed_mps is 50\. Give a number from 0.00001 to 10/,
  'locked_joints: {rail: "0.5"}': /Numbers take no quotes/,
  "seed: 1.5": /whole number/,
  "free_roll: no": /Give true or false/,
  "method: best": /one of auto/,
  "length_unit: yd": /length_unit must be one of m, cm/,
  "placement: [1, 2, 3]": /Give 6 finite numbers/,
  "placement: 0,0,0,0,0,0": /It is written as \[/,
  "orientation: [1, 2]": /3 or 4 numbers/,
  'locked_joints: ["a=1"]': /It is written as \{joint: 0.5\}/,
  'packages: ["a=b"]': /It is written as \{name: value\}/,
  "allowed_contacts: [torch, part]": /It is written as \[\[torch, part\]\]/,
  "no_break: [[1, 2, 3]]": /pairs of waypoint numbers/,
};
