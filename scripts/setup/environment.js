// What sourcing a ROS prefix does to the environment, without a shell.
import { existsSync } from "node:fs";
import { delimiter, join, sep } from "node:path";
import { foldersOf, RUNTIME } from "./files.js";
import { sitePackagesOf } from "./python.js";

const SEARCH_PATHS = ["PATH", "LD_LIBRARY_PATH", "PYTHONPATH", "AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"];

/**
 * `env` with folders put first in its search paths.
 * @param {NodeJS.ProcessEnv} env @param {Record<string, string[]>} folders @returns {NodeJS.ProcessEnv}
 */
export function withPaths(env, folders) {
  const entries = Object.entries(folders).map(([name, first]) => {
    return [name, [...new Set([...first, ...foldersOf(env[name])])].join(delimiter)];
  });
  return { ...env, ...Object.fromEntries(entries) };
}

/** `env` with an ament prefix laid over it. @param {NodeJS.ProcessEnv} env @param {string} prefix */
export function withPrefix(env, prefix) {
  return withPaths(env, {
    PATH: [join(prefix, "bin")],
    LD_LIBRARY_PATH: [join(prefix, "lib")],
    // A virtual environment's Python finds its own packages.
    PYTHONPATH: existsSync(join(prefix, "pyvenv.cfg")) ? [] : sitePackagesOf(prefix),
    AMENT_PREFIX_PATH: [prefix],
    CMAKE_PREFIX_PATH: [prefix],
  });
}

/**
 * `env` without the folders that set-up adds, so that a command run inside another sees the same ROS as that did.
 * @param {NodeJS.ProcessEnv} env @returns {NodeJS.ProcessEnv}
 */
export function withoutRuntime(env) {
  const entries = SEARCH_PATHS.map((name) => {
    const others = foldersOf(env[name]).filter((folder) => !folder.startsWith(RUNTIME + sep));
    return [name, others.join(delimiter) || undefined];
  });
  return { ...env, ...Object.fromEntries(entries) };
}

/**
 * The first prefix in `AMENT_PREFIX_PATH` that has a package.
 * @param {NodeJS.ProcessEnv} env @param {string} name
 */
export function prefixOf(env, name) {
  return foldersOf(env.AMENT_PREFIX_PATH).find((prefix) => {
    return existsSync(join(prefix, "share/ament_index/resource_index/packages", name));
  });
}
