// The files that the studio saves for a set-up, and the command that plans them.
import { isSameData } from "../base/sameData.js";
import { cellText } from "../cellFile/cellText.js";
import type { ObjectEntry } from "../cellFile/keys.js";
import { inputsOf, poseOfEntry, type NamedEntry } from "../cellFile/namedEntries.js";
import type { Offset } from "../options/options.js";
import type { StudioContent } from "./content.js";
import { offsetOf } from "./offset.js";
import { sceneText } from "./sceneText.js";
import { sceneOf, type Assets, type Item, type Setup } from "./setup.js";

export interface SavedCell {
  files: [name: string, content: string | Uint8Array][];
  command: string;
}

/** FNV-1a. */
function tagOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** The entry with the item's present size and pose. A pose that has not changed keeps the numbers that it was written with. */
function changedEntry(entry: ObjectEntry, { pose, solid }: Item): ObjectEntry {
  const changed = { ...entry };
  if (solid.kind === "box") changed.box = solid.sizeM;
  if (solid.kind === "sphere") changed.sphere = solid.radiusM;
  if (solid.kind === "cylinder") changed.cylinder = [solid.radiusM, solid.lengthM];
  const [at, before] = [pose, poseOfEntry(entry)].map((each) =>
    offsetOf(each).map((part) => Number(part.toFixed(9)) + 0),
  );
  return isSameData(at, before) ? changed : { ...changed, at: at as Offset };
}

/**
 * A browser renames a download whose name is taken, after which the cell file would name an older scene. So the names
 * differ for each set-up. They hold nothing that a shell or a browser would read otherwise.
 */
export function savedCell(
  { id, robotFiles }: Pick<StudioContent, "id" | "robotFiles">,
  setup: Setup,
  assets: Assets,
): SavedCell {
  const { path, pathOptions, options, items } = setup;
  const [, name = "", ending = ".txt"] = /^(.*?)(\.\w{1,8})?$/s.exec(path.name) ?? [];
  const stem = `${name.replace(/\W+/g, "_").slice(0, 40) || "cell"}-${tagOf(id + JSON.stringify(setup))}`;
  const scene = sceneOf(
    items.filter(({ entry }) => !entry),
    assets,
  );
  const inputs = {
    ...robotFiles,
    ...inputsOf(
      items.flatMap((item): NamedEntry[] => (item.entry ? [[item.name, changedEntry(item.entry, item)]] : [])),
    ),
    path: path.file ?? `${stem}-path${ending}`,
    scene: scene && `${stem}.scene`,
  };
  const files: SavedCell["files"] = [[`${stem}.yaml`, cellText({ inputs, path: pathOptions, plan: options })]];
  if (scene) files.push([`${stem}.scene`, sceneText(scene)]);
  if (!path.file) files.push([inputs.path, assets.get(path.asset) as Uint8Array]);
  return { files, command: `iklink plan --cell ${stem}.yaml --out plan.json` };
}
