import type { Object3D, Vector3 } from "three";
import URDFLoader from "urdf-loader";
import type { Joint } from "./model.js";
import type { CheckedJoint } from "./urdfJoints.js";

/** The package's own typings do not resolve as ES modules. */
interface LoadedRobot {
  joints: Record<string, Object3D & { axis: Vector3 }>;
}

/**
 * The small part of the DOM that urdf-loader uses. Importing a whole DOM library would take longer than computing a
 * plan.
 */
class LoaderElement {
  constructor(
    readonly nodeName: string,
    readonly attributes: Record<string, string>,
    readonly children: LoaderElement[] = [],
  ) {}

  getAttribute(name: string): string | null {
    return this.attributes[name] ?? null;
  }

  /** The loader's one query asks whether a link is some joint's child, which all but link 0 are. */
  querySelector(selector: string): LoaderElement | null {
    return selector === 'child[link="0"]' ? null : this;
  }
}

/**
 * Has urdf-loader assemble the checked joints, which stand in tree order, and takes frames and axes from its robot.
 * It keeps names as keys of plain objects, so it is given numbers: link k + 1 is the child of joint k.
 */
export function assembleJoints(rootLink: string, checked: CheckedJoint[]): Joint[] {
  const linkIds = new Map([rootLink, ...checked.map(({ child }) => child)].map((name, index) => [name, `${index}`]));
  const linkTag = (tag: string, name: string) => new LoaderElement(tag, { link: linkIds.get(name) ?? "" });
  const links = [...linkIds.values()].map((name) => new LoaderElement("link", { name }));
  const joints = checked.map(
    ({ type, parent, child, origin, axis }, index) =>
      new LoaderElement("joint", { name: `${index}`, type }, [
        linkTag("parent", parent),
        linkTag("child", child),
        new LoaderElement("origin", { xyz: origin.xyz.join(" "), rpy: origin.rpy.join(" ") }),
        new LoaderElement("axis", { xyz: axis.join(" ") }),
      ]),
  );
  const robot = load(new LoaderElement("robot", {}, [...links, ...joints]));
  return checked.map((joint, index) => {
    const { position, quaternion, axis } = robot.joints[index];
    // The loader knows no quaternions.
    const parentFromJoint = {
      positionM: position.toArray(),
      orientation: joint.origin.quaternion ?? quaternion.toArray(),
    };
    const stated = Object.entries(joint).filter(([key]) => !["element", "owner", "origin"].includes(key));
    return { ...(Object.fromEntries(stated) as CheckedJoint), axis: axis.toArray(), parentFromJoint };
  });
}

/**
 * urdf-loader compares its input with two DOM classes that Node lacks. They are defined as globals only during this
 * synchronous call.
 */
function load(robot: LoaderElement): LoadedRobot {
  const lent = { Document: Map, Element: LoaderElement };
  const before = Object.keys(lent).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const);
  for (const [name, value] of Object.entries(lent))
    Object.defineProperty(globalThis, name, { value, configurable: true });
  try {
    const Loader = URDFLoader as unknown as new () => { parse(robot: LoaderElement): LoadedRobot };
    return new Loader().parse(robot);
  } finally {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
  }
}
