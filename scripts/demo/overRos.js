// Runs the demo's job through a real node: one process serves the action, one sends the goal, and one subscribes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { CLI, ROOT } from "../setup/files.js";
import { isolate } from "../setup/isolation.js";
import { startTied } from "../setup/processes.js";
import { SetupError } from "../setup/steps.js";

/** Only a fault makes anyone wait this long. */
const PATIENCE_S = 60;
const STOP_MS = 5000;

/** @param {string[]} args @param {NodeJS.ProcessEnv} env @param {(line: string) => void} onLine */
function startScript(args, env, onLine) {
  const { child, ended } = startTied(process.execPath, args, { env, output: ["pipe", "pipe"] });
  const log = /** @type {string[]} */ ([]);
  if (child.stdout) createInterface({ input: child.stdout }).on("line", onLine);
  if (child.stderr) createInterface({ input: child.stderr }).on("line", (line) => log.push(line));
  const stop = async () => {
    const timer = setTimeout(() => child.kill("SIGKILL"), STOP_MS);
    child.kill("SIGINT");
    await ended;
    clearTimeout(timer);
  };
  return { ended, log, stop, hasEnded: () => (child.exitCode ?? child.signalCode) !== null };
}

/** @param {ReturnType<typeof startScript>} script @param {string} awaited @param {() => boolean} isThere */
async function waitFor(script, awaited, isThere) {
  for (const deadlineMs = performance.now() + 1000 * PATIENCE_S; !isThere(); await sleep(20)) {
    if (!script.hasEnded() && performance.now() < deadlineMs) continue;
    await script.stop();
    throw new SetupError([`The demo waited in vain for ${awaited}.`, ...script.log].join("\n"));
  }
}

/**
 * @param {{ args: string[], planFile: string }} job
 * @param {NodeJS.ProcessEnv} rosEnv
 * @returns {Promise<number>} The exit status.
 */
export async function planOverRos({ args, planFile }, rosEnv) {
  const { env, release } = await isolate(rosEnv);
  console.log(`Starting the node on ROS 2 ${env.ROS_DISTRO}, in domain ${env.ROS_DOMAIN_ID} on localhost only.`);
  let segments = 0;
  const node = startScript([CLI, "serve"], env, console.log);
  const listener = startScript([join(ROOT, "scripts/demo/listen.js")], env, (line) => {
    console.log(`  /iklink/segments: segment ${++segments}, ${line}`);
  });
  try {
    await waitFor(node, "the node", () => node.log.some((line) => line.includes("Ready for goals")));
    console.log("Sending the path and the robot description to the action /iklink/track_path.");
    const result = /** @type {string[]} */ ([]);
    const client = startScript([CLI, "send", ...args, "--wait", `${PATIENCE_S}`], env, (line) => result.push(line));
    const succeeded = (await client.ended) === 0;
    if (succeeded) {
      const planned = JSON.parse(readFileSync(planFile, "utf8")).segments.length;
      await waitFor(listener, `${planned} segments`, () => segments >= planned);
    }
    console.log(["", ...result.filter((line) => !line.includes("--execute"))].join("\n"));
    for (const line of client.log) console.error(line);
    return succeeded ? 0 : 1;
  } finally {
    await Promise.all([node.stop(), listener.stop()]);
    release();
  }
}
