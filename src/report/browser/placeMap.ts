import { option } from "../../base/notice.js";
import { counted } from "../../base/words.js";
import type { Placing, Shift } from "../../plan/plan.js";
import type { Placed } from "../content.js";
import { element, swatch } from "./dom.js";

/**
 * The colours for the fewest reconfigurations that were seen, for one more, and for two or more. Each is lighter than
 * the one before, so that a colour-blind reader sees the order too.
 */
const COUNT_COLOURS = ["#0b7a5c", "#7fb93a", "#f5c04a"];
const NO_PLAN_COLOUR = "#d5dae1";

/** A panel's side, and the margin round its dots, in its own units. */
const [SIDE, MARGIN] = [200, 9];

const AXES = ["x", "y", "z", "turn"];

const amount = (value: number, axis: number): string =>
  axis < 3 ? `${Math.round(1000 * value)} mm` : `${Number(((180 * value) / Math.PI).toFixed(1))}°`;

function shape(tag: string, attributes: Record<string, string | number>, ...children: SVGElement[]): SVGElement {
  const built = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) built.setAttribute(name, `${value}`);
  built.append(...children);
  return built;
}

/** The places that a search tried, coloured by their counts: from above, and by turn and height. */
export function placeMap({ placement, placing, reconfigurations }: Placed): HTMLElement {
  const { tried, region, roomM, roomRad, reconfigurationsBefore: before } = placing;
  const counts = tried.flatMap((place) => place.reconfigurations ?? []);
  const least = counts.reduce((a, b) => Math.min(a, b), reconfigurations);
  const rankOf = (count?: number) => (count === undefined ? 3 : Math.min(2, count - least));
  const colours = [...COUNT_COLOURS, NO_PLAN_COLOUR];
  const dots = tried
    .map(({ offset, reconfigurations: count }) => ({ offset, rank: rankOf(count) }))
    .sort((a, b) => b.rank - a.rank);
  const meanings = [counted(least, "reconfiguration"), `${least + 1}`, `${least + 2} or more`, "No plan"];
  const key = meanings.flatMap((meaning, rank) =>
    dots.some((dot) => dot.rank === rank) ? element("span", {}, swatch(colours[rank]), meaning) : [],
  );
  const coloured = dots.map(({ offset, rank }) => ({ offset, colour: colours[rank] }));
  const panels = [
    [0, 1],
    [3, 2],
  ]
    .filter((axes) => axes.some((axis) => region[axis] > 0))
    .map((axes) => panelOf(placing, coloured, axes));
  const words =
    `${counted(reconfigurations, "reconfiguration")} at the best place, against ${before ?? "no plan"} where the work stood. ` +
    (roomM > 0 || roomRad > 0
      ? `It may be off by ${amount(roomM, 0)} or ${amount(roomRad, 3)}.`
      : "It has no room for error.");
  return element(
    "div",
    { class: "map" },
    element("p", {}, words),
    element("code", {}, option("placement", placement).message),
    element("div", { class: "panels" }, panels),
    element(
      "p",
      { class: "meanings" },
      key,
      element("span", {}, "+ Where it stood"),
      element("span", {}, "◯ The best"),
    ),
  );
}

function panelOf({ region, offset }: Placing, dots: { offset: Shift; colour: string }[], axes: number[]): HTMLElement {
  const reach = (axis: number) => Math.min(region[axis], axis === 3 ? Math.PI : Infinity);
  const along = (shift: Shift, axis: number) =>
    Math.max(-1, Math.min(1, shift[axis] / reach(axis) || 0)) * (SIDE / 2 - MARGIN);
  const at = (shift: Shift) => ({ cx: along(shift, axes[0]).toFixed(1), cy: (-along(shift, axes[1])).toFixed(1) });
  const [across, up] = axes.map((axis) => `${AXES[axis]} ±${amount(reach(axis), axis)}`);
  const label = `Places tried, with ${across} across and ${up} up`;
  const picture = shape(
    "svg",
    { viewBox: `${-SIDE / 2} ${-SIDE / 2} ${SIDE} ${SIDE}`, role: "img", "aria-label": label },
    ...dots.map((dot) => shape("circle", { ...at(dot.offset), r: 3.2, fill: dot.colour })),
    shape("path", { d: "M-7 0H7M0 -7V7", class: "mark" }),
    shape("circle", { ...at(offset), r: 7, class: "mark" }),
  );
  return element(
    "figure",
    {},
    picture,
    element("figcaption", {}, element("span", {}, `→ ${across}`), element("span", {}, `↑ ${up}`)),
  );
}
