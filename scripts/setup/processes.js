// Child processes that cannot outlive this one.
import { spawn } from "node:child_process";

/** Ends the program's whole process group when descriptor 3 closes, as it does however this process dies. */
const WATCHDOG = '( (read _ <&3; kill -KILL 0) >/dev/null 2>&1 & ); exec "$@" 3<&-';

/**
 * Starts a program. Were a compiler to survive an interrupted set-up, it would write into the next one's folders.
 * @param {string} command
 * @param {string[]} args
 * @param {{ output: [number | "pipe" | "inherit", number | "pipe" | "inherit"], cwd?: string, env?: NodeJS.ProcessEnv }} options
 * @returns {{ child: import("node:child_process").ChildProcess, ended: Promise<number | string> }}
 *   `ended` gives the exit status, or the name of the signal.
 */
export function startTied(command, args, { output, cwd, env }) {
  const child = spawn("/bin/sh", ["-c", WATCHDOG, "sh", command, ...args], {
    cwd,
    env,
    stdio: ["ignore", ...output, "pipe"],
    detached: true,
  });
  child.on("exit", () => child.stdio[3]?.destroy());
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve(status ?? signal));
  });
  return { child, ended };
}

/**
 * Runs a program on this terminal, and gives its exit status. Ctrl-C reaches it by itself; other stops are passed on.
 * @param {string} command @param {string[]} args @param {{ cwd?: string, env?: NodeJS.ProcessEnv }} [options]
 * @returns {Promise<number>}
 */
export function runInTerminal(command, args, options) {
  const child = spawn(command, args, { ...options, stdio: "inherit" });
  const passOn = (/** @type {NodeJS.Signals} */ signal) => child.kill(signal);
  process.on("SIGTERM", passOn);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", (status) => {
      process.off("SIGTERM", passOn);
      resolve(status ?? 1);
    });
  });
}
