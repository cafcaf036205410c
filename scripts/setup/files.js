// The project's folders, and the file operations that the scripts share.
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = resolve(fileURLToPath(import.meta.url), "../../..");

/** Everything that set-up makes, apart from `node_modules` and `dist`. It is safe to delete. */
export const RUNTIME = join(ROOT, ".runtime");

export const CLI = join(ROOT, "dist/cli/main.js");

/** @param {string} file */
export function readIfThere(file) {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === "ENOENT") return undefined;
    throw error;
  }
}

/**
 * Writes a whole file or none, and its folders. Text that starts with `#!` is made executable.
 * @param {string} file
 * @param {string | Uint8Array} content
 */
export function writeFile(file, content) {
  const draft = `${file}.${process.pid}.draft`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, content, { mode: typeof content === "string" && content.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(draft, file);
}

/** @param {string} path */
export function remove(path) {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** The sorted names in a folder, and none if it does not exist. @param {string} folder */
export function namesIn(folder) {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

/** The sorted paths, relative to a folder, of all files below it. @param {string} folder */
export function filesBelow(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** The folders of a variable such as `PATH`. @param {string | undefined} searchPath */
export function foldersOf(searchPath) {
  return (searchPath ?? "").split(delimiter).filter(Boolean);
}

/** @param {string} name @param {NodeJS.ProcessEnv} env */
export function findProgram(name, env = process.env) {
  return foldersOf(env.PATH)
    .map((folder) => join(folder, name))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** `text` as one word of a POSIX shell. @param {string} text */
export function shellWord(text) {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
