import { IkLinkError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { Trajectory } from "../../motion/trajectory.js";
import { toTrajectoryMessage } from "../messages/standard.js";
import type { NodeSettings } from "../parameterTable.js";
import type { GoalEnding, SentGoal } from "../rcl/actionClient.js";
import { steadyS, waitUntil } from "../waiting.js";
import type { Controller, ControllerResult } from "./controller.js";

/** A controller gets this much longer to take in each point of a trajectory. */
const INTAKE_S_PER_POINT = 0.0005;

const RESULT_NAMES: Partial<Record<number, string>> = {
  [-1]: "another goal replaced it, or the controller was deactivated",
  [-4]: "path tolerance violated",
  [-5]: "goal tolerance violated",
};

/** One trajectory in the hands of the controller. Making it sends it. */
export class ControllerRun {
  /** How the controller ended it, once it has. */
  ending?: GoalEnding<ControllerResult>;
  readonly ended: Promise<unknown>;
  readonly #controller: Controller;
  readonly #settings: NodeSettings;
  readonly #goal: SentGoal<ControllerResult>;
  readonly #name: string;
  readonly #delayS: number;
  readonly #endS: number;
  #answered = false;
  #heardS = steadyS();
  #intakeS: number;
  #reportedS = 0;
  #timeUpS = Infinity;

  constructor(controller: Controller, command: Trajectory, jointNames: string[], name: string, settings: NodeSettings) {
    this.#controller = controller;
    this.#settings = settings;
    this.#name = name;
    this.#delayS = command.times[0];
    this.#endS = command.times[command.times.length - 1];
    this.#intakeS = INTAKE_S_PER_POINT * command.times.length;
    this.#goal = controller.send(toTrajectoryMessage(command, jointNames), (timeS) => this.#hear(timeS));
    void this.#goal.answered.then(() => ([this.#answered, this.#heardS] = [true, steadyS()]));
    this.ended = this.#goal.ended.then((ending) => (this.ending = ending));
  }

  /** The time that the controller last reported, on the trajectory as it was planned. */
  get timeS(): number {
    return this.#reportedS - this.#delayS;
  }

  get silentForS(): number {
    return steadyS() - this.#heardS;
  }

  /** The controller's own result, if it ended the trajectory without success. */
  get failure(): ControllerResult | undefined {
    const { ending } = this;
    if (!ending || !("result" in ending)) return undefined;
    // A cancelled goal has the code of success too.
    return ending.status === "succeeded" && ending.result.error_code === 0 ? undefined : ending.result;
  }

  /** What is wrong while the trajectory runs. A slowed or paused controller still reports, so no deadline is set. */
  fault(): IkLinkError | undefined {
    const { controller_timeout_s, settle_time_s } = this.#settings;
    if (!this.#controller.isAvailable()) return this.#fault(`died during ${this.#name}.`);
    if (this.silentForS > controller_timeout_s + this.#intakeS) return this.silence();
    if (steadyS() - this.#timeUpS <= controller_timeout_s + settle_time_s) return undefined;
    return this.#fault(`came to the end of ${this.#name} and does not finish: the arm may be short of it.`);
  }

  silence(): IkLinkError {
    const seconds = this.silentForS.toFixed(1);
    if (!this.#answered) return this.#fault(`is silent: it did not answer ${this.#name} in ${seconds} s.`);
    return this.#fault(`died or went silent during ${this.#name}: it sent no feedback for ${seconds} s.`);
  }

  /** What is wrong with the way the trajectory ended. */
  endingFault(): IkLinkError | undefined {
    const { ending, failure } = this;
    if (ending?.status === "unknown") return this.#fault(`no longer knows of ${this.#name}. It may have restarted.`);
    if (ending?.status === "rejected") {
      return this.#fault(
        `rejected ${this.#name}. Only its log gives the reason: check that it is active and drives just the chain's joints.`,
      );
    }
    if (!failure) return undefined;
    const meaning = RESULT_NAMES[failure.error_code];
    const code = `code ${failure.error_code}${meaning ? ` (${meaning})` : ""}`;
    const text = failure.error_string ? `: ${quote(failure.error_string)}` : "";
    const verb = ending?.status === "canceled" ? "was told by another client to cancel" : "aborted";
    return this.#fault(`${verb} ${this.#name}, with ${code}${text}.`);
  }

  /** Sends a cancel, even for a trajectory that has ended, and resolves to whether it is known to run no more. */
  async stop(): Promise<boolean> {
    const timeoutS = this.#settings.controller_timeout_s;
    let confirmed = false;
    this.#goal.cancel(timeoutS).then(
      (answer) => (confirmed = answer),
      () => undefined,
    );
    return waitUntil(() => confirmed || (this.ending !== undefined && this.ending.status !== "unknown"), timeoutS);
  }

  #hear(timeS: number): void {
    [this.#answered, this.#heardS, this.#intakeS, this.#reportedS] = [true, steadyS(), 0, timeS];
    if (timeS >= this.#endS - 1e-6) this.#timeUpS = Math.min(this.#timeUpS, this.#heardS);
  }

  #fault(cause: string): IkLinkError {
    return new IkLinkError("CONTROLLER_FAULT", `The controller ${this.#controller.name} ${cause}`);
  }
}
