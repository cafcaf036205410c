// Which named bodies may touch.
import { IkLinkError } from "../base/errors.js";
import { option, say } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import { isMoving, jointsBetween } from "../robot/tree.js";
import type { RobotBodies } from "./bodies.js";
import type { Scene } from "../geometry/scene.js";

export type NamePair = readonly [string, string];

/** A set of unordered pairs of names. */
export class NamePairs {
  readonly #partners = new Map<string, Set<string>>();

  constructor(pairs: readonly NamePair[]) {
    for (const [a, b] of pairs) {
      this.#partners.set(a, (this.#partners.get(a) ?? new Set<string>()).add(b));
      this.#partners.set(b, (this.#partners.get(b) ?? new Set<string>()).add(a));
    }
  }

  has(a: string, b: string): boolean {
    return this.#partners.get(a)?.has(b) ?? false;
  }
}

/**
 * The links that a joint connects, looking through any links between them that have no geometry. With two moving joints
 * between them, links are not adjacent: an arm with shapes on its base and its tool alone can still hit itself.
 */
export function adjacentLinks({ model, links }: RobotBodies): NamePair[] {
  const solid = new Set(links.map(({ name }) => name));
  // For each link without geometry, the solid links that border the cluster of such links to which it belongs.
  const borders = new Map<string, string[]>([[model.rootLink, []]]);
  const pairs: NamePair[] = [];
  for (const { parent, child } of model.joints) {
    const neighbours = solid.has(parent) ? [parent] : (borders.get(parent) ?? []);
    if (solid.has(child)) {
      for (const neighbour of neighbours) pairs.push([neighbour, child]);
      neighbours.push(child);
    } else borders.set(child, neighbours);
  }
  return pairs.filter(([a, b]) => jointsBetween(model, a, b).filter(({ joint }) => isMoving(joint)).length <= 1);
}

/** Refuses a contact that names no body, since it would silently allow nothing. */
export function checkContactNames(contacts: readonly NamePair[], { model, links }: RobotBodies, scene: Scene): void {
  if (contacts.length === 0) return;
  const linkNames = links.map(({ name }) => name);
  const objectNames = [...new Set(scene.objects.map(({ name }) => name))];
  const known = new Set([...linkNames, ...objectNames]);
  const unknown = contacts.flat().find((name) => !known.has(name));
  if (unknown === undefined) return;
  const fault = model.links.some(({ name }) => name === unknown)
    ? "a link without collision geometry"
    : "neither a link nor a scene object";
  throw new IkLinkError(
    "INVALID_OPTION",
    say`An allowed contact (${option("allowedContacts")}) names ${quote(unknown)}, which is ${fault}.
      Links with geometry: ${quoteAll(linkNames, 60)}. Scene objects: ${quoteAll(objectNames, 60)}.`,
  );
}
