// Warnings about what is left unchecked although the user did not ask for that.
import { option, say, type Text } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import type { Scene } from "../geometry/scene.js";
import type { NamePair } from "./exemptions.js";
import type { Part } from "./kernelBody.js";

export function overlapWarning(pairs: readonly NamePair[]): Text[] {
  if (pairs.length === 0) return [];
  const named = pairs.slice(0, 5).map((pair) => pair.map(quote).join(" with "));
  if (pairs.length > named.length) named.push(`and ${pairs.length - named.length} more`);
  return [
    say`Links that seem to overlap by design are not checked against each other: ${named.join(", ")}.
      To say which links may touch, give ${option("srdf")}.`,
  ];
}

export function emptyObjectsWarning({ objects }: Scene, parts: readonly Part[]): string[] {
  const solid = new Set(parts.filter(({ isLink }) => !isLink).map(({ name }) => name));
  const empty = objects.map(({ name }) => name).filter((name) => !solid.has(name));
  return empty.length > 0 ? [`Nothing is checked for ${quoteAll(empty)} in the scene, for lack of any shape.`] : [];
}
