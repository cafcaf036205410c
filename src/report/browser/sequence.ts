import type { Motion, Phase, SegmentPhase, TransitionPhase } from "../content.js";
import { duration } from "../../base/words.js";
import { button, element, markCurrent } from "./dom.js";
import { COLOURS, phaseColour, segmentColour } from "./palette.js";
import type { Player } from "./player.js";

const TRANSITION_NAMES = { reconfiguration: "Reconfiguration", travel: "Travel", "lead-in": "Lead-in" };

export function phaseName({ kind, segment }: Phase): string {
  return kind === "segment" ? `Segment ${segment}` : TRANSITION_NAMES[kind];
}

/** The segments and transitions in the order they are run. Choosing one takes the cursor to its start. */
export function sequenceOf(player: Player): HTMLElement {
  const items = player.motion.phases.map((phase) => {
    const [startS, endS] = player.spanOf(phase);
    const goThere = () => {
      player.pause();
      player.seek(startS);
    };
    const row = button(
      { class: "row" },
      goThere,
      swatch(phaseColour(phase)),
      element("strong", {}, phaseName(phase)),
      element("span", { class: "detail" }, phase.kind === "segment" ? segmentFacts(phase) : transitionFacts(phase)),
      element("span", { class: "value" }, duration(endS - startS)),
    );
    if (phase.kind === "segment") return element("li", {}, row);
    const { forcedBy } = phase;
    const words = forcedBy && `Forced at waypoint ${Math.round(forcedBy.waypoint)}: ${forcedBy.message}`;
    const cause = words && element("p", { class: "cause" }, words);
    return element("li", {}, row, cause, posturesOf(phase, player.motion));
  });
  player.watch(
    () => player.phase,
    (phase) => markCurrent(items, phase),
  );
  return element("section", { class: "panel sequence" }, element("h2", {}, "Sequence"), element("ol", {}, items));
}

export function swatch(colour: string): HTMLElement {
  const built = element("span", { class: "swatch" });
  built.style.background = colour;
  return built;
}

function segmentFacts({ firstWaypoint, lastWaypoint, addedSeconds }: SegmentPhase): string {
  const [first, last] = [firstWaypoint, lastWaypoint].map((waypoint) => Number(waypoint.toFixed(2)));
  return `waypoints ${first} to ${last}${addedSeconds >= 0.005 ? `, slowed by ${duration(addedSeconds)}` : ""}`;
}

function transitionFacts({ planner, retractM, approachM }: TransitionPhase): string {
  return `${planner}, retract ${Math.round(1000 * retractM)} mm, approach ${Math.round(1000 * approachM)} mm`;
}

/** The joint values on both sides of a gap. A path may have thousands of gaps, so each table is built when opened. */
function posturesOf({ from, to, segment }: TransitionPhase, { joints }: Motion): HTMLElement {
  const details = element("details", {}, element("summary", {}, "Both postures"));
  const fill = () => {
    const heads = [["Joint"], [swatch(colourBefore(segment)), "Before"], [swatch(segmentColour(segment)), "After"]];
    const rows = joints.map(({ name, unit }, j) => {
      const cells = [from[j], to[j], to[j] - from[j]].map((value) => element("td", {}, `${value.toFixed(3)} ${unit}`));
      return element("tr", {}, element("th", { scope: "row" }, name), cells);
    });
    const head = [...heads, ["Change"]].map((content) => element("th", { scope: "col" }, content));
    details.append(element("table", {}, element("tr", {}, head), rows));
  };
  details.addEventListener("toggle", fill, { once: true });
  return details;
}

/** The colour of the posture from which the arm goes to a segment. */
export function colourBefore(segment: number): string {
  return segment === 0 ? COLOURS.transition : segmentColour(segment - 1);
}
