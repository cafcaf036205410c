// Small robot descriptions, written as text.

const attributes = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name}="${value}"`)
    .join(" ");

export const tag = (name, values) => `<${name} ${attributes(values)}/>`;

/** One `<joint>` on one line. `limit: null` leaves `<limit>` out, and `extra` is added to its children. */
export function joint(name, parent, child, options = {}) {
  const { type = "revolute", xyz = "0 0 0.2", rpy = "0 0 0", axis = "0 1 0", limit = {}, extra = "" } = options;
  const limits = limit === null ? "" : tag("limit", { lower: -2, upper: 2, velocity: 1, effort: 1, ...limit });
  const ends = tag("parent", { link: parent }) + tag("child", { link: child });
  return `<joint name="${name}" type="${type}">${ends}${tag("origin", { xyz, rpy })}${tag("axis", { xyz: axis })}${limits}${extra}</joint>`;
}

export const fixed = (parent, child, options) => joint(`to_${child}`, parent, child, { type: "fixed", ...options });

/** A URDF whose k-th joint, from 0, is on line k + 2. It defines each link that they name, with any `bodies[link]` in it. */
export function urdf(joints, bodies = {}) {
  const names = new Set(Array.from(joints.join("").matchAll(/<(?:parent|child) link="([^"]*)"/g), ([, name]) => name));
  const links = [...names].map(
    (name) => `<link name="${name}">${Object.hasOwn(bodies, name) ? bodies[name] : ""}</link>`,
  );
  return ['<robot name="test">', ...joints, ...links, "</robot>"].join("\n");
}

/** Joints `<prefix>j1`... that carry the links `<prefix>l1`... */
export const serial = (count, from = "base", prefix = "") =>
  Array.from({ length: count }, (_, k) =>
    joint(`${prefix}j${k + 1}`, k === 0 ? from : `${prefix}l${k}`, `${prefix}l${k + 1}`),
  );

/** For `assert.throws`: an IkLinkError with this code, whose message matches. */
export const refusal = (code, message) => ({ name: "IkLinkError", code, message });
