import assert from "node:assert/strict";
import { test } from "node:test";
import { fixed, joint, urdf } from "../support/urdf.js";
import { at, ball, cellOf, collision, gantry, object, slide } from "./support.js";

const sphere = (radius, xyz) => collision("sphere", { radius }, xyz);
const turn = (name, parent, child, xyz = "0 0 0") => joint(name, parent, child, { xyz, axis: "0 0 1" });
const BED = collision("box", { size: "12 12 0.1" }, "0 0 -0.05");

test("a lock that holds the tool in the bed does not exempt the two", async () => {
  const { working, warnings } = await cellOf(gantry(undefined, [], { base: BED }), { lockedJoints: { z: -0.03 } });
  assert.deepEqual([working.contactAt([0, 0], 0), warnings], [["base", "tip"], []]);
});

test("nor does a chain that leaves the joint out", async () => {
  const robot = gantry(undefined, [], { base: BED });
  assert.deepEqual((await cellOf(robot, { tipLink: "b" })).working.contactAt([0, 0], 0), ["base", "tip"]);
});

test("nor does a lock that holds the tool just above the bed take its padding away", async () => {
  const options = { lockedJoints: { z: 0.015 }, paddingM: 0.01 };
  assert.ok((await cellOf(gantry(undefined, [], { base: BED }), options)).working.contactAt([0, 0], 0));
});

test("bodies that a lock makes one are still checked, against each other and the scene", async () => {
  const robot = gantry(undefined, [], { a: sphere(0.1, "0 1 1") });
  const contactWith = async (lockedJoints, more) =>
    (await cellOf(robot, { lockedJoints, ...more })).working.contactAt([0, 0], 0)?.toSorted();
  assert.deepEqual(await contactWith({ y: 1, z: 1 }), ["a", "tip"]);
  assert.equal(await contactWith({ y: 1, z: 1.111 }), undefined);
  assert.equal(await contactWith({ y: 1, z: 1 }, { allowedContacts: [["a", "tip"]] }), undefined);
  const objects = [object("far", ball(0.1), at(9, 9, 9)), object("post", ball(0.1), at(2, 1, 1))];
  assert.deepEqual(await contactWith({ x: 2 }, { objects }), ["a", "post"]);
  assert.equal(await contactWith({ x: 3 }, { objects }), undefined);
});

/** A cover on the base, which is not adjacent to the tip, although only one joint lies between them. */
const covered = (moving, coverXyz, tipXyz) =>
  urdf([fixed("base", "cover", { xyz: coverXyz }), moving], {
    base: sphere(0.01, "0 0 -1"),
    cover: sphere(0.1),
    tip: sphere(0.1, tipXyz),
  });

test("links that overlap at rest across one turning joint are exempt, with a warning, unless there is an SRDF", async () => {
  const robot = covered(turn("j", "base", "tip"), "0.2 0 0", "0.2 0 0");
  const { working, warnings } = await cellOf(robot);
  assert.equal(working.contactAt([0], 0), undefined);
  assert.match(warnings[0].message, /"cover" with "tip".*--srdf/);
  assert.deepEqual(warnings[0].remedies, [{ option: "srdf" }]);
  assert.ok((await cellOf(robot, { exempt: [] })).working.contactAt([0], 0));
});

test("links that turn inside each other need no warning", async () => {
  const { working, warnings } = await cellOf(covered(turn("j", "base", "tip"), "0 0 0.05", "0 0 0"));
  assert.deepEqual([working.contactAt([0], 0), warnings], [undefined, []]);
});

test("links that meet away from rest, across a slide or across two joints are checked", async () => {
  assert.ok((await cellOf(covered(turn("j", "base", "tip"), "0 0.2 0", "0.2 0 0"))).working.contactAt([1.5], 0));
  assert.ok((await cellOf(covered(slide("j", "base", "tip", "1 0 0"), "0 0 0", "0 0 0"))).working.contactAt([0], 0));
  const folded = urdf([turn("j", "base", "a"), turn("k", "a", "tip", "1 0 0")], {
    base: sphere(0.1),
    tip: sphere(0.1, "-1 0 0"),
  });
  assert.ok((await cellOf(folded)).working.contactAt([0, 0], 0));
});

test("a robot with more joints than a chain may have is tried with them all", async () => {
  const spare = Array.from({ length: 20 }, (_, index) => turn(`spare${index}`, "base", `idle${index}`));
  const robot = urdf([...spare, slide("x", "base", "a", "1 0 0"), slide("z", "a", "tip", "0 0 1")], {
    base: BED,
    tip: sphere(0.01),
  });
  assert.ok((await cellOf(robot, { lockedJoints: { z: 0 } })).working.contactAt([0], 0));
});

test("a joint whose range lacks zero rests in its middle", async () => {
  for (const [lower, upper] of [
    [1, 2],
    [-2, -1],
  ]) {
    const restRad = (lower + upper) / 2;
    const hinge = joint("j", "base", "tip", { xyz: "0 0 0", axis: "0 0 1", limit: { lower, upper } });
    const { warnings } = await cellOf(covered(hinge, `${Math.cos(restRad)} ${Math.sin(restRad)} 0`, "1 0 0"));
    assert.match(warnings[0].message, /"cover" with "tip"/);
  }
});
