import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { IkLinkError } from "../base/errors.js";
import { decodeText, quote } from "../base/text.js";
import { childrenNamed, parseXml, type XmlElement } from "../base/xml.js";
import type { RobotSource } from "../cell/request.js";
import { readLink } from "../robot/urdfLinks.js";
import { findXacro } from "../robot/xacroSigns.js";
import { readMeshBytes } from "./meshFiles.js";
import { readBytes } from "./readBytes.js";
import { PackageFinder } from "./robotPackages.js";

const MAX_DESCRIPTION_BYTES = 32 * 2 ** 20;

/** Where a robot's description is. Give `urdfFile` or `urdf`. */
export interface RobotFiles {
  /** A URDF or xacro file. */
  urdfFile?: string;
  /** The text of an expanded URDF. */
  urdf?: string;
  /** The folder that the text came from. Meshes are looked for around it. */
  folder?: string;
  /** An SRDF file, which may be xacro too. */
  srdfFile?: string;
  srdf?: string;
  /** MoveIt's `joint_limits.yaml`. */
  jointLimitsFile?: string;
  /** Folders by package name. Other packages are looked for in the ament index, then around the URDF and the SRDF. */
  packages?: Record<string, string>;
  xacroArgs?: Record<string, string>;
  /** The meshes to read; by default those for collisions. One that is not found is left out, for the planner to name. */
  meshes?: "none" | "collision" | "all";
}

/** An expanded URDF or SRDF, with its root element where that is known already. */
interface Description {
  text: string;
  robot?: XmlElement;
  mentions?(xacroArgument: string): Promise<boolean>;
}

/** Reads a robot's files into the plain data that the planner takes. */
export async function loadRobot(files: RobotFiles): Promise<RobotSource> {
  const { urdfFile, srdfFile, jointLimitsFile, xacroArgs = {}, meshes = "collision" } = files;
  if ((urdfFile === undefined) === (files.urdf === undefined)) {
    throw new IkLinkError("INVALID_OPTION", "A robot needs either urdfFile or urdf.");
  }
  const folder = urdfFile === undefined ? files.folder && resolve(files.folder) : folderOf(urdfFile);
  const srdfFolder = srdfFile && folderOf(srdfFile);
  const finder = new PackageFinder(files.packages, folder, srdfFolder);
  const read = async (
    file: string | undefined,
    text: string | undefined,
    format: string,
    packages: PackageFinder,
  ): Promise<Description> =>
    file === undefined ? { text: decodeText(text ?? "") } : readDescription(file, format, packages, xacroArgs);
  const urdf = await read(urdfFile, files.urdf, "URDF", finder);
  const srdf =
    (srdfFile ?? files.srdf) === undefined
      ? undefined
      : await read(srdfFile, files.srdf, "SRDF", new PackageFinder(files.packages, srdfFolder, folder));
  for (const argument of Object.keys(xacroArgs)) {
    // xacro ignores a misspelt argument, and would then give another robot than the one that was meant.
    if ((await urdf.mentions?.(argument)) || (await srdf?.mentions?.(argument))) continue;
    throw new IkLinkError("INVALID_OPTION", `No xacro file of this robot has the argument ${quote(argument)}.`);
  }
  const source: RobotSource = { urdf: urdf.text };
  if (srdf !== undefined) source.srdf = srdf.text;
  if (jointLimitsFile !== undefined) {
    source.jointLimits = decodeText(await readBytes(jointLimitsFile, "joint limits", MAX_DESCRIPTION_BYTES));
  }
  if (meshes !== "none") {
    const robot = urdf.robot ?? parseXml(urdf.text, "The URDF", "INVALID_ROBOT");
    source.meshes = await readMeshes(robot, meshes === "all", finder);
  }
  return source;
}

/** The folder in which a file really lies, after symbolic links are followed. A pipe has no such folder. */
function folderOf(file: string): string {
  try {
    return dirname(realpathSync(file));
  } catch {
    return dirname(resolve(file));
  }
}

async function readDescription(
  file: string,
  format: string,
  finder: PackageFinder,
  xacroArgs: Record<string, string>,
): Promise<Description> {
  const text = decodeText(await readBytes(file, format, MAX_DESCRIPTION_BYTES));
  const robot = parseXml(text, `The ${format} file ${quote(file)}`, "INVALID_ROBOT");
  if (!findXacro(robot)) return { text, robot };
  const { expandXacro } = await import("./robotXacro.js");
  return expandXacro(file, { text, robot }, xacroArgs, finder);
}

async function readMeshes(
  robot: XmlElement,
  withVisuals: boolean,
  finder: PackageFinder,
): Promise<Record<string, Uint8Array>> {
  const links = childrenNamed(robot, "link").map(readLink);
  const namesIn = (role: "collision" | "visual") =>
    links.flatMap((link) => link[role].flatMap(({ shape }) => (shape.kind === "mesh-file" ? [shape.filename] : [])));
  const needed = new Set(namesIn("collision"));
  const meshes = new Map<string, Uint8Array>();
  const byFile = new Map<string, Uint8Array>();
  for (const filename of new Set([...needed, ...(withVisuals ? namesIn("visual") : [])])) {
    const file = finder.file(filename);
    if (file === undefined) continue;
    try {
      const bytes = byFile.get(file) ?? (await readMeshBytes(file, "mesh"));
      byFile.set(file, bytes);
      meshes.set(filename, bytes);
    } catch (error) {
      if (needed.has(filename)) throw error;
    }
  }
  return Object.fromEntries(meshes);
}
