// Seeded random requests: a robot, a path that it can probably follow, a scene that crowds it, and options.
import { linksInTheWay, randomScene, randomToolAndPart, workAt } from "./combinations/cells.js";
import { Dice } from "./combinations/dice.js";
import { decorate, drawnPath, ownPath, placementAt, randomPosture } from "./combinations/paths.js";
import { randomRobot } from "./combinations/robots.js";
import { readArm } from "./judge/arm.js";

function randomOptions(dice) {
  const width = (size) => (dice.chance(0.4) ? dice.about(0, size) : 0);
  return dice.some({
    toolOffset: [0.6, [...dice.triple(0.03).slice(1), dice.about(0.02, 0.2), ...dice.triple(0.5)]],
    freeRoll: [0.2, true],
    axisTolerance: [0.2, [0.01, 0.01, 0.01, 0.2, 0.2, 1].map(width)],
    positionToleranceM: [0.4, dice.about(0.0003, 0.005)],
    rotationToleranceRad: [0.4, dice.about(0.003, 0.05)],
    seed: [0.8, dice.whole(0, 1e6)],
    ignoreCollisions: [0.08, true],
    paddingM: [0.4, dice.about(0.002, 0.03)],
    clearanceM: [0.2, dice.about(0.001, 0.008)],
    speedMps: [0.7, dice.about(0.02, 0.5)],
    rapidSpeedMps: [0.6, dice.about(0.05, 0.6)],
    turnSpeedRadS: [0.5, dice.about(0.1, 3)],
    maxAcceleration: [0.7, dice.about(1, 12)],
    slowDown: [0.25, true],
    allowReverse: [0.15, true],
    speedScale: [0.25, dice.about(0.1, 1)],
    retractM: [0.5, dice.pick([0, dice.about(0.005, 0.1), dice.about(0.005, 0.1)])],
    retractDirection: [0.2, [...dice.triple(1).slice(1), -2]],
    transitionSpeedScale: [0.4, dice.about(0.1, 1)],
  });
}

/** The published methods take none of the options that reorder a path, and a resumed path keeps its order. */
function searchOptions(dice, waypoints, { isClosed, allowReverse }) {
  const first = dice.whole(0, waypoints.length - 2);
  const last = dice.whole(first + 1, Math.min(waypoints.length - 1, first + Math.ceil(waypoints.length / 3)));
  const leavesWork =
    waypoints.slice(first + 1).some(({ travel, rapid }) => !travel && !rapid) || waypoints[first + 1].rapid;
  const resume = dice.some({ resumeAt: [leavesWork && !isClosed && !allowReverse ? 0.2 : 0, first] });
  if (!allowReverse && dice.chance(0.12)) {
    return { ...resume, method: dice.pick(["iklink", "multigik", "greedy"]), samples: 12 };
  }
  const isLoneStroke = ({ dwellS, rapid }, k) =>
    dwellS && rapid && (waypoints[k + 1]?.rapid ?? k === waypoints.length - 1);
  const auto = dice.some({
    samples: [0.9, dice.whole(16, 60)],
    noBreak: [0.25, [[first, last]]],
    startAnywhere: [isClosed && !waypoints.some(isLoneStroke) ? 0.8 : 0, true],
  });
  return { ...resume, ...auto };
}

export function randomRequest(seed) {
  const dice = new Dice(seed);
  const robot = randomRobot(dice);
  const options = { ...robot.options, ...randomOptions(dice) };
  const path = dice.some({ frame: [robot.hasPositioner ? 0 : 0.4, "fixture"], freeRoll: [0.08, true] });
  const armOf = (bare) => readArm({ robot: robot.source(bare), path, options });

  const kind = robot.isDexterous ? dice.pick(["own", "drawn", "program", "program"]) : "own";
  const isClosed = dice.chance(0.15);
  let postures = [];
  if (kind === "own") {
    if (dice.chance(0.6)) options.placement = dice.offset(0.5);
    ({ postures, waypoints: path.waypoints } = ownPath(dice, armOf(), isClosed));
  } else {
    const arm = armOf();
    // Half bent, the six-joint arm is far from its singularities.
    const bends = ({ name, slides }) => !slides && arm.robot.joints.some((j) => j.name === name && j.axis[1] === 1);
    postures.push(randomPosture(dice, arm, 0.3).map((value, j) => (bends(arm.joints[j]) ? 0.9 + value / 5 : value)));
    options.placement = placementAt(arm, postures[0]);
    path.waypoints = drawnPath(dice, arm, { isProgram: kind === "program", isClosed });
  }
  decorate(dice, path.waypoints, { mayTravel: kind === "own" && !isClosed });
  Object.assign(options, searchOptions(dice, path.waypoints, { isClosed, ...options }));

  let arm = armOf();
  const [first, last] = [postures[options.resumeAt] ?? postures[0], postures.at(-1)];
  const elsewhere = randomPosture(dice, arm);
  const isHeldToFirst = options.allowReverse && dice.chance(0.6);
  const origin = isHeldToFirst ? first : dice.chance(0.55) && dice.pick([first, last, elsewhere, elsewhere, elsewhere]);
  const isInside = (posture) => arm.joints.every(({ lower, upper }, j) => posture[j] > lower && posture[j] < upper);
  if (origin && isInside(origin)) {
    options[isHeldToFirst || dice.chance(0.5) ? "startPositions" : "armPositions"] = Object.fromEntries(
      arm.joints.map(({ name }, j) => [name, origin[j]]),
    );
  }
  if (options.ignoreCollisions && dice.chance(0.5)) return { robot: robot.source(), path, options };

  const isWork = (_, k) => k === 0 || !path.waypoints[k].travel || !path.waypoints[k + 1]?.travel;
  const onPath = postures.filter(isWork).map(arm.place);
  const kept = origin ? [...onPath, arm.place(origin)] : onPath;
  const bare = linksInTheWay(arm, kept);
  arm = armOf(bare);
  const between = (a, b, share = dice.between(0.2, 0.8)) =>
    arm.place(a.map((value, j) => value + share * (b[j] - value)));
  const inTheWay = [between(first, last), between(origin || elsewhere, first), between(origin || last, first)];
  // With few joints there is no way round.
  const aims = [dice.pick(onPath), ...(arm.joints.length > 2 ? inTheWay : [])];
  // Now and then the known postures are left too little room, and must not be used.
  const roomM = kind !== "own" ? dice.between(0.04, 0.12) : dice.chance(0.08) ? -0.012 : 0.004;
  const scene = randomScene(dice, arm, { kept, aims, roomM });
  if (
    options.toolOffset &&
    robot.isDexterous &&
    !robot.hasPositioner &&
    !bare.includes("flange") &&
    dice.chance(0.25)
  ) {
    scene.objects.push(workAt(arm, onPath[0]));
    const isHolding = scene.objects.some(({ name }) => name === "held");
    options.allowedContacts = ["flange", ...(isHolding ? ["held"] : [])].map((name) => [name, "work"]);
  }
  // These have dice of their own, so that the rest of each seed's request does not depend on them.
  const isFitting = options.toolOffset && !options.allowedContacts && !options.ignoreCollisions;
  if (isFitting) scene.objects.push(...randomToolAndPart(new Dice(seed + 1e6), arm, { kept, path, scene }));
  const travelDice = new Dice(seed + 2e6);
  Object.assign(options, travelDice.some({ travelClearanceM: [0.15, travelDice.about(0.005, 0.04)] }));
  return { robot: robot.source(bare), path, scene, options };
}
