// Declares each of the planner's options: its type, its range, its default and its meaning.
import { DEFAULT_SPEED_MPS } from "../path/toolPath.js";
import { withFlags } from "../base/flags.js";
import { METHODS, type PlanOptions } from "./options.js";

/** What values an option takes. On the command line a list has commas. */
export type OptionType =
  | { kind: "flag" }
  | { kind: "name" }
  | { kind: "choice"; choices: readonly string[] }
  | { kind: "number"; min: number; max: number; whole?: true }
  | { kind: "numbers"; length: number }
  | { kind: "names" }
  | { kind: "joint-values" }
  /** Joint values, or the name of a group state of the SRDF. */
  | { kind: "posture" }
  | { kind: "name-pairs" }
  | { kind: "ranges" }
  | { kind: "tools" };

export interface OptionDeclaration {
  /** How the help shows the flag's value. */
  value?: string;
  type: OptionType;
  section: "Robot" | "Tools" | "Path" | "Search" | "Collisions" | "Timing" | "Reconfigurations";
  meaning: string;
}

/** The value of each option that has one when it is not given. */
export const OPTION_DEFAULTS = {
  skipUnreachable: false,
  freeRoll: false,
  positionToleranceM: 0.001,
  rotationToleranceRad: 0.01,
  method: "auto",
  seed: 1,
  timeBudgetS: 0,
  ignoreCollisions: false,
  paddingM: 0,
  clearanceM: 0.003,
  speedMps: DEFAULT_SPEED_MPS,
  rapidSpeedMps: 0.25,
  turnSpeedRadS: 0.5,
  slowDown: false,
  speedScale: 1,
  retractM: 0.05,
  retractDirection: [0, 0, -1],
  transitionSpeedScale: 0.5,
  allowReverse: false,
  startAnywhere: false,
  anyOrder: false,
} satisfies PlanOptions;

/** The acceleration limit of a joint for which none is given, in rad/s^2 or, for a sliding joint, m/s^2. */
export const DEFAULT_ACCELERATION = { turning: 1, sliding: 0.25 };

/** The speed at which a continuous joint without a stated limit is driven, in rad/s. */
export const DEFAULT_VELOCITY = 1;

const flag = { kind: "flag" } as const;
const name = { kind: "name" } as const;
const jointValues = { kind: "joint-values" } as const;
const number = (min: number, max: number): OptionType => ({ kind: "number", min, max });
const whole = (min: number, max: number): OptionType => ({ kind: "number", min, max, whole: true });
const numbers = (length: number): OptionType => ({ kind: "numbers", length });

