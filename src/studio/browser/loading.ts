// Takes in the files that a person chooses or drops.
import { toIkLinkError } from "../../base/errors.js";
import { IDENTITY } from "../../base/pose.js";
import { quote } from "../../base/text.js";
import { MAX_FILE_BYTES } from "../../geometry/limits.js";
import { MAX_PATH_BYTES } from "../../path/reading.js";
import { withoutRemedies } from "../remedyWords.js";
import { itemOf, type Item } from "../setup.js";
import { withAdded, withWorkObject } from "./items.js";
import { runAlone } from "./runner.js";
import { newId, withOptions } from "./store.js";
import type { Studio } from "./studio.js";

export type Role = "path" | "part" | "fixture";

export const MESH_ENDINGS = ".stl,.obj,.dae,.ply,.gltf,.glb";

/** The options for reading the old file, and those that give its waypoint numbers, are dropped with it. */
function loadPath({ store }: Studio, name: string, bytes: Uint8Array): void {
  const setup = withOptions(store.setup, { noBreak: undefined, resumeAt: undefined });
  store.commit({ ...setup, path: { name, asset: store.add(bytes) }, pathOptions: {} });
  store.select(-1);
}

async function loadObjects(studio: Studio, name: string, bytes: Uint8Array, role: Role): Promise<void> {
  const { store, follower, workshop } = studio;
  const answer = await runAlone(workshop, { kind: "import", name, bytes });
  if (answer.kind !== "objects") return;
  const added = answer.objects.map((object): Item => {
    const item = itemOf(object, store.assets, newId());
    const solid = item.solid.kind === "asset" ? { ...item.solid, scale: answer.scale } : item.solid;
    // A part's mesh is taken to have the same origin as the path that works on it.
    return { ...item, solid, ...(role === "part" && { pose: follower.findings.reading?.rootFromFrame ?? IDENTITY }) };
  });
  const setup = withAdded(store.setup, added);
  const last = setup.items.length - 1;
  store.commit(role === "part" ? withWorkObject(setup, setup.items[last].name, true) : setup);
  store.select(last);
  studio.say(answer.notes.join(" "));
}

function roleOf(name: string): Role {
  if (/\.scene$/i.test(name)) return "fixture";
  return /\.(?:stl|obj|dae|ply|gltf|glb|step|stp)$/i.test(name) ? "part" : "path";
}

export async function load(studio: Studio, file: File, role = roleOf(file.name)): Promise<void> {
  const most = role === "path" ? MAX_PATH_BYTES : MAX_FILE_BYTES;
  if (file.size > most) return studio.say(`${quote(file.name)} is past the limit of ${most / 2 ** 20} MB.`);
  if (/\.(?:urdf|xacro|srdf)$/i.test(file.name)) return studio.say("For another robot, run iklink studio again.");
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (role === "path") loadPath(studio, file.name, bytes);
    else await loadObjects(studio, file.name, bytes, roleOf(file.name) === "fixture" ? "fixture" : role);
  } catch (error) {
    // The mesh reader's remedies are meant for the meshes of a robot, and would not help with a dropped file.
    studio.say(withoutRemedies(toIkLinkError(error)));
  }
}

export function acceptDrops(studio: Studio): void {
  const loadAll = async (files: File[]) => {
    for (const file of files) await load(studio, file);
  };
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    void loadAll([...(event.dataTransfer?.files ?? [])]);
  });
}
