// The interface packages that colcon builds over the runtime: this project's own, and those the runtime lacks.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { requireBuildTools } from "./embeddedRos.js";
import { prefixOf } from "./environment.js";
import { filesBelow, namesIn, remove, ROOT, writeFile } from "./files.js";
import { readTable, TABLE_FILE, tablePackages, writePackage } from "./interfaceTypes.js";
import { writeLaunchers } from "./launcher.js";
import { isDone, once } from "./steps.js";

/** @typedef {import("./ros.js").Runtime} Runtime */

/**
 * @param {import("./steps.js").Run} run
 * @param {Runtime} runtime
 * @param {{ prefix: string, writeSources: (folder: string) => void, cmakeArgs?: string[] }} what
 */
async function colconBuild(run, { env }, { prefix, writeSources, cmakeArgs = [] }) {
  requireBuildTools(env);
  const workspace = `${prefix}.workspace`;
  remove(workspace);
  remove(prefix);
  writeSources(join(workspace, "src"));
  const unity = `-DCMAKE_PROJECT_INCLUDE=${join(ROOT, "scripts/setup/unityBuild.cmake")}`;
  const cmake = ["--cmake-args", "--no-warn-unused-cli", "-DBUILD_TESTING=OFF", unity, ...cmakeArgs];
  await run("colcon", ["build", "--install-base", prefix, "--merge-install", ...cmake], {
    cwd: workspace,
    env: { MAKEFLAGS: `-j${availableParallelism()}`, ...env },
  });
  remove(workspace);
}

/** Points a prefix's `iklink` command, launch files and settings at this checkout. @param {string} prefix */
function linkToCheckout(prefix) {
  const share = join(prefix, "share/iklink");
  // `ros2 launch` follows a link to a file, but not one to a folder.
  const links = [
    "config",
    ...namesIn(join(ROOT, "launch")).flatMap((name) => (name.endsWith(".py") ? `launch/${name}` : [])),
  ];
  const step = { name: "links", doing: "Linking the launch files", inputs: links, stampFile: join(prefix, ".links") };
  return once(step, () => {
    for (const folder of ["config", "launch"]) remove(join(share, folder));
    mkdirSync(join(share, "launch"));
    for (const link of links) symlinkSync(join(ROOT, link), join(share, link));
    writeLaunchers(prefix, ROOT);
  });
}

/**
 * Builds the `iklink` package, so that it runs this checkout.
 * @param {Runtime} runtime
 * @returns {Promise<string>} Its prefix.
 */
export async function setUpOwnInterfaces(runtime) {
  const prefix = join(runtime.folder, "iklink");
  const definitions = ["action", "msg", "srv"].flatMap((kind) =>
    filesBelow(join(ROOT, kind)).map((file) => join(kind, file)),
  );
  const texts = ["CMakeLists.txt", "package.xml", ...definitions].map((file) => {
    return [file, readFileSync(join(ROOT, file), "utf8")];
  });
  const step = {
    name: "interfaces",
    doing: "Building iklink's ROS interfaces with colcon",
    inputs: [runtime.identity, ROOT, texts],
    stampFile: join(prefix, ".stamp"),
  };
  await once(step, async (run) => {
    // From a copy: CMake will not export numpy's headers from inside the source folder, which is where `.runtime` is.
    const writeSources = (/** @type {string} */ folder) => {
      for (const [file, text] of texts) writeFile(join(folder, file), text);
    };
    await colconBuild(run, runtime, { prefix, writeSources, cmakeArgs: ["-DIKLINK_INSTALL_NODE=OFF"] });
  });
  await linkToCheckout(prefix);
  return prefix;
}

/**
 * Builds the MoveIt, ros2_control and TF types that the runtime lacks.
 * @param {Runtime} runtime
 * @param {{ build: boolean }} options Without `build`, only a finished build is used.
 * @returns {Promise<string | undefined>} Their prefix, if there is one.
 */
export async function setUpOtherInterfaces(runtime, { build }) {
  const names = tablePackages().filter((name) => prefixOf(runtime.env, name) === undefined);
  // The layouts are those of Jazzy. On another distribution they would build, and then not be understood.
  if (names.length === 0 || runtime.env.ROS_DISTRO !== "jazzy") return undefined;
  const prefix = join(runtime.folder, "types");
  const step = {
    name: "types",
    doing: `Building ${names.join(", ")}`,
    inputs: [runtime.identity, prefix, names, readFileSync(TABLE_FILE, "utf8").match(/^[^#\n].*/gm)],
    stampFile: join(prefix, ".stamp"),
  };
  if (!build) return isDone(step) ? prefix : undefined;
  await once(step, async (run) => {
    const table = await readTable();
    const writeSources = (/** @type {string} */ folder) => {
      for (const name of names) writePackage(join(folder, name), name, table[name]);
    };
    await colconBuild(run, runtime, { prefix, writeSources });
  });
  return prefix;
}
