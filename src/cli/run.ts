// Runs one command, prints its error if it fails, and ends the process with the exit status.
import { readFileSync } from "node:fs";
import { ERROR_CODES, IkLinkError, toIkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { stackTraceOf } from "../files/stackTrace.js";
import { parseArguments, refuseUsage, suggestion, type Arguments } from "./arguments.js";
import { COMMANDS, type CommandName } from "./commands.js";
import { commandHelp, generalHelp } from "./help.js";
import { print, worded } from "./terminal.js";
import { tuneFor } from "./tuning.js";

/** A command resolves to its exit status, or to nothing for 0. */
type Runner = (parsed: Arguments) => Promise<number> | Promise<void>;

/** Each command is loaded only when it runs, so that none pays for another's imports. */
const RUNNERS: Record<Exclude<CommandName, "serve">, () => Promise<Runner>> = {
  plan: async () => (await import("./plan.js")).plan,
  check: async () => (await import("./check.js")).check,
  inspect: async () => (await import("./inspect/inspect.js")).inspect,
  studio: async () => (await import("./studio.js")).studio,
  send: async () => (await import("./goal.js")).send,
  goal: async () => (await import("./goal.js")).goal,
};

const isCommand = (name = ""): name is CommandName => Object.hasOwn(COMMANDS, name);
const asksForHelp = (word: string): boolean => word === "--help" || word === "-h";

function version(): string {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function run([name, ...rest]: string[]): Promise<number> {
  if (name === undefined) {
    print(generalHelp(), process.stderr);
    return ERROR_CODES.INVALID_OPTION.exit;
  }
  const all = rest.includes("--all");
  if (name === "--version" || name === "-V" || name === "-v") print(version());
  else if (name === "help" || asksForHelp(name)) print(isCommand(rest[0]) ? commandHelp(rest[0], all) : generalHelp());
  else if (!isCommand(name)) {
    const names = Object.keys(COMMANDS);
    refuseUsage(`${quote(name)} is no command.${suggestion(name, names)} The commands are ${names.join(", ")}.`);
  } else if (rest.some(asksForHelp)) print(commandHelp(name, all));
  else if (name === "serve") {
    if (rest.length > 0 && rest[0] !== "--ros-args") refuseUsage(`Usage: iklink serve ${COMMANDS.serve.usage}`);
    return (await import("../ros/serve.js")).serve(rest);
  } else {
    const parsed = parseArguments(name, rest);
    const command = await RUNNERS[name]();
    if (name === "plan") tuneFor(parsed);
    const { cell, saveCell, unset } = parsed.shell;
    if (cell ?? saveCell ?? unset) await (await import("./cell.js")).useCellFiles(parsed);
    return (await command(parsed)) ?? 0;
  }
  return 0;
}

/** Prints an error, or each of several, and returns the exit status for it. */
function printError(thrown: unknown): number {
  if (thrown instanceof AggregateError) return Math.max(1, ...thrown.errors.map(printError));
  const error = toIkLinkError(thrown);
  const { code, cause } = error;
  print(`error: ${worded(error)} [${code}]`, process.stderr);
  if (code === "INTERNAL_ERROR" && cause instanceof Error) print(stackTraceOf(cause), process.stderr);
  return ERROR_CODES[code].exit;
}

let outputFault: Error | undefined;
// A pipe that its reader closes early, as `head` does, is no error. Any other failure to write, such as a full disk, is.
process.stdout.on(
  "error",
  (error: NodeJS.ErrnoException) => (outputFault ??= error.code === "EPIPE" ? undefined : error),
);
process.stderr.on("error", () => undefined);

const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write("", () => setImmediate(resolve)));

void run(process.argv.slice(2))
  .catch(printError)
  .then(async (status) => {
    await flush(process.stdout);
    if (outputFault)
      status ||= printError(new IkLinkError("FILE_ERROR", `Cannot write the output: ${outputFault.message}.`));
    await flush(process.stderr);
    // ROS may leave handles open that would keep the process alive.
    process.exit(status);
  });
