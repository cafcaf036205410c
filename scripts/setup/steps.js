// Set-up steps: each is done once, by one process at a time, and again if it was cut short or its inputs changed.
import { createHash } from "node:crypto";
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, RUNTIME, writeFile } from "./files.js";
import { withLock } from "./lock.js";
import { startTied } from "./processes.js";

const LOG_LINES_SHOWN = 25;

/** A failure whose message tells the user all there is to know. */
export class SetupError extends Error {}

/** Reports on standard error, which leaves standard output to the command that the user asked for. @param {string} text */
export function say(text) {
  console.error(`[setup] ${text}`);
}

/** @param {unknown} inputs */
export function digest(inputs) {
  return createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
}

/**
 * @typedef {{ cwd?: string, env?: NodeJS.ProcessEnv }} RunOptions
 * @typedef {(command: string, args: string[], options?: RunOptions) => Promise<void>} Run
 *   Runs a program to its end, with its output in the step's log.
 * @typedef {object} Step
 * @property {string} name Names its stamp, lock and log.
 * @property {string} doing What the user is told, such as "Compiling the addon".
 * @property {unknown} inputs Anything JSON can hold. The step is done again when this changes.
 * @property {string} [stampFile] Inside what the step makes, so that the two are deleted together.
 * @property {string} [folder] Where its lock, its log and by default its stamp are kept.
 */

/** @param {Step} step */
function stampFileOf({ name, stampFile, folder = RUNTIME }) {
  return stampFile ?? join(folder, "stamps", name);
}

/** @param {Step} step */
export function isDone(step) {
  return readIfThere(stampFileOf(step)) === digest(step.inputs);
}

/**
 * Does `work` unless it is done already. The stamp goes before the work and returns after it, so `work` must cope with
 * whatever an interrupted run left behind.
 * @param {Step} step
 * @param {(run: Run) => Promise<void> | void} work
 */
export async function once(step, work) {
  if (isDone(step)) return;
  await exclusively(step, async (run) => {
    if (isDone(step)) return;
    rmSync(stampFileOf(step), { force: true });
    await announced(step.doing, () => work(run));
    writeFile(stampFileOf(step), digest(step.inputs));
  });
}

/**
 * Does `work` while no other process is in the same step.
 * @param {Pick<Step, "name" | "doing" | "folder">} step
 * @param {(run: Run) => Promise<void>} work
 */
export async function exclusively({ name, doing, folder = RUNTIME }, work) {
  const logFile = join(folder, "logs", `${name}.log`);
  mkdirSync(join(folder, "logs"), { recursive: true });
  const onWait = (/** @type {number} */ pid) => say(`${doing}: waiting for process ${pid}, which is doing it`);
  await withLock(join(folder, "locks", name), onWait, () => {
    let isFirst = true;
    return work((command, args, options) => {
      if (isFirst) writeFileSync(logFile, "");
      isFirst = false;
      return runLogged({ command, args, logFile, doing }, options);
    });
  });
}

/** @param {string} doing @param {() => Promise<void> | void} work */
export async function announced(doing, work) {
  const startMs = performance.now();
  say(`${doing}...`);
  await work();
  const seconds = Math.round((performance.now() - startMs) / 1000);
  if (seconds > 1) say(`${doing}: done in ${seconds} s`);
}

/**
 * @param {{ command: string, args: string[], logFile: string, doing: string }} call
 * @param {RunOptions} [options]
 */
async function runLogged({ command, args, logFile, doing }, options) {
  const log = openSync(logFile, "a");
  const status = await startTied(command, args, { ...options, output: [log, log] }).ended;
  closeSync(log);
  if (status === 0) return;
  const lastLines = readFileSync(logFile, "utf8").trimEnd().split("\n").slice(-LOG_LINES_SHOWN).join("\n");
  throw new SetupError(`${doing} failed: ${command} ended with ${status}. The end of ${logFile}:\n${lastLines}`);
}

/**
 * Runs a script's main function, and turns a `SetupError` into its message and exit status 1.
 * @param {() => Promise<number | void>} main Gives the exit status, 0 by default.
 */
export async function runScript(main) {
  try {
    process.exitCode = (await main()) ?? 0;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(error.message);
    process.exit(1);
  }
}
