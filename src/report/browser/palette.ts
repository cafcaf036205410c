import type { Phase } from "../content.js";

/** Neighbours differ in lightness as well as hue, and none is the red of a fault. */
const SEGMENT_COLOURS = ["#2563c9", "#e8890c", "#0f9478", "#9b4dca", "#1fa6d6", "#8a6a14", "#d95c9c", "#5f9e1b"];

export const COLOURS = {
  transition: "#8a94a3",
  path: "#4a5565",
  fault: "#d92d20",
  robot: "#dfe3e9",
  obstacle: "#c9b99b",
  grid: "#e7eaef",
  label: "#5d6777",
};

export const segmentColour = (segment: number): string => SEGMENT_COLOURS[segment % SEGMENT_COLOURS.length];

export const phaseColour = ({ kind, segment }: Phase): string =>
  kind === "segment" ? segmentColour(segment) : COLOURS.transition;
