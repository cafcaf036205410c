// Reads the colours of a URDF's visuals, which the robot model leaves out.
import { childrenNamed, parseXml, type XmlElement } from "../base/xml.js";
import type { Rgb } from "./content.js";

/** The colour of each visual of each link, by link name. A visual may give its own colour, or name a material. */
export function visualColours(urdf: string): Map<string, (Rgb | undefined)[]> {
  const robot = parseXml(urdf, "The URDF", "INVALID_ROBOT");
  const links = childrenNamed(robot, "link");
  const materialsOf = (link: XmlElement) =>
    childrenNamed(link, "visual").map((visual) => childrenNamed(visual, "material").at(0));
  const named = new Map<string | undefined, Rgb>();
  for (const material of [...links.flatMap(materialsOf), ...childrenNamed(robot, "material")]) {
    const rgb = rgbOf(material);
    if (rgb && material?.attributes.name) named.set(material.attributes.name, rgb);
  }
  const colourOf = (material: XmlElement | undefined) => rgbOf(material) ?? named.get(material?.attributes.name);
  return new Map(links.map((link) => [link.attributes.name ?? "", materialsOf(link).map(colourOf)]));
}

function rgbOf(material: XmlElement | undefined): Rgb | undefined {
  const rgba = material && childrenNamed(material, "color").at(0)?.attributes.rgba;
  const [red, green, blue] = rgba?.trim().split(/\s+/).map(Number) ?? [];
  return [red, green, blue].every((part) => part >= 0 && part <= 1) ? [red, green, blue] : undefined;
}
