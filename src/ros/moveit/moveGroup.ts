// The services and the planning action of MoveIt's move_group, as one goal uses them.
import { IkLinkError } from "../../base/errors.js";
import { actionClient, type ActionClient } from "../rcl/actionClient.js";
import { hasInterfaces } from "../rcl/load.js";
import { firstAnswer } from "../rcl/request.js";
import type { RosNode, ServiceClient } from "../rcl/rosNode.js";
import { steadyS } from "../waiting.js";
import type {
  MotionPlanReply,
  MoveActionResult,
  ParameterValueMessage,
  PlannerInterfaceMessage,
  PlanningSceneMessage,
  ValidityReply,
} from "./messages.js";

/** How often the graph is looked at, so that a move_group that comes and goes between two goals is remembered. */
const WATCH_MS = 200;

/** Bits of `PlanningSceneComponents`. */
const [EVERYTHING, STATE, ATTACHED_OBJECTS, GEOMETRY, COLLISION_MATRIX, PADDING] = [0, 2, 4, 16, 128, 256];

export const unavailable = (message: string): IkLinkError => new IkLinkError("MOVEIT_UNAVAILABLE", message);

export const isUnavailable = (thrown: unknown): thrown is IkLinkError =>
  thrown instanceof IkLinkError && thrown.code === "MOVEIT_UNAVAILABLE";

/** A request that changes something must not be sent twice. */
const ONCE = { repeatable: false };

/** A name in the namespace of the node `name`. */
export const besideNode = (name: string, other: string): string => name.slice(0, name.lastIndexOf("/") + 1) + other;

function connect(node: RosNode, name: string) {
  const beside = <Reply>(type: string, service: string, options = { repeatable: true }) =>
    node.client<object, Reply>(`moveit_msgs/srv/${type}`, besideNode(name, service), options);
  return {
    get_planning_scene: beside<{ scene: PlanningSceneMessage }>("GetPlanningScene", "get_planning_scene"),
    plan_kinematic_path: beside<{ motion_plan_response: MotionPlanReply }>(
      "GetMotionPlan",
      "plan_kinematic_path",
      ONCE,
    ),
    check_state_validity: beside<ValidityReply>("GetStateValidity", "check_state_validity"),
    query_planner_interface: beside<{ planner_interfaces: PlannerInterfaceMessage[] }>(
      "QueryPlannerInterfaces",
      "query_planner_interface",
    ),
    set_planner_params: beside<object>("SetPlannerParams", "set_planner_params", ONCE),
  };
}

/** The clients, which last as long as the node, and what is known of move_group between goals. */
export class MoveGroupLink {
  /** Absent where `moveit_msgs` is not installed. */
  readonly services?: ReturnType<typeof connect>;
  readonly action?: ActionClient<object, unknown, MoveActionResult>;
  readonly parameters: ServiceClient<{ names: string[] }, { values: ParameterValueMessage[] }>;
  readonly startedS = steadyS();
  /** A request to the planning service cannot be cancelled, and later calls wait behind it. */
  busyUntilS = 0;
  #seen = false;

  constructor(
    node: RosNode,
    readonly name: string,
  ) {
    if (hasInterfaces("moveit_msgs")) {
      this.services = connect(node, name);
      this.action = actionClient(node, "moveit_msgs/action/MoveGroup", besideNode(name, "move_action"));
    }
    this.parameters = node.client("rcl_interfaces/srv/GetParameters", `${name}/get_parameters`, { repeatable: true });
    const watch = setInterval(() => {
      try {
        if (this.wasSeen()) clearInterval(watch);
      } catch {
        // ROS has been shut down, and the process is about to end.
        clearInterval(watch);
      }
    }, WATCH_MS).unref();
  }

  isPresent(): boolean {
    return this.parameters.isAvailable() || (this.services?.get_planning_scene.isAvailable() ?? false);
  }

  wasSeen(): boolean {
    return (this.#seen ||= this.isPresent());
  }
}

export type ParameterValue = boolean | number | string | undefined;

/** Calls that end when the goal is cancelled, and throw `MOVEIT_UNAVAILABLE` when move_group is silent. */
export class MoveGroup {
  constructor(
    readonly link: MoveGroupLink,
    readonly timeoutS: number,
    readonly signal: AbortSignal,
  ) {}

