// A small arm, and paths for it that give a plan with a reconfiguration or no plan.
import { fromRollPitchYaw } from "#dist/base/pose.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { renderReport } from "#dist/report/render.js";

export const MARKUP = `</script><!--<script><img src=x onerror="document.title='run'">&amp;`;

const JOINTS = [
  { xyz: "0 0 0.2", axis: "0 0 1", limit: 3 },
  { xyz: "0 0 0.1", axis: "0 1 0", limit: 2 },
  { xyz: "0 0 0.4", axis: "0 1 0", limit: 2.6 },
  { xyz: "0 0 0.2", axis: "0 0 1", limit: 1 },
  { xyz: "0 0 0.2", axis: "0 1 0", limit: 2 },
  { xyz: "0 0 0.1", axis: "0 0 1", limit: 3.6 },
];

const attribute = (text) => text.replace(/[<&"]/g, (character) => `&#${character.charCodeAt(0)};`);
export const shapeTag = (tag, geometry) => `<${tag}><geometry>${geometry}</geometry></${tag}>`;

/** `names` replaces joint names by index, and `shapes` is the content of each moving link. */
export function armUrdf({ names = {}, shapes = shapeTag("collision", '<sphere radius="0.04"/>') } = {}) {
  const parts = JOINTS.map(
    ({ xyz, axis, limit }, j) => `<link name="link${j + 1}">${shapes}</link>
      <joint name="${attribute(names[j] ?? `joint${j + 1}`)}" type="revolute">
        <parent link="link${j}"/><child link="link${j + 1}"/><origin xyz="${xyz}"/><axis xyz="${axis}"/>
        <limit lower="${-limit}" upper="${limit}" velocity="3" effort="1"/>
      </joint>`,
  );
  return `<robot name="arm"><link name="link0"/>${parts.join("")}</robot>`;
}

const pointingDown = (positionM, yawRad = 0) => ({ positionM, orientation: fromRollPitchYaw(Math.PI, 0, yawRad) });
const shares = (count) => Array.from({ length: count }, (_, index) => index / (count - 1));

/** A circle on which the tool makes a turn and a quarter, which is more than the wrist has. */
export function rollingPath(count = 80) {
  const at = (angle) => pointingDown([0.5 + 0.1 * Math.cos(0.7 * angle), 0.1 * Math.sin(0.7 * angle), 0.2], angle);
  return { waypoints: shares(count).map((share) => ({ ...at(2.5 * Math.PI * share), timeS: 12 * share })) };
}

/** Leaves the arm's reach in its middle. */
export function overreachingPath() {
  return {
    waypoints: shares(61).map((share) => pointingDown([0.5 + 0.45 * Math.sin(Math.PI * share), 0.4 * share, 0.2])),
  };
}

export const feed = (x, y, z, yawRad, more) => ({ ...pointingDown([0.45 + x, y, 0.2 + z], yawRad), ...more });
export const rapid = (x, y, z, yawRad, more) => feed(x, y, z, yawRad, { travel: true, rapid: true, ...more });

/** Two slots that each turn the wrist by nearly its range, so that the rapid between them holds a change of posture. */
export function slotsProgram() {
  const slot = (y, startRad, events) => [
    rapid(0, y, 0.03, startRad, { events }),
    rapid(0, y, 0, startRad, { events: [{ name: MARKUP, value: 9000, offBy: "M5" }] }),
    ...[1, 2, 3, 4].map((step) => feed(0.02 * step, y, 0, startRad + 1.5 * step)),
    rapid(0.08, y, 0.03, startRad + 6, { events: [{ name: "M5" }] }),
  ];
  return { waypoints: [...slot(-0.05, 0.15), ...slot(0.05, 6.45, [{ name: "M6", value: 2, waits: true }])] };
}

/** Short strokes side by side, with rapids between them. */
export function infillProgram(count) {
  const stroke = (_, index) => [0, 1].map((end) => (end ? feed : rapid)(0.01 * ((index + end) % 2), 1e-4 * index, 0));
  return { waypoints: Array.from({ length: count }, stroke).flat() };
}

export function boxScene(name, positionM, sizeM) {
  const pose = { positionM, orientation: [0, 0, 0, 1] };
  return { objects: [{ name, shapes: [{ pose, shape: { kind: "box", sizeM } }] }] };
}

/** Plans, and reports whatever came of it. */
export async function reportOn(changes = {}, title) {
  const request = { robot: { urdf: armUrdf() }, path: rollingPath(), ...changes };
  request.options = { maxAcceleration: 5, ...changes.options };
  const outcome = await runPlanner(request).then(
    (plan) => ({ plan }),
    (error) => ({ error }),
  );
  return { request, ...outcome, html: await renderReport({ request, ...outcome, title }) };
}

export const contentOf = (html) =>
  JSON.parse(/<script type="application\/json" id="content">(.*?)<\/script>/s.exec(html)[1]);

export const unpack = (packed, Type = Float32Array) => new Type(Uint8Array.from(Buffer.from(packed, "base64")).buffer);
