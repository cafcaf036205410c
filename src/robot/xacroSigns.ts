import type { XmlElement } from "../base/xml.js";

/** These elements are not searched. A `$(...)` in them may be meant for a plug-in, and not for xacro. */
const FOREIGN_TAGS = new Set(["gazebo", "ros2_control", "transmission", "material", "visual", "inertial"]);

/** The first element that xacro has yet to expand. Declaring its namespace is no sign: expanded files often do. */
export function findXacro(element: XmlElement): XmlElement | undefined {
  if (element.tag.startsWith("xacro:")) return element;
  if (FOREIGN_TAGS.has(element.tag)) return undefined;
  // A mesh's `$(find package)` needs no xacro, and the robot's own name is not used.
  const values = element.tag === "robot" ? [] : Object.values(element.attributes);
  if (values.some((value = "") => /\$\{|\$\((?!find )/.test(value))) return element;
  for (const child of element.children) {
    const found = findXacro(child);
    if (found) return found;
  }
  return undefined;
}
