// Prints one of the examples' tool paths as CSV: `node examples/paths.js weld > weld.csv`.
const { PI, cos, sin } = Math;

/** Each path, and its pose at a share of the way: x, y, z in metres, then roll, pitch, yaw in radians. */
const PATHS = {
  // Once round an upright pipe of radius 8 cm, with the torch leaning in at 45 degrees.
  weld: {
    steps: 120,
    pose(share) {
      const angle = 2 * PI * share;
      return [0.45 + 0.08 * cos(angle), 0.08 * sin(angle), 0.1, PI, PI / 4, angle];
    },
  },
  // Three clockwise turns of a level hand wheel of radius 15 cm, held by its rim.
  valve: {
    steps: 360,
    pose(share) {
      const angle = -3 * 2 * PI * share;
      return [0.6 + 0.15 * cos(angle), 0.15 * sin(angle), 0.2, PI, 0, angle];
    },
  },
  // Five clockwise turns that drive a screw down by 3 cm.
  screw: {
    steps: 300,
    pose: (share) => [0.6, 0.1, 0.2 - 0.03 * share, PI, 0, -5 * 2 * PI * share],
  },
};

const name = process.argv[2];
if (!Object.hasOwn(PATHS, name)) {
  console.error(`Usage: node paths.js ${Object.keys(PATHS).join("|")}`);
  process.exit(2);
}
const { steps, pose } = PATHS[name];
console.log("x,y,z,roll [rad],pitch [rad],yaw [rad]");
for (let step = 0; step <= steps; step++) {
  console.log(
    pose(step / steps)
      .map((value) => value.toFixed(6))
      .join(),
  );
}
