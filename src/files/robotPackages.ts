import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { IkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";

/** How many folders above the URDF's are searched, and how many entries of each. */
const MAX_LEVELS_UP = 6;
const MAX_NEIGHBOURS = 500;
const MAX_WORKSPACE_FOLDERS = 5000;

/** Finds the files that a robot description names. */
export class PackageFinder {
  readonly #given: Map<string, string>;
  readonly #around: string[];
  #inWorkspace?: Map<string, string>;
  readonly #found = new Map<string, string[]>();

  /**
   * `own` is the folder of the file that is being read. `other` is the SRDF's folder if that file is the URDF, and the
   * reverse. A description that is given as text has no folder.
   */
  constructor(
    packages: Record<string, string> = {},
    readonly own?: string,
    other?: string,
  ) {
    this.#given = new Map(Object.entries(packages).map(([name, folder]) => [name, resolve(folder)]));
    for (const [name, folder] of this.#given) {
      if (kindOf(folder) === "folder") continue;
      throw new IkLinkError(
        "FILE_ERROR",
        `The package ${quote(name)} is said to be in ${quote(folder)}, which is no folder.`,
      );
    }
    this.#around = [...new Set([...upFrom(own), ...upFrom(other)])];
  }

  /** The folders that may be this package, best first: the one given, else the ament index's, then those around the files. */
  folders(name: string): string[] {
    const given = this.#given.get(name);
    if (given)
      return kindOf(join(given, name, "package.xml")) ? [join(given, name), given] : [given, join(given, name)];
    if (!/^\w[\w.-]*$/.test(name)) return [];
    const folders = this.#found.get(name) ?? [
      ...new Set([...installed(name), ...this.#around.flatMap((folder) => near(folder, name))]),
    ];
    if (folders.length === 0) {
      const far = (this.#inWorkspace ??= packagesBelow(this.#around.filter(isWorkspace))).get(name);
      if (far) folders.push(far);
    }
    this.#found.set(name, folders);
    return folders;
  }

  /** The file behind a `package://`, `$(find ...)`, `file://` or plain name. */
  file(filename: string): string | undefined {
    const spellings = new Set([filename, filename.trim().replaceAll("\\", "/"), percentDecoded(filename)]);
    return [...spellings].flatMap((spelling) => this.#places(spelling)).find((place) => kindOf(place) === "file");
  }

  #places(filename: string): string[] {
    const inPackage =
      /^(?:file:\/\/)?(?:package|model):\/\/([^/]+)\/(.+)$/.exec(filename) ??
      /^(?:file:\/\/)?\$\(find ([^)]+)\)\/(.+)$/.exec(filename);
    if (inPackage) return this.folders(inPackage[1].trim()).map((folder) => join(folder, inPackage[2]));
    const path = filename.replace(/^file:\/\/(localhost(?=\/))?/, "");
    if (/^\w+:\/\//.test(path)) return [];
    // Exporters write relative names from the URDF's folder or from the package's, one above it.
    const starts = upFrom(this.own).slice(0, 2);
    return [...starts, ...(starts.length === 0 ? ["."] : [])].map((folder) => resolve(folder, path));
  }
}

function upFrom(start: string | undefined): string[] {
  const folders: string[] = [];
  for (let folder = start; folder && folder !== dirname(folder); folder = dirname(folder)) folders.push(folder);
  return folders.slice(0, MAX_LEVELS_UP + 1);
}

const isWorkspace = (folder: string): boolean => basename(folder) === "src" || existsSync(join(folder, ".git"));

/**
 * The packages at any depth below these folders, the nearest first. As in colcon, the search does not go on inside a
 * package.
 */
function packagesBelow(roots: string[]): Map<string, string> {
  const packages = new Map<string, string>();
  const folders = new Set(roots);
  for (const folder of folders) {
    const name = manifestName(folder);
    if (name !== undefined && !packages.has(name)) packages.set(name, folder);
    const entries = name === undefined ? entriesOf(folder) : [];
    if (entries.includes("COLCON_IGNORE")) continue;
    for (const entry of entries.filter((entry) => !/^\.|^node_modules$/.test(entry))) {
      if (folders.size < MAX_WORKSPACE_FOLDERS && kindOf(join(folder, entry)) === "folder")
        folders.add(join(folder, entry));
    }
  }
  return packages;
}

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
  } catch {
    return undefined;
  }
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function installed(name: string): string[] {
  const prefixes = (process.env.AMENT_PREFIX_PATH ?? "").split(delimiter).filter(Boolean);
  return prefixes
    .filter((prefix) => existsSync(join(prefix, "share/ament_index/resource_index/packages", name)))
    .map((prefix) => join(prefix, "share", name));
}

/**
 * Those among a folder and its subfolders that may be the package. They match by their name, by their `package.xml`, or
 * because the package is named PARENT_CHILD after two nested folders.
 */
function near(folder: string, name: string): string[] {
  const candidates = [folder, join(folder, name), ...entriesOf(folder).map((entry) => join(folder, entry))];
  const isNamed = (candidate: string) =>
    basename(candidate) === name ||
    `${basename(dirname(candidate))}_${basename(candidate)}` === name ||
    manifestName(candidate) === name;
  return candidates.filter((candidate) => isNamed(candidate) && kindOf(candidate) === "folder");
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort().slice(0, MAX_NEIGHBOURS);
  } catch {
    return [];
  }
}

function manifestName(folder: string): string | undefined {
  const manifest = join(folder, "package.xml");
  try {
    return kindOf(manifest) === "file" ? /<name>\s*([^<\s]+)/.exec(readFileSync(manifest, "latin1"))?.[1] : undefined;
  } catch {
    return undefined;
  }
}
