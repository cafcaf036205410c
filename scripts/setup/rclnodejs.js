// The two parts of rclnodejs that depend on the ROS in use: its native addon and its message classes.
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { requireBuildTools } from "./embeddedRos.js";
import { prefixOf, withPaths } from "./environment.js";
import { foldersOf, namesIn, readIfThere, remove, ROOT, writeFile } from "./files.js";
import { digest, once, SetupError } from "./steps.js";

const RCLNODEJS = join(ROOT, "node_modules/rclnodejs");
const ADDON = join(RCLNODEJS, "build/Release/rclnodejs.node");
const ADDON_SOURCES = ["binding.gyp", "package.json", "lib", "scripts", "src", "third_party"];

/** @returns {string} */
const version = () => JSON.parse(readFileSync(join(RCLNODEJS, "package.json"), "utf8")).version;

/**
 * rclnodejs takes the folder above `which ros2` for the prefix that holds rcl. This makes one that is.
 * @param {string} folder @param {NodeJS.ProcessEnv} env
 */
function withRos2Signpost(folder, env) {
  const prefix = prefixOf(env, "rcl");
  if (prefix === undefined) throw new SetupError("The sourced ROS 2 has no rcl package. Source its setup.bash again.");
  writeFile(join(folder, "bin/ros2"), "#!/bin/sh\nexit 1\n");
  for (const name of ["include", "lib"]) symlinkSync(join(prefix, name), join(folder, name));
  return withPaths(env, { PATH: [join(folder, "bin")] });
}

/**
 * Compiles in a temporary folder, because the addon's build splits any path that has a space in it.
 * @param {import("./steps.js").Run} run @param {NodeJS.ProcessEnv} env @returns {Promise<Uint8Array>}
 */
async function compileAddon(run, env) {
  requireBuildTools(env);
  const { resolve: locate } = createRequire(join(RCLNODEJS, "package.json"));
  // Without headers beside Node, node-gyp downloads them.
  const nodePrefix = resolve(realpathSync(process.execPath), "../..");
  const headers = existsSync(join(nodePrefix, "include/node/node_api.h")) ? [`--nodedir=${nodePrefix}`] : [];
  const folder = mkdtempSync(join(tmpdir(), "iklink-addon-"));
  try {
    for (const part of ADDON_SOURCES) cpSync(join(RCLNODEJS, part), join(folder, part), { recursive: true });
    cpSync(dirname(locate("node-addon-api")), join(folder, "node_modules/node-addon-api"), { recursive: true });
    await run(process.execPath, [locate("node-gyp/bin/node-gyp.js"), "rebuild", "--jobs=max", ...headers], {
      cwd: folder,
      env: withRos2Signpost(join(folder, "ros"), env),
    });
    const addon = join(folder, "build/Release/rclnodejs.node");
    // Tried by itself, because importing rclnodejs answers a failure to load by deleting the addon.
    await run(process.execPath, ["-e", "require(process.argv[1])", addon], { env });
    return readFileSync(addon);
  } finally {
    remove(folder);
  }
}

/**
 * Compiles the addon once and keeps a copy, since `npm ci` removes it, and so does importing rclnodejs without ROS.
 * @param {import("./ros.js").Runtime} runtime
 */
export async function setUpAddon(runtime) {
  const copy = join(runtime.folder, "addon/rclnodejs.node");
  const inputs = [runtime.identity, version()];
  const stampFile = join(runtime.folder, "addon/.stamp");
  await once({ name: "addon", doing: "Compiling the rclnodejs addon", inputs, stampFile }, async (run) => {
    writeFile(copy, await compileAddon(run, runtime.env));
  });
  const installedStamp = join(RCLNODEJS, "build/.stamp");
  if (existsSync(ADDON) && readIfThere(installedStamp) === digest(inputs)) return;
  writeFile(ADDON, readFileSync(copy));
  writeFile(installedStamp, digest(inputs));
}

/** The text of every interface definition in a prefix. @param {string} prefix */
function definitionsIn(prefix) {
  const index = join(prefix, "share/ament_index/resource_index/rosidl_interfaces");
  return namesIn(index).flatMap((name) =>
    readFileSync(join(index, name), "utf8")
      .split("\n")
      .filter((file) => /\.(msg|srv|action)$/.test(file))
      .map((file) => [name, file, readIfThere(join(prefix, "share", name, file))]),
  );
}

/**
 * Generates the message classes again whenever a definition changes. rclnodejs itself would not notice, and would read
 * the new memory layout as the old one.
 * @param {NodeJS.ProcessEnv} env
 */
export async function setUpMessages(env) {
  const step = {
    name: "messages",
    doing: "Generating the JavaScript message classes",
    inputs: [version(), foldersOf(env.AMENT_PREFIX_PATH).flatMap(definitionsIn)],
    stampFile: join(RCLNODEJS, "generated/.stamp"),
  };
  // The `generate-ros-messages` command exits with 0 on failure, and rewrites the typings that `tsc` reads.
  const code = "require('./rosidl_gen/index.cjs').generateAll(true)";
  await once(step, (run) => run(process.execPath, ["-e", code], { cwd: RCLNODEJS, env }));
}
