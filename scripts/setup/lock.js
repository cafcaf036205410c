// A lock between processes. It cannot come from a library, because it also guards the installation of libraries.
import { linkSync, mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readIfThere } from "./files.js";

const POLL_MS = 250;
const HEARTBEAT_MS = 2000;
/** After a reboot, a dead holder's process id may belong to someone else. Its silence still gives it away. */
const SILENCE_MS = 60_000;

/** A killed process may stay a zombie for good in a container, whose first process often reaps none. @param {number} pid */
export function isAlive(pid) {
  try {
    return process.kill(pid, 0) && !/\) Z /.test(readIfThere(`/proc/${pid}/stat`) ?? "");
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "EPERM";
  }
}

/** Linking makes the file appear whole, with its holder's id, or not at all. @param {string} file */
function tryToTake(file) {
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, String(process.pid));
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    return false;
  } finally {
    rmSync(draft);
  }
}

/** The live process that holds the lock, if any. An abandoned lock is removed. @param {string} file */
function liveHolder(file) {
  const [holder, stats] = [readIfThere(file), statSync(file, { throwIfNoEntry: false })];
  if (holder === undefined || stats === undefined) return undefined;
  const pid = Number(holder);
  if (pid > 0 && isAlive(pid) && Date.now() - stats.mtimeMs < SILENCE_MS) return pid;
  if (readIfThere(file) === holder) rmSync(file, { force: true });
  return undefined;
}

/**
 * @param {string} file
 * @param {(holderPid: number) => void} onWait Called once for each holder that is waited for.
 * @param {() => Promise<void>} work
 */
export async function withLock(file, onWait, work) {
  mkdirSync(dirname(file), { recursive: true });
  let awaited;
  while (!tryToTake(file)) {
    const holder = liveHolder(file);
    if (holder === undefined) continue;
    if (holder !== awaited) onWait(holder);
    awaited = holder;
    await sleep(POLL_MS);
  }
  const heartbeat = setInterval(() => utimesSync(file, new Date(), new Date()), HEARTBEAT_MS);
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(file, { force: true });
  }
}
