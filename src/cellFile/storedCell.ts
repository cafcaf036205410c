// Loads and saves cell files. The file names in one are relative to its own folder, after following symbolic links.
import { existsSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { IkLinkError } from "../base/errors.js";
import { decodeText, quote } from "../base/text.js";
import { readBytes } from "../files/readBytes.js";
import { writeAtomically } from "../files/writeFile.js";
import type { Offset } from "../options/options.js";
import { cellText } from "./cellText.js";
import { withFilesRenamed } from "./fileNames.js";
import type { CellFile } from "./keys.js";
import { readCell } from "./readCell.js";

const MAX_CELL_BYTES = 2 ** 20;

/** Whether a name stands for what can be read only once, such as standard input or a pipe. */
export function isStream(file: string): boolean {
  if (file === "-" || /^\/(dev\/(std|fd\/)|proc\/self\/)/.test(file)) return true;
  return existsSync(file) && !statSync(file).isFile() && !statSync(file).isDirectory();
}

function refuseStream(file: string): void {
  if (!isStream(file)) return;
  const why = "A cell file must lie in a folder, as the file names in it are relative to that.";
  throw new IkLinkError("INVALID_OPTION", `${quote(file)} is no ordinary file. ${why}`);
}

/**
 * The absolute name, with the symbolic links among its folders resolved. If the file itself is a link it stays one,
 * because a user may point a link such as `current.csv` at each new version.
 */
function inRealFolder(file: string): string {
  return existsSync(dirname(file)) ? join(realpathSync.native(dirname(file)), basename(file)) : resolve(file);
}

const folderOf = (file: string): string => dirname(existsSync(file) ? realpathSync.native(file) : inRealFolder(file));

/** A copy of the cell with `rename` applied to each of its file and folder names. */
function withNames(cell: CellFile, rename: (name: string) => string): CellFile {
  const renamed = { ...cell, inputs: withFilesRenamed(cell.inputs, ({ file }) => rename(file)) };
  const packages = Object.entries(cell.inputs.packages ?? {}).map(([name, folder]) => [name, rename(folder)] as const);
  if (packages.length > 0) renamed.inputs.packages = Object.fromEntries(packages);
  return renamed;
}

/**
 * The name under which a cell file in `folder` stores a file. It is relative, so that the two can be moved together.
 * A file under another top-level folder, such as `/opt/ros`, will not move with the cell, so its name stays absolute.
 */
function nameFrom(folder: string, file: string): string {
  const whole = inRealFolder(file);
  if (whole.split(sep)[1] !== folder.split(sep)[1]) return resolve(file);
  return relative(folder, whole).replace(/^~/, "./~") || ".";
}

const textOf = async (file: string): Promise<string> => decodeText(await readBytes(file, "cell", MAX_CELL_BYTES));

/** The file names in the returned cell are absolute. */
export async function loadCell(file: string): Promise<CellFile> {
  refuseStream(file);
  const cell = readCell(await textOf(file), file);
  const folder = folderOf(file);
  return withNames(cell, (name) => {
    if (name.startsWith("~/")) return join(homedir(), name.slice(2));
    return isAbsolute(name) ? name : join(folder, name);
  });
}

/** The file names in `cell` may be absolute, or relative to the working folder. */
export async function saveCell(file: string, cell: CellFile): Promise<void> {
  refuseStream(file);
  const folder = folderOf(file);
  const earlier = await textOf(file).catch(() => "");
  const stored = withNames(cell, (name) => nameFrom(folder, name));
  writeAtomically(file, [cellText(stored, earlier)]);
}

/** Replaces a saved cell's search for a place with the place that it found. */
export async function keepPlace(file: string, placement: Offset): Promise<void> {
  const cell = await loadCell(file);
  await saveCell(file, { ...cell, plan: { ...cell.plan, placement, findPlace: undefined } });
}
