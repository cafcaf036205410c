// Warnings about what is left unchecked although the user did not ask for that.
import { option, say, waypoint, type Text } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import type { Scene } from "../geometry/scene.js";
import type { NamePair } from "./exemptions.js";
import type { Entered } from "./feedContacts.js";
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

export function enteredWarnings(entered: readonly Entered[]): Text[] {
  return entered.map(
    ({ name, depthM, waypoint: at }) =>
      say`A feed move takes the tool ${Number((1000 * depthM).toFixed(1))} mm into ${quote(name)}, near ${waypoint(at)}. That is
        taken to be the work, so the tool is not kept out of it. If it is the work, say so with ${option("workObjects", [name])}.
        If it is not, name what is, and the path will be refused.`,
  );
}

export function doubtfulRapidWarning(at: number | undefined): Text[] {
  if (at === undefined) return [];
  return [
    say`The rapid to ${waypoint(at)} is inside the work, beside where feed moves have been. Whether they have cleared its way
      depends on the tool's radius, which is not known. Give ${option("toolRadiusM")} to have that checked.`,
  ];
}

export function unpaddedWarning(grazed: readonly string[]): Text[] {
  if (grazed.length === 0) return [];
  return [
    say`Feed moves take the tool closer to ${quoteAll(grazed)} than the ${option("paddingM")} allows. So along the path, the
      tool's working end keeps no padding there, and is only kept from entering.`,
  ];
}
