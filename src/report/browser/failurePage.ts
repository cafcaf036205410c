// The body of the report of an error.
import { quote } from "../../base/text.js";
import type { Content, Failure } from "../content.js";
import { button, element, floats, markCurrent, placesOf, swatch } from "./dom.js";
import { COLOURS } from "./palette.js";
import { View } from "./view.js";

type Stretch = Failure["stretches"][number];

/** Why there is no plan, beside whatever can be drawn, with the unreachable stretches in red. */
export function failurePage(content: Content, failure: Failure): HTMLElement {
  const { bodies, pathM, restPosture } = content.drawing;
  const pointsM = floats(pathM);
  const count = pointsM.length / 3;
  const reason = reasonOf(failure);
  if (bodies.length === 0 && count === 0) return element("main", { class: "failed bare" }, reason);
  const view = new View(content);
  const { stretches } = failure;
  const runs = stretches
    .filter(({ firstWaypoint }) => firstWaypoint < count)
    .map((stretch) => {
      const last = Math.min(count - 1, Math.ceil(stretch.lastWaypoint));
      return { first: Math.floor(stretch.firstWaypoint), last, colour: COLOURS.fault };
    });
  view.addLine(pointsM, [{ first: 0, last: count - 1, colour: COLOURS.path }], { widthPx: 2.5 });
  view.addLine(pointsM, runs, { widthPx: 7, onTop: true });
  view.frame([stretches[0]?.posture ?? restPosture]);
  view.pose(restPosture);
  if (stretches.length > 0) reason.append(listOf(stretches, view, restPosture));
  const strip = runs.length > 0 && stripOf(stretches, count);
  const stage = element("section", { class: "panel stage", "aria-label": "Cell" }, view.element, strip);
  return element("main", { class: "failed" }, reason, stage);
}

export function reasonOf(failure: Failure): HTMLElement {
  const text = element("p", {}, failure.message, placesOf(failure));
  return element("section", { class: "panel reason" }, element("h2", {}, failure.code), text);
}

function nameOf({ firstWaypoint, lastWaypoint }: Stretch): string {
  return firstWaypoint === lastWaypoint ? `Waypoint ${firstWaypoint}` : `Waypoints ${firstWaypoint} to ${lastWaypoint}`;
}

/** Choosing a stretch poses the arm at it, and paints the bodies that collide there. */
export function listOf(
  stretches: Stretch[],
  view: Pick<View, "blame" | "pose" | "caption">,
  restPosture: number[],
): HTMLElement {
  const choose = (index: number) => {
    const { cause, posture } = stretches[index];
    markCurrent(items, index);
    view.blame(cause.kind === "collision" ? cause.bodies : []);
    view.pose(posture ?? restPosture);
    const note = posture && element("span", { class: "detail" }, "one attempt, not a planned posture");
    view.caption.replaceChildren(swatch(COLOURS.fault), element("strong", {}, nameOf(stretches[index])), note ?? "");
  };
  const items = stretches.map((stretch, index) => {
    const row = button(
      { class: "row" },
      () => choose(index),
      swatch(COLOURS.fault),
      element("strong", {}, nameOf(stretch)),
      stretch.stroke === undefined ? "" : element("span", { class: "detail" }, `stroke ${quote(stretch.stroke)}`),
    );
    return element("li", {}, row, element("p", { class: "cause" }, stretch.message));
  });
  choose(0);
  return element("ol", { "aria-label": "Unreachable stretches" }, items);
}

/** The path as a bar from its first waypoint to its last. */
function stripOf(stretches: Stretch[], count: number): HTMLElement {
  const marks = stretches.map((stretch) => {
    const mark = element("span", { title: nameOf(stretch) });
    mark.style.left = `${(100 * stretch.firstWaypoint) / count}%`;
    mark.style.width = `${(100 * (stretch.lastWaypoint + 1 - stretch.firstWaypoint)) / count}%`;
    return mark;
  });
  const label = (text: string) => element("span", { class: "detail" }, text);
  const bar = element("div", { class: "strip" }, marks);
  return element("div", { class: "transport" }, label("Waypoint 0"), bar, label(`${count - 1}`));
}
