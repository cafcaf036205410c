import { BehaviorSubject, distinctUntilChanged, map, switchMap, timer } from "rxjs";
import type { Plan } from "../../plan/plan.js";
import { type JointTrajectoryMessage, toTrajectoryMessage } from "../messages/standard.js";
import type { Publisher, RosNode } from "../rcl/rosNode.js";

/** More segments than any plan has in practice. */
const SEGMENT_DEPTH = 5000;

const HEARTBEAT_MS = 100;

/**
 * `~/segments`. A publisher's history cannot be cleared, so each plan has a publisher of its own and the last one's is
 * closed. It is made one plan ahead, so that even volatile subscribers have found it by the time it is used.
 */
export class SegmentTopic {
  readonly #node: RosNode;
  #last?: Publisher<JointTrajectoryMessage>;
  #next: Publisher<JointTrajectoryMessage>;

  constructor(node: RosNode) {
    this.#node = node;
    this.#next = this.#open();
  }

  publish({ segments, jointNames }: Plan): void {
    this.#last?.close();
    this.#last = this.#next;
    for (const { trajectory } of segments) this.#last.publish(toTrajectoryMessage(trajectory, jointNames));
    this.#next = this.#open();
  }

  #open(): Publisher<JointTrajectoryMessage> {
    const qos = { depth: SEGMENT_DEPTH, latched: true };
    return this.#node.publisher("trajectory_msgs/msg/JointTrajectory", `${this.#node.name}/segments`, qos);
  }
}

/** `~/tracking`: whether the tool is moving along the path, at a steady rate and at once when that changes. */
export class Heartbeat {
  readonly #tracking = new BehaviorSubject(false);

  constructor(node: RosNode) {
    const publisher = node.publisher<{ data: boolean }>("std_msgs/msg/Bool", `${node.name}/tracking`, { depth: 10 });
    this.#tracking
      .pipe(
        distinctUntilChanged(),
        switchMap((data) => timer(0, HEARTBEAT_MS).pipe(map(() => ({ data })))),
      )
      .subscribe((message) => publisher.publish(message));
  }

  set(tracking: boolean): void {
    this.#tracking.next(tracking);
  }
}