  async scene({ withOctomap }: { withOctomap: boolean }): Promise<PlanningSceneMessage> {
    const components = withOctomap ? EVERYTHING : STATE | ATTACHED_OBJECTS | GEOMETRY | COLLISION_MATRIX | PADDING;
    return (await this.#call("get_planning_scene", this.#services.get_planning_scene, { components: { components } }))
      .scene;
  }

  /**
   * The values of move_group's parameters, with `undefined` for one that is not set. A node that lacks any of the names
   * may answer for none of them.
   */
  async parameters(names: string[]): Promise<ParameterValue[]> {
    const { values } = await this.#call("get_parameters", this.link.parameters, { names });
    if (values.length === names.length) return values.map(plainValue);
    if (names.length === 1) return [undefined];
    const answers: ParameterValue[] = [];
    for (const name of names) answers.push(...(await this.parameters([name])));
    return answers;
  }

  async pipelines(): Promise<PlannerInterfaceMessage[]> {
    return (await this.#call("query_planner_interface", this.#services.query_planner_interface, {})).planner_interfaces;
  }

  /** The names of a pipeline's configurations, such as `arm[RRTstar]`, or `undefined` without that pipeline. */
  async configurations(pipeline: string): Promise<string[] | undefined> {
    return (await this.pipelines()).find(({ pipeline_id }) => pipeline_id === pipeline)?.planner_ids;
  }

  /** Adds a planner configuration. The reply is empty whether or not this worked. */
  async configure(
    pipeline_id: string,
    group: string,
    planner_config: string,
    settings: Record<string, string>,
  ): Promise<void> {
    const params = { keys: Object.keys(settings), values: Object.values(settings) };
    await this.#services.set_planner_params.call(
      { pipeline_id, group, planner_config, params },
      this.timeoutS,
      this.signal,
    );
  }

  /**
   * Whether a request can carry changes to the scene. Only the planning action takes them, and a move_group may have
   * that switched off.
   */
  takesSceneDiff(): boolean {
    return this.link.action?.isAvailable() ?? false;
  }

  /** Plans in a copy of the scene, with `sceneDiff` applied if it takes one. Nothing moves. */
  async plan(request: { allowed_planning_time: number }, sceneDiff: object): Promise<MotionPlanReply> {
    const { action } = this.link;
    if (!action?.isAvailable()) return this.#planByService(request);
    const goal = { request, planning_options: { planning_scene_diff: sceneDiff, plan_only: true } };
    const timeoutS = this.timeoutS + request.allowed_planning_time;
    // The goal is never cancelled, since that would also stop any motion that move_group is making for someone else.
    const send = () => action.send(goal, () => undefined).ended;
    const ending = await firstAnswer(send, { timeoutS, repeatable: false, signal: this.signal });
    if (!ending || !("result" in ending)) throw this.#silent("move_action", timeoutS);
    return { error_code: ending.result.error_code, trajectory: ending.result.planned_trajectory };
  }

  async #planByService(request: { allowed_planning_time: number }): Promise<MotionPlanReply> {
    this.link.busyUntilS = Math.max(steadyS(), this.link.busyUntilS) + request.allowed_planning_time;
    const reply = await this.#call("plan_kinematic_path", this.#services.plan_kinematic_path, {
      motion_plan_request: request,
    });
    return reply.motion_plan_response;
  }

  /**
   * Asks whether a state is valid. No plan depends on the answer, so this gives `undefined` if the service is switched
   * off.
   */
  async validity(group_name: string, robot_state: object): Promise<ValidityReply | undefined> {
    const client = this.#services.check_state_validity;
    return client.isAvailable() ? client.call({ group_name, robot_state }, this.timeoutS, this.signal) : undefined;
  }

  get #services(): ReturnType<typeof connect> {
    if (this.link.services) return this.link.services;
    throw unavailable(`${this.link.name} cannot be asked, since moveit_msgs is not installed. Install it.`);
  }

  async #call<Request, Reply>(
    service: string,
    client: ServiceClient<Request, Reply>,
    request: Request,
  ): Promise<Reply> {
    const timeoutS = this.timeoutS + Math.max(0, this.link.busyUntilS - steadyS());
    const reply = await client.call(request, timeoutS, this.signal);
    // An answer shows that move_group has finished planning, unless it is from the scene service, which has a thread of
    // its own.
    if (reply !== undefined && service !== "get_planning_scene") this.link.busyUntilS = 0;
    if (reply !== undefined) return reply;
    throw this.#silent(service, timeoutS);
  }

  #silent(service: string, timeoutS: number): IkLinkError {
    return unavailable(
      `${this.link.name} did not answer ${service} within ${timeoutS.toFixed(1)} s. Restart it, or raise move_group_timeout_s.`,
    );
  }
}

/** By the numbers of `rcl_interfaces/msg/ParameterType`. */
function plainValue(value: ParameterValueMessage): ParameterValue {
  return [undefined, value.bool_value, Number(value.integer_value), value.double_value, value.string_value][value.type];
}
