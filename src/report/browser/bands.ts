// Cuts the visible span of time into coloured bands, one for each phase, for the plots and the time slider.
import { phaseColour, postureColour } from "./palette.js";
import type { Player } from "./player.js";

/** With more phases than this in sight, strokes and the travel between them would blur, so only postures are shown. */
const MAX_DISTINCT_PHASES = 60;

/** `from` and `to` run from 0 at the start of the player's window to 1 at its end. */
export interface Band {
  from: number;
  to: number;
  colour: string;
  isTransition: boolean;
}

const known = new WeakMap<Player["window"], Band[]>();

/** Whether the window holds too many phases to tell them apart. */
export function isCrowded(player: Player): boolean {
  return player.phaseAt(player.window[1]) - player.phaseAt(player.window[0]) >= MAX_DISTINCT_PHASES;
}

function findBands(player: Player): Band[] {
  const [startS, endS] = player.window;
  const phases = player.motion.phases.slice(player.phaseAt(startS), player.phaseAt(endS) + 1);
  const shareAt = (timeS: number) => Math.min(1, Math.max(0, (timeS - startS) / (endS - startS) || 0));
  const crowded = isCrowded(player);
  const bands: Band[] = [];
  for (const phase of phases) {
    const [from, to] = player.spanOf(phase).map(shareAt);
    const isFolded = crowded && phase.kind === "travel" && !phase.changesPosture;
    const colour = isFolded ? postureColour(phase.posture) : phaseColour(phase);
    const last = bands.at(-1);
    if (last?.colour === colour) last.to = to;
    else bands.push({ from, to, colour, isTransition: phase.kind !== "segment" && !isFolded });
  }
  return bands;
}

/** The bands of the player's window. */
export function bandsOf(player: Player): Band[] {
  const bands = known.get(player.window) ?? findBands(player);
  known.set(player.window, bands);
  return bands;
}
