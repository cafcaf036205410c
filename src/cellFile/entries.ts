// The keys `tools` and `objects`. Each holds named entries, and an entry has fields of its own.
import { didYouMean, nearNames } from "../base/suggestion.js";
import { quote } from "../base/text.js";
import { MAX_SIZE_M } from "../geometry/limits.js";
import { TOOL_KEYS } from "../options/options.js";
import { OPTIONS, type OptionType } from "../options/optionTable.js";
import { MAX_TOOL_NUMBER, MAX_TOOLS, isToolNumber, typeComplaint } from "../options/settings.js";
import { MESH_UNIT, inSnakeCase, type ObjectEntry } from "./keys.js";

type Values = Record<string, unknown>;

export type FieldType = OptionType | { kind: "file" } | { kind: "sizes"; length: number } | { kind: "pose" };

export interface Field {
  type: FieldType;
  meaning: string;
}

export interface EntryKind {
  /** What one entry is called in messages. */
  noun: string;
  example: string;
  most: number;
  /** By their names in camel case. The file has them in snake case. */
  fields: Record<string, Field>;
  /** What is wrong with an entry whose fields are each valid, in words that follow its name. */
  complaint(name: string, entry: Values): string | undefined;
}

export const MIN_SIZE_M = 0.00001;

export const SHAPE_KEYS = ["box", "cylinder", "sphere", "meshFile"] as const;

const TOOLS: EntryKind = {
  noun: "tool",
  example: "{3: {tool_offset: [0, 0, 0.06, 0, 0, 0]}}",
  most: MAX_TOOLS,
  fields: {
    ...Object.fromEntries(TOOL_KEYS.map((key) => [key, OPTIONS[key]])),
    toolFile: { type: { kind: "file" }, meaning: "This tool's body, as a mesh in the tip link's frame." },
  },
  complaint: (name) => (isToolNumber(name) ? undefined : "is not named by its number. Write 3 for T3."),
};

const OBJECTS: EntryKind = {
  noun: "object",
  example: "{table: {box: [1.2, 0.8, 0.05], at: [0.6, 0, -0.03]}}",
  most: 10_000,
  fields: {
    box: { type: { kind: "sizes", length: 3 }, meaning: "A box's sides along x, y and z." },
    cylinder: { type: { kind: "sizes", length: 2 }, meaning: "A cylinder's radius, and its length along z." },
    sphere: { type: { kind: "number", min: MIN_SIZE_M, max: MAX_SIZE_M }, meaning: "A sphere's radius." },
    meshFile: { type: { kind: "file" }, meaning: "A mesh file." },
    meshUnit: { type: MESH_UNIT, meaning: "The unit of this mesh, if the file states none." },
    at: {
      type: { kind: "pose" },
      meaning: "x, y, z of the shape's centre or the mesh's origin, which roll, pitch and yaw may follow.",
    },
    role: {
      type: { kind: "choice", choices: ["tool", "part"] },
      meaning: "A tool is given in the tip link, a part in the path's frame, and anything else in the root link.",
    },
    toolNumber: {
      type: { kind: "number", min: 0, max: MAX_TOOL_NUMBER, whole: true },
      meaning: "The number of the program's tool that has this body. Without it, every tool has it.",
    },
  } satisfies Record<keyof ObjectEntry, Field>,
  complaint: objectComplaint,
};

export const ENTRY_KINDS = { tools: TOOLS, objects: OBJECTS };

function objectComplaint(name: string, entry: ObjectEntry): string | undefined {
  if (name.trim() === "") return "has no name. Give it one.";
  const shapes = SHAPE_KEYS.filter((key) => entry[key] !== undefined).map(inSnakeCase);
  if (shapes.length === 0) return "has no shape. Give it a box, a cylinder, a sphere or a mesh_file.";
  if (shapes.length > 1) return `has ${shapes.join(" and ")}. Give each shape an object of its own.`;
  if (entry.meshUnit && !entry.meshFile) return "has a mesh_unit but no mesh_file. Give its sizes in metres.";
  if (entry.toolNumber !== undefined && entry.role !== "tool") return "has a tool_number, so it needs `role: tool`.";
  return undefined;
}

function fieldComplaint(type: FieldType, value: unknown): string | undefined {
  if (type.kind === "file") return typeof value === "string" && value !== "" ? undefined : "must name one file.";
  if (type.kind !== "sizes" && type.kind !== "pose") return typeComplaint(type, value);
  const numbers = Array.isArray(value) && value.every(Number.isFinite) ? (value as number[]) : [];
  if (type.kind === "sizes") {
    const fits = numbers.length === type.length && numbers.every((size) => size >= MIN_SIZE_M && size <= MAX_SIZE_M);
    return fits ? undefined : `must be a list of ${type.length} sizes, each from ${MIN_SIZE_M} to ${MAX_SIZE_M} m.`;
  }
  const fits = [3, 6].includes(numbers.length) && numbers.slice(0, 3).every((part) => Math.abs(part) <= MAX_SIZE_M);
  return fits ? undefined : `must be [x, y, z] or [x, y, z, roll, pitch, yaw], within ${MAX_SIZE_M} m.`;
}

const isMap = (value: unknown): value is Values => Object.prototype.toString.call(value) === "[object Object]";

/**
 * Checks a key's entries as the file has them, and returns them with their fields' names in camel case. `refuse` makes
 * the error for a fault, and is given the names that lead from the key to the faulty value.
 */
export function readEntries(
  key: keyof typeof ENTRY_KINDS,
  value: unknown,
  refuse: (cause: string, ...within: string[]) => Error,
): Record<string, Values> {
  const kind = ENTRY_KINDS[key];
  const example = `It is written as ${key}: ${kind.example}.`;
  if (!isMap(value) || Object.keys(value).length > kind.most) {
    throw refuse(`${key} must hold up to ${kind.most} named entries. ${example}`);
  }
  const keysByName = new Map(Object.keys(kind.fields).map((field) => [inSnakeCase(field), field]));
  const names = [...keysByName.keys()];
  const entries = Object.entries(value).map(([name, fields]): [string, Values] => {
    const owner = `the ${kind.noun} ${quote(name)}`;
    if (!isMap(fields)) throw refuse(`${owner} has no keys. ${example}`, name);
    const entry: Values = {};
    for (const [typed, given] of Object.entries(fields)) {
      const field = keysByName.get(typed);
      if (field === undefined) {
        const hint = didYouMean(nearNames(inSnakeCase(typed), names));
        throw refuse(`${owner} has the key ${quote(typed)}.${hint} Its keys are ${names.join(", ")}.`, name, typed);
      }
      const complaint = fieldComplaint(kind.fields[field].type, given);
      if (complaint) throw refuse(`${typed} of ${owner} ${complaint}`, name, typed);
      entry[field] = given;
    }
    const complaint = kind.complaint(name, entry);
    if (complaint) throw refuse(`${owner} ${complaint}`, name);
    return [name, entry];
  });
  return Object.fromEntries(entries);
}
