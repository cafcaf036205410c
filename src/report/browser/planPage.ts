import type { Content, Motion } from "../content.js";
import { element, floats } from "./dom.js";
import { phaseColour, segmentColour } from "./palette.js";
import { Player } from "./player.js";
import { plotsOf } from "./plots.js";
import { colourBefore, phaseName, sequenceOf, swatch } from "./sequence.js";
import { transportOf } from "./transport.js";
import { View } from "./view.js";

/** The camera is aimed to take in this many postures, spread over the plan. */
const FRAMED_POSTURES = 24;

/** The view, the sequence and the plots of a plan, all following one cursor. */
export function planPage(content: Content, motion: Motion): HTMLElement {
  const player = new Player(motion);
  const view = new View(content);
  drawTrace(view, motion);
  const postureAt = (share: number) => player.positions.map((joint) => joint[Math.round(share * (joint.length - 1))]);
  view.frame(Array.from({ length: FRAMED_POSTURES }, (_, index) => postureAt(index / (FRAMED_POSTURES - 1))));
  followCursor(view, player);
  const stage = element("section", { class: "panel stage", "aria-label": "Motion" }, view.element, transportOf(player));
  // The sequence may have thousands of rows, so it comes last for the Tab key.
  return element("main", {}, stage, plotsOf(player), sequenceOf(player));
}

function drawTrace(view: View, { phases, traceM }: Motion): void {
  const pointsM = floats(traceM);
  const runsOf = (onPath: boolean) =>
    phases
      .filter(({ kind }) => (kind === "segment") === onPath)
      .map((phase) => ({ first: phase.firstSample, last: phase.lastSample, colour: phaseColour(phase) }));
  view.addLine(pointsM, runsOf(false), { widthPx: 1.3 });
  view.addLine(pointsM, runsOf(true), { widthPx: 3.5 });
}

function followCursor(view: View, player: Player): void {
  const waypoints = floats(player.motion.waypoints);
  const place = element("span", { class: "detail" });
  player.watch(
    () => player.motion.phases[player.phase],
    (phase) => {
      const name = element("strong", {}, phaseName(phase));
      if (phase.kind === "segment") {
        view.showGhosts([]);
        view.caption.replaceChildren(swatch(phaseColour(phase)), name, place);
        return;
      }
      const before = { posture: phase.from, colour: colourBefore(phase.segment) };
      const after = { posture: phase.to, colour: segmentColour(phase.segment) };
      view.showGhosts([before, after]);
      view.caption.replaceChildren(name, swatch(before.colour), "before", swatch(after.colour), "after");
    },
  );
  player.follow(() => {
    view.pose(player.positions.map((samples) => player.read(samples)));
    place.textContent = `waypoint ${Math.round(player.read(waypoints))}`;
  });
}
