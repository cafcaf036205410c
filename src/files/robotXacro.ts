import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { IkLinkError } from "../base/errors.js";
import { option, say, type Text } from "../base/notice.js";
import { decodeText, quote, quoteAll } from "../base/text.js";
import { childrenNamed, type XmlElement } from "../base/xml.js";
import type { PackageFinder } from "./robotPackages.js";

const TIMEOUT_S = 60;
const MAX_OUTPUT_BYTES = 32 * 2 ** 20;
const UNKNOWN_PACKAGE = "iklink: unknown package ";

/**
 * Stands in for the ament index while xacro runs, so that `$(find ...)` follows our rules and needs no ROS. It reports
 * each package that it was not told of, and lets xacro go on: a plug-in's settings may name one that is never opened.
 */
const PACKAGE_LOOKUP = `import json, os, sys
def get_package_share_directory(name):
    folders = json.loads(os.environ["IKLINK_XACRO_PACKAGES"])
    if name not in folders:
        print("${UNKNOWN_PACKAGE}" + name, file=sys.stderr)
    return folders.get(name, "package://" + name)
`;

/** Expands a file with ROS's own xacro. `mentions` tells whether it, or a file that it includes, has an argument. */
export async function expandXacro(
  file: string,
  { text, robot }: { text: string; robot: XmlElement },
  args: Record<string, string>,
  finder: PackageFinder,
): Promise<{ text: string; mentions(argument: string): Promise<boolean> }> {
  const words = [
    resolve(file),
    ...Object.entries({ ...rootDefaults(robot), ...args }).map(([name, value]) => `${name}:=${value}`),
  ];
  const program = findXacroProgram();
  if (program === undefined) {
    throw new IkLinkError(
      "INVALID_ROBOT",
      `${quote(file)} is xacro, and no xacro program is at hand. Install it with "pip install xacro" and try again, ` +
        `or expand the file where ROS is sourced: xacro ${words.map(shellWord).join(" ")} > expanded.xml`,
    );
  }
  const named = Array.from(text.matchAll(/\$\(find ([\w.-]+)\)/g), ([, name]) => name);
  const xacro = new Xacro(
    program,
    file,
    finder,
    childrenNamed(robot, "xacro:arg").flatMap(({ attributes }) => attributes.name ?? []),
  );
  xacro.learn(named);
  const declares = (source: string, argument: string) =>
    new RegExp(`["' ]${argument.replace(/\W/g, "\\$&")}["')]`).test(source);
  return {
    text: await xacro.run(words),
    async mentions(argument) {
      if (declares(text, argument)) return true;
      const included = (await xacro.run(["--deps", ...words])).split(/ (?=\/)/).map((name) => name.trim());
      // If an included file cannot be read, assume that it has the argument.
      const sources = included.filter(Boolean).map((name) => readFile(name, "utf8").catch(() => `"${argument}"`));
      return (await Promise.all(sources)).some((source) => declares(source, argument));
    },
  };
}

/** xacro expands the root's attributes before it reads the defaults below them, which fails on UR's `name="$(arg name)"`. */
function rootDefaults(robot: XmlElement): Record<string, string> {
  const isUsed = (name: string) => Object.values(robot.attributes).some((text) => text?.includes(`$(arg ${name})`));
  const defaults = childrenNamed(robot, "xacro:arg").flatMap(({ attributes: { name = "", default: value } }) =>
    value && !value.includes("$") && isUsed(name) ? [[name, value] as const] : [],
  );
  return Object.fromEntries(defaults);
}

class Xacro {
  readonly #folders = new Map<string, string>();

  constructor(
    readonly program: string,
    readonly file: string,
    readonly finder: PackageFinder,
    readonly argumentNames: string[],
  ) {}

  /** Looks up the folders of these packages, and returns whether it found any that were not known yet. */
  learn(packages: string[]): boolean {
    const known = this.#folders.size;
    for (const name of packages) {
      const [folder] = this.finder.folders(name);
      if (folder !== undefined) this.#folders.set(name, folder);
    }
    return this.#folders.size > known;
  }

