// `--cell`, `--unset` and `--save-cell`, for every command that takes options.
import { existsSync } from "node:fs";
import { IkLinkError } from "../base/errors.js";
import { didYouMean } from "../base/suggestion.js";
import { quote, quoteAll } from "../base/text.js";
import { filesOf } from "../cellFile/fileNames.js";
import { CELL_KEYS, entriesOf, holderOf, type CellFile } from "../cellFile/keys.js";
import { likelyKeys } from "../cellFile/readCell.js";
import { isStream, loadCell, saveCell } from "../cellFile/storedCell.js";
import { resolveOptions } from "../options/settings.js";
import { checkPathOptions } from "../path/pathOptions.js";
import { refuseUsage, type Arguments } from "./arguments.js";
import { FLAGS, repeats } from "./commands.js";
import { checkOutputs } from "./outputs.js";
import { print, warn } from "./terminal.js";

/** Pairs of keys that exclude each other. A flag for one of a pair drops the cell file's value for the other. */
const EXCLUSIVE_KEYS = [
  ["start_positions", "arm_positions"],
  ["untimed", "time_step_s"],
];

/** The arguments in the shape of a cell file. Nothing is copied, so a change to the result changes the arguments. */
const asCell = ({ shell, path, plan }: Arguments): CellFile => ({ inputs: shell, path, plan });

function keyToUnset(typed: string): string {
  const key = CELL_KEYS.find(({ name, flag }) => typed === name || typed === flag);
  return key?.name ?? refuseUsage(`--unset names ${quote(typed)}, which is no key.${didYouMean(likelyKeys(typed))}`);
}

/** The value of an option that may be repeated: the file's entries, and then the flags'. */
function combined(stored: unknown, given: unknown): unknown {
  if (!Array.isArray(stored)) return { ...(stored as object), ...(given as object) };
  const pairs = [...(stored as unknown[]), ...(given as unknown[])];
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
}

/** A line in a cell file is easily forgotten. So one that turns a check off, or leaves work out, gets a warning or a refusal. */
function warnOfRiskyValues({ plan: stored }: CellFile, { shell, plan: given }: Arguments, file: string): void {
  const what = `The cell file ${quote(file)}`;
  if (stored.ignoreCollisions && !given.ignoreCollisions) {
    const cause = `${what} turns collision checks off.`;
    const remedy = "--unset ignore_collisions turns them on";
    if (shell.execute) refuseUsage(`${cause} ${remedy}. To move the arm without them, give --no-collision.`);
    warn(`${cause} ${remedy}.`);
  }
  if (stored.findPlace && !given.findPlace && shell.execute) {
    refuseUsage(
      `${what} has find_place, so the arm would go to a place where the work may not be. ` +
        "Save the place with `iklink plan --save-cell`, and put the work there first.",
    );
  }
  if (stored.resumeAt && given.resumeAt === undefined) {
    warn(`${what} leaves out the waypoints before ${stored.resumeAt}. --unset resume_at plans them all.`);
  }
  if (stored.allowedContacts?.length && shell.execute) {
    warn(`${what} lets these touch: ${quoteAll(stored.allowedContacts.map((pair) => pair.join(" and ")))}.`);
  }
}

async function fillFromCell(parsed: Arguments, file: string): Promise<void> {
  const [stored, given] = [await loadCell(file), asCell(parsed)];
  const givenNames = entriesOf(given).map(([{ name }]) => name);
  const excluded = EXCLUSIVE_KEYS.flatMap((pair) => pair.filter((_, at) => givenNames.includes(pair[1 - at])));
  // With --home the plan is to start there, wherever the file says that the arm stands.
  if (givenNames.includes("home")) excluded.push("start_positions", "arm_positions");
  const dropped = [...(parsed.shell.unset ?? []).map(keyToUnset), ...excluded];
  for (const key of CELL_KEYS) if (dropped.includes(key.name)) Reflect.deleteProperty(holderOf(stored, key), key.key);
  warnOfRiskyValues(stored, parsed, file);
  for (const [key, value] of entriesOf(stored)) {
    const holder = holderOf(given, key);
    if (holder[key.key] === undefined) holder[key.key] = value;
    // The files of `--scene` replace those of the cell file, so that a cell can be tried in another scene.
    else if (repeats(key) && key.type.kind !== "file") holder[key.key] = combined(value, holder[key.key]);
  }
  if (stored.plan.tools && stored.inputs.toolFiles) given.inputs.toolFiles = stored.inputs.toolFiles;
}

/** Saves before planning, so that a cell is kept even if it has no plan yet. A cell with an invalid value is not saved. */
async function save(parsed: Arguments, file: string): Promise<void> {
  const { shell } = parsed;
  resolveOptions(parsed.plan);
  checkPathOptions(parsed.path);
  checkOutputs(shell);
  const cell = asCell({ ...parsed, shell: { ...shell } });
  const streams: string[] = [];
  for (const [key, value] of entriesOf(cell)) {
    if (key.type.kind !== "file" || ![value as string | string[]].flat().some(isStream)) continue;
    streams.push(`--${key.flag}`);
    Reflect.deleteProperty(holderOf(cell, key), key.key);
  }
  const missing = filesOf(cell.inputs).find((named) => !existsSync(named.file));
  if (missing) {
    const cause = `The file ${quote(missing.file)} of ${missing.owner} does not exist.`;
    throw new IkLinkError("FILE_ERROR", `${cause} No cell was saved.`);
  }
  await saveCell(file, cell);
  for (const flag of streams) warn(`${flag} is read from a stream, so the cell file lacks it. Give it each time.`);
  const left = FLAGS.filter(({ name, section, key }) => !name && section !== "Cell file" && key in shell);
  const without = left.length > 0 ? ` A cell file never holds ${left.map(({ flag }) => `--${flag}`).join(", ")}.` : "";
  if (!shell.quiet) print(`Saved the cell in ${file}.${without}`, process.stderr);
}

/** Fills the arguments in from `--cell`, and then writes them to `--save-cell`. */
export async function useCellFiles(parsed: Arguments): Promise<void> {
  const { cell, saveCell: target, unset } = parsed.shell;
  if (cell !== undefined) await fillFromCell(parsed, cell);
  else if (unset) refuseUsage("--unset leaves out a value of the cell file, so it needs --cell.");
  if (target !== undefined) await save(parsed, target);
}
