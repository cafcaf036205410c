// `tool_file`, `part_file` and a tool's own `tool_file` are short forms of entries in `objects`. This converts both ways.
import { IDENTITY, fromRollPitchYaw, type Pose } from "../base/pose.js";
import type { ObjectEntry, SceneInputs } from "./keys.js";

export type NamedEntry = [name: string, entry: ObjectEntry];

export function poseOfEntry({ at }: ObjectEntry): Pose {
  if (!at) return IDENTITY;
  const [x, y, z, roll = 0, pitch = 0, yaw = 0] = at;
  return { positionM: [x, y, z], orientation: fromRollPitchYaw(roll, pitch, yaw) };
}

/** All the objects of the inputs, other than those of `scene`. */
export function namedEntries({ tool, part, toolFiles = {}, objects = {} }: SceneInputs): NamedEntry[] {
  const entries: NamedEntry[] = [];
  if (tool !== undefined) entries.push(["tool", { meshFile: tool, role: "tool" }]);
  if (part !== undefined) entries.push(["part", { meshFile: part, role: "part" }]);
  for (const [number, meshFile] of Object.entries(toolFiles)) {
    entries.push([`tool ${number}`, { meshFile, role: "tool", toolNumber: Number(number) }]);
  }
  return [...entries, ...Object.entries(objects)];
}

/** The inputs that give these objects, each in the shortest form that it has. */
export function inputsOf(entries: NamedEntry[]): SceneInputs {
  const inputs: SceneInputs = {};
  for (const [name, entry] of entries) {
    const { meshFile, role, toolNumber } = entry;
    const isPlainFile = meshFile !== undefined && entry.at === undefined && entry.meshUnit === undefined;
    if (isPlainFile && toolNumber === undefined && name === role) inputs[role] = meshFile;
    else if (isPlainFile && toolNumber !== undefined && name === `tool ${toolNumber}`) {
      inputs.toolFiles = { ...inputs.toolFiles, [toolNumber]: meshFile };
    } else inputs.objects = { ...inputs.objects, [name]: entry };
  }
  return inputs;
}
