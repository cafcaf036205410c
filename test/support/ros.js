// Real ROS 2 processes for tests and benchmarks, on localhost and in a domain of their own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { whyNoEmbeddedRos } from "../../scripts/setup/embeddedRos.js";
import { isolate } from "../../scripts/setup/isolation.js";
import { setUpRos, sourcedRuntime } from "../../scripts/setup/ros.js";

/** @typedef {import("node:child_process").SpawnOptionsWithoutStdio} SpawnOptions */

const fromRoot = (/** @type {string} */ path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const PEERS = fromRoot("test/ros/peers");
const PATIENCE_S = 120;

const obstacle = sourcedRuntime() ? undefined : whyNoEmbeddedRos();

/** Test options. Only a machine that cannot have ROS skips; on any other, a broken set-up fails. */
export const needsRos = { skip: obstacle !== undefined && `no ROS 2 is sourced, and ${obstacle}` };

/**
 * Resolves to the first truthy value of `probe`, and fails with `what` if none comes.
 * @param {string} what @param {() => unknown} probe
 */
export async function eventually(what, probe, timeoutS = PATIENCE_S) {
  for (const deadline = Date.now() + 1000 * timeoutS; Date.now() < deadline; await sleep(20)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`Timed out waiting for ${what}.`);
}

class Process {
  stdout = "";
  stderr = "";
  /** @type {number | string | undefined} The exit status or the signal's name, once it has ended. */
  status;

  /** @param {string} command @param {string[]} args @param {SpawnOptions} options */
  constructor(command, args, options) {
    this.child = spawn(command, args, options);
    this.child.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    this.child.stdout.setEncoding("utf8");
    this.child.stdin.on("error", () => undefined);
    this.exited = once(this.child, "close").then(([status, signal]) => (this.status = status ?? signal));
  }

  /** Waits for a line of the log. @param {RegExp} pattern */
  logs(pattern) {
    return eventually(`${pattern} in the log`, () => {
      if (pattern.test(this.stderr) || this.status === undefined) return pattern.test(this.stderr);
      throw new Error(`Ended with ${this.status} before ${pattern}:\n${this.stderr}`);
    });
  }

  /** @param {NodeJS.Signals} signal */
  async stop(signal = "SIGINT") {
    const timer = setTimeout(() => this.child.kill("SIGKILL"), 15_000);
    this.child.kill(signal);
    return this.exited.finally(() => clearTimeout(timer));
  }
}

/** A Python node that runs under `test/ros/peers/peer.py`. */
class Peer extends Process {
  #pending = new Map();
  #calls = 0;

  /** @param {string} script @param {object} settings @param {SpawnOptions} options */
  constructor(script, settings, options) {
    super("python3", [script, JSON.stringify(settings)], options);
    createInterface({ input: this.child.stdout }).on("line", (line) => {
      if (!line.startsWith('{"id"')) return;
      const { id, value, error } = JSON.parse(line);
      this.#pending.get(id)?.(error, value);
    });
    this.exited.then((status) => this.#pending.forEach((settle) => settle(`ended with ${status}\n${this.stderr}`)));
  }

  /** Calls one of the node's methods. @param {string} method @param {unknown[]} args */
  call(method, ...args) {
    const id = this.#calls++;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => settle(`no answer in ${PATIENCE_S} s\n${this.stderr}`), 1000 * PATIENCE_S);
      const settle = (/** @type {string} */ error, /** @type {unknown} */ value = undefined) => {
        clearTimeout(timer);
        this.#pending.delete(id);
        if (error) reject(new Error(`${method}: ${error}`));
        else resolve(value);
      };
      this.#pending.set(id, settle);
      if (this.status !== undefined) settle(`ended with ${this.status}\n${this.stderr}`);
      this.child.stdin.write(`${JSON.stringify({ id, method, args })}\n`);
    });
  }
}

/** A whole number goes as an integer, as `ros2 param set` sends it. @param {unknown} value */
function toParameterValue(value) {
  if (typeof value === "boolean") return { type: 1, bool_value: value };
  if (typeof value === "string") return { type: 4, string_value: value };
  return Number.isInteger(value) ? { type: 2, integer_value: value } : { type: 3, double_value: value };
}

/** @type {Promise<NodeJS.ProcessEnv> | undefined} */
let environment;

/** Death by a signal would skip the exit handlers, and leave the nodes running. */
const exitNow = () => process.exit(1);

/** One ROS graph. `close` ends every process that it started. */
export class RosSandbox {
  /** @type {Process[]} */
  #processes = [];
  #release;
  #killAll = () => this.#processes.forEach(({ child }) => child.kill("SIGKILL"));

  static async open() {
    return new RosSandbox(await isolate(await (environment ??= setUpRos("tests"))));
  }

  /** @param {Awaited<ReturnType<typeof isolate>>} domain */
  constructor({ env, release }) {
    /** @type {NodeJS.ProcessEnv} */
    this.env = { ...env, PYTHONPATH: [PEERS, env.PYTHONPATH].filter(Boolean).join(delimiter) };
    this.#release = release;
    process.on("exit", this.#killAll);
    for (const signal of ["SIGINT", "SIGTERM"]) process.off(signal, exitNow).on(signal, exitNow);
  }

  /**
   * Starts any command. Its output gathers in `stdout` and `stderr`.
   * @param {string} command @param {string[]} args @param {NodeJS.ProcessEnv} env
   */
  start(command, args, env = {}) {
    const started = this.#own(new Process(command, args, { env: { ...this.env, ...env } }));
    started.child.stdout.on("data", (text) => (started.stdout += text));
    return started;
  }

  /** @param {string[]} args @param {NodeJS.ProcessEnv} [env] */
  iklink(args, env) {
    return this.start(process.execPath, [fromRoot("dist/cli/main.js"), ...args], env);
  }

  /** `iklink serve` with these parameters, once it is ready. @param {object} parameters @param {string[]} rosArgs */
  async serve(parameters = {}, rosArgs = [], env = {}) {
    const given = Object.entries(parameters).flatMap(([name, value]) => ["-p", `${name}:=${JSON.stringify(value)}`]);
    const node = this.iklink(["serve", "--ros-args", ...rosArgs, ...given], env);
    await node.logs(/Ready for goals/);
    return node;
  }

  /**
   * A Python script that ends in `run_peer(NodeClass)`.
   * @param {string} script @param {object} settings Its constructor's arguments.
   */
  peer(script, settings = {}) {
    return this.#own(new Peer(script, settings, { env: this.env }));
  }

  /** The rclpy client. `run(goal)` resolves to a goal's result, and `setParameter(name, value)` to the answer. */
  client(settings = {}) {
    const client = this.peer(`${PEERS}/client.py`, settings);
    const run = async (/** @type {object} */ goal) => client.call("result", await client.call("send", goal));
    const setParameter = async (/** @type {string} */ name, /** @type {unknown} */ value) => {
      const service = ["rcl_interfaces/srv/SetParameters", "/iklink/set_parameters"];
      const parameters = [{ name, value: toParameterValue(value) }];
      return (await client.call("call_service", ...service, { parameters })).results[0];
    };
    return Object.assign(client, { run, setParameter });
  }

  /** The controller stand-in, once it is up. @param {object} settings */
  async controller(settings) {
    const controller = this.peer(`${PEERS}/controller.py`, settings);
    await controller.call("report");
    return controller;
  }

  async close() {
    await Promise.all(this.#processes.map((started) => started.stop()));
    process.off("exit", this.#killAll);
    this.#release();
  }

  /** @template {Process} T @param {T} started */
  #own(started) {
    this.#processes.push(started);
    return started;
  }
}
