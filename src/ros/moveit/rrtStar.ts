// Makes sure that a request runs RRT*. For an id that it does not know, MoveIt runs another planner and does not say so.
import { quote } from "../../base/text.js";
import type { PlannerInterfaceMessage } from "./messages.js";
import { unavailable, type MoveGroup } from "./moveGroup.js";

const RRT_STAR = "geometric::RRTstar";

/** MoveIt checks an edge at steps of this share of the summed joint ranges. Its own 0.01 steps over thin obstacles. */
const SEGMENT_FRACTION = "0.001";

/** The termination conditions that MoveIt accepts. With any other, it gives up at once. */
const VALID_TERMINATION = /^(ExactSolution|Iteration\[\s*\d+\s*\]|CostConvergence(\[[^,\]]+,[^,\]]+\])?)$/;

export interface Configuration {
  pipeline: string;
  /** As `/query_planner_interface` lists it. */
  name: string;
  /** As a request must give it. */
  plannerId: string;
}

/** The group's configuration `wantedId` if that is RRT*, else another that is, else one that is added now. */
export async function findRrtStar(
  moveGroup: MoveGroup,
  wantedPipeline: string,
  group: string,
  wantedId: string,
): Promise<Configuration> {
  const refuse = (cause: string) => unavailable(`move_group has ${cause}`);
  const nameOf = (id: string) => `${group}[${id}]`;
  const found = findPipeline(await moveGroup.pipelines(), wantedPipeline);
  if (!found)
    throw refuse(`no planning pipeline ${quote(wantedPipeline)}. Add it, or correct the parameter planning_pipeline.`);
  const { pipeline_id: pipeline, planner_ids: listed } = found;
  // MoveIt looks up an id that holds the group's name as it stands.
  const configuration = (id: string) => ({
    pipeline,
    name: nameOf(id),
    plannerId: id.includes(group) ? nameOf(id) : id,
  });
  const ids = listed.filter((name) => name.startsWith(`${group}[`)).map((name) => name.slice(group.length + 1, -1));
  const declared = async (id: string) => {
    const [type, termination] = await moveGroup.parameters(
      ["type", "termination_condition"].map((key) => `${pipeline}.planner_configs.${id}.${key}`),
    );
    return {
      type,
      usable: type === RRT_STAR && (termination === undefined || VALID_TERMINATION.test(String(termination))),
    };
  };
  for (const id of [...ids.filter((id) => id === wantedId), ...ids.filter((id) => id !== wantedId)]) {
    if ((await declared(id)).usable) return configuration(id);
  }
  // A configuration that the user's files declare is left as it is.
  const id = ids.includes(wantedId) && (await declared(wantedId)).type !== undefined ? `${wantedId}IkLink` : wantedId;
  const [fraction] = await moveGroup.parameters([`${pipeline}.${group}.longest_valid_segment_fraction`]);
  await moveGroup.configure(pipeline, group, id, {
    type: RRT_STAR,
    longest_valid_segment_fraction: String(fraction ?? SEGMENT_FRACTION),
  });
  if ((await moveGroup.configurations(pipeline))?.includes(nameOf(id))) return configuration(id);
  throw refuse(
    `no RRT* configuration for the group ${quote(group)}, and took none at run time. In ompl_planning.yaml, give ` +
      `planner_configs.${wantedId} the type ${RRT_STAR}, and list ${wantedId} in the group's planner_configs.`,
  );
}

/** `ompl` also stands for an OMPL pipeline of another name, such as the `move_group` of UR's settings for Humble. */
function findPipeline(pipelines: PlannerInterfaceMessage[], wanted: string): PlannerInterfaceMessage | undefined {
  const named = pipelines.find(({ pipeline_id }) => pipeline_id === wanted);
  return named ?? pipelines.find(({ name }) => wanted === "ompl" && name === "OMPL");
}
