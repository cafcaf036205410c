// The texts of `--help`.
import { COMMANDS, flagsOf, repeats, type CommandName, type Flag } from "./commands.js";

const WIDTH = 100;
const INDENT = 32;

const EXIT_STATUS = "Exit status: 0 done, 1 no plan was found or it could not be run, 2 bad input.";
const CHECK_EXIT_STATUS = "Exit status: 0 the plan passes, 1 it has a fault, 2 bad input.";

/** A flag's meaning, with its default and whether it repeats. */
export function describeFlag(flag: Flag): string {
  const hasDefault = flag.default !== undefined && flag.default !== false;
  return (
    flag.meaning + (repeats(flag) ? " May be repeated." : "") + (hasDefault ? ` Default: ${String(flag.default)}.` : "")
  );
}

export function flagsBySection(flags: Flag[]): [section: string, flags: Flag[]][] {
  const sections = [...new Set(flags.map(({ section }) => section))];
  return sections.map((name) => [name, flags.filter(({ section }) => section === name)]);
}

function flagLines(flag: Flag): string {
  const head = `  --${flag.flag} ${flag.value ?? ""}`;
  const lines = describeFlag(flag).match(new RegExp(`\\S.{0,${WIDTH - INDENT - 1}}(?= |$)`, "g")) ?? [];
  const newLine = `\n${" ".repeat(INDENT)}`;
  return (head.length < INDENT ? head.padEnd(INDENT) : head + newLine) + lines.join(newLine);
}

function optionParagraphs(name: CommandName, all: boolean): string[][] {
  if (name === "serve") return [["Its parameters are listed in config/iklink.yaml."]];
  const taken = flagsOf(name);
  if (all) return flagsBySection(taken).map(([title, flags]) => [`${title}:`, ...flags.map(flagLines)]);
  const first = COMMANDS[name].first.split(" ").flatMap((wanted) => taken.filter(({ flag }) => flag === wanted));
  return [first.map(flagLines), [`\`iklink ${name} --help --all\` lists ${taken.length - first.length} more options.`]];
}

export function commandHelp(name: CommandName, all = false): string {
  const { usage, purpose } = COMMANDS[name];
  const options = optionParagraphs(name, all).map((lines) => lines.join("\n"));
  return [
    `Usage: iklink ${name} ${usage}`,
    purpose,
    ...options,
    name === "check" ? CHECK_EXIT_STATUS : EXIT_STATUS,
  ].join("\n\n");
}

export function generalHelp(): string {
  const commands = Object.entries(COMMANDS).map(([name, { purpose }]) => `  ${name.padEnd(9)}${purpose}`);
  return [
    "Usage: iklink COMMAND [options]",
    commands.join("\n"),
    "For example:\n  iklink plan --robot arm.urdf --base base_link --tip tool0 --path weld.csv --out plan.json",
    "`iklink COMMAND --help` lists a command's main options, and `iklink --version` prints the version.",
    EXIT_STATUS,
  ].join("\n\n");
}
