// The npm packages, and the compiled project.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, ROOT } from "./files.js";
import { announced, exclusively } from "./steps.js";

/** @typedef {{ version?: string, dev?: boolean, os?: string[], cpu?: string[] }} LockedPackage */

/** npm's own record of `node_modules`, which it writes last. */
export const INSTALLED_LOCK = join(ROOT, "node_modules/.package-lock.json");

/** The packages of an npm lock file, by their folder. @param {string} lockFile @returns {Map<string, LockedPackage>} */
export function lockedPackages(lockFile) {
  const { packages = {} } = JSON.parse(readIfThere(lockFile) ?? "{}");
  return new Map(Object.entries(packages).filter(([folder]) => folder !== ""));
}

/** Looks at what is there rather than at a stamp: a plain `npm install` with no ROS sourced leaves rclnodejs out. */
function isInstalled() {
  const installed = lockedPackages(INSTALLED_LOCK);
  return [...lockedPackages(join(ROOT, "package-lock.json"))]
    .filter(([, { os, cpu }]) => !os && !cpu)
    .every(([folder, { version }]) => installed.get(folder)?.version === version && existsSync(join(ROOT, folder)));
}

async function installPackages() {
  if (isInstalled()) return;
  const step = { name: "npm", doing: "Installing the npm packages" };
  await exclusively(step, async (run) => {
    if (isInstalled()) return;
    // Without npm's record, whatever is in the folder was cut short, and only `ci` starts afresh.
    const verb = existsSync(INSTALLED_LOCK) ? ["install", "--no-save"] : ["ci"];
    // The install script of rclnodejs fails without ROS. Its addon is built in a step of its own.
    const flags = ["--ignore-scripts", "--include=dev", "--include=optional", "--no-audit", "--no-fund"];
    await announced(step.doing, () => run("npm", [...verb, ...flags, "--loglevel=warn"], { cwd: ROOT }));
  });
}

/** Everything that needs no ROS: after this, `dist` is up to date. */
export async function setUpProject() {
  await installPackages();
  const { compile } = await import("../build/compile.js");
  await compile();
}
