import { fromRollPitchYaw, type Vector3 } from "../base/pose.js";
import { quote } from "../base/text.js";
import { childrenNamed, type XmlElement } from "../base/xml.js";
import { faultOf, onlyChild, readNumbers, requiredText, urdfError } from "./elements.js";
import type { Link, LinkShape } from "./model.js";

/** A link with its shapes. A faulty visual is left out; a faulty collision shape is kept as `collisionFault`. */
export function readLink(element: XmlElement): Link {
  const link: Link = { name: requiredText(element, "name", "a link"), collision: [], visual: [] };
  const owner = `link ${quote(link.name)}`;
  for (const visual of childrenNamed(element, "visual")) faultOf(() => link.visual.push(readShape(visual, owner)));
  for (const collision of childrenNamed(element, "collision")) {
    const fault = faultOf(() => link.collision.push(readShape(collision, owner)));
    if (fault) link.collisionFault ??= fault;
  }
  return link;
}

/** The numbers of an element's `<origin>`. */
export function readOrigin(parent: XmlElement, owner: string): { xyz: Vector3; rpy: Vector3 } {
  const origin = onlyChild(parent, "origin", owner);
  const stray = Object.keys(origin?.attributes ?? {}).find((name) =>
    /^(?!xyz$|rpy$)([xyz]{3}|[rpy]{3}|quat.*)$/i.test(name),
  );
  if (origin && stray) throw urdfError(origin, owner, `<origin> has ${quote(stray)}. Only xyz and rpy are read.`);
  const read = (name: string) =>
    (origin?.attributes[name]?.trim() ? readNumbers(origin, name, 3, owner) : [0, 0, 0]) as Vector3;
  return { xyz: read("xyz"), rpy: read("rpy") };
}

function readShape(element: XmlElement, owner: string): LinkShape {
  const { xyz, rpy } = readOrigin(element, owner);
  const solids = onlyChild(element, "geometry", owner)?.children ?? [];
  if (solids.length !== 1) throw urdfError(element, owner, `<${element.tag}> needs a <geometry> with one shape in it.`);
  return {
    linkFromShape: { positionM: xyz, orientation: fromRollPitchYaw(...rpy) },
    shape: readSolid(solids[0], owner),
  };
}

function readSolid(solid: XmlElement, owner: string): LinkShape["shape"] {
  const sizes = (name: string, count: number) => {
    const numbers = readNumbers(solid, name, count, owner);
    if (numbers.some((size) => size < 0)) throw urdfError(solid, owner, `the ${name} of <${solid.tag}> is negative.`);
    return numbers;
  };
  switch (solid.tag) {
    case "box":
      return { kind: "box", sizeM: sizes("size", 3) as Vector3 };
    case "sphere":
      return { kind: "sphere", radiusM: sizes("radius", 1)[0] };
    case "cylinder":
      return { kind: "cylinder", radiusM: sizes("radius", 1)[0], lengthM: sizes("length", 1)[0] };
    case "mesh": {
      const scale = readNumbers(solid, "scale", 3, owner, [1, 1, 1]) as Vector3;
      return { kind: "mesh-file", filename: requiredText(solid, "filename", owner), scale };
    }
    default:
      throw urdfError(solid, owner, `the shape ${quote(solid.tag)} is unknown. Use a box, sphere, cylinder or mesh.`);
  }
}
