// Reads the input files that the flags name.
import { option, say } from "../base/notice.js";
import { decodeText } from "../base/text.js";
import { MAX_FILE_BYTES } from "../geometry/limits.js";
import type { Scene } from "../geometry/scene.js";
import { readBytes } from "../files/readBytes.js";
import { loadRobot, type RobotFiles } from "../files/robotFiles.js";
import { readPath } from "../path/readPath.js";
import { MAX_PATH_BYTES, type PathReading } from "../path/reading.js";
import type { RobotSource } from "../cell/request.js";
import { refuseUsage, type Arguments } from "./arguments.js";
import { COMMANDS, type CommandName, type ShellOptions } from "./commands.js";
import { warn } from "./terminal.js";

/** The name of a file that a command cannot do without. */
export function required(shell: ShellOptions, key: "robot" | "path", command: CommandName): string {
  const inCell = shell.cell === undefined ? "" : `, and the cell file gives no ${key}_file`;
  return shell[key] ?? refuseUsage(`--${key} is missing${inCell}. Usage: iklink ${command} ${COMMANDS[command].usage}`);
}

export function readRobotFiles(shell: ShellOptions, meshes: RobotFiles["meshes"]): Promise<RobotSource> {
  const { robot: urdfFile, srdf: srdfFile, jointLimits: jointLimitsFile, packages, xacroArgs } = shell;
  return loadRobot({ urdfFile, srdfFile, jointLimitsFile, packages, xacroArgs, meshes });
}

export async function readTextFile(file: string | undefined, what: string): Promise<string | undefined> {
  return file === undefined ? undefined : decodeText(await readBytes(file, what, MAX_FILE_BYTES));
}

export async function readSceneFile(file: string | undefined): Promise<Scene | undefined> {
  if (file === undefined) return undefined;
  const { readScene } = await import("../geometry/sceneFile.js");
  return readScene(await readBytes(file, "scene", MAX_FILE_BYTES), file);
}

/** Prints the reader's warnings at once, as they may explain a failure that follows. */
export async function readPathFile(file: string, { path: options, plan }: Arguments): Promise<PathReading> {
  const reading = await readPath(await readBytes(file, "path", MAX_PATH_BYTES), { ...options, name: file });
  const hasOwnSpeeds = reading.path.waypoints.some(({ timeS, speedMps }) => (timeS ?? speedMps) !== undefined);
  reading.notices.forEach(warn);
  if (hasOwnSpeeds && plan.speedMps !== undefined) {
    warn(say`The path's own times or feeds come before ${option("speedMps")}. ${option("untimed")} leaves them out.`);
  }
  return reading;
}