  async run(words: string[]): Promise<string> {
    const { error, stdout, stderr } = await this.#spawn(words);
    const lines = stderr.split("\n").map((line) => line.trim());
    const unknown = new Set(
      lines.filter((line) => line.startsWith(UNKNOWN_PACKAGE)).map((line) => line.slice(UNKNOWN_PACKAGE.length)),
    );
    if (this.learn([...unknown])) return this.run(words);
    if (!error) return decodeText(stdout);
    const report = lines.filter((line) => line !== "" && !line.startsWith(UNKNOWN_PACKAGE));
    const cause = causeOf(error, report, [...unknown], this.argumentNames);
    throw new IkLinkError("INVALID_ROBOT", say`xacro could not expand ${quote(this.file)}: ${cause}`);
  }

  async #spawn(words: string[]) {
    const modules = await mkdtemp(join(tmpdir(), "iklink-xacro-"));
    try {
      await mkdir(join(modules, "ament_index_python"));
      await writeFile(join(modules, "ament_index_python", "__init__.py"), "");
      await writeFile(join(modules, "ament_index_python", "packages.py"), PACKAGE_LOOKUP);
      const env = {
        ...process.env,
        PYTHONPATH: [modules, process.env.PYTHONPATH].filter(Boolean).join(delimiter),
        PYTHONUTF8: "1",
        IKLINK_XACRO_PACKAGES: JSON.stringify(Object.fromEntries(this.#folders)),
      };
      const options = { env, timeout: 1000 * TIMEOUT_S, maxBuffer: MAX_OUTPUT_BYTES };
      return await new Promise<{ error: (Error & { killed?: boolean }) | null; stdout: string; stderr: string }>(
        (done) => execFile(this.program, words, options, (error, stdout, stderr) => done({ error, stdout, stderr })),
      );
    } finally {
      await rm(modules, { recursive: true, force: true });
    }
  }
}

/** Why xacro failed and what to do about it, from the lines of its report and the packages that it did not find. */
function causeOf(
  error: Error & { killed?: boolean },
  report: string[],
  unknown: string[],
  argumentNames: string[],
): Text {
  const missing = unknown.filter((name) => report.some((line) => line.includes(`package://${name}`)));
  if (missing.length > 0) {
    return say`it needs the package ${quoteAll(missing)}, which was not found. Give its folder with
      ${option("packages")} NAME=DIR.`;
  }
  if (error.killed) return `it ran past the limit of ${TIMEOUT_S} s or ${MAX_OUTPUT_BYTES / 2 ** 20} MB.`;
  const said = report
    .join(" ")
    .replace(/^.*?\berror: /, "")
    .replace(/\[Errno 2\] No such file or directory: '[^']*' ?/, "")
    .replace(/\p{Cc}(\[[\d;]*m)?/gu, "")
    .slice(0, 700);
  const remedy = said.includes("codec can't decode")
    ? "xacro reads only UTF-8: save that file in it."
    : say`Arguments are given with ${option("xacroArgs")}
      NAME=VALUE.${argumentNames.length > 0 ? ` The file has ${quoteAll(argumentNames, 8)}.` : ""}`;
  return say`${said || error.message} (${remedy})`;
}

/** The xacro on PATH, else that of the embedded runtime. */
export function findXacroProgram(): string | undefined {
  const embedded = fileURLToPath(new URL("../../.runtime/embedded/ros/bin", import.meta.url));
  const folders = [...(process.env.PATH ?? "").split(delimiter).filter(Boolean), embedded];
  return folders.map((folder) => join(folder, "xacro")).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function shellWord(word: string): string {
  return /^[\w./:=,+-]+$/.test(word) ? word : `'${word.replace(/\p{Cc}/gu, "?").replaceAll("'", "'\\''")}'`;
}
