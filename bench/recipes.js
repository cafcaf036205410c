// The shapes of the paper's tasks. Sizes are the paper's; where each stands in front of the arm is drawn here.
import {
  POSE_SIZE,
  fromAxisAngle,
  fromRollPitchYaw,
  interpolatePose,
  multiplyQuaternions,
  readPose,
  writePose,
} from "#dist/base/pose.js";
import { JointSpace, TURN_RAD } from "#dist/kinematics/jointSpace.js";
import { intervalAt } from "#dist/base/intervals.js";

/** @import { Pose, Quaternion, Vector3 } from "#dist/base/pose.js" */
/** @import { Random } from "#dist/base/random.js" */
/** @import { Kinematics } from "#dist/kinematics/kinematics.js" */
/** @import { Waypoint } from "#dist/path/toolPath.js" */
/** @typedef {{ waypoints: number, poseAt(share: number): Pose }} Shape A curve from share 0 to 1, and its number of waypoints. */

const WAYPOINTS_PER_M = 300;
const WAYPOINTS_PER_TURN = 150;
const WELD_WAYPOINTS = 450;
const VALVE_RADIUS_M = 0.15;

/** The chords by which a Bezier curve's length is measured. */
const CHORDS = 2000;

/** @type {Quaternion} */
const POINTING_DOWN = [1, 0, 0, 0];

/** @type {(random: Random, low: number, high: number) => number} */
const between = (random, low, high) => low + random() * (high - low);

/** @type {(random: Random, low: number, high: number) => number} */
const wholeBetween = (random, low, high) => Math.floor(between(random, low, high + 1));

/** @type {(random: Random) => Vector3} */
const placeInFront = (random) => [between(random, 0.45, 0.7), between(random, -0.4, 0.4), between(random, 0, 0.4)];

/**
 * A pose on a level circle, turned with it.
 * @type {(centreM: Vector3, radiusM: number, angleRad: number, orientation: Quaternion) => Pose}
 */
const onCircle = ([x, y, z], radiusM, angleRad, orientation) => ({
  positionM: [x + radiusM * Math.cos(angleRad), y + radiusM * Math.sin(angleRad), z],
  orientation: multiplyQuaternions(fromAxisAngle([0, 0, 1], angleRad), orientation),
});

/** @type {Record<string, (random: Random, kinematics: Kinematics) => Shape>} */
export const RECIPES = {
  /** Two cubic Bezier curves in SE(3), end to end. The control poses are those of random postures, above the base. */
  random(random, kinematics) {
    const space = new JointSpace(kinematics.chain, kinematics.tolerance);
    const controls = new Float64Array(7 * POSE_SIZE);
    for (let count = 0, draws = 0; count < 7; draws++) {
      const pose = kinematics.toolPose(space.randomPostures(1, random));
      if (pose.positionM[2] > 0 || draws > 1000) writePose(controls, count++, pose);
    }
    return byArcLength((share) => {
      const curve = share < 0.5 ? 0 : 1;
      return onBezier(controls.slice(3 * curve * POSE_SIZE), 2 * share - curve);
    });
  },

  /** Once round a vertical cylinder, with the torch pointing into the seam at 45 degrees. */
  weld(random) {
    const [centreM, radiusM, startRad] = [
      placeInFront(random),
      between(random, 0.1, 0.2),
      between(random, 0, TURN_RAD),
    ];
    const intoSeam = fromRollPitchYaw(0, 0.75 * Math.PI, Math.PI);
    return {
      waypoints: WELD_WAYPOINTS,
      poseAt: (share) => onCircle(centreM, radiusM, startRad + share * TURN_RAD, intoSeam),
    };
  },

  /** Three to five clockwise turns of a level hand wheel, held at its rim. */
  valve(random) {
    const [centreM, turns] = [placeInFront(random), wholeBetween(random, 3, 5)];
    return {
      waypoints: turns * WAYPOINTS_PER_TURN,
      poseAt: (share) => onCircle(centreM, VALVE_RADIUS_M, -share * turns * TURN_RAD, POINTING_DOWN),
    };
  },

  /** Five to ten clockwise turns that drive a screw 2 to 4 cm down. */
  screw(random) {
    const [[x, y, z], turns, lengthM] = [
      placeInFront(random),
      wholeBetween(random, 5, 10),
      between(random, 0.02, 0.04),
    ];
    return {
      waypoints: turns * WAYPOINTS_PER_TURN,
      poseAt: (share) => onCircle([x, y, z - share * lengthM], 0, -share * turns * TURN_RAD, POINTING_DOWN),
    };
  },
};

/**
 * `count` poses to and fro over a level rectangle, with the tool pointing down. Passes run along y and are joined by half
 * circles. Poses lie about a tenth of the passes' distance apart, and a thirtieth of a second.
 * @param {number} count
 * @param {Vector3} centreM
 * @param {number[]} sizeM Along x and y.
 * @returns {Waypoint[]}
 */
export function raster(count, [x, y, z], [widthM, lengthM]) {
  const passes = Math.ceil(Math.sqrt((count * widthM) / lengthM / 10));
  const radiusM = widthM / passes / 2;
  const passM = lengthM + Math.PI * radiusM;
  return Array.from({ length: count }, (_, index) => {
    const alongM = (index / count) * passes * passM;
    const pass = Math.floor(alongM / passM);
    const straightM = Math.min(lengthM, alongM - pass * passM);
    const turnRad = (alongM - pass * passM - straightM) / radiusM;
    const acrossM = (2 * pass + 1 - Math.cos(turnRad)) * radiusM - widthM / 2;
    const outM = (-1) ** pass * (straightM - lengthM / 2 + radiusM * Math.sin(turnRad));
    return { positionM: [x + acrossM, y + outM, z], orientation: POINTING_DOWN, timeS: index / 30 };
  });
}

/**
 * De Casteljau's construction on the first four packed poses, which it overwrites.
 * @param {Float64Array} controls
 * @param {number} share
 */
function onBezier(controls, share) {
  for (let count = 3; count > 0; count--) {
    for (let row = 0; row < count; row++) interpolatePose(controls, row, share, controls, row);
  }
  return readPose(controls, 0);
}

/**
 * The same curve at a steady tool speed.
 * @param {(parameter: number) => Pose} curve
 * @returns {Shape}
 */
function byArcLength(curve) {
  const lengthsM = [0];
  let before = curve(0).positionM;
  for (let chord = 1; chord <= CHORDS; chord++) {
    const { positionM } = curve(chord / CHORDS);
    lengthsM.push(lengthsM[chord - 1] + Math.hypot(...positionM.map((value, axis) => value - before[axis])));
    before = positionM;
  }
  return {
    waypoints: Math.max(2, Math.round(WAYPOINTS_PER_M * lengthsM[CHORDS])),
    poseAt(share) {
      const wantedM = share * lengthsM[CHORDS];
      const chord = Math.min(CHORDS - 1, intervalAt(lengthsM, wantedM));
      return curve((chord + (wantedM - lengthsM[chord]) / (lengthsM[chord + 1] - lengthsM[chord])) / CHORDS);
    },
  };
}
