// Shows a plan in RViz.
import type { Trajectory } from "../motion/trajectory.js";
import type { CheckedRequest } from "../job/checkRequest.js";
import type { Plan } from "../plan/plan.js";
import { phasesOf } from "../plan/timeline.js";
import { sampleTrajectory } from "../motion/spline.js";
import { toJointStateMessage, toTimeMessage } from "./messages/standard.js";
import { hasInterfaces } from "./rcl/load.js";
import type { Publisher, RosNode } from "./rcl/rosNode.js";

/** RViz draws points as they are, so motions are resampled at this period, or a longer one to stay within the count. */
const PERIOD_S = 0.05;
const MAX_POINTS = 4000;

/** The constants of `visualization_msgs/Marker`. */
const [SPHERE, LINE_STRIP, DELETE_ALL] = [2, 4, 3];

/** Okabe and Ito's colours, which colour-blind people can tell apart. */
const SEGMENT_COLOURS = [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xf0e442];
const [TRANSITION_COLOUR, BREAK_COLOUR] = [0x999999, 0xd55e00];

interface Sample {
  timeS: number;
  positions: number[];
}

export class Display {
  readonly #trajectory?: Publisher<object>;
  readonly #markers?: Publisher<object>;

  constructor(node: RosNode) {
    const qos = { depth: 1, latched: true };
    if (hasInterfaces("moveit_msgs"))
      this.#trajectory = node.publisher("moveit_msgs/msg/DisplayTrajectory", "display_planned_path", qos);
    if (hasInterfaces("visualization_msgs"))
      this.#markers = node.publisher("visualization_msgs/msg/MarkerArray", "~/markers", qos);
  }

  show(plan: Plan, job: CheckedRequest): void {
    const phases = phasesOf(plan);
    const periodS = Math.max(PERIOD_S, plan.summary.cycleSeconds / MAX_POINTS);
    const sampled = phases.map(({ trajectory }) => resample(trajectory, periodS));
    this.#trajectory?.publish(displayTrajectory(sampled, plan, job));

    const toolAt = (posture: number[]) => {
      const [x, y, z] = job.kinematics.toolPose(posture).positionM;
      return { x, y, z };
    };
    const marker = (ns: string, id: number, colour: number, sizeM: number) => ({
      header: { frame_id: plan.baseLink },
      ns,
      id,
      scale: { x: sizeM, y: sizeM, z: sizeM },
      color: { r: (colour >> 16) / 255, g: ((colour >> 8) & 255) / 255, b: (colour & 255) / 255, a: 1 },
      frame_locked: true,
    });
    const markers = phases.flatMap(({ transition, segmentIndex: segment }, index): object[] => {
      const line = { type: LINE_STRIP, points: sampled[index].map(({ positions }) => toolAt(positions)) };
      if (!transition) {
        return [{ ...marker("segments", segment, SEGMENT_COLOURS[segment % SEGMENT_COLOURS.length], 0.004), ...line }];
      }
      const spot = {
        ...marker("reconfigurations", index, BREAK_COLOUR, 0.02),
        type: SPHERE,
        pose: { position: line.points[0] },
      };
      return [
        { ...marker("transitions", index, TRANSITION_COLOUR, 0.002), ...line },
        ...(transition.kind === "reconfiguration" ? [spot] : []),
      ];
    });
    this.#markers?.publish({ markers: [{ header: { frame_id: plan.baseLink }, action: DELETE_ALL }, ...markers] });
  }
}

function resample(trajectory: Trajectory, periodS: number): Sample[] {
  const durationS = trajectory.times[trajectory.times.length - 1];
  const steps = Math.max(1, Math.ceil(durationS / periodS));
  return Array.from({ length: steps + 1 }, (_, step) => {
    const timeS = durationS * (step / steps);
    return { timeS, positions: Array.from(sampleTrajectory(trajectory, timeS).positions) };
  });
}

function displayTrajectory(phases: Sample[][], { jointNames, heldJoints }: Plan, { model }: CheckedRequest): object {
  const start = Object.fromEntries(jointNames.map((name, j) => [name, phases[0][0].positions[j]]));
  return {
    model_id: model.name,
    trajectory_start: { is_diff: true, joint_state: toJointStateMessage({ ...heldJoints, ...start }) },
    trajectory: phases.map((samples) => ({
      joint_trajectory: {
        joint_names: jointNames,
        points: samples.map(({ timeS, positions }) => ({ positions, time_from_start: toTimeMessage(timeS) })),
      },
    })),
  };
}
