// The node, the rclpy client and the controller stand-in around the small test robot.
import assert from "node:assert/strict";
import { ERROR_CODES } from "#dist/base/errors.js";
import { eventually, RosSandbox } from "../support/ros.js";
import { goalFor, HOME, JOINTS, line } from "./scara.js";

/** A goal whose plan runs as lead-in, segment, transition, segment: the controller's goals 0 to 3. */
export const executing = (fields, path = line()) => goalFor(path, { execute: true, ...fields });

export function assertEnded(result, code, cause) {
  assert.equal(result.code, ERROR_CODES[code].number, result.message);
  assert.match(result.message, cause);
}

export class Rig {
  static async open(parameters = {}, controllerSettings = {}) {
    const rig = new Rig();
    rig.ros = await RosSandbox.open();
    rig.client = rig.ros.client();
    await Promise.all([rig.startNode(parameters), rig.startController(controllerSettings)]);
    return rig;
  }

  async startNode(parameters) {
    this.node = await this.ros.serve(parameters);
  }

  async startController(settings) {
    this.controller = await this.ros.controller({ joints: JOINTS, positions: HOME, warp: 10, ...settings });
  }

  async succeeds(goal) {
    const result = await this.client.run(goal);
    assert.deepEqual([result.status, result.code], ["succeeded", 1], result.message);
    return result;
  }

  /** Sends a goal, and resolves once the controller has made a change partway through its goal `index`. */
  async sendUntil(goal, index, changes) {
    await this.controller.call("change", changes, index, 0.4);
    const sent = await this.client.call("send", goal);
    await eventually(`the controller's goal ${index}`, async () => {
      const { state } = await this.controller.call("report");
      return Object.entries(changes).every(([name, value]) => state[name] === value);
    });
    return sent;
  }

  async setParameter(name, value) {
    const { successful, reason } = await this.client.setParameter(name, value);
    assert.ok(successful, reason);
  }
}