/** The one declaration of the planner's options, from which checks, flags, help and the reference page derive. */
export const OPTIONS = withFlags<keyof PlanOptions, OptionDeclaration>({
  baseLink: {
    value: "LINK",
    type: name,
    section: "Robot",
    meaning: "The link that the chain starts from. You may leave it out if there is only one sensible choice.",
  },
  tipLink: {
    value: "LINK",
    type: name,
    section: "Robot",
    meaning: "The link that follows the path. You may leave it out if there is only one sensible choice.",
  },
  group: {
    value: "NAME",
    type: name,
    section: "Robot",
    meaning: "An SRDF group that selects the chain.",
  },
  lockedJoints: {
    value: "JOINT=VALUE",
    type: jointValues,
    section: "Robot",
    meaning:
      "Holds a joint, on the chain or off it, at a value in radians or metres. Joints off the chain are otherwise at zero.",
  },
  toolOffset: {
    value: "X,Y,Z,ROLL,PITCH,YAW",
    type: numbers(6),
    section: "Robot",
    meaning: "The tool's pose in the tip link, in metres and radians.",
  },
  home: {
    value: "JOINT=VALUE,...|STATE",
    type: { kind: "posture" },
    section: "Robot",
    meaning:
      "The posture that the plan starts and ends in, so that it can be repeated. Give every joint's value, or the name of a group state of the SRDF.",
  },
  startPositions: {
    value: "JOINT=VALUE",
    type: jointValues,
    section: "Robot",
    meaning:
      "The posture that the plan begins in. If it does not put the tool on the first pose, a lead-in takes the arm there.",
  },
  armPositions: {
    value: "JOINT=VALUE",
    type: jointValues,
    section: "Robot",
    meaning: "The posture that the arm stands in. A lead-in takes it to a good posture for the first pose.",
  },
  jointWeights: {
    value: "JOINT=FACTOR",
    type: jointValues,
    section: "Robot",
    meaning:
      "Multiplies the cost of a joint's motion by a factor from 0.01 to 100. The planner moves a costly joint less.",
  },
  preferredPositions: {
    value: "JOINT=VALUE",
    type: jointValues,
    section: "Robot",
    meaning: "A value that this joint should stay near, if that costs no reconfiguration.",
  },
  preferredState: {
    value: "NAME",
    type: name,
    section: "Robot",
    meaning: "A group state of the SRDF that the arm should stay near, if that costs no reconfiguration.",
  },
  limitMarginRad: {
    value: "RAD",
    type: number(0, 0.5),
    section: "Robot",
    meaning:
      "Keeps every joint this far from its limits, even if that costs a reconfiguration. A sliding joint keeps 0.25 m for each radian.",
  },
  singularityMarginRad: {
    value: "RAD",
    type: number(0, 0.5),
    section: "Robot",
    meaning:
      "Keeps the wrist and the elbow of a six-axis arm this far from straight, except in free motion. A controller's linear moves need that.",
  },
  coupling: {
    value: "FACTOR,LOWER,UPPER",
    type: numbers(3),
    section: "Robot",
    meaning:
      "The controller's axis 3 is the third joint plus FACTOR times the second, and stays within these limits in radians. The factor is -1 on a FANUC, and 1 on an ABB with a parallel rod.",
  },
  payload: {
    value: "KG,X,Y,Z",
    type: numbers(4),
    section: "Robot",
    meaning: "The load's mass, and its centre in the tip link. With it, the plan keeps the URDF's effort limits.",
  },
  toolRadiusM: {
    value: "M",
    type: number(0.00001, 1),
    section: "Tools",
    meaning:
      "The radius of a tool that has no body, such as a cutter. It thickens the tool's line, tells where feed moves have cleared the way for a rapid, and is the offset of cutter compensation.",
  },
  startUpS: {
    value: "S",
    type: number(0, 3600),
    section: "Tools",
    meaning:
      "How long a process needs after it is switched on before the tool may work. By default, the dwell that follows its switching on in the path.",
  },
  tools: {
    type: { kind: "tools" },
    section: "Tools",
    meaning:
      "Gives each of a program's tool numbers its own offset, radius, payload and start-up time. What a tool leaves out comes from the option of the same name.",
  },
  toolChangePositions: {
    value: "JOINT=VALUE",
    type: jointValues,
    section: "Tools",
    meaning: "The posture in which tools are changed.",
  },
  placement: {
    value: "X,Y,Z,ROLL,PITCH,YAW",
    type: numbers(6),
    section: "Path",
    meaning: "The pose of the path's origin in its frame, in metres and radians.",
  },
  findPlace: {
    value: "DX,DY,DZ,DYAW",
    type: numbers(4),
    section: "Path",
    meaning:
      "Looks this far each way, in metres and radians, for the place where the work needs the fewest reconfigurations.",
  },
  workObjects: {
    value: "OBJECT,...",
    type: { kind: "names" },
    section: "Path",
    meaning:
      "The scene's objects, or the URDF's links, that are the work. The tool may touch them in feed moves, and the objects move with the path's placement.",
  },
  resumeAt: {
    value: "WAYPOINT",
    type: whole(0, 2 ** 31 - 1),
    section: "Path",
    meaning: "Leaves out the waypoints before this one. The plan keeps the input's numbering.",
  },
  skipUnreachable: {
    type: flag,
    section: "Path",
    meaning: "Leaves out the stretches of the path that cannot be tracked or approached, and lists them in the plan.",
  },
  freeRoll: {
    type: flag,
    section: "Path",
    meaning: "Lets the tool turn freely about its z axis, as a torch, nozzle or spindle may.",
  },
  axisTolerance: {
    value: "X,Y,Z,RX,RY,RZ",
    type: numbers(6),
    section: "Path",
    meaning: "Wider tolerances for single axes of the tool frame, in metres and radians. 0 leaves an axis as it is.",
  },
  positionToleranceM: {
    value: "M",
    type: number(0.00005, 0.01),
    section: "Path",
    meaning: "How far the tool may be from the path.",
  },
  rotationToleranceRad: {
    value: "RAD",
    type: number(0.0005, 0.1),
    section: "Path",
    meaning: "How far the tool may be turned from the path.",
  },
  cornerRadiusM: {
    value: "M",
    type: number(0, 0.5),
    section: "Path",
    meaning:
      "Lets the tool leave a stroke this far before each corner and rejoin it as far after, so that it keeps its speed.",
  },
  maxTiltRad: {
    value: "RAD",
    type: number(0.03, 3),
    section: "Path",
    meaning:
      "The most that the tool's z axis may lean from straight down in the room. Use it when a positioner turns the work.",
  },
  maxSlopeRad: {
    value: "RAD",
    type: number(0.03, 1.5),
    section: "Path",
    meaning: "The most that a stroke may run uphill or downhill in the room. Use it when a positioner turns the work.",
  },
  method: {
    value: "NAME",
    type: { kind: "choice", choices: METHODS },
    section: "Search",
    meaning: "`auto` is the tuned search, `iklink` the method as published, and the others are the paper's baselines.",
  },
  samples: {
    value: "M",
    type: whole(1, 20_000),
    section: "Search",
    meaning:
      "How many postures the search keeps for each waypoint. By default, `auto` picks a number that suits the robot, and the other methods keep 300.",
  },
  seed: {
    value: "N",
    type: whole(0, 2 ** 32 - 1),
    section: "Search",
    meaning: "The same input and seed give the same plan.",
  },
  threads: {
    value: "N",
    type: whole(1, 64),
    section: "Search",
    meaning:
      "How many threads may work on a plan. Under a time budget they all search, and otherwise a second one helps to time a long program. By default there is one for each core, up to 8.",
  },
  timeBudgetS: {
    value: "S",
    type: number(0, 86_400),
    section: "Search",
    meaning:
      "Keeps looking for a better plan for this long. With 0, the planner does a fixed amount of work, and its result is repeatable.",
  },
  ignoreCollisions: {
    type: flag,
    section: "Collisions",
    meaning: "Checks no collisions, and needs no meshes.",
  },
  paddingM: {
    value: "M",
    type: number(0, 1),
    section: "Collisions",
    meaning: "The distance to keep between what moves and what stands still.",
  },
  clearanceM: {
    value: "M",
    type: number(0.0002, 0.02),
    section: "Collisions",
    meaning:
      "The distance, beyond the padding, that the search keeps between any two bodies as room for rounding corners.",
  },
  travelClearanceM: {
    value: "M",
    type: number(0.0002, 1),
    section: "Collisions",
    meaning:
      "The least distance that free motion keeps between the arm with its tool and the scene. Without it, free motion keeps 20 mm where it can, and goes slowly where it cannot.",
  },
  allowedContacts: {
    value: "BODY,BODY",
    type: { kind: "name-pairs" },
    section: "Collisions",
    meaning:
      "Lets two links or scene objects touch. If one of them is the tool, this only makes the other one the work.",
  },
  speedMps: {
    value: "M_S",
    type: number(0.00001, 10),
    section: "Timing",
    meaning: "The tool's speed on an untimed path. If it is given beside a table's own speeds, the lower counts.",
  },
  rapidSpeedMps: {
    value: "M_S",
    type: number(0.00001, 10),
    section: "Timing",
    meaning: "The tool's speed along a program's rapids.",
  },
  turnSpeedRadS: {
    value: "RAD_S",
    type: number(0.0001, 50),
    section: "Timing",
    meaning: "The most that the tool turns per second on an untimed path.",
  },
  maxAcceleration: {
    value: "RAD_S2",
    type: number(0.001, 1000),
    section: "Timing",
    meaning: `Caps every joint's acceleration. Where neither this nor a joint limits file gives one, it is ${DEFAULT_ACCELERATION.turning} rad/s², or ${DEFAULT_ACCELERATION.sliding} m/s² for a sliding joint.`,
  },
  maxJerk: {
    value: "RAD_S3",
    type: number(0.01, 1_000_000),
    section: "Timing",
    meaning: "Caps every joint's jerk. Where neither this nor a robot file gives a limit, there is none.",
  },
  slowDown: {
    type: flag,
    section: "Timing",
    meaning: "Slows a timed path down where a joint is too slow for it, instead of breaking it.",
  },
  speedScale: {
    value: "SHARE",
    type: number(0.001, 1),
    section: "Timing",
    meaning: "Runs the whole plan at this share of its speed, for first trials.",
  },
  retractM: {
    value: "M",
    type: number(0, 2),
    section: "Reconfigurations",
    meaning: "How far the tool backs off before a transition. It approaches the path again over the same distance.",
  },
  retractDirection: {
    value: "X,Y,Z",
    type: numbers(3),
    section: "Reconfigurations",
    meaning: "The direction of the retract, in the tool frame.",
  },
  transitionSpeedScale: {
    value: "SHARE",
    type: number(0.001, 1),
    section: "Reconfigurations",
    meaning: "The share of the joints' speed limits that transitions use.",
  },
  noBreak: {
    value: "FIRST,LAST",
    type: { kind: "ranges" },
    section: "Reconfigurations",
    meaning: "Forbids a reconfiguration between these two waypoints. One may still happen at either of the two.",
  },
  allowReverse: {
    type: flag,
    section: "Reconfigurations",
    meaning:
      "Lets the path run backwards if that saves a reconfiguration. If the planner chooses the order, it may also reverse single strokes to save time.",
  },
  startAnywhere: {
    type: flag,
    section: "Reconfigurations",
    meaning:
      "Lets a closed path start at any waypoint if that saves a reconfiguration. If the planner chooses the order, it also chooses where each closed stroke starts.",
  },
  anyOrder: {
    type: flag,
    section: "Reconfigurations",
    meaning: "Lets the planner choose the order of the strokes, for the fewest changes of posture and the least time.",
  },
});
