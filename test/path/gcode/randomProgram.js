import { between } from "../../support/chains.js";
import { pick } from "../support.js";

const PLANES = { G17: "XYZ", G18: "ZXY", G19: "YZX" };
const CENTRES = { X: "I", Y: "J", Z: "K" };

/** A program that LinuxCNC accepts, in which each line's N word is its number. */
export function randomProgram(random, steps) {
  const lines = ["G21 G90 G17 G94 F500", "G0 X0 Y0 Z20 A0 B0 C0"];
  const state = { perMm: 1, plane: "G17" };
  const chance = (share) => random() < share;
  const whole = (low, high) => Math.floor(between(random, low, high + 1));
  const length = (mm) => (mm * state.perMm).toFixed(6);
  const some = (words) => words.filter(() => chance(0.6)).join(" ") || words[0];
  const axes = (letters = "XYZ") => some([...letters].map((letter) => letter + length(between(random, -60, 60))));
  const angles = () => some([..."ABC"].map((letter) => letter + whole(-200, 200)));
  const feed = () => `F${length(between(random, 100, 3000))}`;
  const distance = () => pick(random, ["G90", "G91"]);
  const switches = () =>
    some([pick(random, ["M3", "M4", "M5"]), `S${whole(1, 9)}00`, pick(random, ["M7", "M8", "M9"])]);
  // LinuxCNC keeps G52 and G92 in one offset, and other controls in two.
  const shift = pick(random, ["G52", "G92"]);

  function arc() {
    const [u, v, w] = PLANES[state.plane];
    const [radius, startRad] = [between(random, 5, 50), between(random, -3, 3)];
    const endRad = startRad + between(random, 0.05, 6.2);
    const centre = [-radius * Math.cos(startRad), -radius * Math.sin(startRad)];
    const end = [centre[0] + radius * Math.cos(endRad), centre[1] + radius * Math.sin(endRad)];
    const turn = `G91 ${pick(random, ["G2", "G3"])} ${axes(w)}`;
    const ends = `${u}${length(end[0])} ${v}${length(end[1])}`;
    const about = `${CENTRES[u]}${length(centre[0])} ${CENTRES[v]}${length(centre[1])}`;
    const byRadius = `${ends} R${length(pick(random, [1.1, -1.1]) * radius)}`;
    return [`${turn} ${pick(random, [`${ends} ${about}`, `${ends} ${about} P2`, about, byRadius])}`];
  }

  function holes() {
    const [u, v, w] = PLANES[state.plane];
    const cycle = pick(random, ["G73", "G81", "G82", "G83", "G85", "G86", "G89"]);
    const mode = distance();
    const top = whole(-10, 10) + 0.5;
    const bottom = (mode === "G90" ? top : 0) - between(random, 1, 12);
    const peck = /G[78]3/.test(cycle) ? `Q${length(between(random, 2, 6))}` : "";
    const rest = /G8[269]/.test(cycle) ? "P0.25" : "";
    const retract = pick(random, ["G98", "G99"]);
    const first = `${mode} ${retract} ${cycle} ${axes(u + v)} ${w}${length(bottom)} R${length(top)} ${peck} ${rest}`;
    // Where the height between holes changes, LinuxCNC may cross on a slope, and the reader crosses at the higher level.
    // So R changes only below a height that stays.
    const beginsHigh = mode === "G90" && retract === "G98" && chance(0.7);
    const more = () => `${axes(u + v)} ${beginsHigh ? `R${length(top + between(random, 0, 15))}` : ""}`;
    return [
      `M3 S500 ${beginsHigh ? `G90 G0 ${w}${length(40)}` : ""}`,
      `${first} ${chance(0.3) ? "L3" : ""}`,
      ...Array.from({ length: whole(0, 3) }, more),
      pick(random, ["G80", `G0 G80 ${axes()}`, `G1 ${axes()}`]),
    ];
  }

  const kinds = [
    () => [`${distance()} G0 ${axes()}`, axes()],
    () => [`${distance()} G1 ${axes()} ${chance(0.5) ? feed() : ""}`, axes()],
    () => [`${distance()} ${pick(random, ["G0", "G1"])} ${chance(0.5) ? axes() : ""} ${angles()}`],
    // LinuxCNC goes no slower than 0.1 units a minute under G93, so this move is never short.
    () => [
      `G91 G93 G1 ${chance(0.5) ? `Y${length(between(random, 5, 60))}` : ""} A${whole(1, 90)} F${whole(1, 20)}`,
      `G94 ${feed()}`,
    ],
    arc,
    arc,
    holes,
    () => [(state.plane = pick(random, Object.keys(PLANES)))],
    () => [(state.perMm = pick(random, [1, 1 / 25.4])) === 1 ? "G21" : "G20", feed()],
    () => [chance(0.8) ? `${shift} ${axes()}` : shift === "G92" ? "G92.1" : "G52 X0 Y0 Z0"],
    () => {
      const system = whole(2, 6);
      return [`G10 L2 P${system} ${axes()}`, `G${53 + system}`, `G10 L20 P${pick(random, [0, system])} ${axes()}`];
    },
    () => [switches()],
    () => [some([`G1 ${axes()}`, "G4 P1.5", switches(), pick(random, ["M0", "M1", "M60"])])],
    () => [`G91 G0 Z${length(5)}`, `T${whole(1, 3)}`, `M6 ${chance(0.5) ? switches() : ""}`],
  ];
  for (let step = 0; step < steps; step++) lines.push(...pick(random, kinds)());
  return [...lines, "M2"].map((line, at) => `N${at + 1} ${line}\n`).join("");
}
